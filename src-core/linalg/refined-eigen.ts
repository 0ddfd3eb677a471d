/**
 * Eigenvalues of a matrix that is known in extended precision and may be far from normal, as the
 * closed loop of a high gain is. Rounding such a matrix can move its eigenvalues across the axis.
 */
import { unlessBreakdown } from "../base/errors.ts";
import { balancingFactors } from "./balance.ts";
import { complex, distance, divide, modulus, type Complex } from "./complex.ts";
import { eigenvalues } from "./eigen.ts";
import { extended, similarTo, type Extended } from "./extended.ts";
import { LU } from "./lu.ts";
import { Matrix } from "./matrix.ts";
import { EPSILON, largest, minimizer, range, reciprocals, smallest, total } from "./scalars.ts";
import { reorderSchur, schur, type Selection } from "./schur.ts";
import { sharedSchur } from "./triangular-form.ts";

export interface Estimate extends Complex {
  /** How far the true value may lie from this one. */
  error: number;
}

const MAX_ROUNDS = 4;
const AGREEMENT = 1e-9;
/** Eigenvalues that are spread wider than this lose too many digits of the small ones. */
const WIDE_SPREAD = 1e6;

function balancedExactly(A: Extended): Extended {
  const d = balancingFactors(A.high);
  return A.map((part) => part.rescaled(reciprocals(d), d));
}

/** The small eigenvalues of M are the large ones of its inverse, where they keep their digits. */
function withSmallFromInverse(M: Matrix, direct: Complex[]): Complex[] {
  const ascending = (values: Complex[]): Complex[] =>
    values.toSorted((a, b) => modulus(a) - modulus(b));
  const sorted = ascending(direct);
  const top = modulus(sorted[sorted.length - 1]);
  if (top <= WIDE_SPREAD * modulus(sorted[0])) return direct;
  const inverses = unlessBreakdown(() => eigenvalues(new LU(M).inverse()));
  if (!inverses) return direct;
  const small = ascending(inverses.map((value) => divide(complex(1), value)));
  // The lists are joined at a gap, as near as can be to where both are equally accurate.
  const middle = Math.sqrt(top * modulus(small[0]));
  const gaps = range(sorted.length).filter(
    (k) => k > 0 && modulus(sorted[k]) > 1.5 * modulus(small[k - 1]),
  );
  if (gaps.length === 0) return direct;
  const cut = minimizer(gaps, (k) =>
    Math.max(modulus(small[k - 1]) / middle, middle / modulus(sorted[k])),
  );
  return [...small.slice(0, cut), ...sorted.slice(cut)];
}

function compared(values: Complex[], others: Complex[]): Estimate[] {
  const floor = (EPSILON / 4) * largest(values.map(modulus));
  return values.map((value) => ({
    ...value,
    error:
      2 * smallest(others.map((other) => distance(value, other))) +
      4 * EPSILON * modulus(value) +
      floor,
  }));
}

/** The mean of the relative errors, in which a multiple eigenvalue does not hide the others. */
const meanShare = (estimates: Estimate[]): number =>
  total(estimates.map((value) => value.error / (modulus(value) + value.error) || 0)) /
  estimates.length;

/**
 * The matrix is taken to its computed Schur basis without rounding. It is then triangular but for
 * the errors of that Schur form, and balancing shrinks its large upper part against those. Each such
 * round leaves a matrix that is nearer to normal, and two rounds that agree give the error.
 *
 * @param isBalanced Whether the first round is to take A in the units that it has.
 */
export function refinedEigenvalues(A: Extended, isBalanced = false): Estimate[] {
  if (A.high.rows === 0) return [];
  let M = isBalanced ? A : balancedExactly(A);
  let form = sharedSchur(M.high);
  let values = withSmallFromInverse(M.high, form.eigenvalues);
  let best: Estimate[] | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    M = balancedExactly(similarTo(M, form.U));
    form = schur(M.high);
    const next = withSmallFromInverse(M.high, form.eigenvalues);
    const estimates = compared(values, next);
    if (best && meanShare(estimates) > meanShare(best) / 2 && round > 1) break;
    if (!best || meanShare(estimates) <= meanShare(best)) best = estimates;
    if (meanShare(best) <= AGREEMENT) break;
    values = next;
  }
  return best ?? [];
}

const SUBSPACE_ROUNDS = 3;

/** A basis of the invariant subspace for the selected eigenvalues, after the same rounds. */
export function refinedSubspace(A: Extended, select: Selection): Extended {
  let [M, basis] = [A, extended(Matrix.identity(A.high.rows))];
  for (let round = 0; ; round++) {
    const d = balancingFactors(M.high);
    M = M.map((part) => part.rescaled(reciprocals(d), d));
    basis = basis.map((part) => part.rescaled(undefined, d));
    const form = schur(M.high);
    if (round === SUBSPACE_ROUNDS) {
      const { U, count } = reorderSchur(form, select);
      return basis.times(U.columns(0, count));
    }
    [M, basis] = [similarTo(M, form.U), basis.times(form.U)];
  }
}
