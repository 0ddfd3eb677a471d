/** A low-rank X that moves the unstable modes of a large plant, and nothing else. */
import { failure, noSolution } from "../../base/refusal.ts";
import { formatComplex } from "../../base/wording.ts";
import { conjugate, type Complex } from "../../linalg/complex.ts";
import { sumOf, type SignedFactor } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { EPSILON } from "../../linalg/scalars.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { isClearlyRegular, isProvablyNotUnstable } from "../../sparse/spectrum.ts";
import { findFaintMode } from "../riccati/modes.ts";
import { feedbackOf } from "./equation.ts";
import { incrementWeights } from "./increment.ts";
import { findUnstableModes, type InvariantSubspace } from "./unstable-modes.ts";

const MAX_ROUNDS = 40;
/**
 * Inputs that reach a mode by less than this share of their size reach it only through rounding.
 */
const UNREACHED = 1e4 * EPSILON;

export interface Mirroring {
  X: SignedFactor;
  /** The eigenvalues that were moved. */
  moved: Complex[];
}

function requireReachable({ V, Lambda, eigenvalues }: InvariantSubspace, inputs: Matrix): void {
  const reach = inputs.adjointTimes(V);
  const isUnreached = reach.norm() <= UNREACHED * inputs.norm();
  const pole = isUnreached
    ? eigenvalues[0]
    : findFaintMode(Lambda, reach, (point) => point)?.eigenvalue;
  if (!pole) return;
  throw noSolution(
    "not-stabilizable",
    `The plant is not stabilizable: ` +
      `the inputs do not reach the unstable mode at ${formatComplex(conjugate(pole))}.`,
    "Check the input matrix for a missing or zero entry, or add an actuator that drives this mode.",
  );
}

/**
 * Mirrors the unstable modes in the imaginary axis. The X that does so solves the equation without
 * its constant term, so it leaves the residual as it was.
 *
 * @param pushesMarginal Bass's construction instead, which also moves the modes on the axis but
 *   does change the residual. It is the start of Newton's method.
 */
export function mirrorUnstableModes(
  given: ShiftedPencil,
  inputs: Matrix,
  pushesMarginal = false,
): Mirroring | undefined {
  if (isProvablyNotUnstable(given) && (!pushesMarginal || isClearlyRegular(given))) {
    return undefined;
  }
  const [terms, moved]: [SignedFactor[], Complex[]] = [[], []];
  for (let [round, pencil] = [1, given]; round <= MAX_ROUNDS; round++) {
    const modes = findUnstableModes(pencil, pushesMarginal, round);
    if (!modes) return terms.length > 0 ? { X: sumOf(terms), moved } : undefined;
    requireReachable(modes, inputs);
    const push = pushesMarginal ? 0.1 * modes.Lambda.norm() + 1e-6 * pencil.scale : 0;
    const reach = modes.V.adjointTimes(inputs);
    const { Z, signs } = incrementWeights(
      modes.Lambda.shifted(push),
      reach.timesAdjoint(reach).scaled(pushesMarginal ? 2 : 1),
    );
    const term = { Z: modes.V.times(Z), signs };
    terms.push(term);
    moved.push(...modes.eigenvalues);
    pencil = pencil.minus(feedbackOf(pencil, term, inputs), inputs);
  }
  throw failure(
    "no-stabilizing-start",
    `The plant has more unstable modes than the ${moved.length} that a low-rank method could move.`,
  );
}
