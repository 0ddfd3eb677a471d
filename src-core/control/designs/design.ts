import type { Monitor } from "../../equations/monitor.ts";
import type { OptionTable, OptionValues } from "../../equations/options.ts";
import { Unsolved } from "../../equations/refusal.ts";
import type { SolveResult } from "../../equations/result.ts";
import { solveWith, type SolveRequest } from "../../equations/solve.ts";
import type { MatrixData } from "../../linalg/matrix-data.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Model, Outline } from "../model.ts";
import type { Plant } from "../plant.ts";
import type { StateSpace } from "../state-space.ts";

export const DESIGN_IDS = [
  "lqr",
  "lqi",
  "kalman",
  "lqg",
  "h2",
  "hinf-state",
  "hinf-output",
] as const;

export type DesignId = (typeof DESIGN_IDS)[number];

/** What a design starts from. */
export interface Brief {
  model: Model;
  /** Discretized, if the options ask for it. */
  plant: Plant;
  options: OptionValues;
  /** The method for its Riccati equations, and that method's options. */
  solver: Pick<SolveRequest, "method" | "options">;
  monitor: Monitor;
}

/** What a design hands over to be checked. */
export interface Synthesis {
  /** K, L and the Riccati solutions X and Y, as far as the design has them. */
  matrices: Record<string, MatrixData>;
  /** The outputs that have an integrator. */
  tracked?: number[];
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
  /** What was added to a singular plant. */
  regularization?: string;
}

export interface DesignInfo {
  id: DesignId;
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
  isContinuousOnly?: boolean;
  /** Whether its gain depends on where the disturbance enters. */
  isDisturbed?: boolean;
}

export interface Design extends DesignInfo {
  optionsFor(model: Outline): OptionTable;
  /** Says where its weights come from, a sentence for each. */
  explain(model: Outline, options: OptionValues): string[];
  /** Warnings on matrices that it reads, but not for what a user may expect. */
  caveats?(model: Model): string[];
  /** @throws Unsolved or NumericalError if there is no controller. */
  synthesize(brief: Brief): Synthesis;
}

/** The refusal of a solve, with what it found out on the way. */
export class UnsolvedEquation extends Unsolved {
  readonly result: SolveResult;

  constructor(result: SolveResult, reword: (text: string) => string = (text) => text) {
    const { status, reason = "breakdown", message = "", hint } = result;
    super({
      status: status === "no-solution" ? status : "failed",
      reason,
      message: reword(message),
      hint: hint && reword(hint),
    });
    this.result = result;
  }
}

/** @throws UnsolvedEquation unless it is solved. */
export function solveFor(
  { solver, monitor }: Brief,
  request: Omit<SolveRequest, "method">,
  reword?: (text: string) => string,
): SolveResult {
  const result = solveWith(
    { ...request, method: solver.method, options: { ...solver.options, ...request.options } },
    monitor,
  );
  if (result.status !== "solved") throw new UnsolvedEquation(result, reword);
  return result;
}

export function matrixIn({ matrices }: Pick<SolveResult, "matrices">, name: string): Matrix {
  const matrix = matrices[name];
  if (!matrix) throw new Error(`The result has no ${name}.`);
  return Matrix.from(matrix);
}

const DUAL_WORDS: [RegExp, string][] = [
  [/not stabilizable: B2? does not reach/, "not detectable: the measurement does not see"],
  [
    /Check B2? for a missing or zero entry, or add an actuator that drives/,
    "Check C for a missing or zero entry, or add a sensor that sees",
  ],
  [
    /is not detectable through [CQ], so the cost gives no reason to move it/,
    "is not driven by the disturbance, so the filter has no reason to track it",
  ],
  [/Give this mode some weight in [CQ]/, "Let B1 drive this mode"],
];

/** A refusal of the dual equation, in the words of estimation. */
export const inDualWords = (text: string): string =>
  DUAL_WORDS.reduce((worded, [from, to]) => worded.replace(from, to), text);

/** The B of a Riccati equation is the plant's B2. */
export const inPlantWords = (text: string): string => text.replace(/\bB\b/g, "B2");
