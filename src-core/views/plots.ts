/** Which plots a result has, and each of them for one run or for several overlaid. */
import { eigenvalues } from "../linalg/eigen.ts";
import { matricesOf, signalNames, type Model } from "../models/model.ts";
import { ShiftedPencil } from "../sparse/shifted-pencil.ts";
import { COMPLETE_ORDER } from "../sparse/spectrum.ts";
import { realizationOf } from "../systems/loops/assessment.ts";
import type { Loop } from "../systems/loops/loop.ts";
import { indicesOf, polesOf, subsystem, type StateSpace } from "../systems/state-space.ts";
import { MOST_LISTED } from "../tasks/presentation.ts";
import {
  bodePlots,
  fromInput,
  sigmaPlot,
  timePlots,
  unitState,
  type Channel,
  type Curve,
  type Drawing,
} from "./loop-plots.ts";
import { convergencePlot, hankelPlot, polePlot, shiftPlots, type PoleSet } from "./result-plots.ts";
import { presentationOf, type Shown } from "./shown.ts";

export const PLOT_KINDS = [
  "step",
  "impulse",
  "initial",
  "poles",
  "bode",
  "sigma",
  "hankel",
  "reduction",
  "shifts",
  "convergence",
] as const;

export type PlotKind = (typeof PLOT_KINDS)[number];

export interface PlotRequest {
  kind: PlotKind;
  /** The place in the choice's `inputs`. */
  input: number;
  /** The place in its `outputs`; −1 for the first few together. */
  output: number;
}

export interface PlotChoice {
  kind: PlotKind;
  title: string;
  inputs: string[];
  outputs: string[];
}

const TITLES: Record<PlotKind, string> = {
  step: "Step",
  impulse: "Impulse",
  initial: "Initial state",
  poles: "Poles",
  bode: "Bode",
  sigma: "Singular values",
  hankel: "Hankel values",
  reduction: "Frequency response",
  shifts: "Shifts",
  convergence: "Convergence",
};
const MOST_TOGETHER = 6;

export function plotChoices(shown: Shown): PlotChoice[] {
  const { responses, poles, hankel, compared, shifts } = presentationOf(shown);
  const has: Record<PlotKind, unknown> = {
    step: responses,
    impulse: responses,
    initial: responses?.hasStates,
    poles: poles?.list.length,
    bode: responses,
    sigma: responses,
    hankel,
    reduction: compared,
    shifts,
    convergence: shown.result.history.length > 0,
  };
  return PLOT_KINDS.filter((kind) => has[kind]).map((kind) => {
    const isResponse = kind === "step" || kind === "impulse" || kind === "bode";
    const inputs = isResponse
      ? (responses?.sources.map(({ label }) => label) ?? [])
      : kind === "initial"
        ? signalNames(shown.model, "states", MOST_LISTED)
        : [];
    return {
      kind,
      title: TITLES[kind],
      inputs,
      outputs: inputs.length > 0 ? (responses?.outputs ?? []) : [],
    };
  });
}

