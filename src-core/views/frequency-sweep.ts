/** The frequencies at which a response is drawn, and the axes that it is drawn on. */
import type { Axis, Series } from "../formats/report/document.ts";
import { modulus, type Complex } from "../linalg/complex.ts";
import { singularValues } from "../linalg/factorizations.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { largest, range } from "../linalg/scalars.ts";
import { geometricShifts, hull, type Interval } from "../shifts/interval.ts";
import { decibels } from "../tasks/figure-values.ts";

export interface Sweep<Value> {
  frequencies: number[];
  values: Value[];
}

const POINTS = 200;
/** Resonances with less damping get points of their own. */
const SHARP = 0.1;
const MOST_RESONANCES = 40;
/** A curve may leave the line between two neighbours of a point by this, in dB or in degrees. */
const MOST_BEND = 0.12;
const REFINEMENTS = 5;
const MOST_POINTS = 1200;
/** Beyond this lag in radians a delay only winds the phase on. */
export const MOST_LAG = 30;
/** In dB. Gains further below the peak are rounding, or of no interest. */
const DEPTH = 160;
const MOST_PHASE_TICKS = 6;

export const frequencyAxis = ([low, high]: Interval): Axis => ({
  label: "Frequency (rad/s)",
  isLog: true,
  range: [low, high],
});

/** Whole decades, to about one beyond these frequencies on each side. */
export function spanAround(frequencies: number[]): Interval {
  const sizes = frequencies.filter(Number.isFinite);
  const floor = 1e-8 * largest(sizes);
  const [slowest, fastest] = sizes.some(Boolean)
    ? hull(sizes.filter((size) => size > floor))
    : [1, 1];
  return [10 ** Math.floor(Math.log10(slowest) - 0.7), 10 ** Math.ceil(Math.log10(fastest) + 0.7)];
}

/** The span up to the Nyquist frequency, if there is one. */
export function spanAt([low, high]: Interval, sampleTime: number): Interval {
  const top = sampleTime > 0 ? Math.PI / sampleTime : high;
  return [Math.min(low, top / 100), top];
}

/**
 * A response at frequencies that lie closer wherever one of its curves bends.
 *
 * @param poles As in continuous time.
 * @param heightsOf What is drawn of the values: a list of heights for each curve.
 */
export function sweep<Value>(
  [low, high]: Interval,
  poles: readonly Complex[],
  at: (frequency: number) => Value,
  heightsOf: (values: Value[]) => number[][],
): Sweep<Value> {
  const resonances = poles
    .filter(({ re, im }) => im > 0 && Math.abs(re) < SHARP * im)
    .sort((a, b) => a.im - b.im)
    .slice(0, MOST_RESONANCES)
    .flatMap(({ re, im }) =>
      [-3, -1, 0.01, 1, 3].map((offset) => im + offset * Math.max(Math.abs(re), 1e-5 * im)),
    )
    .filter((frequency) => frequency > low && frequency < high);
  const known = new Map<number, Value>();
  let wanted = [...geometricShifts([low, high], POINTS), ...resonances];
  for (let round = 0; ; round++) {
    for (const frequency of wanted) known.set(frequency, at(frequency));
    const points = [...known].sort(([a], [b]) => a - b);
    const [frequencies, values] = [points.map(([f]) => f), points.map(([, value]) => value)];
    const [x, curves] = [frequencies.map(Math.log), heightsOf(values)];
    const bends = x.map((_, k) => {
      const share = (x[k] - x[k - 1]) / (x[k + 1] - x[k - 1]);
      return curves.some(
        (y) => Math.abs(y[k] - y[k - 1] - share * (y[k + 1] - y[k - 1])) > MOST_BEND,
      );
    });
    wanted = range(x.length - 1)
      .filter((k) => bends[k] || bends[k + 1])
      .map((k) => Math.sqrt(frequencies[k] * frequencies[k + 1]))
      .slice(0, Math.max(0, MOST_POINTS - known.size));
    if (round === REFINEMENTS || wanted.length === 0) return { frequencies, values };
  }
}

export const gainsOf = (values: Complex[]): number[] =>
  values.map((value) => decibels(modulus(value)));

/** In degrees, without jumps. It starts between −315° and 45°. */
export function phasesOf(values: Complex[]): number[] {
  let previous = -135;
  return values.map(({ re, im }) => {
    const degrees = (Math.atan2(im, re) * 180) / Math.PI;
    if (Number.isNaN(degrees)) return NaN;
    return (previous = degrees + 360 * Math.round((previous - degrees) / 360));
  });
}

/** In dB, the largest first. */
export const singularGains = (G: Matrix): number[] =>
  Number.isFinite(G.norm())
    ? Array.from(singularValues(G), decibels)
    : range(Math.min(G.rows, G.cols)).fill(NaN);

/** From a list for each frequency to one for each of the first curves. */
export const curvesIn = (values: number[][], most: number): number[][] =>
  range(Math.min(most, values[0].length)).map((j) => values.map((list) => list[j]));

const heightsIn = (series: Series[]): Interval =>
  hull(series.flatMap(({ y }) => y).filter(Number.isFinite));

export function gainAxis(label: string, series: Series[], depth = DEPTH): Axis {
  const [bottom, top] = heightsIn(series);
  if (top - bottom < 1) return { label, range: top > -Infinity ? [top - 5, top + 5] : undefined };
  return { label, range: top - bottom > depth ? [top + 5 - depth, top + 5] : undefined };
}

/** With ticks at multiples of 45°. */
export function phaseAxisOver([least, most]: Interval): Axis {
  const [bottom, top] = least <= most ? [least, most] : [0, 0];
  const step = 45 * 2 ** Math.max(0, Math.ceil(Math.log2((top - bottom) / 45 / MOST_PHASE_TICKS)));
  const [low, high] = [Math.floor(bottom / step + 0.02), Math.ceil(top / step - 0.02)];
  const pad = low === high ? step : step / 8;
  return { label: "Phase (°)", step, range: [low * step - pad, high * step + pad] };
}

/** @param depth How far below its top the phase is followed. */
export function phaseAxis(series: Series[], depth = Infinity): Axis {
  const [bottom, top] = heightsIn(series);
  return phaseAxisOver([Math.max(bottom, top - depth), top]);
}
