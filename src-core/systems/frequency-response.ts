import { complex, distance, modulus, type Complex } from "../linalg/complex.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { transferAt } from "../linalg/resolvent.ts";
import { largest, smallest, total } from "../linalg/scalars.ts";
import { marginOf } from "../linalg/stability.ts";
import { triangularForm } from "../linalg/triangular-form.ts";
import { balanced, timeOf, type StateSpace } from "./state-space.ts";

/** A step of the grid is at most this share of the distance to the nearest pole. */
const STEP_TO_POLE = 0.3;
/** The poles together turn the phase by at most this many radians in one step. */
const STEP_IN_PHASE = 0.4;
/** The grid ends at this multiple of the fastest pole. */
const BEYOND_POLES = 1e4;

/** G(iω), or G(e^(iωT)), at any number of frequencies for O(n²) each, after one Schur form. */
export class FrequencyResponse {
  readonly poles: Complex[];
  readonly sampleTime: number;
  /** The system in the basis of its complex Schur form. */
  readonly triangular: StateSpace;

  /** @param isBalanced Whether its states are in good units already. */
  constructor(system: StateSpace, isBalanced = false) {
    const { A, B, C, D, sampleTime } = isBalanced ? system : balanced(system);
    const { U, T, eigenvalues } = triangularForm(A);
    this.triangular = { A: T, B: U.adjointTimes(B), C: C.times(U), D: D.toComplex(), sampleTime };
    this.poles = eigenvalues;
    this.sampleTime = sampleTime;
  }

  /** The Nyquist frequency, or infinity in continuous time. */
  get highest(): number {
    return Math.PI / this.sampleTime;
  }

  /** @param frequency In rad/s. */
  at(frequency: number): Matrix {
    const { A, B, C, D } = this.triangular;
    return frequency === Infinity ? D : transferAt(this.pointAt(frequency), A, B, C, D);
  }

  /** One entry of the response, which costs one column. */
  entryAt(frequency: number, i: number, j: number): Complex {
    const { A, B, C, D } = this.triangular;
    if (frequency === Infinity) return D.entry(i, j);
    const [column, row] = [B.columns(j, 1), C.block(i, 0, 1, C.cols)];
    return transferAt(this.pointAt(frequency), A, column, row, D.block(i, j, 1, 1)).entry(0, 0);
  }

  /**
   * Frequencies from 0 to the highest, between which the response is smooth. The steps follow the
   * poles, so that neither a sharp resonance nor the turns of a long delay can fall between two.
   */
  grid(): number[] {
    const { poles, sampleTime } = this;
    const margins = poles.map((pole) => Math.abs(marginOf(timeOf(this), pole)));
    const end = sampleTime > 0 ? this.highest : BEYOND_POLES * largest(poles.map(modulus));
    const frequencies: number[] = [];
    for (let frequency = 0; frequency < end;) {
      frequencies.push(frequency);
      const point = this.pointAt(frequency);
      const distances = poles.map((pole) => distance(point, pole));
      const turning = total(distances.map((length, k) => margins[k] / (length * length)));
      const step = Math.min(STEP_TO_POLE * smallest(distances), STEP_IN_PHASE / turning);
      frequency += Math.max(step / (sampleTime || 1) || 0, 1e-14 * frequency, 1e-24 * end);
    }
    return [...(frequencies.length > 0 ? frequencies : [0]), this.highest];
  }

  private pointAt(frequency: number): Complex {
    if (this.sampleTime === 0) return complex(0, frequency);
    const angle = frequency * this.sampleTime;
    return complex(Math.cos(angle), Math.sin(angle));
  }
}

/** The pole in continuous time that behaves as this one does. */
export function continuousPole(pole: Complex, sampleTime: number): Complex {
  if (sampleTime === 0) return pole;
  return complex(Math.log(modulus(pole)) / sampleTime, Math.atan2(pole.im, pole.re) / sampleTime);
}
