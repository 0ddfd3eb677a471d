import type { MatrixData } from "../base/matrix-data.ts";
import type { AnyMatrix } from "../sparse/sparse-matrix.ts";
import type { LinearModel } from "../systems/linear-model.ts";
import type { Model } from "./model.ts";

/** Matrices and systems by their roles, with an account of where they come from. */
export interface Derived extends Pick<Model, "systems" | "padeOrder"> {
  matrices: Record<string, MatrixData | AnyMatrix>;
  sampleTime: number;
  names?: LinearModel["names"];
  /** Whether the plant was given as a system, and whether a call has given its frequency weights. */
  isSystem?: boolean;
  hasWeights?: boolean;
  /** Whether it was given as a transfer function, and so has states of Gainsmith's choice. */
  hasChosenStates?: boolean;
  understood: string[];
  warnings: string[];
  /** The roles that names may still fill, where the shapes fit. */
  open: string[];
}
