/** Points in the cube [0, 1]ᵈ, and a local search that stays in it. */
import { RandomSource } from "./random.ts";
import { range } from "./scalars.ts";

export type Point = readonly number[];

/** All corners if there are no more than `most`, and else so many of them, always the same. */
export function corners(dimensions: number, most: number): Point[] {
  const axes = range(dimensions);
  if (2 ** dimensions <= most) {
    return range(2 ** dimensions).map((bits) => axes.map((k) => (bits >> k) & 1));
  }
  const random = new RandomSource();
  return range(most).map((k) => axes.map(() => (k < 2 ? k : Number(random.next() > 0))));
}

/**
 * Points that fill the cube evenly, also in each projection: the multiples of (1/φ, 1/φ², …) modulo 1,
 * where φᵈ⁺¹ = φ + 1. The first is the centre.
 */
export function evenPoints(dimensions: number, count: number): Point[] {
  const ratio = range(60).reduce((root) => (1 + root) ** (1 / (dimensions + 1)), 2);
  return range(count).map((k) => range(dimensions).map((j) => (0.5 + k / ratio ** (j + 1)) % 1));
}

export const distanceBetween = (a: Point, b: Point): number =>
  Math.hypot(...a.map((x, k) => x - b[k]));

/** Climbs along the axes in ever smaller steps, to a local maximum of f. */
export function climb(
  f: (at: Point) => number,
  start: Point,
  [firstStep, lastStep]: [number, number],
): Point {
  let [at, height] = [start, f(start)];
  for (let step = firstStep; step >= lastStep && height < Infinity; step /= 3) {
    for (let [hasMoved, rounds] = [true, 0]; hasMoved && rounds < 12; rounds++) {
      hasMoved = false;
      for (const k of range(at.length)) {
        for (const sign of [1, -1]) {
          const next = at.with(k, Math.max(0, Math.min(1, at[k] + sign * step)));
          const value = f(next);
          if (!(value > height + 1e-9 * Math.abs(height))) continue;
          [at, height, hasMoved] = [next, value, true];
          break;
        }
      }
    }
  }
  return at;
}
