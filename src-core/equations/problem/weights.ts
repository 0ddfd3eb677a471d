import { InputError } from "../../base/errors.ts";
import { formatComplex } from "../../base/wording.ts";
import { hermitianEigensystem } from "../../linalg/eigen.ts";
import { findLargest } from "../../linalg/entrywise.ts";
import { extended, type Extended } from "../../linalg/extended.ts";
import { cholesky } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, largest } from "../../linalg/scalars.ts";

/** Asymmetry or indefiniteness below this share of the norm is put down to rounding. */
const ROUNDING = 1e-10;

export const isNearlyHermitian = (M: Matrix): boolean =>
  M.minus(M.adjoint()).norm() <= ROUNDING * M.norm();

/**
 * The Hermitian part of a weight, exactly.
 *
 * @throws InputError if the rest is more than rounding.
 */
export function hermitianWeight(name: string, M: Matrix): Extended {
  const asymmetry = M.minus(M.adjoint());
  if (asymmetry.norm() === 0) return extended(M);
  if (isNearlyHermitian(M)) return extended(M).hermitianPart();
  const [i, j] = findLargest(asymmetry);
  const entry = (row: number, col: number): string =>
    `${name}(${row + 1},${col + 1}) is ${formatComplex(M.entry(row, col))}`;
  const evidence = i === j ? entry(i, i) : `${entry(j, i)} and ${entry(i, j)}`;
  throw new InputError(
    `${name} must be ${M.isComplex ? "Hermitian" : "symmetric"}, but ${evidence}.`,
    {
      subject: name,
      hint: `Correct the entry, or give (${name} + ${name}ᴴ)/2.`,
    },
  );
}

/** Whether a Hermitian matrix is positive semidefinite up to rounding. */
export function isSemidefinite(M: Matrix): boolean {
  const size = M.norm();
  return size === 0 || cholesky(M.shifted(M.rows * 100 * EPSILON * size)) !== undefined;
}

/**
 * A factor F with FFᴴ equal to the positive part of the Hermitian M, in as few columns as it takes.
 */
export function semidefiniteFactor(M: Matrix): Matrix {
  const { values, vectors } = hermitianEigensystem(M);
  const first = values.findIndex((value) => value > EPSILON * Math.max(0, largest(values)));
  if (first < 0) return Matrix.zeros(M.rows, 1);
  const roots = Float64Array.from(values.slice(first), Math.sqrt);
  return vectors.columns(first, roots.length).rescaled(undefined, roots);
}
