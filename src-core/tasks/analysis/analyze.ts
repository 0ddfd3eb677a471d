import { unlessBreakdown } from "../../base/errors.ts";
import { Monitor } from "../../base/monitor.ts";
import { choice, rare, resolveOptions, type OptionValues } from "../../base/options.ts";
import type { Outcome, Progress } from "../../base/outcome.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { recorded } from "../../equations/solving/recorded.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { signalNames, type Model, type Outline } from "../../models/model.ts";
import { Notation, tex } from "../../models/notation.ts";
import { plantOf } from "../../models/plant-of.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import { slowPoles } from "../../sparse/spectrum.ts";
import { closeLoop, layoutOf, noFeedback, type Loop } from "../../systems/loops/loop.ts";
import { modesOf, sortedPoles } from "../../systems/modes.ts";
import { h2Norm, hinfNorm } from "../../systems/norms.ts";
import { controlChannel, densePlant, type Plant } from "../../systems/plant.ts";
import { Balancing } from "../../systems/reduction/balancing.ts";
import {
  PATHS,
  STAND_IN_ERROR,
  lowRankBalancing,
  pencilOf,
} from "../../systems/reduction/large-plant.ts";
import { reviveSystem, type StateSpace } from "../../systems/state-space.ts";
import { dcGainOf, zerosOf } from "../../systems/zeros.ts";
import { outcomeFigures } from "../figure-values.ts";
import {
  MOST_LISTED,
  matricesIn,
  outputNames,
  signalLabels,
  sourcesOf,
  type Presentation,
  type Responses,
} from "../presentation.ts";
import { defineTask, flatJson, onPlant } from "../task.ts";
import type { Analysis } from "./analysis.ts";
import { analyzeLargeUnstable } from "./large-unstable.ts";

export const ANALYSIS_OPTIONS = {
  path: rare(choice("Dense Gramians, or low-rank ones as suits a large sparse plant", PATHS)),
};

export type AnalysisResult = Outcome & Partial<Analysis>;

/** As a share of the largest Hankel value: rough enough to be small, and close enough to show the peak. */
const APPROXIMATION_ERROR = 1e-3;
/** Below this order the H∞ norm is quick to find without one. */
const APPROXIMATED_ORDER = 100;

/** @param factor Of the controllability Gramian of this very system, if the balancing has it. */
function figuresOf(system: StateSpace, balancing: Balancing, factor?: Matrix): Partial<Analysis> {
  const { hankelValues } = balancing;
  const order = balancing.orderFor(APPROXIMATION_ERROR);
  const isWorthIt = factor && system.A.rows >= APPROXIMATED_ORDER && 2 * order < system.A.rows;
  const error = APPROXIMATION_ERROR * hankelValues[0];
  const { norm, frequency } = hinfNorm(
    system,
    isWorthIt ? { system: balancing.truncate(order), error } : undefined,
  );
  return {
    hankelSingularValues: [...hankelValues],
    h2Norm: h2Norm(system, factor),
    hinfNorm: norm,
    peakFrequency: frequency,
  };
}

function analyzeLarge(plant: Plant, balancing: Balancing): Analysis & Pick<Outcome, "matrices"> {
  const standIn = balancing.truncate(balancing.orderFor(STAND_IN_ERROR));
  const slow = slowPoles(pencilOf(plant));
  return {
    stable: true,
    stabilizable: true,
    detectable: true,
    poles: sortedPoles(slow, 0).map((pole) => ({ ...pole, stable: true })),
    stabilityCheck:
      `The ${slow.length} slowest of the ${plant.A.rows} poles were computed. ` +
      `No unstable mode was found, and both Gramians converged.`,
    ...figuresOf(standIn, balancing),
    standIn,
    matrices: { Zc: balancing.controllability, Zo: balancing.observability },
  };
}

/** Beyond this many states and signals, the zeros would take longer than the rest of the analysis. */
const MOST_FOR_ZEROS = 600;

function zerosAndGain(system: StateSpace): Pick<Analysis, "zeros" | "dcGain"> {
  const { A, B, C, D, sampleTime } = system;
  const size = A.rows + Math.max(D.rows, D.cols);
  if (size > MOST_FOR_ZEROS || [A, B, C, D].some(({ isComplex }) => isComplex)) return {};
  return {
    zeros: unlessBreakdown(() => sortedPoles(zerosOf(system), sampleTime)),
    dcGain: unlessBreakdown(() => dcGainOf(system)),
  };
}

