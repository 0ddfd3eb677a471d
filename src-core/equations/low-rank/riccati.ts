import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import {
  applyFactor,
  compressSum,
  factorNorm,
  positivePart,
  withSign,
  type SignedFactor,
} from "../../linalg/low-rank.ts";
import { relative } from "../../linalg/scalars.ts";
import type { Problem } from "../problem/problem.ts";
import { obstructionTo } from "../riccati/feasibility.ts";
import type { Limits } from "../solving/iteration-options.ts";
import { defineMethod, type Candidate } from "../solving/method.ts";
import { closedLoopOf, feedbackOf } from "./equation.ts";
import { GrowingFactor } from "./growing-factor.ts";
import { LOW_RANK_LIMITS } from "./lr-adi.ts";
import { feasibilityModel } from "./projection.ts";
import { LOW_RANK_SHIFTS, type ShiftRule } from "./shift-sources.ts";
import { runInner, stabilizingSteps } from "./stabilizing-steps.ts";

/** After so many growing increments in a row, it is worth asking whether γ is feasible at all. */
export const SUSPICIOUS_GROWTH = 3;
const MAX_RECURSION_STEPS = 100;

/**
 * Lanzon's recursion on factors. Each step solves an equation of LQR type for the increment Z by
 * RADI. The next residual is what RADI left, plus (MZD)(MZD)ᴴ, so it stays thin.
 */
function* recursionSteps(
  problem: Problem,
  rule: ShiftRule,
  tol: number,
  monitor: Monitor,
): Generator<Iterate & { X: SignedFactor }> {
  const equation = problem.lowRank;
  const { pencil, inputs, disturbances = inputs.columns(0, 0) } = equation;
  const P = new GrowingFactor(pencil.order);
  const size = factorNorm(equation.constant);
  let [constant, loop, previous, rises] = [equation.constant, pencil, Infinity, 0];
  for (;;) {
    const target = Math.min(0.01, (0.1 * tol * size) / factorNorm(constant) || 0.1 * tol);
    const inner = runInner(
      stabilizingSteps({ pencil: loop, inputs, constant }, rule, target, monitor.aside()),
      target,
      monitor,
    );
    const increment = inner.X.compressed();
    P.add(increment);
    constant = compressSum([
      inner.remainder,
      withSign(feedbackOf(pencil, increment, disturbances)),
    ]);
    const X = P.compressed();
    yield {
      X,
      residual: relative(factorNorm(constant), size || applyFactor(X, inputs).norm() ** 2),
    };
    [rises, previous] = [factorNorm(increment) > previous ? rises + 1 : 0, factorNorm(increment)];
    const obstruction =
      rises === SUSPICIOUS_GROWTH && obstructionTo(feasibilityModel(problem).dense);
    if (obstruction) throw obstruction;
    loop = closedLoopOf(equation, X);
  }
}

export function solveLowRankRiccati(
  problem: Problem,
  options: Limits & { shifts: ShiftRule },
  monitor: Monitor,
): Candidate {
  const { tol, shifts } = options;
  if (problem.equation === "care") {
    const steps = stabilizingSteps(problem.lowRank, shifts, tol, monitor);
    const rule = { ...options, name: "RADI", mayOvershoot: true };
    return { Z: positivePart(converge(steps, rule, monitor).X.compressed()) };
  }
  const rule = {
    tol,
    maxIterations: Math.min(options.maxIterations, MAX_RECURSION_STEPS),
    name: "The low-rank recursion",
  };
  return {
    Z: positivePart(converge(recursionSteps(problem, shifts, tol, monitor), rule, monitor).X),
  };
}

export const radiMethod = defineMethod({
  id: "radi",
  equations: ["care", "hinf"],
  title: "RADI",
  summary:
    "The fastest method for large sparse plants. For H∞ it is the inner solver of Lanzon's recursion.",
  needs: ["definite-weight"],
  options: { ...LOW_RANK_LIMITS, shifts: LOW_RANK_SHIFTS },
  citation: "Benner, Bujanović, Kürschner and Saak, Numer. Math. 138, 2018",
  run: solveLowRankRiccati,
});
