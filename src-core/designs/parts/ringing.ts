/** Poles of a discrete controller near z = −1, which make its output alternate at every sample. */
import { formatComplex } from "../../base/wording.ts";
import { complex, distance, type Complex } from "../../linalg/complex.ts";
import { LU } from "../../linalg/lu.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import { polesOf, type StateSpace } from "../../systems/state-space.ts";
import type { Synthesis } from "../design.ts";

/** Within this distance of z = −1, a pole rings for more than 20 samples. */
const RINGING = 0.1;

const rings = (pole: Complex): boolean => distance(pole, complex(-1)) < RINGING;

export const ringingPole = (controller: StateSpace): Complex | undefined =>
  controller.sampleTime > 0 ? polesOf(controller).find(rings) : undefined;

/**
 * The controller with its ringing modes held at their steady state, which keeps the gain at z = 1.
 * They come last in an ordered Schur form, where no other state drives them. The loop has to be
 * checked again.
 */
export function withoutRinging({ A, B, C, D, sampleTime }: StateSpace): StateSpace {
  const { T, U, count: kept } = reorderSchur(schur(A), (pole) => !rings(pole));
  const held = A.rows - kept;
  const [first, last] = [U.columns(0, kept), U.columns(kept, held)];
  const steady = new LU(T.block(kept, kept, held, held).negated().shifted(1)).solve(
    last.adjointTimes(B),
  );
  return {
    A: T.block(0, 0, kept, kept),
    B: first.adjointTimes(B).plus(T.block(0, kept, kept, held).times(steady)),
    C: C.times(first),
    D: D.plus(C.times(last).times(steady)),
    sampleTime,
  };
}

export function withRingingRemark(synthesis: Synthesis): Synthesis {
  const pole = synthesis.controller && ringingPole(synthesis.controller);
  if (!pole) return synthesis;
  const remedies = synthesis.gamma === undefined ? "More" : "A larger γ, or more";
  const remark =
    `The controller has a pole at z = ${formatComplex(pole)}, so the control may ring from ` +
    `sample to sample. ${remedies} sensor noise or weight on the control, usually damps it.`;
  return { ...synthesis, remarks: [...(synthesis.remarks ?? []), remark] };
}
