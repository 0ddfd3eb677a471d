/** Which plots a result has, and each of them for one run or for several overlaid. */
import type { Plot } from "../formats/report/document.ts";
import { signalNames, type Model } from "../models/model.ts";
import { steadyGain } from "../systems/steady-gain.ts";
import { MOST_LISTED } from "../tasks/presentation.ts";
import { definitionOf } from "../tasks/table.ts";
import {
  timeToShow,
  withBandwidthBound,
  withMarginBounds,
  withNormBound,
  withPoleBounds,
  withStepBounds,
} from "./bounds.ts";
import { controllerBodePlot, controllerPolePlot } from "./controller-plots.ts";
import { curvesOf, sourcesIn, type Curve } from "./curves.ts";
import { approximantNote, delayNote } from "./delay.ts";
import { bodePlot, sigmaPlot } from "./frequency-plots.ts";
import { joinNotes, judgedLoops } from "./judged-loop.ts";
import { loopGainPlot } from "./loop-gain-plots.ts";
import { polePlot } from "./pole-plots.ts";
import { cloudPlot, fanCurves, rangeNote } from "./range-plots.ts";
import { convergencePlot, hankelPlot, shiftPlots } from "./result-plots.ts";
import { muPlot, orderPlot } from "./robustness-plots.ts";
import { rootSets } from "./root-sets.ts";
import { SENSITIVITY_TITLES, sensitivityPlot } from "./sensitivity-plots.ts";
import { presentationOf, type Overlaid, type Shown } from "./shown.ts";
import { timePlots, unitState, type Drawing } from "./time-plots.ts";

const KINDS = {
  step: ["Time", "Step"],
  impulse: ["Time", "Impulse"],
  initial: ["Time", "Initial state"],
  fan: ["Range", "Steps over the range"],
  cloud: ["Range", "Poles over the range"],
  S: ["Frequency", SENSITIVITY_TITLES.S],
  T: ["Frequency", SENSITIVITY_TITLES.T],
  KS: ["Frequency", SENSITIVITY_TITLES.KS],
  SG: ["Frequency", SENSITIVITY_TITLES.SG],
  bode: ["Frequency", "Bode"],
  sigma: ["Frequency", "Singular values"],
  mu: ["Frequency", "μ"],
  loopBode: ["Loop gain", "Bode with margins"],
  nyquist: ["Loop gain", "Nyquist"],
  nichols: ["Loop gain", "Nichols"],
  controllerBode: ["Controller", "Controller's Bode"],
  controllerPoles: ["Controller", "Controller's poles"],
  orders: ["Controller", "Norm against order"],
  poles: ["System", "Poles and zeros"],
  hankel: ["System", "Hankel values"],
  reduction: ["System", "Frequency response"],
  shifts: ["Solver", "Shifts"],
  convergence: ["Solver", "Convergence"],
} as const;

export type PlotKind = keyof typeof KINDS;

export const PLOT_KINDS = Object.keys(KINDS) as [PlotKind, ...PlotKind[]];

export interface PlotRequest {
  kind: PlotKind;
  /** The place in the choice's `inputs`. */
  input: number;
  /** The place in its `outputs`; −1 for the first few together. */
  output: number;
}

export interface PlotChoice {
  kind: PlotKind;
  group: (typeof KINDS)[PlotKind][0];
  title: string;
  inputs: string[];
  outputs: string[];
}

export function plotChoices(shown: Shown): PlotChoice[] {
  const { responses, poles, hankel, compared, shifts, law, matrices, orders, robustness } =
    presentationOf(shown);
  const { outputs = [], controls = [], hasStates = false } = responses ?? {};
  const isLoop = law !== undefined && controls.length > 0;
  // The stand-in for a large plant knows only the loop at the plant's input.
  const isWhole = isLoop && hasStates;
  const integrates = responses?.sources.some(({ group }) => group === "references");
  const sources = sourcesIn(shown).map(({ label }) => label);
  const offers: Record<PlotKind, [has: unknown, inputs?: string[], outputs?: string[]]> = {
    step: [responses, sources, outputs],
    impulse: [responses, sources, outputs],
    initial: [hasStates, hasStates ? signalNames(shown.model, "states", MOST_LISTED) : [], outputs],
    fan: [robustness && hasStates, sources, outputs],
    cloud: [robustness && hasStates],
    S: [isLoop],
    T: [isLoop],
    KS: [isWhole],
    SG: [isWhole],
    bode: [responses, sources, outputs],
    sigma: [responses],
    mu: [isLoop && shown.model.systems?.WI],
    loopBode: [isLoop, controls],
    nyquist: [isLoop, controls],
    nichols: [isLoop, controls],
    controllerBode: [isWhole && ("Dk" in matrices || integrates), outputs, controls],
    controllerPoles: [isWhole && ("Ak" in matrices ? matrices.Ak.rows > 0 : integrates)],
    orders: [orders],
    poles: [poles?.list.length],
    hankel: [hankel],
    reduction: [compared],
    shifts: [shifts],
    convergence: [shown.result.history.length > 0],
  };
  return PLOT_KINDS.filter((kind) => offers[kind][0]).map((kind) => {
    const [[group, title], [, inputs = [], drawn = []]] = [KINDS[kind], offers[kind]];
    return { kind, group, title, inputs, outputs: inputs.length > 0 ? drawn : [] };
  });
}

