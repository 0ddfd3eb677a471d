/** A design as a task. All that is shown of it follows from how its gains run. */
import type { MatrixData } from "../base/matrix-data.ts";
import { Monitor } from "../base/monitor.ts";
import { formatList } from "../base/wording.ts";
import type { Design } from "../designs/design.ts";
import { observer } from "../designs/parts/filter.ts";
import type { DesignResult } from "../designs/result.ts";
import { weightsFor } from "../designs/running/judging.ts";
import { loopsOf, plantFor, sizesOf, truePlantFor } from "../designs/running/loops.ts";
import { runDesign } from "../designs/running/run-design.ts";
import { trackingOf } from "../designs/running/tracking.ts";
import { describeTuning, tuneDesign } from "../designs/tuning/tune.ts";
import { sideBySide } from "../linalg/low-rank.ts";
import { signalNames, type Model, type Outline, type SignalGroup } from "../models/model.ts";
import { Notation } from "../models/notation.ts";
import { sum } from "../systems/connections.ts";
import type { Feedback, Loop } from "../systems/loops/loop.ts";
import { openedLoop } from "../systems/loops/sampled-loop.ts";
import { densePlant, type Plant } from "../systems/plant.ts";
import { reviveSystem } from "../systems/state-space.ts";
import { loopFigures, outcomeFigures, rangeFigures, riccatiFigures } from "./figure-values.ts";
import type { FigureValues } from "./figures.ts";
import {
  MOST_LISTED,
  isGain,
  matricesIn,
  outputNames,
  signalLabels,
  sourcesOf,
  type Law,
  type Presentation,
  type Responses,
} from "./presentation.ts";
import { flatJson, onPlant, type TaskDefinition } from "./task.ts";
import { verdictsOf } from "./verdicts.ts";

const MOST_NAMED = 1000;

const revived = (loop: Loop<MatrixData>): Loop => ({ ...loop, system: reviveSystem(loop.system) });

/** The result's controller, which needs only the sizes of the plant. */
function feedbackIn({ runs }: Design, result: DesignResult, model: Outline): Feedback | undefined {
  if (runs.as !== "controller" || result.status !== "solved") return undefined;
  const { A, C, C1 } = model.matrices as Partial<Outline["matrices"]>;
  const [states, outputs] = [A, C ?? C1 ?? A].map((M) => M?.rows ?? 0);
  return runs.feedback(result, { states, outputs, sampleTime: result.sampleTime });
}

function trackedNames(model: Outline, feedback: Pick<Feedback, "tracked"> | undefined): string[] {
  const names = feedback?.tracked ? outputNames(model, Infinity) : [];
  return feedback?.tracked?.map((k) => names[k]) ?? [];
}

function responsesOf(
  { runs }: Design,
  result: DesignResult,
  model: Outline,
  feedback?: Feedback,
): Responses {
  const inputs = signalNames(model, "inputs", MOST_LISTED);
  const disturbances = signalNames(model, "disturbances", MOST_LISTED);
  const { standIns } = result;
  const gamma = result.isWeighted ? undefined : result.gamma;
  const common = {
    hasStates: !standIns,
    channel: "From the disturbances w to the regulated output z",
    gamma,
    isWeighted: result.isWeighted,
    loops: (whole: Model) =>
      standIns
        ? { closed: revived(standIns.closed), open: standIns.open && revived(standIns.open) }
        : loopsOf(runs, result, truePlantFor(runs, whole, result.options, result), new Monitor()),
  };
  if (runs.as === "estimator") {
    return {
      ...common,
      sources: sourcesOf("disturbances", disturbances.length > 0 ? disturbances : inputs),
      outputs: outputNames(model).map((name) => `error in ${name}`),
      controls: [],
    };
  }
  const sources = [
    ...sourcesOf(
      "references",
      trackedNames(model, feedback).map((name) => `reference for ${name}`),
    ),
    ...sourcesOf("disturbances", disturbances),
    ...sourcesOf(
      "injections",
      inputs.map((name) => `${name}, at the plant input`),
    ),
  ];
  const tracking = feedback && !feedback.tracked ? trackingOf(feedback, result) : undefined;
  const addedReferences = trackedNames(model, tracking).slice(0, MOST_LISTED);
  return { ...common, sources, addedReferences, outputs: outputNames(model), controls: inputs };
}

function lawOf({ runs }: Design, result: DesignResult, outline: Outline): Law {
  const names = (group: SignalGroup): string[] => signalNames(outline, group, MOST_NAMED);
  const plantIn = (model: Model): Plant => truePlantFor(runs, model, result.options, result);
  if (runs.as === "estimator") {
    const step: Law["step"] = (model) => {
      const plant = plantIn(model);
      const estimate = observer(plant, runs.gain(result));
      const offset =
        plant.stateOffset && sideBySide([plant.stateOffset, plant.C2.adjoint().scaled(0)]);
      return {
        system: offset ? sum(estimate, offset) : estimate,
        inputs: [...names("inputs"), ...names("outputs")],
        outputs: names("states").map((name) => `estimate of ${name}`),
      };
    };
    return { step, controlled: () => undefined };
  }
  const feedbackFor = (model: Model): Feedback => runs.feedback(result, sizesOf(plantIn(model)));
  return {
    step(model) {
      const feedback = feedbackFor(model);
      const inputs = [
        ...(feedback.measures === "outputs" ? [] : names("states")),
        ...(feedback.measures === "states" ? [] : outputNames(outline, MOST_NAMED)),
        ...trackedNames(outline, feedback).map((name) => `reference for ${name}`),
      ];
      const tracking = feedback.tracked ? undefined : trackingOf(feedback, result);
      return {
        system: feedback.controller,
        inputs,
        outputs: names("inputs"),
        tracking: tracking && {
          system: tracking.controller,
          references: trackedNames(outline, tracking),
        },
        controlEntry: feedback.controlEntry,
      };
    },
    tracking(model) {
      const feedback = result.standIns ? undefined : trackingOf(feedbackFor(model), result);
      return feedback && { plant: densePlant(plantIn(model)), feedback };
    },
    physical(model) {
      const { options } = result;
      const unsampled = options.discretization === "none" ? options : { ...options, sampleTime: 0 };
      const own = feedbackFor(model);
      return {
        plant: truePlantFor(runs, model, unsampled, result),
        feedback: trackingOf(own, result) ?? own,
      };
    },
    controlled: (model) =>
      result.standIns
        ? openedLoop(revived(result.standIns.closed))
        : { plant: densePlant(plantIn(model)), feedback: feedbackFor(model) },
  };
}