function curvesOf(runs: Shown<Model>[], { kind, input, output }: PlotRequest): Curve[] {
  const isSingle = runs.length === 1;
  const wanted = presentationOf(runs[0]).responses?.sources.at(input);
  return runs.flatMap((run, place) => {
    const { responses } = presentationOf(run);
    if (!responses) return [];
    const { closed: given, open } = responses.loops(run.model);
    // Only a start from a state needs the plant's own coordinates.
    const closed =
      given && kind !== "initial" ? { ...given, system: realizationOf(given).system } : given;
    const stimulus = responses.sources.find(
      ({ group, index }) => group === wanted?.group && index === wanted.index,
    );
    const curveOf = (loop: Loop | undefined, isReference: boolean): Curve[] => {
      if (!loop) return [];
      const owner = isReference ? "open loop" : isSingle ? "closed loop" : run.label;
      const channels = (
        indices: number[],
        names: string[],
        chosen: number,
        firstColour: number,
      ): Channel[] =>
        indices.flatMap((index, k) => {
          if (chosen >= 0 ? k !== chosen : k >= (isSingle ? MOST_TOGETHER : 1)) return [];
          const label = isSingle && (!isReference || !closed) ? names[k] : `${names[k]}, ${owner}`;
          return {
            index,
            label,
            colour: isSingle ? firstColour + k : isReference ? runs.length : place,
          };
        });
      const outputs = channels(indicesOf(loop.measured), responses.outputs, output, 0);
      const hasControls = !isReference && responses.controls.length > 0;
      const controls = hasControls
        ? channels(
            indicesOf(loop.controls),
            responses.controls,
            -1,
            Math.min(MOST_TOGETHER, loop.measured[1]),
          )
        : [];
      let system: StateSpace;
      if (kind === "sigma") {
        system = closed
          ? subsystem(loop.system, loop.regulated, loop.disturbances)
          : subsystem(loop.system, loop.measured, loop.injections);
      } else if (kind === "initial") system = fromInput(loop.system, 0);
      else if (stimulus && stimulus.index < loop[stimulus.group][1]) {
        system = fromInput(loop.system, loop[stimulus.group][0] + stimulus.index);
      } else return [];
      const whole = { label: owner, colour: isReference && closed ? runs.length : place };
      return [
        {
          system,
          isReference,
          outputs,
          controls,
          whole,
          gamma: isReference ? undefined : responses.gamma,
        },
      ];
    };
    return [...curveOf(closed, false), ...(place === 0 || !closed ? curveOf(open, true) : [])];
  });
}

function poleSets(runs: Shown<Model>[]): PoleSet[] {
  const [first] = runs;
  const { poles: listed, responses } = presentationOf(first);
  const sets = runs.map((run, colour) => ({
    label: runs.length > 1 ? run.label : listed?.isOpenLoop ? "Open loop" : "Closed loop",
    poles: presentationOf(run).poles?.list ?? [],
    isReference: false,
    colour,
  }));
  const { A, E } = matricesOf(first.model);
  if (!A || A.rows > COMPLETE_ORDER || listed?.isOpenLoop) return sets;
  const open = responses?.loops(first.model).open;
  const poles = open ? polesOf(open.system) : eigenvalues(ShiftedPencil.of(A, E).standardMatrix());
  return [...sets, { label: "Open loop", poles, isReference: true, colour: runs.length }];
}

/** Runs that do not have this kind of plot are left out. */
export function draw(given: Shown<Model>[], request: PlotRequest): Drawing {
  const { kind, input } = request;
  const runs = given.filter((run) => plotChoices(run).some((choice) => choice.kind === kind));
  if (runs.length === 0) return { plots: [] };
  const { responses, poles, hankel, compared = [], shifts } = presentationOf(runs[0]);
  const source = plotChoices(runs[0]).find((choice) => choice.kind === kind)?.inputs[input];
  switch (kind) {
    case "step":
    case "impulse":
      return timePlots(curvesOf(runs, request), `Unit ${kind} in ${source}`, () => kind);
    case "initial":
      return timePlots(curvesOf(runs, request), `Start from ${source} = 1`, unitState(input));
    case "bode":
      return bodePlots(curvesOf(runs, request), `From ${source}`);
    case "sigma":
      return sigmaPlot(curvesOf(runs, request), responses?.channel ?? "");
    case "poles": {
      const alike = runs.filter(
        (run) => presentationOf(run).poles?.isDiscrete === poles?.isDiscrete,
      );
      return { plots: [polePlot(poleSets(alike), poles?.isDiscrete ?? false)] };
    }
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
      return sigmaPlot(curves, "Full and reduced plant");
    }
    case "shifts":
      return { plots: shifts ? shiftPlots(shifts) : [] };
    case "convergence":
      return { plots: [convergencePlot(runs.map((run) => ({ ...run.result, label: run.label })))] };
  }
}