function analyzeDense(plant: Plant): Analysis & Pick<Outcome, "matrices"> {
  const system = controlChannel(plant);
  const poles = modesOf(system);
  const verdicts = {
    poles,
    ...zerosAndGain(system),
    stable: poles.every(({ stable }) => stable),
    stabilizable: poles.every(({ stable, controllable }) => stable || controllable),
    detectable: poles.every(({ stable, observable }) => stable || observable),
  };
  if (!verdicts.stable) return { ...verdicts, matrices: {} };
  const balancing = Balancing.dense(system);
  const { controllability, observability } = balancing;
  const gramian = (Z: Matrix): Matrix => Z.timesAdjoint(Z).hermitianPart();
  const Zo = plant.E
    ? new EquilibratedLU(toDense(plant.E)).solveAdjoint(observability)
    : observability;
  return {
    ...verdicts,
    ...figuresOf(system, balancing, controllability),
    matrices: { Wc: gramian(controllability), Wo: gramian(Zo) },
  };
}

/** @throws InputError for a model or option that is not valid. */
export function analyze(
  model: Model,
  given: OptionValues = {},
  onProgress?: (progress: Progress) => void,
): AnalysisResult {
  const options = resolveOptions(ANALYSIS_OPTIONS, given, "The analysis");
  const monitor = new Monitor(onProgress);
  const plant = plantOf(model);
  return recorded(options.path, options, monitor, () => {
    const balancing = attempt(() => lowRankBalancing(plant, options.path, monitor));
    if (balancing instanceof Unsolved) {
      const unstable = analyzeLargeUnstable(plant);
      if (!unstable) throw balancing;
      return { status: "solved", ...unstable, matrices: {} };
    }
    return {
      status: "solved",
      ...(balancing ? analyzeLarge(plant, balancing) : analyzeDense(plant)),
    };
  });
}

function openLoopOf({ standIn }: AnalysisResult, model: Model): Loop {
  if (!standIn) {
    const plant = densePlant(plantOf(model));
    return closeLoop(plant, noFeedback(plant));
  }
  const system = reviveSystem(standIn);
  return { ...layoutOf({ D11: Matrix.zeros(0), D22: system.D }), controls: [0, 0], system };
}

function formulas(model: Outline): string[] {
  const { E, Et } = new Notation(model);
  return [
    tex`G(s) = C(s${E || "I"} - A)^{-1}B_2 + D_{22}`,
    tex`\sigma_i = \sqrt{\lambda_i(W_c${Et}W_o${E})}`,
  ];
}

function present(result: AnalysisResult, model: Outline): Presentation {
  const { status, poles, stabilityCheck, standIn, hankelSingularValues } = result;
  const { stable = false, stabilizable = false, detectable = false } = result;
  const matrices = matricesIn(result);
  const responses: Responses = {
    sources: sourcesOf("injections", signalNames(model, "inputs", MOST_LISTED)),
    outputs: outputNames(model),
    controls: [],
    hasStates: !standIn,
    channel: "From u to y",
    loops: (whole) => ({ open: openLoopOf(result, whole) }),
  };
  return {
    formulas: formulas(model),
    convention:
      "Wc and Wo are the Gramians of the channel from u to y, and Zc and Zo their factors.",
    matrices,
    printed: [],
    principal: Object.keys(matrices),
    labelsOf: signalLabels(model),
    poles: poles && { list: poles, isOpenLoop: true, isDiscrete: model.sampleTime > 0 },
    zeros: result.zeros,
    dcGain: result.dcGain && Matrix.from(result.dcGain),
    verdicts: poles && { stable, stabilizable, detectable },
    stabilityCheck,
    hankel: hankelSingularValues && { values: hankelSingularValues },
    // A large plant has responses only through its stand-in, and an unstable one has none.
    responses: status === "solved" && (!stabilityCheck || standIn) ? responses : undefined,
  };
}

export const analysisTask = defineTask<"analyze", AnalysisResult>({
  ...onPlant(["A", "B2", "C", "C1", "E", "D22"], [["A"], ["B2"]]),
  id: "analyze",
  title: "Analysis",
  group: "Analysis",
  summary: "Poles, zeros, hidden modes, Gramians and norms of the open loop, from u to y.",
  formulas,
  options: () => ANALYSIS_OPTIONS,
  run: (model, { options }, onProgress) => analyze(model, options, onProgress),
  figures(result) {
    const { hinfNorm: peak, peakFrequency, h2Norm: rms } = result;
    return { ...outcomeFigures(result), hinfNorm: peak, peakFrequency, h2Norm: rms };
  },
  present,
  json: ({ standIn: _, ...result }) => ({
    status: result.status,
    zeros: null,
    dcGain: null,
    hankelSingularValues: null,
    h2Norm: null,
    hinfNorm: null,
    ...flatJson(result),
  }),
});
