/** From a method's candidate to what is reported of it, by way of the judge. */
import type { Monitor } from "../../base/monitor.ts";
import type { OptionValues } from "../../base/options.ts";
import { withSign } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { COMPLETE_ORDER } from "../../sparse/spectrum.ts";
import { judge, type Standard, type Verdict } from "../judge/judge.ts";
import { feedbackOf } from "../low-rank/equation.ts";
import { judgeFactorPair, judgeResidual, judgeStability } from "../low-rank/judge.ts";
import type { Problem } from "../problem/problem.ts";
import type { Findings } from "../result.ts";
import { coupledSolution } from "../sylvester/coupled.ts";
import type { Candidate } from "./method.ts";

/**
 * A result with fewer than six digits right is not called solved, unless a tolerance asks for less.
 */
export const MAX_ERROR = 1e-6;
const DEFAULT_TOL = 1e-10;

function standardFor({ tol, refine }: OptionValues): Standard {
  // An iteration that was told to stop early may be as inexact as its tolerance explains.
  const allowed = typeof tol === "number" ? Math.min(0.1, 1e4 * tol) : 0;
  return { refine: refine === true, maxError: Math.max(MAX_ERROR, allowed) };
}

function ofVerdict(
  problem: Problem,
  verdict: Verdict,
  extras: Record<string, Matrix> = {},
): Findings {
  const { X, K, closedLoopPoles, certificate } = verdict;
  if (problem.equation === "coupled") {
    return { status: "solved", ...certificate, ...coupledSolution(problem, verdict) };
  }
  return {
    status: "solved",
    matrices: { X, ...(K && { K }), ...extras },
    closedLoopPoles,
    ...certificate,
  };
}

function ofFactors(
  problem: Problem,
  Z: Matrix,
  Y: Matrix | undefined,
  options: OptionValues,
  monitor: Monitor,
): Findings {
  const tol = Number(options.tol ?? DEFAULT_TOL);
  const factors = { Z, ...(Y && { Y }) };
  const residual = Y
    ? judgeFactorPair(problem, { Z, Y }, tol, monitor)
    : judgeResidual(problem.lowRank, Z, tol, monitor);
  if (Math.max(Z.rows, Y?.rows ?? 0) <= COMPLETE_ORDER) {
    const X = Y ? Z.timesAdjoint(Y) : Z.timesAdjoint(Z).hermitianPart();
    const findings = ofVerdict(
      problem,
      judge(problem.dense, X, standardFor(options), monitor),
      factors,
    );
    return { ...findings, rank: Z.cols, residual: options.refine ? findings.residual : residual };
  }
  if (options.refine) {
    monitor.warnings.push(`Factors of more than ${COMPLETE_ORDER} rows are not refined.`);
  }
  const findings = { status: "solved", rank: Z.cols, residual, matrices: factors } as const;
  if (Y || problem.equation === "lyap") return findings;
  const { pencil, inputs, gainFrom } = problem.lowRank;
  const K = gainFrom?.(feedbackOf(pencil, withSign(Z), inputs));
  monitor.begin("Stability check");
  return { ...findings, matrices: { ...factors, K }, ...judgeStability(problem.lowRank, Z) };
}

/** @throws Unsolved or NumericalError unless the candidate is the solution. */
export function findingsOf(
  problem: Problem,
  candidate: Candidate,
  options: OptionValues,
  monitor: Monitor,
): Findings {
  if ("findings" in candidate) return candidate.findings;
  if ("Z" in candidate) return ofFactors(problem, candidate.Z, candidate.Y, options, monitor);
  const verdict =
    candidate.verdict ?? judge(problem.dense, candidate.X, standardFor(options), monitor);
  return ofVerdict(problem, verdict, candidate.extras);
}
