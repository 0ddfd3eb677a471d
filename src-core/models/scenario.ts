/** What a controller is put through in a simulation. Signals go by their names. */
import type { Discretization } from "../systems/sampling.ts";

export const PRECISIONS = ["double", "single"] as const;

export type Precision = (typeof PRECISIONS)[number];

/** The range of each actuator that has one. */
export type Limits = Record<string, [low: number, high: number]>;

/** From this time on, in seconds, the signal has this value. */
export interface SignalStep {
  signal: string;
  value: number;
  time: number;
}

export interface Scenario {
  name: string;
  /** In seconds. */
  duration: number;
  /** Of a continuous design, in seconds. Without it, one is chosen to suit the loop. */
  sampleTime?: number;
  discretization?: Discretization;
  precision?: Precision;
  /** Whether the control acts one sample after its measurement. */
  hasComputingDelay?: boolean;
  limits: Limits;
  /** By the output that is to follow. */
  references: SignalStep[];
  /** By a disturbance, or by an input to which it is added. */
  disturbances: SignalStep[];
  /** By state. */
  initial: Record<string, number>;
  /** The standard deviation of each sample, by what is measured. */
  noise: Record<string, number>;
  seed: number;
}
