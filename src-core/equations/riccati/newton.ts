import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { choice, stoppingRule } from "../../base/options.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { isStable } from "../../linalg/stability.ts";
import { semidefiniteFactor } from "../problem/weights.ts";
import { defineMethod } from "../solving/method.ts";
import { FactoredOperator, lyapunovOperator } from "../sylvester/operator.ts";
import type { RiccatiData } from "./data.ts";
import type { RiccatiEquation, RiccatiEvaluation } from "./equation.ts";
import { fromStandardSolution, standardForm, withoutMass } from "./forms.ts";
import { exactStepLength } from "./line-search.ts";
import { solveScaled } from "./scaling.ts";
import { solveBySchur } from "./schur.ts";
import { stabilizingDiscreteGain, stabilizingStart } from "./stabilizing-start.ts";

/** The cost of a stabilizing gain, which in discrete time is the first iterate. */
function discreteStart(data: RiccatiData): Matrix {
  const inputs = data.G ? semidefiniteFactor(data.G.high) : data.B;
  const A = withoutMass(data, data.A);
  const B = withoutMass(data, inputs);
  const K = stabilizingDiscreteGain(A, B);
  const ofInputs = K.adjointTimes(data.R ? data.R.high.times(K) : K);
  const cost = data.Q.high.plus(data.S ? ofInputs.plus(data.S.times(K), -2) : ofInputs);
  const operator = lyapunovOperator("discrete", A.minus(B.times(K)).adjoint());
  return fromStandardSolution(
    data,
    new FactoredOperator(operator).solve(cost.hermitianPart().negated()),
  );
}

function continuousStart(data: RiccatiData): Matrix {
  const { A, G } = standardForm(data);
  return fromStandardSolution(data, stabilizingStart(A, G));
}

/**
 * Mirroring many unstable modes with few inputs is too ill conditioned to work. The start is then
 * the solution of another LQR problem, one that weighs every state.
 */
function startingPoint(data: RiccatiData): Matrix {
  const mirrored = attempt(() =>
    (data.time === "continuous" ? continuousStart : discreteStart)(data),
  );
  if (!(mirrored instanceof Unsolved)) return mirrored;
  const weight = Matrix.identity(data.A.rows).scaled(data.Q.high.norm() || 1);
  return solveBySchur({ ...data, Q: data.Q.plus(weight) });
}

function* newtonSteps(
  equation: RiccatiEquation,
  searches: boolean,
): Generator<Iterate & { X: Matrix }> {
  const { data } = equation;
  const stabilizes = (at: RiccatiEvaluation): boolean =>
    isStable(data.time, eigenvalues(withoutMass(data, at.closedLoop())));
  let point = equation.evaluate(solveScaled(data, startingPoint));
  for (;;) {
    const { X, residual } = point;
    const N = new FactoredOperator(point.derivative()).solve(residual.negated());
    point = equation.evaluate(X.plus(N));
    // After the full step, the residual is minus the step's quadratic term.
    const t = searches ? exactStepLength(residual, point.residual.negated()) : 1;
    if (t !== 1) {
      const other = equation.evaluate(X.plus(N, t));
      if (other.residual.norm() < point.residual.norm() && stabilizes(other)) point = other;
    }
    yield { X: point.X, residual: point.relativeResidual };
  }
}

const OPTIONS = {
  ...stoppingRule("the relative residual", 1e-12, 100),
  lineSearch: choice("The length of each step", ["exact", "none"]),
};

/**
 * Solves a Riccati equation for its stabilizing X by Newton's method (Kleinman, IEEE TAC 13, 1968;
 * Hewer, IEEE TAC 16, 1971). Each step solves the Lyapunov equation of the current closed loop.
 *
 * With a positive definite R it converges from any stabilizing start, quadratically in the end. The
 * line search minimizes the residual along the step: exactly in continuous time, and in discrete
 * time for the quadratic that agrees with the residual at both ends of the step.
 */
export function solveByNewton(
  equation: RiccatiEquation,
  { lineSearch, ...limits }: { tol: number; maxIterations: number; lineSearch: string },
  monitor: Monitor,
): Matrix {
  const steps = newtonSteps(equation, lineSearch === "exact");
  return converge(steps, { name: "Newton's method", ...limits }, monitor).X;
}

export const newtonMethod = defineMethod({
  id: "newton",
  equations: ["care", "dare"],
  title: "Newton–Kleinman",
  summary: "A Lyapunov solve per step. Accurate, but it can take many steps from its start.",
  needs: ["definite-weight"],
  options: OPTIONS,
  citation: "Kleinman, IEEE Trans. Automatic Control 13, 1968; Benner and Byers, ibid. 43, 1998",
  run: ({ riccati }, options, monitor) => ({ X: solveByNewton(riccati, options, monitor) }),
});
