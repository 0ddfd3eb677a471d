/** What a script is, and what evaluating it finds. All of it is plain data, so it can be sent. */
import type { MatrixData } from "../base/matrix-data.ts";
import type { LinearModel } from "../systems/linear-model.ts";

export type Language = "matlab" | "python";

/** All that is needed to evaluate a script again. */
export interface ScriptSource {
  /** Empty for text that was typed or pasted. */
  fileName: string;
  language: Language;
  text: string;
  /** The files that it read, by their path from its folder. */
  companions: Record<string, Uint8Array>;
  /** Values that replace those that the script gives its scalars. */
  parameters: Record<string, number>;
}

/** A scalar that the script sets to a number, and that can be given another value. */
export interface Parameter {
  name: string;
  /** As it was used. */
  value: number;
  /** As the script has it. */
  written: number;
  line: number;
  /** What `ureal` says of it. */
  range?: [low: number, high: number];
}

/** Something that could not be evaluated. The reason is the first cause, in one sentence. */
export interface Fault {
  /** Missing if it lies in the script itself. */
  fileName?: string;
  line: number;
  reason: string;
}

export type CallKind =
  | "regulator"
  | "integral"
  | "filter"
  | "placement"
  | "observer-placement"
  | "mixed-sensitivity"
  | "hinf"
  | "h2"
  | "loop-shaping";

/** A call of a design function, with its arguments as they were at that line. */
export interface DesignCall {
  kind: CallKind;
  /** Such as `lqr(A, B, Q, R)`. */
  text: string;
  /** Missing if it stands in the script itself. */
  fileName?: string;
  line: number;
  /** By their roles in a plant. */
  matrices: Record<string, MatrixData>;
  /** The plant as G, if it was given as a system, and weights as W1, W2 and W3. */
  systems: Record<string, LinearModel>;
  /** What the script wrote for each role. */
  written: Record<string, string>;
  /** In seconds; 0 in continuous time; or UNSTATED_PERIOD. */
  sampleTime: number;
  /** How it was read, where that is not plain. */
  notes: string[];
  /** Why Gainsmith's design may not be the script's. */
  warnings: string[];
  names?: LinearModel["names"];
  /** Why an argument is not known, and the roles that are missing for it. */
  fault?: Fault;
  unknownRoles: string[];
}
