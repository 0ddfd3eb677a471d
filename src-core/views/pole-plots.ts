/** Poles as crosses and zeros as circles. */
import { formatCount, formatList, formatNumber } from "../base/wording.ts";
import { GREY, type Plot, type Series } from "../formats/report/document.ts";
import { complex, modulus, type Complex } from "../linalg/complex.ts";
import { largest, range } from "../linalg/scalars.ts";
import { hull } from "../shifts/interval.ts";

export interface RootSet {
  label: string;
  roots: readonly Complex[];
  kind: "pole" | "zero";
  /** Grey sets are there for comparison, and do not set the scale. */
  colour: number;
  style?: Series["style"];
}

/** A root this many times faster than the middle one of every set would squeeze the rest into a dot. */
const MOST_SPREAD = 10;
/** In discrete time the plot reaches no further for a zero. */
const FARTHEST_DISCRETE = 3;
const MOST_NAMED = 3;

export const UNIT_CIRCLE = range(121).map((k) =>
  complex(Math.cos((k * Math.PI) / 60), Math.sin((k * Math.PI) / 60)),
);

export const pointSeries = (
  label: string,
  points: readonly Complex[],
  style: Series["style"],
  colour: number,
): Series => ({
  label,
  style,
  colour,
  x: points.map(({ re }) => re),
  y: points.map(({ im }) => im),
});

/** True of a real root, and of one of each complex pair. */
const isUpper = ({ re, im }: Complex): boolean => im >= -1e-9 * Math.abs(re);

/** The modulus up to which roots are in sight. An unstable pole always is. */
function reachOf(sets: RootSet[], isDiscrete: boolean): number {
  const poles = sets.flatMap(({ kind, roots }) => (kind === "pole" ? roots : []));
  if (isDiscrete) return largest([FARTHEST_DISCRETE, ...poles.map(modulus)]);
  const middles = sets
    .filter(({ colour }) => colour !== GREY)
    .flatMap(({ roots }) => {
      const sizes = roots
        .filter(isUpper)
        .map(modulus)
        .sort((a, b) => a - b);
      const moving = sizes.filter((size) => size > 1e-12 * largest(sizes));
      return moving.at(moving.length > 2 ? moving.length >> 1 : 0) ?? [];
    });
  if (middles.length === 0) return Infinity;
  const unstable = poles.filter((pole) => pole.re > 1e-9 * modulus(pole));
  return largest([MOST_SPREAD * largest(middles), ...unstable.map(modulus)]);
}

function noteOn(sets: RootSet[], isOutside: (root: Complex) => boolean): string | undefined {
  const parts = sets.flatMap(({ label, roots, kind }) => {
    const outside = roots.filter(isOutside).sort((a, b) => modulus(a) - modulus(b));
    const places = outside
      .filter(isUpper)
      .map(({ re, im }) =>
        im > 1e-9 * Math.abs(re)
          ? `${formatNumber(re, 3)} ± ${formatNumber(im, 3)}i`
          : formatNumber(re, 3),
      );
    if (places.length === 0) return [];
    const list =
      places.length > MOST_NAMED
        ? `${formatCount(outside.length, kind)} from ${places[0]} to ${places[places.length - 1]}`
        : formatList(places);
    return label ? `${list} (${label})` : list;
  });
  return parts.length > 0 ? `Outside the plot: ${parts.join("; ")}.` : undefined;
}

export function polePlot(title: string, given: RootSet[], isDiscrete: boolean): Plot {
  const sets = given.filter(({ roots }) => roots.length > 0);
  const reach = reachOf(sets, isDiscrete);
  const near = sets.flatMap(({ roots }) => roots).filter((root) => modulus(root) <= reach);
  const framed = [...near, ...(isDiscrete ? UNIT_CIRCLE : [complex(0)])];
  const [left, right] = hull(framed.map(({ re }) => re));
  const pad = 0.06 * (right - left) || 1;
  const height = Math.max(1.12 * largest(framed.map(({ im }) => Math.abs(im))), 3 * pad);
  const boundary = isDiscrete ? UNIT_CIRCLE : [complex(0, -height), complex(0, height)];
  return {
    title,
    note: noteOn(
      sets,
      ({ re, im }) => re < left - pad || re > right + pad || Math.abs(im) > height,
    ),
    x: { label: isDiscrete ? "Real part" : "Real part (1/s)", range: [left - pad, right + pad] },
    y: {
      label: isDiscrete ? "Imaginary part" : "Imaginary part (rad/s)",
      range: [-height, height],
    },
    isToScale: isDiscrete,
    series: [
      ...sets.map(({ label, roots, kind, colour, style }) =>
        pointSeries(label, roots, style ?? (kind === "pole" ? "crosses" : "circles"), colour),
      ),
      pointSeries("Stability boundary", boundary, "guide", GREY),
    ],
  };
}