const choiceOf = (run: Shown, kind: PlotKind): PlotChoice | undefined =>
  plotChoices(run).find((choice) => choice.kind === kind);

const noted = (plot: Plot, curves: Curve[]): Plot => ({
  ...plot,
  note: delayNote(curves.filter(({ hasDelay }) => hasDelay).map(({ delayed }) => Boolean(delayed))),
});

/** The output that the first curve's reference is for, and if it is shown, where it comes to rest. */
function followerIn(curves: Curve[]): { follower?: number; end?: number } {
  const { follower, system, outputs = [] } = curves.at(0) ?? {};
  const isShown = system && outputs.some(({ index }) => index === follower);
  return { follower, end: isShown ? steadyGain(system).get(follower ?? 0, 0) : undefined };
}

/** Runs that do not have this kind of plot are left out. */
export function draw(given: Shown<Model>[], { kind, input, output }: PlotRequest): Drawing {
  const runs = given
    .map((run, colour): Overlaid => ({ ...run, colour, isAlone: given.length === 1 }))
    .filter((run) => choiceOf(run, kind));
  if (runs.length === 0) return { plots: [] };
  const { responses, poles, hankel, compared = [], shifts } = presentationOf(runs[0]);
  const inputs = choiceOf(runs[0], kind)?.inputs ?? [];
  const source = inputs[input];
  const requirements =
    (definitionOf(runs[0].task.id).closesLoop && runs[0].goals?.requirements) || [];
  const isDiscrete = poles?.isDiscrete ?? false;
  const alike = runs.filter((run) => presentationOf(run).poles?.isDiscrete === poles?.isDiscrete);
  switch (kind) {
    case "step":
    case "fan": {
      const curves =
        kind === "fan" ? fanCurves(runs, input, output) : curvesOf(runs, kind, input, output);
      const { follower, end } = followerIn(curves);
      const isBounded = follower !== undefined;
      const title = `Unit step in ${source}${kind === "fan" ? ", over the range" : ""}`;
      const { plots, table } = timePlots(
        curves,
        title,
        () => "step",
        isBounded ? timeToShow(requirements) : 0,
      );
      const plot = noted(
        isBounded ? withStepBounds(plots[0], requirements, end) : plots[0],
        curves,
      );
      return {
        plots: [
          { ...plot, note: joinNotes([kind === "fan" ? rangeNote(runs) : undefined, plot.note]) },
        ],
        table,
      };
    }
    case "impulse":
    case "initial": {
      const curves = curvesOf(runs, kind, input, output);
      const { plots, table } =
        kind === "initial"
          ? timePlots(curves, `Start from ${source} = 1`, unitState(input))
          : timePlots(curves, `Unit impulse in ${source}`, () => kind);
      return { plots: plots.map((plot) => noted(plot, curves)), table };
    }
    case "bode": {
      const curves = curvesOf(runs, kind, input, output);
      const plot = withBandwidthBound(
        bodePlot(curves, `From ${source}`),
        requirements,
        followerIn(curves).end ?? 0,
      );
      return { plots: [noted(plot, curves)] };
    }
    case "sigma": {
      const curves = curvesOf(runs, kind, input, output);
      const plot = sigmaPlot(curves, responses?.channel ?? "");
      return {
        plots: [noted(responses?.isWeighted ? plot : withNormBound(plot, requirements), curves)],
      };
    }
    case "S":
    case "T":
    case "KS":
    case "SG":
      return { plots: [sensitivityPlot(judgedLoops(runs), kind)] };
    case "loopBode":
    case "nyquist":
    case "nichols": {
      const loops = judgedLoops(
        runs.filter((run) => choiceOf(run, kind)?.inputs[input] !== undefined),
      );
      return {
        plots:
          loops.length > 0
            ? [withMarginBounds(loopGainPlot(loops, kind, input, inputs), requirements, kind)]
            : [],
      };
    }
    case "mu":
      return { plots: [muPlot(runs)] };
    case "orders":
      return { plots: [orderPlot(runs)] };
    case "controllerBode":
      return { plots: [controllerBodePlot(runs, input, output)] };
    case "controllerPoles":
      return { plots: [controllerPolePlot(runs)] };
    case "poles": {
      const plot = withPoleBounds(
        polePlot("Poles and zeros", rootSets(alike), isDiscrete),
        requirements,
        isDiscrete,
      );
      return { plots: [{ ...plot, note: joinNotes([plot.note, approximantNote(alike)]) }] };
    }
    case "cloud":
      return { plots: [withPoleBounds(cloudPlot(alike, isDiscrete), requirements, isDiscrete)] };
    case "hankel":
      return { plots: [hankelPlot(hankel?.values ?? [], hankel?.kept)] };
    case "reduction": {
      const curves = compared.map(({ system, label }, colour) => ({
        system,
        isReference: colour === compared.length - 1,
        outputs: [],
        controls: [],
        whole: { label, colour },
      }));
      return { plots: [sigmaPlot(curves, "Full and reduced plant")] };
    }
    case "shifts":
      return { plots: shifts ? shiftPlots(shifts) : [] };
    case "convergence":
      return { plots: [convergencePlot(runs.map((run) => ({ ...run.result, label: run.label })))] };
  }
}
