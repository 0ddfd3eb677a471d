import type { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON } from "../../linalg/scalars.ts";
import { judge, type Standard, type Verdict } from "../judge/judge.ts";
import { findBoundaryEigenvalue } from "./boundary-eigenvalues.ts";
import type { RiccatiData } from "./data.ts";
import { solveByDoubling } from "./doubling.ts";
import type { RiccatiEquation } from "./equation.ts";
import { standardForm } from "./forms.ts";
import { solveByNewton } from "./newton.ts";
import { solveByQz } from "./qz.ts";
import { solveScaled, type RiccatiScaling } from "./scaling.ts";
import { solveByRefinedSchur, solveBySchur } from "./schur.ts";

/** A verdict this good ends the search. */
const LAST_DIGITS = 8 * EPSILON;
const DOUBLING_LIMITS = { tol: 1e-14, maxIterations: 50 };
const NEWTON_OPTIONS = { tol: 1e-8, maxIterations: 100, lineSearch: "exact" };
/** If these paths fail, the rest are slow enough to ask first whether a solution exists. */
const QUICK_PATHS = 2;
const LARGE_ORDER = 64;

/**
 * The solution for a larger Q, whose closed loop keeps clear of the stability boundary. Refinement
 * leads from there to the solution that is sought, since Newton's method keeps the loop stable.
 */
function solveWithMoreWeight(data: RiccatiData): Matrix {
  const size = data.Q.high.norm() || standardForm(data).G.norm();
  const Q = data.Q.plus(Matrix.identity(data.A.rows).scaled(1e-4 * size));
  return solveByQz({ ...data, Q });
}

/** Ways to a first X, fastest first. Each opens its own stage of the history. */
function paths(equation: RiccatiEquation, monitor: Monitor): (() => Matrix)[] {
  const direct =
    (name: string, solver: (data: RiccatiData) => Matrix, scaling?: RiccatiScaling) => () => {
      monitor.begin(name);
      return solveScaled(equation.data, solver, scaling);
    };
  // From zero the iterates of a large unstable plant grow hugely first, which costs digits.
  const start =
    equation.data.A.rows >= LARGE_ORDER && equation.data.time === "continuous" && !equation.isGame
      ? "identity"
      : "zero";
  return [
    () =>
      solveScaled(equation.data, (data) =>
        solveByDoubling(data, { ...DOUBLING_LIMITS, start }, monitor),
      ),
    direct("Schur form", solveBySchur),
    direct("QZ form", solveByQz),
    direct("Schur form in extended precision", solveByRefinedSchur),
    direct("Schur form, not balanced", solveBySchur, "uniform"),
    direct("QZ form, scaled for the gain", solveByQz, "gain"),
    direct("QZ form with more weight on the states", solveWithMoreWeight),
    () => solveByNewton(equation, NEWTON_OPTIONS, monitor),
  ];
}

/** Takes the first path whose refined result is right to the last digits, or else the best one. */
export function solveRiccatiAutomatically(
  equation: RiccatiEquation,
  standard: Standard,
  monitor: Monitor,
): Verdict {
  let best: Verdict | undefined;
  let firstFailure: Unsolved | undefined;
  for (const [index, path] of paths(equation, monitor).entries()) {
    const obstruction = index === QUICK_PATHS && !best && equation.findObstruction();
    if (obstruction) throw obstruction;
    const stagesBefore = monitor.stages.length;
    const outcome = attempt(() => judge(equation, path(), standard, monitor));
    if (outcome instanceof Unsolved) {
      if (outcome.refusal.status === "no-solution") throw outcome;
      if (monitor.stages.length > stagesBefore) monitor.note(outcome.message);
      if (index > 0) firstFailure ??= outcome;
      continue;
    }
    const { errorEstimate } = outcome.certificate;
    if (errorEstimate <= (standard.enough ?? LAST_DIGITS)) return outcome;
    monitor.note(`It stopped at an error of ${formatNumber(errorEstimate, 1)}.`);
    if (!best || errorEstimate < best.certificate.errorEstimate) best = outcome;
  }
  if (best) return best;
  throw (
    findBoundaryEigenvalue(equation.data, "marginal") ??
    failure(
      firstFailure?.refusal.reason === "not-stabilizing" ? "not-stabilizing" : "inaccurate",
      `No method reached a solution that passes the checks. ${firstFailure?.message ?? ""}`.trim(),
      "The problem is within rounding of an unsolvable one. Look for modes that the inputs barely " +
        "reach or the cost barely sees.",
    )
  );
}
