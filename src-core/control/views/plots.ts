/** Which plots a result has, and each of them for one run or for several overlaid. */
import { Monitor } from "../../equations/monitor.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { COMPLETE_ORDER } from "../../sparse/spectrum.ts";
import { layoutOf, closeLoop, noFeedback, type Loop } from "../loop.ts";
import { realizationOf } from "../assessment.ts";
import { trackedNames } from "../designs/integral-action.ts";
import { loopsOf, truePlantFor } from "../designs/loops.ts";
import { matricesOf, signalNames, type Model } from "../model.ts";
import { densePlant, plantOf } from "../plant.ts";
import { polesOf, reviveSystem, subsystem, type StateSpace } from "../state-space.ts";
import { isDesign } from "../tasks.ts";
import {
  bodePlots,
  fromInput,
  indicesOf,
  sigmaPlot,
  timePlots,
  unitState,
  type Channel,
  type Curve,
  type Drawing,
} from "./loop-plots.ts";
import { convergencePlot, hankelPlot, polePlot, shiftPlots, type PoleSet } from "./result-plots.ts";
import { polesIn, sampleTimeOf, type Shown } from "./tables.ts";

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
const MOST_LISTED = 100;
const MOST_TOGETHER = 6;

interface Stimulated {
  label: string;
  group: "references" | "disturbances" | "injections";
  index: number;
}

function stimuliOf({ model, task }: Shown): Stimulated[] {
  const named = (
    group: Stimulated["group"],
    names: string[],
    word: (name: string) => string,
  ): Stimulated[] => names.map((name, index) => ({ label: word(name), group, index }));
  const inputs = signalNames(model, "inputs", MOST_LISTED);
  const disturbances = named(
    "disturbances",
    signalNames(model, "disturbances", MOST_LISTED),
    (name) => name,
  );
  if (task.id === "kalman") {
    return disturbances.length > 0 ? disturbances : named("disturbances", inputs, (name) => name);
  }
  if (task.id === "analyze") return named("injections", inputs, (name) => name);
  const references =
    task.id === "lqi"
      ? named("references", trackedNames(model, task.options), (name) => `reference for ${name}`)
      : [];
  return [
    ...references,
    ...disturbances,
    ...named("injections", inputs, (name) => `${name}, at the plant input`),
  ];
}

const outputNames = ({ model, task }: Shown): string[] =>
  signalNames(
    model,
    "C" in model.matrices || "C1" in model.matrices ? "outputs" : "states",
    MOST_LISTED,
  ).map((name) => (task.id === "kalman" ? `error in ${name}` : name));

export function plotChoices(shown: Shown): PlotChoice[] {
  const { result, task, model } = shown;
  // A large plant has responses only through its stand-in, and an unstable one has none.
  const hasOpenLoop = task.id === "analyze" && (!result.stabilityCheck || result.standIn);
  const hasLoop = result.status === "solved" && (isDesign(task.id) || hasOpenLoop);
  const has: Record<PlotKind, unknown> = {
    step: hasLoop,
    impulse: hasLoop,
    initial: hasLoop && !result.standIns && !result.standIn,
    poles: polesIn(shown).length > 0,
    bode: hasLoop,
    sigma: hasLoop,
    hankel: result.hankelSingularValues?.length,
    reduction: result.compared,
    shifts: result.shifts,
    convergence: result.history.length > 0,
  };
  return PLOT_KINDS.filter((kind) => has[kind]).map((kind) => {
    const isResponse = kind === "step" || kind === "impulse" || kind === "bode";
    const inputs = isResponse
      ? stimuliOf(shown).map(({ label }) => label)
      : kind === "initial"
        ? signalNames(model, "states", MOST_LISTED)
        : [];
    return {
      kind,
      title: TITLES[kind],
      inputs,
      outputs: inputs.length > 0 ? outputNames(shown) : [],
    };
  });
}

