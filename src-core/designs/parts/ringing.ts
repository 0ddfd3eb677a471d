/** Poles of a discrete controller near z = −1, which make its output alternate at every sample. */
import { formatComplex } from "../../base/wording.ts";
import { FactoredOperator, sylvesterOperator } from "../../equations/sylvester/operator.ts";
import { complex, distance, type Complex } from "../../linalg/complex.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import { polesOf, type StateSpace } from "../../systems/state-space.ts";
import type { Synthesis } from "../design.ts";

/** Within this distance of z = −1, a pole rings for more than 20 samples. */
const RINGING = 0.1;

const rings = (pole: Complex): boolean => distance(pole, complex(-1)) < RINGING;

export const ringingPole = (controller: StateSpace): Complex | undefined =>
  controller.sampleTime > 0 ? polesOf(controller).find(rings) : undefined;

/**
 * The controller with its ringing modes replaced by their gain at z = 1. An ordered Schur form and
 * a Sylvester equation split them off. The loop has to be checked again.
 */
export function withoutRinging(controller: StateSpace): StateSpace {
  const { A, B, C, D, sampleTime } = controller;
  const { T, U, count: kept } = reorderSchur(schur(A), (pole) => !rings(pole));
  const held = A.rows - kept;
  if (held === 0) return controller;
  const [calm, ringing] = [T.block(0, 0, kept, kept), T.block(kept, kept, held, held)];
  const X =
    kept > 0
      ? new FactoredOperator(sylvesterOperator(calm, ringing.negated())).solve(
          T.block(0, kept, kept, held).negated(),
        )
      : Matrix.zeros(0, held);
  const [first, last] = [U.columns(0, kept), U.columns(kept, held)];
  const drive = last.adjointTimes(B);
  const steady = new LU(ringing.negated().shifted(1)).solve(drive);
  return {
    A: calm,
    B: first.adjointTimes(B).minus(X.times(drive)),
    C: C.times(first),
    D: D.plus(C.times(last.plus(first.times(X))).times(steady)),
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
