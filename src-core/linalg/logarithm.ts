import { NumericalError } from "../base/errors.ts";
import { balancingFactors } from "./balance.ts";
import { oneNorm } from "./entrywise.ts";
import { LU } from "./lu.ts";
import { Matrix } from "./matrix.ts";
import { reciprocals } from "./scalars.ts";

const MAX_STEPS = 100;
/** Within this distance of the identity, the terms below are exact to rounding. */
const SERIES_RADIUS = 0.25;
const SERIES_TERMS = 10;

/** The iteration of Denman and Beavers, which converges quadratically. */
function squareRoot(A: Matrix): Matrix {
  let [Y, Z] = [A, Matrix.identity(A.rows)];
  for (let k = 0; k < MAX_STEPS; k++) {
    const next = Y.plus(new LU(Z).inverse()).scaled(0.5);
    if (next.minus(Y).norm() <= 1e-10 * next.norm()) return next;
    [Y, Z] = [next, Z.plus(new LU(Y).inverse()).scaled(0.5)];
  }
  throw new NumericalError("a matrix square root did not converge");
}

/**
 * The principal logarithm of a matrix with no eigenvalue on the closed negative real axis, by
 * inverse scaling and squaring and the series log X = 2 artanh((X + I)⁻¹(X − I)).
 */
export function logarithm(A: Matrix): Matrix {
  const d = balancingFactors(A);
  let [X, roots] = [A.rescaled(reciprocals(d), d), 0];
  for (; oneNorm(X.shifted(-1)) > SERIES_RADIUS && roots < MAX_STEPS; roots++) X = squareRoot(X);
  const Z = new LU(X.shifted(1)).solve(X.shifted(-1));
  const square = Z.times(Z);
  let [sum, power] = [Z, Z];
  for (let k = 1; k < SERIES_TERMS; k++) {
    power = power.times(square);
    sum = sum.plus(power, 1 / (2 * k + 1));
  }
  return sum.scaled(2 ** (roots + 1)).rescaled(d, reciprocals(d));
}
