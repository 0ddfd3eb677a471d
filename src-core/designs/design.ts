import type { MatrixData } from "../base/matrix-data.ts";
import type { Monitor } from "../base/monitor.ts";
import type { OptionTable, OptionValues } from "../base/options.ts";
import type { Outcome } from "../base/outcome.ts";
import type { SolveResult } from "../equations/result.ts";
import type { SolveRequest } from "../equations/solve.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import type { Model, Outline } from "../models/model.ts";
import { Notation } from "../models/notation.ts";
import type { CallKind } from "../script/findings.ts";
import { merged, series } from "../systems/connections.ts";
import { stateFeedback, type Feedback } from "../systems/loops/loop.ts";
import type { DensePlant, Plant } from "../systems/plant.ts";
import { reviveSystem, type StateSpace } from "../systems/state-space.ts";
import type { LoopWeights } from "../systems/weighted-plant.ts";
import type { Demands } from "./requirements/demands.ts";

/** What a design starts from. */
export interface Brief {
  model: Model;
  /** Discretized, if the options ask for it. */
  plant: Plant;
  options: OptionValues;
  /** The method for its Riccati equations, and that method's options. */
  solver: Pick<SolveRequest, "method" | "options">;
  monitor: Monitor;
  demands?: Demands;
  glance?: Glance;
}

/**
 * Asks for a first look, while a slider moves: a controller whose loop is stable, and
 * nothing else. What a full design searches for is taken from the one before, or left out.
 */
export interface Glance {
  /** The γ of that design. */
  gamma?: number;
  /** Its options, as they were resolved. */
  options?: OptionValues;
}

/** A cost that is not that of the plant's own channels, such as one with frequency weights. */
export interface Objective {
  /** The generalized plant around that system from u to y. */
  plantAround(G: StateSpace): DensePlant;
  /** What closes its loop. */
  core: StateSpace;
  /** The controller that such a core makes. */
  assemble(core: StateSpace): StateSpace;
}

/** The loop's norm against the order of its controller; infinite where the loop is unstable. */
export interface Orders {
  points: { order: number; norm: number }[];
  chosen: number;
}

/** What a design hands over to be checked. */
export interface Synthesis {
  objective?: Objective;
  /** K, L and the Riccati solutions X and Y, as far as the design has them. */
  matrices: Record<string, MatrixData>;
  /** The outputs that follow a reference. */
  tracked?: number[];
  controlEntry?: Matrix;
  /** u = controller(y). */
  controller?: StateSpace;
  /** The solves whose certificates are the design's. */
  solves: Partial<SolveResult>[];
  /** The bound that the closed loop has to meet. */
  gamma?: number;
  gammaOptimal?: number;
  gammaAccuracy?: number;
  /** The RMS error of the estimated output, under the given noises. */
  estimationRms?: number;
  /** Warnings that hold only if this synthesis is the one that is kept. */
  remarks?: string[];
  /** Warnings on the controller that is kept in the end, which may be a reduced one. */
  verdict?(controller: StateSpace, gamma: number): string[];
  /** Whether `gammaOptimal` is only an upper bound. */
  isLeastGammaBound?: boolean;
  /** What was added to a singular plant. */
  regularization?: string;
  /** Of a controller that was reduced. */
  orders?: Orders;
}

/** A result, new or stored, as far as its controller can be rebuilt from it. */
export interface Gains extends Pick<Outcome, "matrices"> {
  controller?: StateSpace<MatrixData>;
  tracked?: number[];
  controlEntry?: MatrixData;
}

export interface Sizes {
  states: number;
  outputs: number;
  /** In seconds; 0 in continuous time. */
  sampleTime: number;
}

/** How the gains of a design run. Checks, plots and exports need nothing else of it. */
export type Runs =
  | { as: "controller"; feedback(gains: Gains, sizes: Sizes): Feedback }
  | { as: "estimator"; gain(gains: Gains): Matrix };

