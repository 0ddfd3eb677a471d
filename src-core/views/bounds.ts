/** The requirements, drawn onto the plots that show their figures. */
import { GREY, type Panel, type Plot, type Series } from "../formats/report/document.ts";
import { complex } from "../linalg/complex.ts";
import { largest } from "../linalg/scalars.ts";
import {
  describeRequirement,
  type Requirement,
  type RequirementName,
} from "../models/requirements.ts";
import { hull, type Interval } from "../shifts/interval.ts";
import { SETTLED } from "../systems/time-response.ts";
import { decibels } from "../tasks/figure-values.ts";
import { UNIT_CIRCLE } from "./pole-plots.ts";

type Stroke = readonly (readonly [x: number, y: number])[];
/** For each requirement that a panel can show, the strokes for its limit. */
type Strokes = Partial<Record<RequirementName, (limit: number) => Stroke[]>>;

/** A limit this many times beyond the data does not widen the axis. */
const FAR = 3;

function boundsOn<Drawn extends Panel>(
  panel: Drawn,
  requirements: readonly Requirement[],
  strokes: Strokes,
): Drawn {
  const bounds = requirements.flatMap((requirement): Series[] => {
    const points = (strokes[requirement.name]?.(requirement.limit) ?? []).flatMap((stroke) => [
      ...stroke,
      [NaN, NaN] as const,
    ]);
    const [x, y] = [0, 1].map((k) => points.map((point) => point[k]));
    return points.length > 0
      ? [{ label: describeRequirement(requirement), style: "bound", colour: GREY, x, y }]
      : [];
  });
  return { ...panel, series: [...panel.series, ...bounds] };
}

const spanOf = ({ x }: Plot): Interval => x.range ?? [0, 1];

const level = ([from, to]: Interval, y: number): Stroke => [
  [from, y],
  [to, y],
];

/** The time up to which a step has to be drawn for its bounds to show. */
export const timeToShow = (requirements: readonly Requirement[]): number =>
  1.25 * (requirements.find(({ name }) => name === "settlingTime")?.limit ?? 0);

/** @param end Where the output that the reference is for comes to rest, if that output is shown. */
export function withStepBounds(
  plot: Plot,
  requirements: readonly Requirement[],
  end?: number,
): Plot {
  const span = spanOf(plot);
  const ofOutputs = (rest: number): Strokes => ({
    overshoot: (limit) => [level(span, rest * (1 + limit / 100))],
    steadyError: (limit) =>
      [1, -1].map((side) => level([0.85 * span[1], span[1]], 1 + (side * limit) / 100)),
    settlingTime: (limit) =>
      [1, -1].map((side) => {
        const edge = rest * (1 + side * SETTLED);
        return [
          [limit, edge + side * 0.1 * rest],
          ...level([limit, Math.max(limit, span[1])], edge),
        ];
      }),
  });
  const { below } = plot;
  const [low, high] = hull(below?.series.flatMap(({ y }) => hull(y)) ?? [0]);
  const peakControl = (limit: number): Stroke[] =>
    [limit, -limit]
      .filter(
        (side) =>
          limit <= 3 * FAR * largest([-low, high]) &&
          (side > 0 ? high : -low) > 0.1 * largest([-low, high]),
      )
      .map((side) => level(span, side));
  return {
    ...boundsOn(plot, requirements, end ? ofOutputs(end) : {}),
    below: below && boundsOn(below, requirements, { peakControl }),
  };
}

/** The curve of constant damping: two rays, or in discrete time their image under exp(sT). */
export function withPoleBounds(
  plot: Plot,
  requirements: readonly Requirement[],
  isDiscrete: boolean,
): Plot {
  const reach = 2 * largest([...spanOf(plot), ...(plot.y.range ?? [])].map(Math.abs));
  const damping = (ratio: number): Stroke[] => {
    const ray = complex(-ratio, Math.sqrt(1 - ratio ** 2));
    const upper = isDiscrete
      ? UNIT_CIRCLE.slice(0, 61).map(({ re, im }, k) => {
          const radius = k === 0 ? 1 : Math.exp((((k * Math.PI) / 60) * ray.re) / ray.im);
          return [radius * re, radius * im] as const;
        })
      : ([
          [0, 0],
          [reach * ray.re, reach * ray.im],
        ] as const);
    return [upper, upper.map(([x, y]) => [x, -y] as const)];
  };
  return boundsOn(plot, requirements, { damping });
}

/** @param end The steady-state gain from the reference to its output. */
export function withBandwidthBound(
  plot: Plot,
  requirements: readonly Requirement[],
  end: number,
): Plot {
  const floor = decibels(Math.abs(end)) - 3;
  const bandwidth = (limit: number): Stroke[] => [
    [...level([Math.min(limit, spanOf(plot)[0]), limit], floor), [limit, floor - 20]],
  ];
  return end === 0 ? plot : boundsOn(plot, requirements, { bandwidth });
}

export const withNormBound = (plot: Plot, requirements: readonly Requirement[]): Plot =>
  boundsOn(plot, requirements, { hinfNorm: (limit) => [level(spanOf(plot), decibels(limit))] });

/** What the loop gain must stay clear of, around its critical point. */
export function withMarginBounds(
  plot: Plot,
  requirements: readonly Requirement[],
  kind: "loopBode" | "nyquist" | "nichols",
): Plot {
  if (kind === "loopBode") {
    const span = spanOf(plot);
    const [least, most] = plot.below?.y.range ?? [-180, 0];
    const phaseMargin = (limit: number): Stroke[] =>
      [-540, -180, 180]
        .filter((critical) => critical + limit > least && critical < most)
        .map((critical) => level(span, critical + limit));
    return {
      ...boundsOn(plot, requirements, {
        gainMargin: (limit) => [limit, -limit].map((gain) => level(span, gain)),
      }),
      below: plot.below && boundsOn(plot.below, requirements, { phaseMargin }),
    };
  }
  const [left, right] = spanOf(plot);
  const critical = -180 + 360 * Math.round(((left + right) / 2 + 180) / 360);
  /** The point −f of the loop gain, for a factor f given by its size and its angle in degrees. */
  const at = (size: number, angle: number): Stroke[number] =>
    kind === "nichols"
      ? [critical + angle, decibels(size)]
      : [-size * Math.cos((angle * Math.PI) / 180), -size * Math.sin((angle * Math.PI) / 180)];
  const shares = UNIT_CIRCLE.map((_, k, all) => (2 * k) / (all.length - 1) - 1);
  // The factors (2 + δ)/(2 − δ) for |δ| = size.
  const diskMargin = (size: number): Stroke[] => [
    UNIT_CIRCLE.map(({ re, im }) => {
      const [x, y] = [size * re, size * im];
      const angle = Math.atan2(y, 2 + x) + Math.atan2(y, 2 - x);
      return at(Math.hypot(2 + x, y) / Math.hypot(2 - x, y), (180 * angle) / Math.PI);
    }),
  ];
  return boundsOn(plot, requirements, {
    phaseMargin: (limit) => [shares.map((share) => at(1, share * limit))],
    gainMargin: (limit) => [[-1, 1].map((side) => at(10 ** ((side * limit) / 20), 0))],
    diskMargin: (size) => (size < 2 ? diskMargin(size) : []),
  });
}
