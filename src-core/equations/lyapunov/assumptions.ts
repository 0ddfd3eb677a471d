import { failure } from "../../base/refusal.ts";
import { formatComplex } from "../../base/wording.ts";
import type { Complex } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { isStable, leastStable, type Time } from "../../linalg/stability.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import type { Problem } from "../problem/problem.ts";
import { isNearlyHermitian, isSemidefinite, semidefiniteFactor } from "../problem/weights.ts";

export function requireStable(time: Time, poles: readonly Complex[], methodName: string): void {
  if (isStable(time, poles)) return;
  const pole = formatComplex(leastStable(time, poles));
  const message = `${methodName} needs a stable A, but A has the eigenvalue ${pole}.`;
  throw failure("not-applicable", message, "The method bartels-stewart has no such need.");
}

/** A factor F with Q = FFᴴ: the one that was given, or else one computed from Q. */
export function constantFactor(problem: Problem): Matrix {
  if (!problem.has("Q")) return toDense(problem.stored("B"));
  const Q = problem.matrix("Q");
  if (isNearlyHermitian(Q) && isSemidefinite(Q.hermitianPart())) {
    return semidefiniteFactor(Q.hermitianPart());
  }
  const message = "This method works with a factor of Q, but Q is not positive semidefinite.";
  throw failure("not-applicable", message, "The method auto has no such need.");
}
