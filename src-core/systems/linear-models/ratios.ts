/** The arithmetic of single quotients of polynomials. Only `lowestTerms` cancels. */
import { InputError } from "../../base/errors.ts";
import { distance, modulus } from "../../linalg/complex.ts";
import { coincide, distinctRoots, listed, type Root } from "../../linalg/multiple-roots.ts";
import {
  degreeOf,
  isZeroPolynomial,
  polynomialProduct,
  polynomialScaled,
  polynomialSum,
  polynomialWithRoots,
  trimmed,
  type Polynomial,
} from "../../linalg/polynomials.ts";
import { EPSILON } from "../../linalg/scalars.ts";
import type { Ratio } from "../linear-model.ts";

/** The highest degree of a polynomial, and the most states that a connection may have. */
export const MOST_ORDER = 500;

export function requireOrder(order: number): void {
  if (order > MOST_ORDER) {
    throw new InputError(`The result would have order ${order}, and the limit is ${MOST_ORDER}.`);
  }
}

/** @throws InputError unless the coefficients are finite and the denominator is not zero. */
export function ratioOf(top: Polynomial, bottom: Polynomial): Ratio {
  const [numerator, denominator] = [trimmed(top), trimmed(bottom)];
  requireOrder(Math.max(numerator.length, denominator.length) - 1);
  if (![...numerator, ...denominator].every(Number.isFinite)) {
    throw new InputError("A coefficient of the transfer function is not finite.");
  }
  if (isZeroPolynomial(denominator)) {
    throw new InputError("The denominator of a transfer function cannot be zero.");
  }
  return { numerator, denominator };
}

export const constantRatio = (gain: number): Ratio => ratioOf([gain], [1]);

export const isZeroRatio = ({ numerator }: Ratio): boolean => isZeroPolynomial(numerator);

export const isProperRatio = ({ numerator, denominator }: Ratio): boolean =>
  degreeOf(numerator) <= degreeOf(denominator);

export const ratioScaled = ({ numerator, denominator }: Ratio, factor: number): Ratio =>
  ratioOf(polynomialScaled(numerator, factor), denominator);

export function monic({ numerator, denominator }: Ratio): Ratio {
  const divided = (p: Polynomial): number[] => p.map((c) => c / trimmed(denominator)[0] + 0);
  return ratioOf(divided(numerator), divided(denominator));
}

/** a + b, in which terms that cancel up to rounding leave nothing, so that the degree is right. */
export function cleanSum(a: Polynomial, b: Polynomial): number[] {
  const sizes = polynomialSum(a.map(Math.abs), b.map(Math.abs));
  return polynomialSum(a, b).map((c, k) => (Math.abs(c) < 2 * EPSILON * sizes[k] ? 0 : c));
}

export function ratioProduct(a: Ratio, b: Ratio): Ratio {
  if (isZeroRatio(a) || isZeroRatio(b)) return constantRatio(0);
  return ratioOf(
    polynomialProduct(a.numerator, b.numerator),
    polynomialProduct(a.denominator, b.denominator),
  );
}

export function ratioSum(a: Ratio, b: Ratio): Ratio {
  if (isZeroRatio(a)) return b;
  if (isZeroRatio(b)) return a;
  const [p, q] = [a.denominator, b.denominator];
  if (p.length === q.length && p.every((c, k) => c === q[k])) {
    return ratioOf(cleanSum(a.numerator, b.numerator), p);
  }
  return ratioOf(
    cleanSum(polynomialProduct(a.numerator, q), polynomialProduct(b.numerator, p)),
    polynomialProduct(p, q),
  );
}

/** gain · Π(s − zero) / Π(s − pole), and the poles that went with a zero. */
export interface Factors {
  gain: number;
  zeros: Root[];
  poles: Root[];
  cancelled: Root[];
}

