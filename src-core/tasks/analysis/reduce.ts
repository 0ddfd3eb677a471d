import { InputError } from "../../base/errors.ts";
import type { MatrixData } from "../../base/matrix-data.ts";
import { Monitor } from "../../base/monitor.ts";
import { automatic, numeric, resolveOptions, type OptionValues } from "../../base/options.ts";
import type { Outcome, Progress } from "../../base/outcome.ts";
import { formatCount } from "../../base/wording.ts";
import { CHANNELS } from "../../designs/design.ts";
import { recorded } from "../../equations/solving/recorded.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Model, Outline } from "../../models/model.ts";
import { tex } from "../../models/notation.ts";
import { plantOf } from "../../models/plant-of.ts";
import { sum } from "../../systems/connections.ts";
import { clearlyStableIn } from "../../systems/modes.ts";
import { controlChannel, type Plant } from "../../systems/plant.ts";
import { Balancing } from "../../systems/reduction/balancing.ts";
import { STAND_IN_ERROR, lowRankBalancing } from "../../systems/reduction/large-plant.ts";
import { splitStable } from "../../systems/reduction/stable-part.ts";
import {
  balanced,
  polesOf,
  reviveSystem,
  staticGain,
  type StateSpace,
} from "../../systems/state-space.ts";
import { outcomeFigures } from "../figure-values.ts";
import { matricesIn, type Presentation } from "../presentation.ts";
import { defineTask, flatJson, onPlant } from "../task.ts";
import { ANALYSIS_OPTIONS } from "./analyze.ts";

export const REDUCTION_OPTIONS = {
  order: automatic("The number of states to keep; automatic follows tol", {
    atLeast: 1,
    integer: true,
  }),
  tol: numeric("The largest error bound, as a share of the largest Hankel value", 1e-3, {
    above: 0,
    below: 10,
  }),
  ...ANALYSIS_OPTIONS,
};

/** Its matrices are those of the reduced plant, by role. */
export interface ReductionResult extends Outcome {
  /** Of the stable part. */
  hankelSingularValues?: number[];
  order?: number;
  /** The states among those that are not stable, and have been kept as they are. */
  unstableOrder?: number;
  /** On the H∞ norm of the error, over all inputs and outputs. */
  errorBound?: number;
  /** The plant to within rounding and the reduced one, from (u, w) to the outputs. */
  compared?: StateSpace<MatrixData>[];
}

/**
 * The plant with every input and output of the model in the control channel, so that all are kept.
 */
function allChannels({ matrices }: Model, plant: Plant): Plant {
  const regulated = "C1" in matrices && "C" in matrices ? matrices.C1.rows : 0;
  const B2 = "B1" in matrices ? sideBySide([plant.B2, plant.B1]) : plant.B2;
  const C2 = Matrix.blocks([[plant.C2], [plant.C1.block(0, 0, regulated, plant.C1.cols)]]);
  return { ...plant, B2, C2, D22: Matrix.zeros(C2.rows, B2.cols) };
}

/** What can be truncated, if anything, and what has to be kept. */
function denseParts(plant: Plant): { balancing?: Balancing; kept?: StateSpace } {
  const system = balanced(controlChannel(plant));
  if (polesOf(system).every(clearlyStableIn(system))) {
    return { balancing: Balancing.dense(system) };
  }
  const { stable, unstable } = splitStable(system);
  return { balancing: stable.A.rows > 0 ? Balancing.dense(stable) : undefined, kept: unstable };
}

function reducedMatrices(
  { matrices }: Model,
  { D22 }: Plant,
  { A, B, C }: StateSpace,
): Record<string, MatrixData> {
  const [p, m] = [D22.rows, D22.cols];
  const measured = C.block(0, 0, p, C.cols);
  const outputs =
    "C1" in matrices
      ? "C" in matrices
        ? { C: measured, C1: C.block(p, 0, C.rows - p, C.cols) }
        : { C1: measured }
      : { C: measured };
  // What does not involve the states carries over.
  const kept = Object.entries(matrices).filter(([role]) => /^(D\d\d|R|V|W)$/.test(role));
  return {
    A,
    B2: B.columns(0, m),
    ...(B.cols > m && { B1: B.columns(m, B.cols - m) }),
    ...outputs,
    ...Object.fromEntries(kept),
  } as Record<string, MatrixData>;
}

