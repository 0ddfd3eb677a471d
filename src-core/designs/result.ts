import type { MatrixData } from "../base/matrix-data.ts";
import type { Outcome } from "../base/outcome.ts";
import type { SolveResult } from "../equations/result.ts";
import type { Assessment } from "../systems/loops/assessment.ts";
import type { Loop } from "../systems/loops/loop.ts";
import type { TrackingFigures } from "../systems/loops/reference-steps.ts";
import type { StateSpace } from "../systems/state-space.ts";
import type { Orders } from "./design.ts";
import type { Robustness, Tuning } from "./requirements/demands.ts";

export interface DesignResult
  extends
    Outcome,
    Pick<
      SolveResult,
      "gamma" | "gammaOptimal" | "gammaAccuracy" | "rank" | "stabilityCheck" | "shifts"
    > {
  design: string;
  /** Whether it is only a first look, which has few figures and is never stored. */
  isGlance?: boolean;
  /** Of the plant that was designed for; 0 in continuous time. */
  sampleTime: number;
  controller?: StateSpace<MatrixData>;
  /** The number of the controller's states; 0 for a gain. */
  controllerOrder?: number;
  /** The peaks of μ's upper bound, where the uncertainty WI is given. */
  mu?: { robustStability: number; robustPerformance?: number };
  /** Whether γ and the H∞ norm are those of frequency weights, and not of the plant's w and z. */
  isWeighted?: boolean;
  regularization?: string;
  orders?: Orders;
  /** The outputs that follow a reference, through integrators or the feedforward gain Kr. */
  tracked?: number[];
  controlEntry?: MatrixData;
  estimationRms?: number;
  closedLoop?: Assessment;
  /** Of the nominal loop. Above 60 states it is there only if a requirement needs it. */
  tracking?: TrackingFigures;
  /** The least damping ratio of the closed loop's poles. */
  damping?: number;
  robustness?: Robustness;
  /** How its options were found, if they were searched for. */
  tuning?: Tuning;
  /** Of a continuous gain: up to this sample time, in seconds, the loop stays stable. */
  longestSampleTime?: number;
  /**
   * Small systems with the responses of a large plant's loops. An unstable plant has no open one.
   */
  standIns?: { closed: Loop<MatrixData>; open?: Loop<MatrixData> };
}
