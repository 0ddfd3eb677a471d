/**
 * What there is to show of a result. Each task makes one from its own kind of result, and tables,
 * plots, reports and exports are made from it alone.
 */
import type { Gains, Orders } from "../designs/design.ts";
import type { Robustness } from "../designs/requirements/demands.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import { signalNames, type Model, type Outline, type SignalNames } from "../models/model.ts";
import type { ShiftReport } from "../shifts/report.ts";
import type { Assessment } from "../systems/loops/assessment.ts";
import type { Feedback, Loop } from "../systems/loops/loop.ts";
import type { ControlledPlant } from "../systems/loops/sampled-loop.ts";
import type { Mode, Pole } from "../systems/modes.ts";
import type { Plant } from "../systems/plant.ts";
import type { StateSpace } from "../systems/state-space.ts";
import type { LoopWeights } from "../systems/weighted-plant.ts";

export interface Labels {
  rowLabels?: string[];
  columnLabels?: string[];
}

/** An input of a loop that can be stimulated. */
export interface Source {
  label: string;
  group: "references" | "disturbances" | "injections";
  index: number;
}

export interface Responses {
  sources: Source[];
  /** The outputs that follow a reference which is no input of `loops`, but of `Law.tracking`. */
  addedReferences?: string[];
  outputs: string[];
  /** Empty if the loop's controls mean nothing to the user. */
  controls: string[];
  /** Whether the loops have the plant's own states, from which they can be started. */
  hasStates: boolean;
  /** The channel whose singular values are drawn. */
  channel: string;
  gamma?: number;
  /** Whether the run's H∞ norm is that of frequency weights, and not of that channel. */
  isWeighted?: boolean;
  loops(model: Model): { closed?: Loop; open?: Loop };
}

export interface Step {
  system: StateSpace;
  inputs: string[];
  outputs: string[];
  /** Of a law whose own inputs have no references: the same with these after them. */
  tracking?: { system: StateSpace; references: string[] };
  controlEntry?: Feedback["controlEntry"];
}

/** What exported code runs. */
export interface Law {
  step(model: Model): Step;
  /** The true plant with the controller, if they close a loop. */
  controlled(model: Model): ControlledPlant | undefined;
  /** The same with references as the controller's last inputs, if it can have any. */
  tracking?(model: Model): ControlledPlant | undefined;
  /** The plant before a design sampled it, and the controller with any references that it can have. */
  physical?(model: Model): { plant: Plant; feedback: Feedback };
}

export interface Presentation {
  /** In TeX. */
  formulas: string[];
  convention: string;
  /** The most wanted first. */
  matrices: Record<string, Matrix>;
  /** Those that a terminal shows. */
  printed: string[];
  /** Those that a format with room for one table takes. */
  principal: string[];
  /** Whether the terminal's matrices need the convention beside them. */
  hasGain?: boolean;
  /** What else an export says of its matrices. */
  remarks?: string[];
  /** The Ts of an export. */
  sampleTime?: number;
  signals?: SignalNames;
  labelsOf?(name: string): Labels;
  poles?: { list: (Pole & Partial<Mode>)[]; isOpenLoop: boolean; isDiscrete: boolean };
  /** Of the open loop from u to y, as is `dcGain`. */
  zeros?: Pole[];
  dcGain?: Matrix;
  verdicts?: Record<"stable" | "stabilizable" | "detectable", boolean>;
  stabilityCheck?: string;
  /** With a name for each of its margins. */
  loop?: { assessment: Assessment; names: string[] };
  responses?: Responses;
  law?: Law;
  /** Of a controller: 1/W1 bounds S, 1/W2 bounds KS, 1/W3 bounds T, and WI is the uncertainty. */
  weights?(model: Model): LoopWeights;
  /** Of a controller that was reduced. */
  orders?: Orders;
  /** Of a controller that was judged over a range of parameters. */
  robustness?: Robustness;
  hankel?: { values: number[]; kept?: number };
  /** Systems whose singular values are drawn together, the reference last. */
  compared?: { label: string; system: StateSpace }[];
  shifts?: ShiftReport;
  grid?: { x: number[]; y: number[] };
  /** A plant that can be saved as a new one. */
  newPlant?: { model: Model; suffix: string; description(source: string): string };
}

export const MOST_LISTED = 100;
/** Beyond this order no matrix is shown with the names of its states. */
const MOST_LABELLED = 10_000;

/** A result's matrices by name, with the gains first. */
export function matricesIn({ matrices, controller }: Gains): Record<string, Matrix> {
  const { K, Kr, L, Br } = matrices;
  const { A: Ak, B: Bk, C: Ck, D: Dk } = controller ?? {};
  return Object.fromEntries(
    Object.entries({ K, L, Ak, Bk, Ck, Dk, Kr, Br, ...matrices }).flatMap(([name, M]) =>
      M ? [[name, Matrix.from(M)]] : [],
    ),
  );
}

export const isGain = (name: string): boolean => /^(K|L|M|[A-D]k|[KB]r)$/.test(name);

/** The names along the sides of a result's matrices, where their rows and columns are signals. */
export function signalLabels(
  model: Outline,
  furtherStates: string[] = [],
  references?: string[],
): (name: string) => Labels {
  return (name) => {
    if (model.kind !== "plant" || model.matrices.A.rows > MOST_LABELLED) return {};
    const [inputs, outputs] = [signalNames(model, "inputs"), signalNames(model, "outputs")];
    const states = [...signalNames(model, "states"), ...furtherStates];
    const sides: [RegExp, string[] | undefined, string[] | undefined][] = [
      [/^(K|Ku_\d+)$/, inputs, states],
      [/^Kr$/, inputs, references],
      [/^Br$/, undefined, references],
      [/^Kw_\d+$/, signalNames(model, "disturbances"), states],
      [/^[LM]$/, states, outputs],
      [/^(X|Y|Wc|Wo)$/, states, states],
      [/^Bk$/, undefined, outputs],
      [/^Ck$/, inputs, undefined],
      [/^Dk$/, inputs, outputs],
      [/^readings$/, outputs, ["Temperature"]],
    ];
    const [, rowLabels, columnLabels] = sides.find(([pattern]) => pattern.test(name)) ?? [];
    return { rowLabels, columnLabels };
  };
}

export const sourcesOf = (group: Source["group"], labels: string[]): Source[] =>
  labels.map((label, index) => ({ label, group, index }));

/** Without C, the outputs are the states. */
export function outputNames(model: Outline, most = MOST_LISTED): string[] {
  const { C, C1 } = model.matrices as Partial<Outline["matrices"]>;
  if (!C && C1) return range(Math.min(most, C1.rows)).map((k) => `y${k + 1}`);
  return signalNames(model, C ? "outputs" : "states", most);
}