function loopsIn({ model, task, result }: Shown<Model>): { closed?: Loop; open?: Loop } {
  const revived = (loop: NonNullable<typeof result.standIns>["closed"]): Loop => ({
    ...loop,
    system: reviveSystem(loop.system),
  });
  if (result.standIns) {
    return {
      closed: revived(result.standIns.closed),
      open: result.standIns.open && revived(result.standIns.open),
    };
  }
  if (isDesign(task.id)) {
    return loopsOf(
      { ...result, design: task.id },
      truePlantFor(task.id, model, result.options),
      new Monitor(),
    );
  }
  if (result.standIn) {
    const system = reviveSystem(result.standIn);
    return {
      open: {
        ...layoutOf({ D11: system.D.block(0, 0, 0, 0), D22: system.D }),
        controls: [0, 0],
        system,
      },
    };
  }
  const plant = densePlant(plantOf(model));
  return { open: closeLoop(plant, noFeedback(plant)) };
}

function curvesOf(runs: Shown<Model>[], { kind, input, output }: PlotRequest): Curve[] {
  const isSingle = runs.length === 1;
  const wanted = stimuliOf(runs[0]).at(input);
  return runs.flatMap((run, place) => {
    const { closed: given, open } = loopsIn(run);
    // Only a start from a state needs the plant's own coordinates.
    const closed =
      given && kind !== "initial" ? { ...given, system: realizationOf(given).system } : given;
    const stimulus = stimuliOf(run).find(
      ({ group, index }) => group === wanted?.group && index === wanted.index,
    );
    const curveOf = (loop: Loop | undefined, isReference: boolean): Curve[] => {
      if (!loop || (kind === "initial" && (run.result.standIns ?? run.result.standIn))) return [];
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
      const outputs = channels(indicesOf(loop.measured), outputNames(run), output, 0);
      const hasControls = !isReference && run.task.id !== "kalman";
      const controls = hasControls
        ? channels(
            indicesOf(loop.controls),
            signalNames(run.model, "inputs", MOST_LISTED),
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
          gamma: isReference ? undefined : run.result.gamma,
        },
      ];
    };
    return [...curveOf(closed, false), ...(place === 0 || !closed ? curveOf(open, true) : [])];
  });
}

function poleSets(runs: Shown<Model>[]): PoleSet[] {
  const [first] = runs;
  const sets = runs.map((run, colour) => ({
    label: runs.length > 1 ? run.label : run.task.id === "analyze" ? "Open loop" : "Closed loop",
    poles: polesIn(run),
    isReference: false,
    colour,
  }));
  const { A, E } = matricesOf(first.model);
  if (!A || A.rows > COMPLETE_ORDER || first.task.id === "analyze") return sets;
  const open = isDesign(first.task.id) ? loopsIn(first).open : undefined;
  const poles = open ? polesOf(open.system) : eigenvalues(ShiftedPencil.of(A, E).standardMatrix());
  return [...sets, { label: "Open loop", poles, isReference: true, colour: runs.length }];
}

/** Runs that do not have this kind of plot are left out. */
export function draw(given: Shown<Model>[], request: PlotRequest): Drawing {
  const { kind, input } = request;
  const runs = given.filter((run) => plotChoices(run).some((choice) => choice.kind === kind));
  if (runs.length === 0) return { plots: [] };
  const [{ result }] = runs;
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
      return sigmaPlot(
        curvesOf(runs, request),
        runs[0].task.id === "analyze"
          ? "From u to y"
          : "From the disturbances w to the regulated output z",
      );
    case "poles": {
      const isDiscrete = sampleTimeOf(runs[0]) > 0;
      return {
        plots: [
          polePlot(
            poleSets(runs.filter((run) => sampleTimeOf(run) > 0 === isDiscrete)),
            isDiscrete,
          ),
        ],
      };
    }
    case "hankel":
      return {
        plots: [
          hankelPlot(
            result.hankelSingularValues ?? [],
            result.order && result.order - (result.unstableOrder ?? 0),
          ),
        ],
      };
    case "reduction": {
      const curve = (system: StateSpace, label: string, colour: number): Curve => ({
        system,
        isReference: colour === 1,
        outputs: [],
        controls: [],
        whole: { label, colour },
      });
      const [full, reduced] = (result.compared ?? []).map(reviveSystem);
      return sigmaPlot(
        [curve(reduced, `Reduced, ${result.order} states`, 0), curve(full, "Full plant", 1)],
        "Full and reduced plant",
      );
    }
    case "shifts":
      return { plots: result.shifts ? shiftPlots(result.shifts) : [] };
    case "convergence":
      return { plots: [convergencePlot(runs.map((run) => ({ ...run.result, label: run.label })))] };
  }
}
