import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { stoppingRule } from "../../base/options.ts";
import { solveUpper, triangularFactor } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { defineMethod } from "../solving/method.ts";
import type { RiccatiData } from "./data.ts";
import { fromStandardSolution, hamiltonian } from "./forms.ts";
import { solveScaled } from "./scaling.ts";

/** Newton's iteration for sign(W), scaled by the determinant. */
function* signSteps(W: Matrix): Generator<Iterate & { W: Matrix }> {
  for (;;) {
    const lu = new LU(W);
    const c = lu.meanEigenvalueModulus();
    const next = W.scaled(0.5 / c).plus(lu.inverse(), 0.5 * c);
    yield { W: next, residual: next.minus(W).norm() / next.norm() };
    W = next;
  }
}

/**
 * Solves a Riccati equation for its stabilizing X by the sign function W of the Hamiltonian. W + I
 * annihilates the stable subspace, so (W + I)[I; X] = 0, which is solved by least squares.
 *
 * Needs no eigenvalue on the imaginary axis, and slows down and loses digits when one is near it.
 * A step is 16n³ flops. (Roberts, Int. J. Control 32, 1980; Byers, Linear Algebra Appl. 85, 1987.)
 */
function solveBySign(
  data: RiccatiData,
  limits: { tol: number; maxIterations: number },
  monitor: Monitor,
): Matrix {
  const n = data.A.rows;
  const rule = {
    name: "The sign iteration",
    measure: "relative change",
    mayOvershoot: true,
    patience: 12,
  };
  const projector = converge(
    signSteps(hamiltonian(data)),
    { ...rule, ...limits },
    monitor,
  ).W.shifted(1);
  const R = triangularFactor(Matrix.blocks([[projector.columns(n, n), projector.columns(0, n)]]));
  return fromStandardSolution(data, solveUpper(R.block(0, 0, n, n), R.block(0, n, n, n)).negated());
}

export const signMethod = defineMethod({
  id: "sign",
  equations: ["care", "dare", "hinf"],
  title: "Matrix sign function",
  summary: "Only inversions, and no eigenvalues. Slow when poles are near the stability boundary.",
  needs: [],
  options: stoppingRule("the relative change in a step", 1e-7, 100),
  citation: "Roberts, Int. J. Control 32, 1980; Byers, Linear Algebra Appl. 85, 1987",
  run: ({ riccati }, limits, monitor) => ({
    X: solveScaled(riccati.data, (data) => solveBySign(data, limits, monitor)),
  }),
});
