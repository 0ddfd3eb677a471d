/** Eigenvalues of the Hamiltonian on the imaginary axis, which rule out a stabilizing solution. */
import { unlessBreakdown } from "../../base/errors.ts";
import { noSolution, type Unsolved } from "../../base/refusal.ts";
import { formatComplex } from "../../base/wording.ts";
import {
  add,
  complex,
  conjugate,
  distance,
  divide,
  negate,
  subtract,
  type Complex,
} from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { extended } from "../../linalg/extended.ts";
import { cholesky } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { refinedEigenvalues } from "../../linalg/refined-eigen.ts";
import { EPSILON, minimizer } from "../../linalg/scalars.ts";
import { boundaryName } from "../../linalg/stability.ts";
import { isSemidefinite } from "../problem/weights.ts";
import type { RiccatiData } from "./data.ts";
import { exactHamiltonian, hamiltonian, hasSingularWeight, standardForm } from "./forms.ts";
import { inertiaOf, popovInertia } from "./popov.ts";
import { scaleRiccati } from "./scaling.ts";

/** Eigenvalues within this angle of the axis are tried. A false one costs only an evaluation. */
const SUSPECT_ANGLE = 1e-4;
/** Each evaluation of the Popov function costs O(n³). */
const MOST_SUSPECTS = 12;
/** Only eigenvalues with |Re λ| below this share of ‖H‖ are candidates. */
const NEAR_AXIS = 1e-8;

/**
 * An eigenvalue that is on the axis but for rounding. Those off the axis come in pairs λ, −conj λ,
 * so the test is that nothing lies nearer to its mirror image than it does itself. This spares the
 * slow real poles of a stiff plant, which a threshold alone would take for zero.
 */
export function unpairedEigenvalue(values: readonly Complex[], size: number): Complex | undefined {
  return values.find((value) => {
    if (Math.abs(value.re) > NEAR_AXIS * size) return false;
    const mirror = negate(conjugate(value));
    const offset = Math.abs(value.re);
    const isNoise = offset <= 4 * EPSILON * Math.abs(value.im);
    return (
      isNoise || !values.some((other) => other !== value && distance(other, mirror) < offset / 4)
    );
  });
}

/** With definite weights only a hidden mode can be the cause, and that has a sharper test. */
function hasDefiniteWeights(data: RiccatiData): boolean {
  if (hasSingularWeight(data) || (data.R && !cholesky(data.R.high))) return false;
  const { G, Q } = standardForm(data);
  return isSemidefinite(G) && isSemidefinite(Q);
}

/** The point of the stability boundary that the Hamiltonian's eigenvalue iω stands for. */
function boundaryPoint({ time }: RiccatiData, frequency: number): Complex {
  const onAxis = complex(0, frequency);
  if (time === "continuous") return onAxis;
  if (frequency === Infinity) return complex(-1);
  return divide(add(complex(1), onAxis), subtract(complex(1), onAxis));
}

/** A frequency among these eigenvalues at which the Popov function changes its inertia. */
function confirmedCrossing(data: RiccatiData, values: readonly Complex[]): number | undefined {
  const isReal = ![data.A, data.B, data.Q.high, data.R?.high, data.S].some((M) => M?.isComplex);
  const suspects = values
    .filter(({ re, im }) => Math.abs(re) <= SUSPECT_ANGLE * Math.abs(im) && (!isReal || im > 0))
    .sort((a, b) => Math.abs(a.re / a.im) - Math.abs(b.re / b.im))
    .slice(0, MOST_SUSPECTS)
    .map(({ im }) => im)
    .sort((a, b) => b - a);
  const atInfinity =
    data.time === "continuous"
      ? inertiaOf(data.R ?? extended(Matrix.identity(data.B.cols)))
      : popovInertia(data, boundaryPoint(data, Infinity));
  let reference = atInfinity?.clearance ? atInfinity.negatives : undefined;
  return suspects.find((frequency, k) => {
    const below = suspects.at(k + 1) ?? (isReal ? 0 : frequency - Math.abs(frequency));
    return [0.5, 0.01, 0.99].some((share) => {
      const point = boundaryPoint(data, below + share * (frequency - below));
      const inertia = popovInertia(data, point);
      return inertia?.clearance && inertia.negatives !== (reference ??= inertia.negatives);
    });
  });
}

/** With G there is no Popov function. An eigenvalue that stands alone has no mirror image. */
function loneCrossing(data: RiccatiData): number | undefined {
  const values = refinedEigenvalues(exactHamiltonian(data));
  return values.find(
    (value) =>
      Math.abs(value.re) <= value.error &&
      values.every((other) => other === value || distance(other, value) > 1e3 * value.error),
  )?.im;
}

/**
 * The frequency of an eigenvalue of the Hamiltonian that lies on the axis beyond doubt.
 *
 * @param suspects Refined eigenvalues cost several times as much, and are right under a high gain.
 */
export function findCrossing(
  given: RiccatiData,
  suspects: "rough" | "refined",
): number | undefined {
  const { data } = scaleRiccati(given);
  return unlessBreakdown(() => {
    if (suspects === "rough") {
      return data.G ? undefined : confirmedCrossing(data, eigenvalues(hamiltonian(data)));
    }
    return data.G
      ? loneCrossing(data)
      : confirmedCrossing(data, refinedEigenvalues(exactHamiltonian(data)));
  });
}

/**
 * The frequency at which the cost of a sinusoid only touches zero, to the rounding of the data.
 * That gives a double eigenvalue, which the data's last digits could move off the axis.
 */
function findTangency(given: RiccatiData): number | undefined {
  const { data } = scaleRiccati(given);
  if (data.G || (data.R && !cholesky(data.R.high))) return undefined;
  const { im } = minimizer(refinedEigenvalues(exactHamiltonian(data)), ({ re }) => Math.abs(re));
  return popovInertia(data, boundaryPoint(data, im))?.clearance === 0 ? im : undefined;
}

/**
 * @param evidence "marginal" also counts a double eigenvalue. That is fair only after every method
 *   has failed.
 */
export function findBoundaryEigenvalue(
  data: RiccatiData,
  evidence: "certain" | "marginal",
): Unsolved | undefined {
  if (hasDefiniteWeights(scaleRiccati(data).data)) return undefined;
  const frequency =
    evidence === "certain"
      ? (findCrossing(data, "rough") ?? findCrossing(data, "refined"))
      : unlessBreakdown(() => findTangency(data));
  if (frequency === undefined) return undefined;
  const continuous = data.time === "continuous";
  const value = formatComplex(boundaryPoint(data, frequency), continuous ? 0 : Math.sqrt(EPSILON));
  return noSolution(
    continuous ? "imaginary-axis" : "unit-circle",
    `There is no stabilizing solution: ` +
      `the ${continuous ? "Hamiltonian" : "symplectic pencil"} has the ` +
      `eigenvalue ${value} on the ${boundaryName(data.time)}.`,
    "The cost is not positive at that frequency. Raise Q or R, or reduce the cross term S.",
  );
}
