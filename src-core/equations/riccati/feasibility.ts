/** Whether a γ can be met, by evidence that survives rounding. */
import { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import type { DenseEquation } from "../judge/dense-equation.ts";
import { judge, type Verdict } from "../judge/judge.ts";
import { solveRiccatiAutomatically } from "./auto.ts";
import { solveByDoubling } from "./doubling.ts";
import { HinfEquation, MAX_EVIDENCE_ERROR } from "./hinf-equation.ts";
import { DOUBLING_ORDER, QUICK_DOUBLING } from "./rough-hinf.ts";
import { solveScaled } from "./scaling.ts";

const EVIDENCE = { refine: true, maxError: MAX_EVIDENCE_ERROR, enough: 1e-12 };

/** A stabilizing solution that has passed the judge leaves no eigenvalue on the axis to look for. */
function byDoubling(equation: HinfEquation): Verdict | Unsolved | undefined {
  if (equation.data.A.rows < DOUBLING_ORDER) return undefined;
  const monitor = new Monitor();
  const found = attempt(() => {
    const X = solveScaled(equation.data, (data) => solveByDoubling(data, QUICK_DOUBLING, monitor));
    return judge(equation, X, EVIDENCE, monitor);
  });
  const isDecided =
    found instanceof Unsolved
      ? found.refusal.status === "no-solution"
      : found.certificate.errorEstimate <= EVIDENCE.enough;
  return isDecided ? found : undefined;
}

/**
 * The refined solution, or the evidence that γ is too small: a frequency at which the disturbance
 * wins, or a stabilizing solution that is indefinite. With neither, the refusal is only a failure.
 */
export function decideGamma(equation: HinfEquation): Verdict | Unsolved {
  return (
    byDoubling(equation) ??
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
