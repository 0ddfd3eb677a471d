/** What a solve gives back. */
import type { Outcome } from "../base/outcome.ts";
import type { Complex } from "../linalg/complex.ts";
import type { ShiftReport } from "../shifts/report.ts";
import type { EquationId } from "./catalogue.ts";

export interface SolveResult extends Outcome {
  equation: EquationId;
  gamma?: number;
  gammaOptimal?: number;
  /** The relative width of the bracket in which that has been confirmed. */
  gammaAccuracy?: number;
  /** The columns of Z in a low-rank result. Its residual is relative to the constant term. */
  rank?: number;
  /** All of them, unless `stabilityCheck` says otherwise. */
  closedLoopPoles?: Complex[];
  stabilityCheck?: string;
  shifts?: ShiftReport;
}

export type Findings = Partial<SolveResult> & Pick<SolveResult, "status">;
