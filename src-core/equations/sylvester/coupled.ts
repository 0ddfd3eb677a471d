/**
 * The pair AX + YB = C, EX − YF = G (Wachspress 2013, §3.10). With Y = EW, the second equation
 * gives X = E⁻¹G + WF, and the first becomes the one equation AWF + EWB = C − AE⁻¹G, which is what
 * the methods solve. Needs a nonsingular E.
 */
import { extended, solveExtended, type Extended } from "../../linalg/extended.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import { relative } from "../../linalg/scalars.ts";
import type { Verdict } from "../judge/judge.ts";
import { GivenMatrices } from "../problem/given.ts";
import type { SolveResult } from "../result.ts";
import { LinearEquation } from "./equation.ts";

const offsetOf = (problem: GivenMatrices): Extended =>
  solveExtended(extended(problem.matrix("E")), extended(problem.matrix("G")));

export function coupledEquation(problem: GivenMatrices): LinearEquation {
  const [A, B, C, E, F] = ["A", "B", "C", "E", "F"].map((role) => problem.matrix(role));
  const left = { A: extended(A), E };
  const right = { A: extended(B.adjoint()), E: F.adjoint() };
  const constant = extended(A).times(offsetOf(problem)).minus(C);
  return new LinearEquation({ time: "continuous", left, right, isHermitian: false }, constant);
}

/** X and Y from W, with a bound on the error that they inherit. */
export function coupledSolution(
  problem: GivenMatrices,
  { X: W, certificate }: Verdict,
): Pick<SolveResult, "matrices" | "errorEstimate"> {
  const E = problem.matrix("E");
  const F = problem.matrix("F");
  const X = offsetOf(problem).plus(extended(W).times(F)).high;
  const Y = extended(E).times(W).high;
  const growth = Math.max(
    relative(W.norm() * spectralNorm(F), X.norm()),
    relative(W.norm() * spectralNorm(E), Y.norm()),
  );
  return { matrices: { X, Y }, errorEstimate: certificate.errorEstimate * Math.max(1, growth) };
}
