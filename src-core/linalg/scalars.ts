/** The distance from 1 to the next double, 2⁻⁵². */
export const EPSILON = Number.EPSILON;

/** The nearest power of two, by which a matrix can be scaled without rounding. */
export function nearestPowerOfTwo(value: number): number {
  if (!(value > 0 && value < Infinity)) return 1;
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(value))));
}

/** size / reference, where nothing is no error even beside nothing. */
export const relative = (size: number, reference: number): number =>
  size === 0 ? 0 : size / reference;

export function largest(values: Iterable<number>): number {
  let result = -Infinity;
  for (const value of values) result = Math.max(result, value);
  return result;
}

export function smallest(values: Iterable<number>): number {
  let result = Infinity;
  for (const value of values) result = Math.min(result, value);
  return result;
}

export function total(values: Iterable<number>): number {
  let result = 0;
  for (const value of values) result += value;
  return result;
}

/** The first item of least cost. `items` must not be empty. */
export function minimizer<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost).map((value) => (Number.isNaN(value) ? Infinity : value));
  return items[costs.indexOf(smallest(costs))];
}

export function reciprocals(values: Float64Array): Float64Array {
  const inverses = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) inverses[k] = 1 / values[k];
  return inverses;
}

/** 0, 1, ..., count − 1. */
export function range(count: number): number[] {
  const indices = new Array<number>(count > 0 ? Math.floor(count) : 0);
  for (let k = 0; k < indices.length; k++) indices[k] = k;
  return indices;
}
