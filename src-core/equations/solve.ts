import { Monitor } from "../base/monitor.ts";
import { resolveOptions, type OptionValues } from "../base/options.ts";
import type { Progress, Refusal } from "../base/outcome.ts";
import { Unsolved, attempt, failure } from "../base/refusal.ts";
import { formatNumber } from "../base/wording.ts";
import { lastShifts } from "../shifts/report.ts";
import type { EquationId } from "./catalogue.ts";
import { feasibilityModel } from "./low-rank/projection.ts";
import { findMethod, optionsFor } from "./method-table.ts";
import { Problem } from "./problem/problem.ts";
import type { NamedMatrices } from "./problem/shapes.ts";
import type { Findings, SolveResult } from "./result.ts";
import { obstructionTo } from "./riccati/feasibility.ts";
import { describeLeastGamma, leastGammaKeys } from "./riccati/gamma-search.ts";
import { LEAST_GAMMA_HINT } from "./riccati/hinf-equation.ts";
import { LOW_RANK_ORDER } from "./solving/auto.ts";
import { findingsOf } from "./solving/findings.ts";
import { GAMMA_ACCURACY, leastGamma } from "./solving/least-gamma.ts";
import type { Method } from "./solving/method.ts";
import { recorded } from "./solving/recorded.ts";

export interface SolveRequest {
  equation: EquationId;
  /** By role. */
  matrices: NamedMatrices;
  method?: string;
  /** Values may be given as text. */
  options?: OptionValues;
}

/**
 * Each test of γ is a Schur form of order 2n, so a refusal of a larger plant gives fewer digits.
 */
const QUICK_SEARCH_ORDER = 100;

function runAndJudge(
  problem: Problem,
  method: Method,
  options: OptionValues,
  monitor: Monitor,
): Findings {
  if (method.needs.includes("real") && problem.isComplex) {
    throw failure("not-applicable", `The method ${method.id} needs real data.`);
  }
  return findingsOf(problem, method.run(problem, options, monitor), options, monitor);
}

/** A method's failure may have a deeper cause: that there is nothing to find. */
function explain(problem: Problem, method: Method, { refusal }: Unsolved): Refusal {
  if (refusal.status === "no-solution") return refusal;
  const obstruction = attempt(() => {
    const model = problem.equation === "hinf" ? feasibilityModel(problem) : problem;
    return model.hasDenseForm || model.largestDimension < LOW_RANK_ORDER
      ? obstructionTo(model.dense)
      : undefined;
  });
  if (obstruction?.refusal.status === "no-solution") return obstruction.refusal;
  const fallback =
    method.id === "auto" ? "Check the model's units and scaling." : "Try the method auto.";
  return { ...refusal, hint: refusal.hint ?? fallback };
}

/** Completes "γ is too small" with the least γ that is not. */
function withLeastGamma(problem: Problem, refusal: Refusal, monitor: Monitor): Findings {
  const model = feasibilityModel(problem);
  const accuracy = model.order <= QUICK_SEARCH_ORDER ? GAMMA_ACCURACY : 3e-4;
  const least = attempt(() => leastGamma(model, accuracy, monitor));
  if (least instanceof Unsolved || least.value < problem.gamma * (1 - least.accuracy)) {
    return refusal;
  }
  const source =
    model === problem
      ? ""
      : ` Both were found on a projection of the plant to ${model.order} states.`;
  return {
    ...refusal,
    ...leastGammaKeys(least),
    message: `${refusal.message} ${describeLeastGamma(least)}${source}`,
    hint: LEAST_GAMMA_HINT,
  };
}

function solveOnce(
  problem: Problem,
  method: Method,
  options: OptionValues,
  monitor: Monitor,
): Findings {
  const outcome = attempt(() => runAndJudge(problem, method, options, monitor));
  return outcome instanceof Unsolved ? explain(problem, method, outcome) : outcome;
}

function solveHinf(
  problem: Problem,
  method: Method,
  options: OptionValues,
  monitor: Monitor,
): Findings {
  if (typeof options.gamma === "number") {
    const atGamma = problem.withGamma(options.gamma);
    const findings = solveOnce(atGamma, method, options, monitor);
    const { status, reason, message = "" } = findings;
    const isTooSmall =
      reason === "imaginary-axis" || reason === "unbounded" || reason === "indefinite";
    const completed =
      status === "no-solution" && isTooSmall
        ? withLeastGamma(atGamma, { status, reason, message, hint: findings.hint }, monitor.aside())
        : findings;
    return { ...completed, gamma: options.gamma };
  }
  const least = attempt(() => leastGamma(feasibilityModel(problem), GAMMA_ACCURACY, monitor));
  if (least instanceof Unsolved) return least.refusal;
  const keys = leastGammaKeys(least);
  const gamma = least.value * (1 + Number(options.gammaMargin)) || 1;
  if (least.value === 0) monitor.warnings.push("Every γ > 0 is feasible, so γ = 1 was used.");
  if (keys.gammaOptimal === undefined) monitor.warnings.push(describeLeastGamma(least));
  const findings = solveOnce(problem.withGamma(gamma), method, options, monitor);
  if (findings.status !== "no-solution") return { ...findings, gamma, ...keys };
  const message = `Rounding spoils the solution at γ = ${formatNumber(gamma)}, so near the least γ.`;
  return { ...failure("inaccurate", message, "Raise gammaMargin.").refusal, gamma };
}

/**
 * Solves one of the equations and judges the answer.
 *
 * @returns "solved" with X and its certificate; "no-solution" with the condition that fails; or
 *   "failed" when the method could not compute it.
 * @throws InputError for a matrix, method or option that is not valid.
 */
export function solve(
  request: SolveRequest,
  onProgress?: (progress: Progress) => void,
): SolveResult {
  return solveWith(request, new Monitor(onProgress));
}

/** The same as a part of a longer computation, whose history it continues. */
export function solveWith(request: SolveRequest, monitor: Monitor): SolveResult {
  const { equation } = request;
  const method = findMethod(equation, request.method ?? "auto");
  const owner = `The method ${method.id} for ${equation}`;
  const options = resolveOptions(optionsFor(equation, method), request.options ?? {}, owner);
  const outcome = recorded(method.id, options, monitor, () =>
    (equation === "hinf" ? solveHinf : solveOnce)(
      new Problem(equation, request.matrices),
      method,
      options,
      monitor,
    ),
  );
  const [shifts, { stages }] = [lastShifts.get(monitor), monitor];
  const actualSteps = stages.find(({ steps }) => steps > 0)?.steps;
  return { ...outcome, equation, ...(shifts && { shifts: { ...shifts, actualSteps } }) };
}
