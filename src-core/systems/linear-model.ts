/** A linear system as an engineer wrote it down. It is plain data, so that it can be sent. */
import type { MatrixData } from "../base/matrix-data.ts";

/** A quotient of two real polynomials, with the highest power first. It may be improper. */
export interface Ratio {
  numerator: number[];
  denominator: number[];
}

export type Dynamics =
  | { form: "state-space"; A: MatrixData; B: MatrixData; C: MatrixData; D: MatrixData }
  /** A row for each output. */
  | { form: "transfer"; entries: Ratio[][] };

/** The sample time of a discrete system whose period is not stated, as MATLAB marks it. */
export const UNSTATED_PERIOD = -1;

export interface LinearModel {
  dynamics: Dynamics;
  /** In seconds; 0 in continuous time; or UNSTATED_PERIOD. */
  sampleTime: number;
  /**
   * From each input to each output, with a row for each output: in seconds, or in discrete time in
   * samples.
   */
  delays?: number[][];
  names?: { states?: string[]; inputs?: string[]; outputs?: string[] };
}
