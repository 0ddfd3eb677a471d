/** The two defects of a plant that leave a Riccati equation without a stabilizing solution. */
import { noSolution, type Unsolved } from "../../base/refusal.ts";
import { formatComplex, formatList } from "../../base/wording.ts";
import { conjugate } from "../../linalg/complex.ts";
import { magnitudes } from "../../linalg/entrywise.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { largest, range } from "../../linalg/scalars.ts";
import { boundaryName, marginOf, ontoBoundary } from "../../linalg/stability.ts";
import type { RiccatiData } from "./data.ts";
import { hasSingularWeight, standardForm, withoutMass } from "./forms.ts";
import { findFaintMode, findUnseenMode, roundingLevel, type HiddenMode } from "./modes.ts";
import { scaleRiccati } from "./scaling.ts";

const MOST_STATES_NAMED = 3;

/** Such as "the mode at 0.5 (mostly state 2)". */
function describe({ eigenvalue, vector, noise }: HiddenMode, isReal: boolean): string {
  const shares = magnitudes(vector).data;
  const states = range(shares.length).filter((i) => shares[i] >= 0.3 * largest(shares));
  const where =
    states.length > MOST_STATES_NAMED || shares.length === 1
      ? ""
      : ` (mostly ${states.length > 1 ? "states" : "state"} ` +
        `${formatList(states.map((i) => String(i + 1)))})`;
  const value = formatComplex(
    { ...eigenvalue, im: isReal ? Math.abs(eigenvalue.im) : eigenvalue.im },
    noise,
  );
  return `mode at ${isReal ? value.replace(" + ", " ± ") : value}${where}`;
}

function findUnreachable(data: RiccatiData, inputName: string): Unsolved | undefined {
  const { time, G } = data;
  const A = withoutMass(data, data.A);
  const B = withoutMass(data, G?.high ?? data.B);
  const mode = findUnseenMode(A.adjoint(), B.adjoint(), (point) =>
    marginOf(time, point) > 0 ? ontoBoundary(time, point) : point,
  );
  if (!mode) return undefined;
  const kind = marginOf(time, mode.eigenvalue) < -mode.noise ? "unstable" : "undamped";
  const named = describe({ ...mode, eigenvalue: conjugate(mode.eigenvalue) }, !A.isComplex);
  const name = G ? "G" : inputName;
  return noSolution(
    "not-stabilizable",
    `The plant is not stabilizable: ${name} does not reach the ${kind} ${named}.`,
    `Check ${name} for a missing or zero entry, or add an actuator that drives this mode.`,
  );
}

/** A weight that is small only because of its units is not the same as none. */
function isUnweighted(Q: Matrix, v: Matrix): boolean {
  const level = roundingLevel(Q.rows);
  const withoutCancellation = magnitudes(v).dot(magnitudes(Q).times(magnitudes(v)));
  return Math.abs(v.dot(Q.times(v))) <= level * withoutCancellation + level ** 2 * Q.norm();
}

function findUnweighted(data: RiccatiData, find = findUnseenMode): Unsolved | undefined {
  const { time, S, C } = data;
  if (S && hasSingularWeight(data)) return undefined;
  const { A, Q } = S ? standardForm(data) : { A: withoutMass(data, data.A), Q: data.Q.high };
  const mode = find(A, C && !S ? C : Q, (point) => ontoBoundary(time, point));
  if (!mode || !isUnweighted(Q, mode.vector)) return undefined;
  const name = C ? "C" : "Q";
  return noSolution(
    "hidden-mode",
    `There is no stabilizing solution: the ${describe(mode, !A.isComplex)} lies on the ` +
      `${boundaryName(time)} and is not detectable through ` +
      `${name}, so the cost gives no reason to move it.`,
    `Give this mode some weight in ${name}, however small.`,
  );
}

/**
 * Names a mode that no feedback can stabilize, or one on the stability boundary that the cost does
 * not see. An unstable mode that the cost does not see is no obstacle: the solution mirrors it.
 */
export function findHiddenMode(data: RiccatiData, inputName: string): Unsolved | undefined {
  const scaled = scaleRiccati(data).data;
  return findUnreachable(scaled, inputName) ?? findUnweighted(scaled);
}

/** Whether the cost sees so little of a mode on the boundary that it may as well see nothing. */
export const hasFaintBoundaryMode = (data: RiccatiData): boolean =>
  findUnweighted(scaleRiccati(data).data, findFaintMode) !== undefined;

export const findUnreachableMode = (data: RiccatiData, inputName: string): Unsolved | undefined =>
  findUnreachable(scaleRiccati(data).data, inputName);
