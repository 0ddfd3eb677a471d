/** The balancing of a large system without a long factor of either Gramian. */
import type { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { KrylovSpace } from "../../equations/low-rank/krylov-space.ts";
import { requireStablePencil } from "../../equations/low-rank/lr-adi.ts";
import { projectedGramian } from "../../equations/low-rank/projected-gramian.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { OrthonormalBasis } from "../../linalg/orthonormal-basis.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { isProvablyStable } from "../../sparse/spectrum.ts";
import { Balancing, GRAMIAN_LIMITS, type LargeSystem } from "./balancing.ts";

/**
 * The dense work grows as the cube of a space's width. From this many states for each unit of that
 * cube it is less than that of ADI, which takes many more steps to this tolerance than in a solve.
 */
const STATES_PER_CUBE = 25;

/** WᵀAV and WᵀEV, for the bases W and V. */
function between(left: OrthonormalBasis, pencil: ShiftedPencil, right: OrthonormalBasis): Matrix[] {
  const { withoutUpdate: plain, update } = pencil;
  const A = left.adjointTimesImage((X) => plain.timesA(X), right);
  const E = left.adjointTimesImage((X) => plain.timesE(X), right);
  const feedback = update && left.adjointTimes(update.U).timesAdjoint(right.adjointTimes(update.V));
  return [feedback ? A.minus(feedback) : A, E];
}

/**
 * The system between the two rational Krylov spaces that hold its Gramians, balanced there. The
 * spaces and their factorizations are those of an earlier solve or loop of the plant, if they fit.
 *
 * @returns Nothing if ADI suits the system better, or if the projection does not converge.
 * @throws Unsolved if an unstable mode is found.
 */
export function projectedBalancing(system: LargeSystem, monitor: Monitor): Balancing | undefined {
  const { pencil, B, C } = system;
  if (!pencil.hasFronts || B.norm() === 0 || C.norm() === 0) return undefined;
  const outputs = C.adjoint();
  const right = KrylovSpace.drivenBy(pencil, B);
  const left = KrylovSpace.drivenBy(pencil.adjoint, outputs);
  if (pencil.order < STATES_PER_CUBE * Math.max(left.width, right.width) ** 3) return undefined;
  // Feedback moves only the modes that B reaches, and the Gramian converges only if those are stable.
  if (!isProvablyStable(pencil.withoutUpdate)) requireStablePencil(pencil, "A Gramian");
  const { tol } = GRAMIAN_LIMITS;
  const factors = attempt(() => [
    projectedGramian(right, pencil, B, { name: "Controllability Gramian", tol }, monitor),
    projectedGramian(
      left,
      pencil.adjoint,
      outputs,
      { name: "Observability Gramian", tol },
      monitor,
    ),
  ]);
  if (factors instanceof Unsolved) {
    monitor.note(factors.message);
    return undefined;
  }
  const [A, E] = between(left.basis, pencil, right.basis);
  const projected = {
    ...system,
    B: left.basis.adjointTimes(B),
    C: right.basis.adjointTimes(outputs).adjoint(),
  };
  return Balancing.ofProjection({ ...projected, A, E }, factors);
}
