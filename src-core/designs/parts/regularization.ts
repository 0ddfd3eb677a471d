/**
 * Making a singular H2 or H∞ problem regular. The controller is then checked on the original plant.
 */
import { formatNumber } from "../../base/wording.ts";
import { Problem } from "../../equations/problem/problem.ts";
import { hasFaintBoundaryMode } from "../../equations/riccati/hidden-modes.ts";
import { modulus } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { singularValues } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { reciprocals, smallest } from "../../linalg/scalars.ts";
import { FrequencyResponse } from "../../systems/frequency-response.ts";
import { dualPlant, type DensePlant } from "../../systems/plant.ts";
import { clearedPlant, imageOf, withStatesMeasured } from "./bilinear-image.ts";
import { FullInformation, hasFullColumnRank } from "./full-information.ts";

/** The relative sizes that are tried, mildest problem first. */
export const REGULARIZATION_LADDER = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6];

export interface Regularized {
  plant: DensePlant;
  /** What was added, in words; empty for a regular plant. */
  additions: string[];
}

function withOutputs(plant: DensePlant, onStates: Matrix, onControls: Matrix): DensePlant {
  const below = (M: Matrix, rest: Matrix): Matrix => Matrix.blocks([[M], [rest]]);
  return {
    ...plant,
    C1: below(plant.C1, onStates),
    D11: below(plant.D11, Matrix.zeros(onStates.rows, plant.B1.cols)),
    D12: below(plant.D12, onControls),
  };
}

/**
 * A signal that has died out at the plant's typical frequencies is measured by this share of its
 * low-frequency gain.
 */
const LEAST_SHARE = 1e-2;

/**
 * The gain from each control to the regulated output, at frequencies that are typical of the plant.
 */
function controlGains({ A, B2, C1, D12 }: DensePlant): Float64Array {
  const sizes = eigenvalues(A)
    .map(modulus)
    .filter((size) => size > 1e-8 * A.norm())
    .sort((a, b) => a - b);
  const [slowest, middle] = [sizes.at(0) ?? 1, sizes.at(sizes.length >> 1) ?? 1].map((size) =>
    // Moved off the axis, the point cannot fall on a resonance.
    columnNorms(
      new FrequencyResponse({ A: A.shifted(-0.7 * size), B: B2, C: C1, D: D12, sampleTime: 0 }).at(
        0.7 * size,
      ),
    ),
  );
  return middle.map((gain, k) => Math.max(gain, LEAST_SHARE * slowest[k]) || 1);
}

const WORDS = {
  control: {
    feedthrough: "D12 lacks full column rank",
    channel: "The channel from u to z",
    signals: "the controls got a weight",
    states: "the balanced states got a weight",
  },
  estimation: {
    feedthrough: "D21 lacks full row rank",
    channel: "The channel from w to y",
    signals: "the sensors got a noise",
    states: "the balanced states got a noise",
  },
};

/** A continuous plant with the zeros of this one from u to z. Those at z = −1 go to infinity. */
const continuousTwin = (plant: DensePlant): DensePlant =>
  plant.sampleTime > 0 ? imageOf(clearedPlant(withStatesMeasured(plant)).cleared) : plant;

/** A gain at z = −1 below this share of D12 is what cancellation leaves of a zero there. */
const CANCELLED_GAIN = 1e-7;
/** Without a full D12 that gain fades as sampling gets fast. Below this share it is of no use. */
const FAINT_GAIN = 1e-5;

/** Whether the controls act on z at the highest frequency, which in discrete time is z = −1. */
function actsAtOnce(plant: DensePlant, twin: DensePlant): boolean {
  if (!hasFullColumnRank(twin.D12)) return false;
  if (plant.sampleTime === 0) return true;
  const [sizes, least] = hasFullColumnRank(plant.D12)
    ? [columnNorms(plant.D12), CANCELLED_GAIN]
    : [controlGains(twin), FAINT_GAIN];
  return smallest(singularValues(twin.D12.rescaled(undefined, reciprocals(sizes)))) > least;
}

/** A difference below this share of its terms is their rounding. */
const CANCELLED = 1e-13;

function hasBoundaryZero(twin: DensePlant): boolean {
  const { A, B, C } = new FullInformation(twin).withoutDisturbance();
  // If every zero is at the origin, nothing is left of A that its rounding could be measured by.
  const dynamics = A.norm() < CANCELLED * twin.A.norm() ? A.scaled(0) : A;
  return hasFaintBoundaryMode(new Problem("care", { A: dynamics, B, C }).riccati.data);
}

function regularizeHalf(
  given: DensePlant,
  size: number,
  words: (typeof WORDS)["control"],
): Regularized {
  const [n, m] = [given.A.rows, given.B2.cols];
  const isDiscrete = given.sampleTime > 0;
  let plant = given;
  let twin = continuousTwin(plant);
  let additions: string[] = [];
  if (!actsAtOnce(plant, twin)) {
    const weights = controlGains(twin).map((gain) => size * gain);
    plant = withOutputs(plant, Matrix.zeros(m, n), Matrix.diagonal(weights));
    twin = continuousTwin(plant);
    const cause = isDiscrete ? `${words.channel} loses rank at or near z = −1` : words.feedthrough;
    const listed = Array.from(weights, (weight) => formatNumber(weight, 2)).join(", ");
    additions = [`${cause}, so ${words.signals} of ${listed}.`];
  }
  if ((!isDiscrete || actsAtOnce(plant, twin)) && !hasBoundaryZero(twin)) {
    return { plant, additions };
  }
  const cause = `${words.channel} has a zero on the ${isDiscrete ? "unit circle" : "axis"}`;
  const weight = (size * (given.C1.norm() || 1)) / Math.sqrt(n);
  return {
    plant: withOutputs(plant, Matrix.identity(n).scaled(weight), Matrix.zeros(n, m)),
    additions: [...additions, `${cause}, so ${words.states} of ${formatNumber(weight, 2)}.`],
  };
}

/**
 * Adds outputs where the control problem is singular. They can only raise the closed loop's norm.
 */
export const regularizeControl = (plant: DensePlant, size: number): Regularized =>
  regularizeHalf(plant, size, WORDS.control);

/** The same, and disturbances where the estimation problem is singular. */
export function regularize(given: DensePlant, size: number): Regularized {
  const control = regularizeControl(given, size);
  const estimation = regularizeHalf(dualPlant(control.plant), size, WORDS.estimation);
  return {
    plant: dualPlant(estimation.plant),
    additions: [...control.additions, ...estimation.additions],
  };
}