export function matrixIn({ matrices }: Pick<Outcome, "matrices">, name: string): Matrix {
  const matrix = matrices[name];
  if (!matrix) throw new Error(`The result has no ${name}.`);
  return Matrix.from(matrix);
}

/** u = −Kx. */
export const STATE_FEEDBACK = {
  runs: {
    as: "controller",
    feedback: (gains, { sampleTime }) => stateFeedback(matrixIn(gains, "K"), sampleTime),
  } as Runs,
  convention: (): string => "The control law is u = -K x.",
};

/** u = controller(y). */
export const OUTPUT_FEEDBACK = {
  runs: {
    as: "controller",
    feedback({ controller }) {
      if (!controller) throw new Error("The result has no controller.");
      return { controller: reviveSystem(controller), measures: "outputs" };
    },
  } as Runs,
  convention: (): string =>
    "The controller acts with no further minus sign: xk' = Ak xk + Bk y, u = Ck xk + Dk y.",
};

/** u = controller(y − r). */
export const TRACKING_FEEDBACK = {
  runs: {
    as: "controller",
    feedback({ controller }, { outputs }) {
      if (!controller) throw new Error("The result has no controller.");
      const error = merged(Matrix.identity(outputs), Matrix.identity(outputs).negated());
      return {
        controller: series(error, reviveSystem(controller)),
        measures: "outputs",
        tracked: range(outputs),
      };
    },
  } as Runs,
  convention: (): string =>
    "The controller acts on e = y - r, with no further minus sign: xk' = Ak xk + Bk e, u = Ck xk + Dk e.",
};

export interface Design<Id extends string = string> {
  id: Id;
  title: string;
  summary: string;
  /** The equation whose methods it can use; none if it chooses its own. */
  equation?: "care" | "hinf";
  /** The plant's matrices that it reads. */
  roles: string[];
  /** Of each group, one must be given. */
  required: string[][];
  /** Matrices that a user may expect it to read, and why it does not. */
  disregards?: { roles: string[]; why: string };
  /** The kinds of a script's design calls that pose its problem, the nearest first. */
  calls?: readonly CallKind[];
  /** The systems beside the plant that it reads, such as W1. */
  systems?: readonly string[];
  /** Why it cannot be run on the model, beyond a missing matrix: "needs …". */
  obstacle?(model: Outline): string | undefined;
  /** The weights that bound its loop's frequency responses, if not those that the model has. */
  weights?(brief: Pick<Brief, "model" | "plant" | "options">): LoopWeights;
  /** Whether its gain depends on where the disturbance enters. */
  isDisturbed?: boolean;
  /** Whether its controller of the outputs gets a feedforward gain, as every state feedback does. */
  hasFeedforward?: boolean;
  /** Whether its cost is the H2 norm, so that an infinite one needs a word. */
  minimizesH2?: boolean;
  /** How many designs a tuning may try on a small plant, if not the few that suit a search for γ. */
  tuningTrials?: number;
  runs: Runs;
  /** Its equations in TeX. */
  formulas(notation: Notation): string[];
  /** How its matrices are to be used, in plain ASCII. */
  convention(notation: Notation): string;
  optionsFor(model: Outline): OptionTable;
  /** Says where its weights come from, a sentence for each. */
  explain(model: Outline, options: OptionValues): string[];
  /** Warnings on matrices that it reads, but not for what a user may expect. */
  caveats?(model: Model): string[];
  /** @throws Unsolved or NumericalError if there is no controller. */
  synthesize(brief: Brief): Synthesis;
}

export const defineDesign = <const Id extends string>(design: Design<Id>): Design<Id> => design;

/** The matrices of a plant's channels. */
export const CHANNELS = ["A", "B1", "B2", "C", "C1", "E", "D11", "D12", "D21", "D22"];

/** What the designs share that see the plant only from u to y. */
export const OF_LOOP = {
  roles: ["A", "B1", "B2", "C", "E", "D21", "D22"],
  required: [["A"], ["B2"], ["C"]],
};
