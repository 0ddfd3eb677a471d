/**
 * The map z = (1 + s)/(1 − s) between discrete and continuous systems. It keeps stability and the
 * H∞ norm, and with the factors √2 also the solution of each H∞ Riccati equation (Iglesias and
 * Glover, Int. J. Control 54, 1991). It does not keep the H2 norm, nor what a controller may know.
 */
import { Unsolved } from "../../base/refusal.ts";
import { complex, distance } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { RandomSource } from "../../linalg/random.ts";
import { minimizer, smallest } from "../../linalg/scalars.ts";
import { partitionedLike, wholeSystem, type DensePlant } from "../../systems/plant.ts";
import type { StateSpace } from "../../systems/state-space.ts";

/** A pole at this distance from z = −1 has an image of modulus 40, which costs no digits. */
const CLEAR = 0.05;
/** A loop is closed first only if it takes the poles this many times further from z = −1. */
const WORTHWHILE = 4;
/** The gains that are tried for that, relative to the plant's inputs and outputs, mildest first. */
const TRIAL_GAINS = [0.1, 0.5, 3, 30, 1e3].flatMap((gain) => [gain, -gain]);

/** With N = (I + sign · A)⁻¹: (N(A − sign · I), √2 NB, √2 CN, D − sign · CNB). */
function mapped({ A, B, C, D }: StateSpace, sign: 1 | -1, sampleTime: number): StateSpace {
  if (A.rows === 0) return { A, B, C, D, sampleTime };
  const lu = new EquilibratedLU(A.scaled(sign).shifted(1));
  const inputs = lu.solve(B);
  return {
    A: lu.solve(A.shifted(-sign)),
    B: inputs.scaled(Math.SQRT2),
    C: lu.solveAdjoint(C.adjoint()).adjoint().scaled(Math.SQRT2),
    D: D.plus(C.times(inputs), -sign),
    sampleTime,
  };
}

/** The discrete system whose image this is. */
export const fromImage = (image: StateSpace, sampleTime: number): StateSpace =>
  mapped(image, -1, sampleTime);

const clearanceOf = (A: Matrix): number =>
  Math.min(CLEAR, smallest(eigenvalues(A).map((pole) => distance(pole, complex(-1)))));

/**
 * A gain for u = gain · y that takes the poles away from z = −1, or zero if they are clear of it.
 * Almost every gain moves a mode that is reached and seen.
 */
function clearingGain({ A, B2, C2 }: DensePlant): Matrix {
  const none = Matrix.zeros(B2.cols, C2.rows);
  const clearance = A.rows > 0 ? clearanceOf(A) : CLEAR;
  if (WORTHWHILE * clearance >= CLEAR) return none;
  const [ofInputs, ofOutputs] = [B2, C2.adjoint()].map((M) =>
    columnNorms(M).map((norm) => 1 / (norm || 1)),
  );
  const random = new RandomSource();
  const trials = TRIAL_GAINS.map((size) => {
    const direction = random.matrix(none.rows, none.cols);
    const gain = direction.scaled(size / direction.norm()).rescaled(ofInputs, ofOutputs);
    return { gain, reached: clearanceOf(A.plus(B2.times(gain).times(C2))) };
  });
  const best = minimizer(trials, ({ reached }) => -reached);
  return best.reached > WORTHWHILE * clearance ? best.gain : none;
}

/**
 * A plant without its D22 and under u = gain · y + v, from (w, v) to (z, y). It has the same zeros
 * and the same closed loops, but no pole at z = −1, which would have no image.
 */
export function clearedPlant(plant: DensePlant): { cleared: DensePlant; gain: Matrix } {
  const { A, B1, B2, C1, C2, D11, D12, D21, D22 } = plant;
  const gain = clearingGain(plant);
  const [ofStates, ofNoise] = [gain.times(C2), gain.times(D21)];
  const cleared = {
    ...plant,
    A: A.plus(B2.times(ofStates)),
    B1: B1.plus(B2.times(ofNoise)),
    C1: C1.plus(D12.times(ofStates)),
    D11: D11.plus(D12.times(ofNoise)),
    D22: D22.scaled(0),
  };
  return { cleared, gain };
}

/** The plant with its states as the measurement. */
export const withStatesMeasured = (plant: DensePlant): DensePlant => ({
  ...plant,
  C2: Matrix.identity(plant.A.rows),
  D21: plant.B1.scaled(0),
  D22: plant.B2.scaled(0),
});

/** The continuous image of a discrete plant that has no pole at z = −1. */
export const imageOf = (plant: DensePlant): DensePlant =>
  partitionedLike(plant, mapped(wholeSystem(plant), 1, 0));

/** Computes on an image. The figures in a refusal are then said to be the image's. */
export function onImage<Value>(compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof Unsolved) || error.refusal.status !== "no-solution") throw error;
    const message = error.message.replace(
      " is too small: ",
      " is too small: after the map s = (z − 1)/(z + 1), ",
    );
    throw new Unsolved({ ...error.refusal, message });
  }
}