/** A zero cancels a pole that it meets up to rounding, or to `tolerance` times the pole's size. */
export function factorsOf(ratio: Ratio, tolerance = 0): Factors {
  const gain = trimmed(ratio.numerator)[0] / trimmed(ratio.denominator)[0];
  if (gain === 0) return { gain, zeros: [], poles: [], cancelled: [] };
  const [zeros, poles] = [distinctRoots(ratio.numerator), distinctRoots(ratio.denominator)];
  const cancelled: Root[] = [];
  for (const pole of poles) {
    const widened = { ...pole, error: pole.error + tolerance * modulus(pole) };
    const near = zeros.filter((zero) => coincide(zero, widened));
    for (const zero of near.toSorted((a, b) => distance(a, pole) - distance(b, pole))) {
      const multiplicity = Math.min(zero.multiplicity, pole.multiplicity);
      if (multiplicity > 0) cancelled.push({ ...pole, multiplicity });
      zero.multiplicity -= multiplicity;
      pole.multiplicity -= multiplicity;
    }
  }
  const remaining = (roots: Root[]): Root[] => roots.filter(({ multiplicity }) => multiplicity > 0);
  return { gain, zeros: remaining(zeros), poles: remaining(poles), cancelled };
}

/** Without common factors, and with a monic denominator. */
export function lowestTerms(ratio: Ratio, tolerance?: number): Ratio {
  const { gain, zeros, poles, cancelled } = factorsOf(ratio, tolerance);
  if (gain !== 0 && cancelled.length === 0) return monic(ratio);
  return ratioOf(
    polynomialScaled(polynomialWithRoots(listed(zeros)), gain),
    polynomialWithRoots(listed(poles)),
  );
}

export const tabulated = <Entry>(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => Entry,
): Entry[][] =>
  Array.from({ length: rows }, (_row, i) => Array.from({ length: cols }, (_col, j) => entry(i, j)));

export const transposed = <Entry>(grid: readonly (readonly Entry[])[]): Entry[][] =>
  tabulated(grid.at(0)?.length ?? 0, grid.length, (i, j) => grid[j][i]);

export const mapEntries = <From, To>(
  grid: readonly (readonly From[])[],
  map: (entry: From, i: number, j: number) => To,
): To[][] => grid.map((row, i) => row.map((entry, j) => map(entry, i, j)));

/** The inverse of a square matrix of ratios in lowest terms, by Gauss–Jordan elimination, if any. */
export function inverseOfRatios(entries: Ratio[][]): Ratio[][] | undefined {
  const n = entries.length;
  let rows = entries.map((row, i) => [
    ...row,
    ...row.map((_, j) => constantRatio(Number(i === j))),
  ]);
  for (const k of entries.keys()) {
    const at = rows.findIndex((row, i) => i >= k && !isZeroRatio(row[k]));
    if (at < 0) return undefined;
    [rows[k], rows[at]] = [rows[at], rows[k]];
    const divisor = ratioOf(rows[k][k].denominator, rows[k][k].numerator);
    const pivot = rows[k].map((entry) => lowestTerms(ratioProduct(entry, divisor)));
    const before = rows;
    rows = mapEntries(before, (entry, i, j) => {
      if (i === k) return pivot[j];
      const term = lowestTerms(ratioProduct(before[i][k], pivot[j]));
      return j === k || areAlike(entry, term)
        ? constantRatio(0)
        : lowestTerms(ratioSum(entry, ratioScaled(term, -1)));
    });
  }
  return rows.map((row) => row.slice(n));
}

/** The relative difference up to which two results of an elimination are the same. */
const ALIKE = 1e-12;

function areAlike(a: Ratio, b: Ratio): boolean {
  const [p, q] = [
    polynomialProduct(a.numerator, b.denominator),
    polynomialProduct(b.numerator, a.denominator),
  ];
  return p.length === q.length && p.every((c, k) => Math.abs(c - q[k]) <= ALIKE * Math.abs(c));
}
