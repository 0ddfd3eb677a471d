import type { DesignCall, Fault, Parameter, ScriptSource } from "../../script/findings.ts";
import type { AnyMatrix } from "../../sparse/sparse-matrix.ts";
import type { LinearModel } from "../../systems/linear-model.ts";

export interface Variable<Entry = AnyMatrix> {
  /** Empty where the format has no names. A field of a struct is `struct.field`. */
  name: string;
  matrix: Entry;
  /** Whether it was stored with one dimension, so that it may be a row or a column. */
  isVector?: boolean;
  rowLabels?: string[];
  columnLabels?: string[];
}

export interface NamedSystem {
  name: string;
  system: LinearModel;
}

/** Something in a file that is no matrix, or that could not be worked out. */
export interface Skipped {
  name: string;
  /** A sentence that says why, and what to do. */
  reason: string;
  /** In a script, the first cause. */
  fault?: Fault;
}

export interface Contents<Entry = AnyMatrix> {
  variables: Variable<Entry>[];
  /** State-space models and transfer functions. */
  systems?: NamedSystem[];
  skipped: Skipped[];
  /** What the user should know of how the file was read. */
  notes: string[];
  /** Lists of names by signal group, where the file has them. */
  signals?: Record<string, string[]>;
  /** The variables that were given as NAME=FILE, which override a script's design call too. */
  given?: string[];
  /** Where the input is a script. */
  script?: ScriptContents;
}

export interface ScriptContents {
  source: ScriptSource;
  /** In the order in which they ran. `--call N` counts them from 1. */
  calls: DesignCall[];
  parameters: Parameter[];
  /** Every line that could not be evaluated, whether it matters or not. */
  faults: Fault[];
  /** Why a design from it may not be its own. */
  warnings: string[];
  /** The sample times that it gave matrices when it made systems of them, by their names. */
  periods: Record<string, number>;
  /** Whether other files gave matrices too, so that the script alone does not make the plant. */
  isPartial?: boolean;
}

/** The bytes of a file in or below a script's folder, if there is one. */
export type FileAccess = (path: string) => Uint8Array | undefined;

export interface ReadOptions {
  /** Settles what a comma between digits means. */
  decimal?: "point" | "comma";
  /** Values that replace those that a script gives its scalars. */
  parameters?: Record<string, number>;
}

export const emptyContents = (): Contents => ({ variables: [], skipped: [], notes: [] });

export const notAMatrix = (name: string, what: string): Skipped => ({
  name,
  reason: `${name} is ${what}, not a matrix.`,
});

export const manyDimensions = (name: string, sizes: readonly number[]): Skipped => ({
  name,
  reason:
    `${name || "The array"} is a ${sizes.length}-D array (${sizes.join("×")}), not a ` +
    `matrix. Save each page under a name of its own, such as A = M(:,:,1).`,
});

export const matlabObject = (name: string, className: string): Skipped => ({
  name,
  reason:
    `${name} is a MATLAB ${className} object. Of objects, only ss, tf and zpk are read, ` +
    `and only as MATLAB saves them with -v7 or -v6. If it is a linear model, save it so, or ` +
    `save its matrices: [A,B,C,D] = ssdata(${name}); save plant.mat A B C D.`,
});
