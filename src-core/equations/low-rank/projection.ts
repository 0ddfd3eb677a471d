import { Monitor } from "../../base/monitor.ts";
import { rangeBasis } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import { COMPLETE_ORDER } from "../../sparse/spectrum.ts";
import { Problem } from "../problem/problem.ts";
import { runInner, stabilizingSteps } from "./stabilizing-steps.ts";
import { hasLowRankStructure } from "./structure.ts";

const PROJECTION_TOL = 1e-13;
/** A projection of a higher order is no quicker to test than the plant. */
const WORTHWHILE = 0.5;

/**
 * The H∞ problem on which γ is tested. A large sparse plant is replaced by its Galerkin projection
 * on the range of the LQR solution, where the H∞ solution lies too, to the accuracy of that solve.
 */
export function feasibilityModel(problem: Problem): Problem {
  if (problem.order <= COMPLETE_ORDER || !hasLowRankStructure(problem)) return problem;
  const { pencil, inputs, constant } = problem.lowRank;
  const monitor = new Monitor();
  const steps = stabilizingSteps(
    { pencil, inputs, constant },
    "projection",
    PROJECTION_TOL,
    monitor,
  );
  const { Z } = runInner(steps, PROJECTION_TOL, monitor).X.compressed();
  if (Z.cols > WORTHWHILE * Z.rows) return problem;
  // The second pass restores the orthogonality that the weak directions lose in the first.
  const V = rangeBasis(rangeBasis(Z, 1e-12), 1e-3);
  const projected = (M: Matrix): Matrix => V.adjointTimes(M);
  const matrices = {
    A: projected(pencil.timesA(V)).adjoint(),
    E: projected(pencil.timesE(V)).adjoint(),
    B1: projected(toDense(problem.stored("B1"))),
    B2: projected(inputs),
    C: projected(constant.Z).adjoint(),
  };
  return new Problem("hinf", matrices, problem.gamma);
}
