/**
 * Minimizing a function of a few variables that has no derivative, and may be infinite in places
 * (Nelder and Mead, Computer Journal 7, 1965). The minimum is a local one at best.
 */
import { range, total } from "./scalars.ts";

export interface Vertex {
  at: readonly number[];
  value: number;
}

/**
 * @param f It is told the value above which only "worse" matters, and may then return any such.
 * @param strides The first step along each variable.
 * @param isDone Asked before each move, with the spread of the values over the simplex.
 */
export function simplexSearch(
  f: (at: readonly number[], enough: number) => number,
  start: Vertex,
  strides: readonly number[],
  isDone: (spread: number) => boolean,
): Vertex {
  const vertexAt = (at: readonly number[], enough = Infinity): Vertex => ({
    at,
    value: f(at, enough),
  });
  const between = (from: readonly number[], to: readonly number[], share: number): number[] =>
    from.map((x, k) => x + share * (to[k] - x));
  const n = strides.length;
  let simplex = [
    start,
    ...range(n).map((k) => vertexAt(start.at.with(k, start.at[k] + strides[k]))),
  ];
  for (;;) {
    simplex.sort((a, b) => a.value - b.value || 0);
    const [best, worst, kept] = [simplex[0], simplex[n], simplex.slice(0, n)];
    if (isDone(worst.value - best.value)) return best;
    const centre = range(n).map((k) => total(kept.map(({ at }) => at[k])) / n);
    const along = (share: number, enough: number): Vertex =>
      vertexAt(between(centre, worst.at, share), enough);
    const reflected = along(-1, worst.value);
    if (reflected.value < best.value) {
      const expanded = along(-2, reflected.value);
      simplex[n] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < simplex[n - 1].value) simplex[n] = reflected;
    else {
      const toBeat = Math.min(reflected.value, worst.value);
      const contracted = along(reflected.value < worst.value ? -0.5 : 0.5, toBeat);
      simplex =
        contracted.value < toBeat
          ? [...kept, contracted]
          : [best, ...simplex.slice(1).map(({ at }) => vertexAt(between(best.at, at, 0.5)))];
    }
  }
}
