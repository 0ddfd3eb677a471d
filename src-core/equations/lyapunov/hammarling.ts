import { balancingFactors } from "../../linalg/balance.ts";
import { complex, conjugate, modulus, scale } from "../../linalg/complex.ts";
import { solveUpper, triangularFactor } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { reciprocals } from "../../linalg/scalars.ts";
import { schur } from "../../linalg/schur.ts";
import type { Time } from "../../linalg/stability.ts";
import { withoutMass } from "../riccati/forms.ts";
import { defineMethod } from "../solving/method.ts";
import { constantFactor, requireStable } from "./assumptions.ts";

/** Rows of B below this have no reciprocal, and no effect on X. */
const NEGLIGIBLE = 1e-290;

/**
 * The upper triangular U with X = UUᴴ for a triangular T, found from its last column to its first.
 */
function triangularGramianFactor(time: Time, T: Matrix, inputs: Matrix): Matrix {
  const U = new Matrix(T.rows, T.rows, true);
  let B = inputs;
  for (let k = T.rows - 1; k >= 0; k--) {
    const b = B.block(k, 0, 1, B.cols);
    const B1 = B.block(0, 0, k, B.cols);
    const T11 = T.block(0, 0, k, k);
    const t = T.block(0, k, k, 1);
    const tau = conjugate(T.entry(k, k));
    B = B1;
    if (b.norm() < NEGLIGIBLE) continue;
    const decay = time === "continuous" ? -2 * tau.re : (1 - modulus(tau)) * (1 + modulus(tau));
    const mu = b.norm() / Math.sqrt(decay);
    const w = b.adjoint().scaled(1 / mu);
    let u: Matrix;
    if (time === "continuous") {
      u = solveUpper(T11.shifted(tau), B1.times(w).plus(t, mu)).negated();
      B = B1.minus(u.timesAdjoint(w));
    } else {
      u = solveUpper(T11.scaled(tau).shifted(-1), B1.times(w).plus(t.scaled(tau), mu)).negated();
      const phase = modulus(tau) > 0 ? scale(tau, 1 / modulus(tau)) : complex(1);
      const reflected = u.plus(T11.times(u).plus(t, mu).scaled(phase));
      B = B1.plus(reflected.timesAdjoint(w), -1 / (1 + modulus(tau)));
    }
    U.setBlock(0, k, u);
    U.set(k, k, mu);
  }
  return U;
}

function scalesFor(A: Matrix): Float64Array {
  const d = balancingFactors(A);
  return 4 * A.rescaled(reciprocals(d), d).norm() < A.norm() ? d : d.map(() => 1);
}

/**
 * Solves AX + XAᴴ + BBᴴ = 0, or AXAᴴ − X + BBᴴ = 0, for a factor Z with X = ZZᴴ, without forming X
 * or BBᴴ. X is semidefinite by construction, and Z keeps singular values down to the rounding level
 * where X would keep only their squares: this is what Hankel singular values need.
 *
 * Needs a stable A. O(n³) time, in complex arithmetic. (Hammarling, IMA J. Numer. Anal. 2, 1982.)
 *
 * @param states The scales of the states to work in. A caller that knows which outputs matter can
 *   choose them better than A alone allows.
 */
export function gramianFactor(time: Time, A: Matrix, B: Matrix, states = scalesFor(A)): Matrix {
  const { U, T, eigenvalues } = schur(A.rescaled(reciprocals(states), states).toComplex());
  requireStable(time, eigenvalues, "Hammarling's method");
  const inputs = U.adjointTimes(B.rescaled(reciprocals(states)));
  const Z = U.times(triangularGramianFactor(time, T, inputs));
  if (A.isComplex || B.isComplex) return Z.rescaled(states);
  // A real X is also Re Z Re Zᵀ + Im Z Im Zᵀ.
  return triangularFactor(Matrix.blocks([[Z.real(), Z.imaginary()]]).adjoint())
    .adjoint()
    .rescaled(states);
}

export const hammarlingMethod = defineMethod({
  id: "hammarling",
  equations: ["lyap", "dlyap"],
  title: "Hammarling's factored solve",
  summary: "For Gramians: gives a factor Z with X = ZZᴴ, so X is semidefinite by construction.",
  needs: ["stable", "semidefinite"],
  options: {},
  citation: "Hammarling, IMA J. Numer. Anal. 2, 1982",
  run(problem) {
    const mass = { E: problem.optional("E") };
    const A = withoutMass(mass, problem.matrix("A"));
    const B = withoutMass(mass, constantFactor(problem));
    const Z = gramianFactor(problem.time, A, B);
    return { X: Z.timesAdjoint(Z).hermitianPart(), extras: { Z } };
  },
});