/** Balanced truncation. The part of a plant that is not stable is kept whole. */
export function reduce(
  model: Model,
  given: OptionValues = {},
  onProgress?: (progress: Progress) => void,
): ReductionResult {
  const options = resolveOptions(REDUCTION_OPTIONS, given, "The reduction");
  const monitor = new Monitor(onProgress);
  const plant = plantOf(model);
  return recorded(options.path, options, monitor, () => {
    const whole = allChannels(model, plant);
    const large = lowRankBalancing(whole, options.path, monitor);
    const { balancing, kept } = large ? { balancing: large, kept: undefined } : denseParts(whole);
    const unstableOrder = kept?.A.rows ?? 0;
    const wanted = monitor.choose(
      "order",
      options.order,
      () => unstableOrder + (balancing?.orderFor(options.tol) ?? 0),
    );
    if (wanted < unstableOrder) {
      throw new InputError(
        `The plant has ${formatCount(unstableOrder, "pole")} on or beyond the stability boundary, ` +
          `which no reduction can drop, so order must be at least ${unstableOrder}.`,
        { subject: "order" },
      );
    }
    const order = Math.min(wanted, unstableOrder + (balancing?.numericalOrder ?? 0));
    const truncated = (states: number): StateSpace => {
      const stable =
        balancing && states > 0
          ? balancing.truncate(states)
          : staticGain(whole.D22, whole.sampleTime);
      return kept ? sum(kept, stable) : stable;
    };
    const stableOrder = order - unstableOrder;
    if (order < wanted) {
      monitor.warnings.push(
        `Only ${order} states have any effect on the outputs, so only these are kept.`,
      );
    }
    if ("Q" in model.matrices || "S" in model.matrices) {
      monitor.warnings.push("The weights Q and S belong to the old states, and are left out.");
    }
    const reduced = truncated(stableOrder);
    const full = truncated(Math.max(stableOrder, balancing?.orderFor(STAND_IN_ERROR) ?? 0));
    const figures = {
      order,
      unstableOrder,
      errorBound: balancing?.errorBound(stableOrder) ?? 0,
      hankelSingularValues: [...(balancing?.hankelValues ?? [])],
    };
    return {
      status: "solved",
      matrices: reducedMatrices(model, plant, reduced),
      ...figures,
      compared: [full, reduced],
    };
  });
}

const FORMULAS = [tex`\lVert G - G_r\rVert_\infty \le 2\textstyle\sum_{i > r}\sigma_i`];

function present(result: ReductionResult, model: Outline): Presentation {
  const {
    status,
    order,
    unstableOrder = 0,
    errorBound,
    hankelSingularValues: values = [],
  } = result;
  const { sampleTime } = model;
  const matrices = matricesIn(result);
  const signals = { ...model.signals, states: undefined };
  const labels = ["Full plant", `Reduced, ${order} states`];
  const newPlant = {
    model: {
      kind: "plant" as const,
      matrices: result.matrices as Model["matrices"],
      sampleTime,
      signals,
    },
    suffix: `${order} states`,
    description: (source: string): string =>
      `Balanced truncation of ${source}. Its H∞ error is at most ${errorBound?.toPrecision(3)}.`,
  };
  return {
    formulas: FORMULAS,
    convention: "The reduced plant is x' = A x + B1 w + B2 u, y = C x.",
    matrices,
    printed: Object.keys(matrices),
    principal: Object.keys(matrices),
    sampleTime,
    signals,
    hankel: values.length > 0 ? { values, kept: Number(order) - unstableOrder } : undefined,
    compared: result.compared
      ?.map((system, k) => ({ label: labels[k], system: reviveSystem(system) }))
      .reverse(),
    newPlant: status === "solved" ? newPlant : undefined,
  };
}

export const reductionTask = defineTask<"reduce", ReductionResult>({
  ...onPlant(CHANNELS, [["A"], ["B2"]]),
  id: "reduce",
  title: "Balanced truncation",
  group: "Analysis",
  summary: "A smaller plant with a guaranteed bound on its error.",
  formulas: () => FORMULAS,
  options: () => REDUCTION_OPTIONS,
  run: (model, { options }, onProgress) => reduce(model, options, onProgress),
  figures: (result) => ({
    ...outcomeFigures(result),
    order: result.order,
    errorBound: result.errorBound,
  }),
  present,
  json: ({ compared: _, ...result }) => flatJson(result),
});
