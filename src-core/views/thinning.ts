import { largest, range, smallest } from "../linalg/scalars.ts";

/** A drawn curve may be off by this share of the largest value so far: so little that no corner shows. */
const TOLERANCE = 2e-5;

/**
 * The points of a curve without those that lie on the line between their neighbours, since drawing
 * costs by the point. A line from the last point kept may go on for as long as its slope stays
 * within the window that all points since leave open. `x` must increase.
 */
export function thinned(x: number[], y: number[]): { x: number[]; y: number[] } {
  const kept = [0];
  let lowest = -Infinity;
  let highest = Infinity;
  let size = Math.abs(y[0]);
  for (let k = 1; k < x.length; k++) {
    const slopeTo = (value: number): number => {
      const from = kept[kept.length - 1];
      return (value - y[from]) / (x[k] - x[from]);
    };
    if (slopeTo(y[k]) < lowest || slopeTo(y[k]) > highest) {
      kept.push(k - 1);
      [lowest, highest] = [-Infinity, Infinity];
    }
    size = Math.max(size, Math.abs(y[k]));
    lowest = Math.max(lowest, slopeTo(y[k] - TOLERANCE * size));
    highest = Math.min(highest, slopeTo(y[k] + TOLERANCE * size));
  }
  if (x.length < 2) return { x, y };
  kept.push(x.length - 1);
  return { x: kept.map((k) => x[k]), y: kept.map((k) => y[k]) };
}

/** About twice the pixels across a plot. */
const ENVELOPE_STRETCHES = 1500;

/** A curve too rough to be thinned, such as a noisy one, by the extremes of each short stretch. */
export function enveloped({ x, y }: { x: number[]; y: number[] }): { x: number[]; y: number[] } {
  const length = Math.ceil(x.length / ENVELOPE_STRETCHES);
  if (length <= 2) return { x, y };
  const extremes = range(Math.ceil(x.length / length)).flatMap((stretch) => {
    const values = y.slice(stretch * length, (stretch + 1) * length);
    return [smallest(values), largest(values)].map((own) => stretch * length + values.indexOf(own));
  });
  const kept = [...new Set([0, ...extremes, x.length - 1])].sort((a, b) => a - b);
  return { x: kept.map((k) => x[k]), y: kept.map((k) => y[k]) };
}
