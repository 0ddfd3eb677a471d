/** The spectral radius of XY, for the semidefinite solutions of the two Riccati equations. */
import { modulus } from "../../linalg/complex.ts";
import { eigenvalues, hermitianEigenvalues } from "../../linalg/eigen.ts";
import { magnitudes } from "../../linalg/entrywise.ts";
import { extended } from "../../linalg/extended.ts";
import { cholesky } from "../../linalg/factorizations.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { refinedEigenvalues } from "../../linalg/refined-eigen.ts";
import { EPSILON, largest, minimizer } from "../../linalg/scalars.ts";

/** The symmetric route is taken for a rough value if it holds this many digits. */
const ROUGH_ACCURACY = 1e-9;

const radiusOf = (M: Matrix): number => largest(eigenvalues(M).map(modulus));

/**
 * With X = RᵀR it is the top eigenvalue of RYRᵀ. That is symmetric, so it is quick to find, and moves
 * by no more than the errors of X and Y times their norms. None if X is not semidefinite to rounding.
 *
 * @param errors The sum of their relative errors.
 */
function bySymmetry(
  X: Matrix,
  Y: Matrix,
  errors: number,
): { radius: number; doubt: number } | undefined {
  const rounding = X.rows * EPSILON;
  const R = cholesky(X.shifted(rounding * X.norm()));
  return (
    R && {
      radius: largest(hermitianEigenvalues(R.times(Y).timesAdjoint(R))),
      doubt: 4 * (2 * rounding + errors) * X.norm() * Y.norm(),
    }
  );
}

export function couplingOf(X: Matrix, Y: Matrix): number {
  const found = bySymmetry(X, Y, 0);
  return found && found.doubt < ROUGH_ACCURACY * found.radius ? found.radius : radiusOf(X.times(Y));
}

/** With its error, which is made as small as it takes to tell the radius from the limit. */
export function certainCoupling(
  X: Matrix,
  Y: Matrix,
  errors: number,
  limit: number,
): { radius: number; doubt: number } {
  const found = bySymmetry(X, Y, errors);
  if (found && Math.abs(found.radius - limit) > found.doubt) return found;
  const top = minimizer(refinedEigenvalues(extended(X).times(Y)), (value) => -modulus(value));
  const ofEntries = 4 * (EPSILON + errors) * radiusOf(magnitudes(X).times(magnitudes(Y)));
  return { radius: modulus(top), doubt: top.error + ofEntries };
}
