import { range } from "../../linalg/scalars.ts";
import { rootBetween, summitBetween } from "../../linalg/searches.ts";

const DIP_STEPS = 30;

/**
 * The roots of a function that is smooth on the scale of a grid: where its samples change sign, and
 * where they dip so near to zero that a pair of roots may lie between them.
 *
 * @param values f on the grid, with 0 for a sample whose sign is only rounding.
 */
export function rootsOnGrid(f: (x: number) => number, grid: number[], values: number[]): number[] {
  const known = range(grid.length).filter((k) => values[k] !== 0 && Number.isFinite(grid[k]));
  return known.flatMap((k, place) => {
    const [before, after] = [known[place - 1], known[place + 1]] as (number | undefined)[];
    if (after === undefined) return [];
    if (values[k] * values[after] < 0) return [rootBetween(f, grid[k], grid[after])];
    if (before === undefined || values[k] * values[before] < 0) return [];
    const [left, middle, right] = [before, k, after].map((j) => Math.abs(values[j]));
    if (middle > Math.min(left, right) || middle > Math.max(left, right) / 2) return [];
    const towardsZero = (x: number): number => -Math.sign(values[k]) * f(x);
    const { at, value } = summitBetween(towardsZero, grid[before], grid[after], DIP_STEPS);
    return value > 0 ? [rootBetween(f, grid[before], at), rootBetween(f, at, grid[after])] : [];
  });
}
