import type { Monitor } from "../../base/monitor.ts";
import { negate } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { lyapunovPair } from "../../shifts/shift-pairs.ts";
import { geometricMean } from "../../sparse/spectrum.ts";
import type { Problem } from "../problem/problem.ts";
import {
  AGAINST_CONSTANT,
  GADI_OMEGA,
  SHIFT,
  againstConstant,
} from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import { adiSteps } from "../sylvester/cyclic-adi.ts";
import type { Sides } from "../sylvester/sides.ts";
import { LinearSystem, type DenseIterate } from "../sylvester/system.ts";
import { requireStable } from "./assumptions.ts";

export const GADI_PAPER =
  "Zhang and Xun, Low-rank generalized alternating direction implicit " +
  "iteration method for solving matrix equations, 2024";

/**
 * Checks that A is stable, and gives the one shift. The papers' σ_max needs κ steps where this
 * needs √κ.
 */
export function singleShift(
  sides: Sides,
  given: number | "auto",
  methodName: string,
  monitor: Monitor,
): number {
  requireStable("continuous", sides.spectra.ofA.map(negate), methodName);
  return monitor.choose("alpha", given, () => geometricMean(sides.spectra.ofA));
}

const withSymmetryOf = ({ linear }: Problem, X: Matrix): Matrix =>
  linear.operator.isHermitian ? X.hermitianPart() : X;

/**
 * Solves AXEᴴ + EXAᴴ + Q = 0 for a stable pencil by X += (2 − ω)α S R Sᴴ, where S = (αE − A)⁻¹ and
 * R is the residual. This is ADI averaged with the old iterate, so no ω beats ω = 0.
 */
export const gadiMethod = defineMethod({
  id: "gadi",
  equations: ["lyap"],
  title: "GADI",
  summary: "One shift and one factorization. Slow on stiff or lightly damped plants.",
  needs: ["stable"],
  options: { ...AGAINST_CONSTANT, alpha: SHIFT, omega: GADI_OMEGA },
  citation: GADI_PAPER,
  run(problem, options, monitor) {
    const system = LinearSystem.of(problem);
    const alpha = singleShift(system.sides, options.alpha, "GADI", monitor);
    const steps = adiSteps(system, [lyapunovPair(alpha)], options.omega);
    return { X: withSymmetryOf(problem, system.solveBy(steps, "GADI", options, monitor)) };
  },
});

/** With T = (αE − A)⁻¹(αE + A), each step X += TXTᴴ, T = T² doubles the number of ADI steps. */
function* smithSteps(system: LinearSystem, alpha: number): Generator<DenseIterate> {
  const { sides, C } = system;
  const identity = C.scaled(0).shifted(1);
  let T = sides
    .solveLeft(alpha, sides.left.timesE(identity))
    .scaled(2 * alpha)
    .shifted(-1);
  for (
    let X = sides.solveRight(alpha, sides.solveLeft(alpha, C)).scaled(2 * alpha);
    ;
    T = T.times(T)
  ) {
    X = X.plus(T.times(X).timesAdjoint(T));
    yield system.iterate(X, system.residualOf(X));
    if (T.norm() < Number.EPSILON) return;
  }
}

export const smithMethod = defineMethod({
  id: "smith",
  equations: ["lyap"],
  title: "Smith's squaring",
  summary: "One shift, with the number of ADI steps doubled at each step. Dense products only.",
  needs: ["stable"],
  options: { ...againstConstant(60), alpha: SHIFT },
  citation: "Smith, SIAM J. Appl. Math. 16, 1968",
  run(problem, options, monitor) {
    const system = LinearSystem.of(problem);
    const steps = smithSteps(
      system,
      singleShift(system.sides, options.alpha, "Smith's method", monitor),
    );
    return {
      X: withSymmetryOf(problem, system.solveBy(steps, "Smith's method", options, monitor)),
    };
  },
});
