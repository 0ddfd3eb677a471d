import { balancingFactors } from "./balance.ts";
import { oneNorm } from "./entrywise.ts";
import { LU } from "./lu.ts";
import { Matrix } from "./matrix.ts";
import { range, reciprocals } from "./scalars.ts";
import { recycling } from "./storage.ts";

const PADE_DEGREE = 9;
/**
 * The norm up to which that approximant is exact to rounding (Higham, SIAM J. Matrix Anal. Appl.
 * 26, 2005).
 */
const PADE_RADIUS = 2.09;

/** Of its numerator, from the constant on. The denominator has those of odd powers negated. */
const PADE_COEFFICIENTS = range(PADE_DEGREE).reduce(
  (list, k) => [...list, (list[k] * (PADE_DEGREE - k)) / ((k + 1) * (2 * PADE_DEGREE - k))],
  [1],
);

/** The even and the odd part of the numerator are both polynomials in A², which halves the products. */
function padeApproximant(A: Matrix): Matrix {
  const square = A.times(A);
  const fourth = square.times(square);
  const powers = [square, fourth, square.times(fourth), fourth.times(fourth)];
  const part = (first: number): Matrix =>
    powers
      .reduce(
        (sum, power, k) => sum.plus(power, PADE_COEFFICIENTS[first + 2 * k + 2]),
        Matrix.zeros(A.rows),
      )
      .shifted(PADE_COEFFICIENTS[first]);
  const [even, odd] = [part(0), A.times(part(1))];
  return new LU(even.minus(odd)).solve(even.plus(odd));
}

/** e^A by balancing, scaling and squaring, and a diagonal Padé approximant. */
export function exponential(A: Matrix): Matrix {
  return recycling(() => {
    const d = balancingFactors(A);
    const states = oneNorm(A.rescaled(reciprocals(d), d)) < oneNorm(A) ? d : d.map(() => 1);
    const balanced = A.rescaled(reciprocals(states), states);
    const squarings = Math.max(0, Math.ceil(Math.log2(oneNorm(balanced) / PADE_RADIUS)));
    let result = padeApproximant(balanced.scaled(2 ** -squarings));
    for (let k = 0; k < squarings; k++) result = result.times(result);
    return { result: result.rescaled(states, reciprocals(states)) };
  }).result;
}
