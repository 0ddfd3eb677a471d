import { balancingFactors } from "../../linalg/balance.ts";
import { svd, triangularFactor } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, reciprocals } from "../../linalg/scalars.ts";
import type { Schur } from "../../linalg/schur.ts";
import type { Time } from "../../linalg/stability.ts";
import { recycling } from "../../linalg/storage.ts";
import { adjointForm, triangularForm } from "../../linalg/triangular-form.ts";
import { triangularGramianFactor } from "../../linalg/triangular-gramian.ts";
import { withoutMass } from "../riccati/forms.ts";
import { defineMethod } from "../solving/method.ts";
import { constantFactor, requireStable } from "./assumptions.ts";

function scalesFor(A: Matrix): Float64Array {
  const d = balancingFactors(A);
  return 4 * A.rescaled(reciprocals(d), d).norm() < A.norm() ? d : d.map(() => 1);
}

/** A factor of BBᴴ without the columns that repeat others, as a disturbance at the control input does. */
function independentPart(B: Matrix): Matrix {
  if (B.cols < 2 || B.cols > B.rows) return B;
  const { values, V } = svd(triangularFactor(B));
  const rank = values.filter((value) => value > 4 * EPSILON * values[0]).length;
  return rank > 0 && rank < B.cols ? B.times(V.columns(0, rank)) : B;
}

function factorIn(
  time: Time,
  { U, T, eigenvalues }: Schur,
  B: Matrix,
  isComplex: boolean,
  negligible?: number,
): Matrix {
  requireStable(time, eigenvalues, "Hammarling's method");
  return recycling(() => {
    const inputs = U.adjointTimes(negligible ? independentPart(B) : B);
    const Z = U.times(triangularGramianFactor(time, T, inputs, negligible));
    if (isComplex || B.isComplex) return { Z };
    // A real X is also Re Z Re Zᵀ + Im Z Im Zᵀ.
    const parts = Matrix.blocks([[Z.real(), Z.imaginary()]]);
    return { Z: parts.cols <= parts.rows ? parts : triangularFactor(parts.adjoint()).adjoint() };
  }).Z;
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
  const form = triangularForm(A.rescaled(reciprocals(states), states));
  return factorIn(time, form, B.rescaled(reciprocals(states)), A.isComplex).rescaled(states);
}

/**
 * Those of the controllability and the observability Gramian, from one Schur form.
 *
 * @param negligible They may go without the columns that stem from this share of B and C.
 */
export function gramianFactors(
  time: Time,
  { A, B, C }: Record<"A" | "B" | "C", Matrix>,
  states: Float64Array,
  negligible?: number,
): [Matrix, Matrix] {
  const inverses = reciprocals(states);
  const form = triangularForm(A.rescaled(inverses, states));
  const factor = (of: Schur, F: Matrix): Matrix => factorIn(time, of, F, A.isComplex, negligible);
  return [
    factor(form, B.rescaled(inverses)).rescaled(states),
    factor(adjointForm(form), C.adjoint().rescaled(states)).rescaled(inverses),
  ];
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
