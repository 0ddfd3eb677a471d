/** Whether a γ can be met, by evidence that survives rounding. */
import { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import type { DenseEquation } from "../judge/dense-equation.ts";
import type { Verdict } from "../judge/judge.ts";
import { solveRiccatiAutomatically } from "./auto.ts";
import { HinfEquation, MAX_EVIDENCE_ERROR } from "./hinf-equation.ts";

const EVIDENCE = { refine: true, maxError: MAX_EVIDENCE_ERROR, enough: 1e-12 };

/**
 * The refined solution, or the evidence that γ is too small: a frequency at which the disturbance
 * wins, or a stabilizing solution that is indefinite. With neither, the refusal is only a failure.
 */
export function decideGamma(equation: HinfEquation): Verdict | Unsolved {
  return (
    equation.refusalByFrequency("rough") ??
    attempt(() => solveRiccatiAutomatically(equation, EVIDENCE, new Monitor()))
  );
}

/** Why an equation has no solution, if that can be shown. For H∞ it may take a solve to show it. */
export function obstructionTo(equation: DenseEquation): Unsolved | undefined {
  const found =
    equation.findObstruction() ?? (equation instanceof HinfEquation && decideGamma(equation));
  return found instanceof Unsolved && found.refusal.status === "no-solution" ? found : undefined;
}
