/** The judge of factors that are too large to multiply out. */
import type { Monitor } from "../../base/monitor.ts";
import { failure } from "../../base/refusal.ts";
import { formatCount, formatNumber } from "../../base/wording.ts";
import { conjugate, type Complex } from "../../linalg/complex.ts";
import { factorNorm, productNorm, withSign } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { RandomSource } from "../../linalg/random.ts";
import { EPSILON, relative } from "../../linalg/scalars.ts";
import { requireStabilizing, stabilityMargin } from "../../linalg/stability.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { proofOfNoUnstableMode, slowPoles } from "../../sparse/spectrum.ts";
import type { Problem } from "../problem/problem.ts";
import { closedLoopOf, feedbackOf, trueResidual, type LowRankEquation } from "./equation.ts";
import { sylvesterConstant, type FactorPair } from "./factored-adi.ts";
import { findUnstableModes } from "./unstable-modes.ts";

export interface StabilityFindings {
  closedLoopPoles: Complex[];
  stabilityMargin: number | undefined;
  /** What was and was not checked. */
  stabilityCheck: string;
}

const PROOFS = { "row sums": "Row sums show", factorization: "A test of definiteness shows" };

/** A residual above this is never called solved, whatever rounding explains. */
const WORST_RESIDUAL = 1e-4;

/** The relative residual that rounding the entries of Z can cause by itself, with a margin. */
export function roundingFloor({ pencil, constant, inputs }: LowRankEquation, Z: Matrix): number {
  const noise = new RandomSource().matrix(Z.rows, 1);
  const stretch = (image: Matrix): number => image.norm() / noise.norm();
  const linear = stretch(pencil.timesA(noise)) * stretch(pencil.timesE(noise)) * Z.norm() ** 2;
  const quadratic =
    feedbackOf(pencil, withSign(Z), inputs).norm() *
    pencil.timesE(Z).norm() *
    Z.norm() *
    inputs.norm();
  return relative(1000 * EPSILON * (linear + quadratic), factorNorm(constant));
}

function requireSmall(
  residual: number,
  tol: number,
  floor: () => number,
  monitor: Monitor,
): number {
  if (residual <= 2 * tol) return residual;
  const reached = formatNumber(residual, 2);
  if (!(residual <= Math.max(10 * tol, Math.min(WORST_RESIDUAL, floor())))) {
    throw failure(
      "inaccurate",
      `The iteration ended, but the true relative residual of its factor is ${reached}.`,
    );
  }
  monitor.warnings.push(
    `Rounding puts tol = ${formatNumber(tol)} out of reach; the relative residual is ${reached}.`,
  );
  return residual;
}

/** The true residual of X = ZZᴴ. @throws Unsolved if it is larger than `tol` and rounding allow. */
export function judgeResidual(
  equation: LowRankEquation,
  Z: Matrix,
  tol: number,
  monitor: Monitor,
): number {
  return requireSmall(trueResidual(equation, Z), tol, () => roundingFloor(equation, Z), monitor);
}

/** The same for the solution X = ZYᴴ of a Sylvester equation. */
export function judgeFactorPair(
  problem: Problem,
  { Z, Y }: FactorPair,
  tol: number,
  monitor: Monitor,
): number {
  const A = problem.stored("A");
  const B = problem.stored("B");
  const C = sylvesterConstant(problem);
  const size = productNorm([C.Z], [C.Y]);
  const residual = productNorm([A.times(Z), Z, C.Z.negated()], [Y, B.adjoint().times(Y), C.Y]);
  const stretch = A.norm() / Math.sqrt(A.rows) + B.norm() / Math.sqrt(B.rows);
  return requireSmall(
    relative(residual, size),
    tol,
    () => (1000 * EPSILON * stretch * Z.norm() * Y.norm()) / size,
    monitor,
  );
}

function requireNoUnstableMode(loop: ShiftedPencil): void {
  requireStabilizing(
    "continuous",
    findUnstableModes(loop, false)?.eigenvalues.map(conjugate) ?? [],
  );
}

/**
 * A semidefinite solution stabilizes every mode that the cost sees and leaves the others where they
 * are, so only a hidden unstable mode of A could make the closed loop unstable.
 */
export function judgeStability(equation: LowRankEquation, Z: Matrix): StabilityFindings {
  const { pencil, inputs, disturbances, constant } = equation;
  const loop = closedLoopOf({ pencil, inputs, constant }, withSign(Z));
  const proof = proofOfNoUnstableMode(pencil);
  if (!proof) requireNoUnstableMode(loop);
  if (disturbances) requireNoUnstableMode(closedLoopOf(equation, withSign(Z)));
  const closedLoopPoles = slowPoles(loop).map(conjugate);
  requireStabilizing("continuous", closedLoopPoles);
  const rest = proof
    ? `${PROOFS[proof]} that A has no unstable mode, so in theory ` +
      "the semidefinite X stabilizes the others too."
    : "A search along the positive real axis found no unstable pole; " +
      "it could miss a fast, barely unstable mode that the cost does not see.";
  return {
    closedLoopPoles,
    stabilityMargin:
      closedLoopPoles.length > 0 ? stabilityMargin("continuous", closedLoopPoles) : undefined,
    stabilityCheck:
      `Of the ${pencil.order} closed-loop poles, ` +
      `${formatCount(closedLoopPoles.length, "slow one")} could ` +
      `be computed, and none is unstable. ${rest}`,
  };
}
