/** What every computation gives back. All of it is plain data. */
import type { Explanation } from "./errors.ts";
import type { MatrixData } from "./matrix-data.ts";
import type { OptionValues } from "./options.ts";

/** `no-solution` has been shown not to exist; `failed` could not be computed. */
export type Status = "solved" | "no-solution" | "failed";

export type NoSolutionReason =
  | "not-stabilizable"
  | "hidden-mode"
  | "imaginary-axis"
  | "unit-circle"
  | "unbounded"
  | "indefinite"
  | "singular";

export type FailureReason =
  | "not-applicable"
  | "no-stabilizing-start"
  | "not-converged"
  | "diverged"
  | "stagnated"
  | "not-stabilizing"
  | "inaccurate"
  | "breakdown";

export interface Refusal extends Explanation {
  status: Exclude<Status, "solved">;
  reason: NoSolutionReason | FailureReason;
}

/** How far a result can be trusted. Norms are Frobenius norms. */
export interface Certificate {
  /** The norm of the equation's left side, over the sum of the norms of its terms. */
  residual: number;
  /** ‖X − X*‖ / ‖X*‖, where X* solves the equation for exactly the numbers that were given. */
  errorEstimate?: number;
  /** By how much a relative change in the entries of the data is magnified in X. */
  condition?: number;
  /** The distance of the least stable pole from the imaginary axis or the unit circle. */
  stabilityMargin?: number;
}

/** A stretch of the history: one attempt of `auto`, a search, or the refinement. */
export interface Stage {
  name: string;
  /** What its entries in the history measure. */
  measure: string;
  steps: number;
  /** How it ended, where that is not obvious. */
  note?: string;
}

/** What is known while a solve runs, and kept when it ends. */
export interface Progress {
  /** One value for each step, stage after stage. */
  history: number[];
  stages: Stage[];
}

/** What every computation that can be saved as a run gives back. */
export interface Outcome extends Progress, Partial<Certificate> {
  status: Status;
  reason?: Refusal["reason"];
  message?: string;
  hint?: string;
  method: string;
  /** Every option with the value that was used, automatic ones included. */
  options: OptionValues;
  lapack: "system" | "embedded";
  lapackLibrary: string;
  /** X and K, and whatever else the method gives, such as the factor Z with X = ZZᴴ. */
  matrices: Partial<Record<string, MatrixData>>;
  iterations: number;
  innerIterations?: number;
  warnings: string[];
  /** What a task took its input to be, a sentence each. Runs of the first release have none. */
  understood?: string[];
  /** The computation with its checks. */
  seconds: number;
}
