export type Range = [low: number, high: number];

/** The width that a new range has until the user changes it. */
const FIRST_PERCENT = 10;

export function rangeAround(value: number, percent: number): Range {
  const end = (side: number): number =>
    Number((value + (side * Math.abs(value) * percent) / 100).toPrecision(12));
  return [end(-1), end(1)];
}

export const firstRange = (value: number): Range =>
  value === 0 ? [-1, 1] : rangeAround(value, FIRST_PERCENT);
