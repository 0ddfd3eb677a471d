import type { MatrixData } from "../../base/matrix-data.ts";
import type { Mode, Pole } from "../../systems/modes.ts";
import type { StateSpace } from "../../systems/state-space.ts";

/**
 * Of the channel from the control to the measurement. An unstable plant has no Gramians and no
 * norms.
 */
export interface Analysis {
  stable: boolean;
  /** All of them, unless `stabilityCheck` says otherwise. */
  poles: Mode[];
  /** The finite invariant zeros. Like `dcGain`, they are missing for a large or complex plant. */
  zeros?: Pole[];
  /** Infinite in the entries that see an integrator. */
  dcGain?: MatrixData;
  stabilityCheck?: string;
  stabilizable: boolean;
  detectable: boolean;
  hankelSingularValues?: number[];
  h2Norm?: number;
  hinfNorm?: number;
  peakFrequency?: number;
  /** A small system with the same response, for the plots of a large plant. */
  standIn?: StateSpace<MatrixData>;
}