/** How the references enter, if the result has matrices for that. */
function ofReferences(matrices: Presentation["matrices"], references: string[]): string[] {
  const terms = [
    ...("Kr" in matrices ? ["Kr r to u"] : []),
    ...("Br" in matrices ? ["Br r to xk'"] : []),
  ];
  if (terms.length === 0) return [];
  const integrals = "Kr" in matrices ? "" : " The last columns of K act on the integrals of r - y.";
  return [`To make ${formatList(references)} follow r, add ${formatList(terms)}.${integrals}`];
}

function present(design: Design, result: DesignResult, model: Outline): Presentation {
  const { closedLoop, sampleTime, status } = result;
  const isSampled = sampleTime > model.sampleTime && result.options.discretization !== "none";
  const notation = new Notation(model, sampleTime > 0, isSampled);
  const matrices = matricesIn(result);
  const feedback = feedbackIn(design, result, model);
  const references = trackedNames(model, result);
  const loopNames = signalNames(model, design.runs.as === "estimator" ? "outputs" : "inputs");
  return {
    formulas: design.formulas(notation),
    convention: [design.convention(notation), ...ofReferences(matrices, references)].join(" "),
    matrices,
    printed: Object.keys(matrices).filter(isGain),
    principal: result.controller ? ["Ak", "Bk", "Ck", "Dk"] : Object.keys(matrices).slice(0, 1),
    hasGain: true,
    remarks: "Z" in matrices ? ["X = Z Z'."] : [],
    sampleTime,
    labelsOf: signalLabels(
      model,
      trackedNames(model, feedback).map((name) => `∫ ${name}`),
      references,
    ),
    poles: closedLoop && { list: closedLoop.poles, isOpenLoop: false, isDiscrete: sampleTime > 0 },
    stabilityCheck: result.stabilityCheck,
    loop: closedLoop && { assessment: closedLoop, names: loopNames },
    shifts: result.shifts,
    orders: result.orders,
    robustness: result.robustness,
    ...(status === "solved" && {
      responses: responsesOf(design, result, model, feedback),
      law: lawOf(design, result, model),
      weights: (whole: Model) =>
        weightsFor(design, {
          model: whole,
          plant: plantFor(whole, result.options),
          options: result.options,
        }),
    }),
  };
}

function figuresOf({ runs }: Design, result: DesignResult): FigureValues {
  const ofLoop = loopFigures(result.closedLoop);
  return {
    ...outcomeFigures(result),
    ...ofLoop,
    ...(runs.as === "estimator" && { outputRms: undefined, controlRms: undefined }),
    ...riccatiFigures(result, ofLoop.hinfNorm),
    estimationRms: result.estimationRms,
    controllerOrder: result.controller && result.controllerOrder,
    robustStability: result.mu?.robustStability,
    robustPerformance: result.mu?.robustPerformance,
    longestSampleTime: result.longestSampleTime,
    ...result.tracking,
    damping: result.damping,
    ...rangeFigures(result.robustness),
  };
}

export function designTask<Id extends string>(
  design: Design<Id>,
): TaskDefinition<Id, DesignResult> {
  const { id, title, summary, equation, disregards, isDisturbed, calls, systems } = design;
  const common = onPlant(design.roles, design.required);
  return {
    ...common,
    id,
    title,
    group: "Design",
    summary,
    reading: { ...common.reading, disregards, isDisturbed, calls, systems },
    obstacle: (model) => common.obstacle?.(model) ?? design.obstacle?.(model),
    formulas: (model) => design.formulas(new Notation(model)),
    options: design.optionsFor,
    equation: ({ sampleTime }) => (equation === "care" && sampleTime > 0 ? "dare" : equation),
    run: (model, request, onProgress) => runDesign(design, model, request, onProgress),
    glance: (model, request, before) =>
      runDesign(design, model, {
        ...request,
        glance: { gamma: before?.gamma, options: before?.options },
      }),
    closesLoop: design.runs.as === "controller",
    ...(design.runs.as === "controller" && {
      tune(model, request, onProgress) {
        const isMetBy = (result: DesignResult): boolean =>
          verdictsOf(request.demands?.requirements ?? [], figuresOf(design, result)).every(
            ({ met }) => met,
          );
        return tuneDesign(design, model, request, isMetBy, onProgress);
      },
    }),
    understood: (model, result) => [
      ...common.understood(model, result),
      ...design.explain(model, result.options),
      ...(result.tuning ? [describeTuning(result.tuning)] : []),
    ],
    caveats: design.caveats,
    figures: (result) => figuresOf(design, result),
    present: (result, model) => present(design, result, model),
    json: ({ standIns: _, controlEntry: __, robustness, ...result }) => ({
      ...flatJson(result),
      robustness: robustness && { ...robustness, variants: undefined },
    }),
  };
}
