/** Runs overlaid on a scenario, with the outputs above the controls. */
import { InputError } from "../base/errors.ts";
import { scenarioSignals } from "../firmware/stimuli.ts";
import { GREY, type Series, type Table } from "../formats/report/document.ts";
import { range } from "../linalg/scalars.ts";
import type { Model } from "../models/model.ts";
import type { Scenario } from "../models/scenario.ts";
import { withUnit } from "../tasks/figures.ts";
import type { Shown } from "./shown.ts";
import { simulateRun, type SimulatedRun } from "./simulated-run.ts";
import {
  columnOf,
  referenceSteps,
  signalFigures,
  type SignalFigures,
} from "./simulation-figures.ts";
import { enveloped, thinned } from "./thinning.ts";
import type { Drawing } from "./time-plots.ts";

export { suggestedScenario } from "./suggested-scenario.ts";
export { scenarioSignals };

export interface SimulationDrawing extends Drawing {
  summary: string;
  warnings: string[];
}

/** Of one panel, for one run and for each of several. */
const MOST_DRAWN = { alone: 6, overlaid: 2 };

export function figureTableOf(figures: SignalFigures[]): Table {
  const percent = (value: number | undefined): string =>
    value === undefined ? "–" : withUnit(Number(value.toFixed(2)), "%", 3);
  const seconds = (value: number | undefined): string =>
    value === undefined ? "–" : value < Infinity ? withUnit(value, "s", 3) : "not settled";
  return {
    header: ["Signal", "Final value", "Peak", "Overshoot", "Settling time (2 %)", "At a limit"],
    rows: figures.map(({ signal, finalValue, peak, overshoot, settlingTime, saturation }) => [
      signal,
      withUnit(finalValue),
      withUnit(peak),
      percent(overshoot),
      seconds(settlingTime),
      percent(saturation && 100 * saturation),
    ]),
  };
}

function line(x: number[], y: number[], isHeld: boolean): Pick<Series, "x" | "y" | "style"> {
  const changes = (_: number, k: number): boolean => y[k] !== y[k - 1] || k === y.length - 1;
  const points = isHeld ? { x: x.filter(changes), y: y.filter(changes) } : thinned(x, y);
  return { ...enveloped(points), style: isHeld ? "steps" : "line" };
}

const guide = (label: string, x: number[], y: number[]): Series => ({
  label,
  x,
  y,
  style: "guide",
  colour: GREY,
});

function referenceGuides(scenario: Scenario, name: string): Series[] {
  const steps = referenceSteps(scenario, name);
  if (steps.length === 0) return [];
  const x = [0, ...steps.flatMap(({ time }) => [time, time]), scenario.duration];
  const y = [0, 0, ...steps.flatMap(({ value }) => [value, value])];
  return [guide(`reference for ${name}`, x, y)];
}

const limitGuides = ({ limits, duration }: Scenario, name: string): Series[] =>
  (Object.hasOwn(limits, name) ? limits[name] : []).map((limit, k) =>
    guide(`${k === 0 ? "lower" : "upper"} limit of ${name}`, [0, duration], [limit, limit]),
  );

/** The places of the signals that are drawn: first those that the scenario names. */
function drawnAmong(names: string[], named: string[], most: number): number[] {
  const isNamed = (k: number): number => Number(named.includes(names[k]));
  return range(names.length)
    .sort((a, b) => isNamed(b) - isNamed(a))
    .slice(0, most)
    .sort((a, b) => a - b);
}

/** Each run's simulation, or why it has none. @throws InputError if none has one. */
function simulateEach(runs: Shown<Model>[], scenario: Scenario): (SimulatedRun | InputError)[] {
  const outcomes = runs.map((run) => {
    try {
      return simulateRun(run, scenario);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  });
  if (outcomes.length > 0 && outcomes.every((own) => own instanceof InputError)) throw outcomes[0];
  return outcomes;
}

/**
 * A run that the scenario does not fit is left out with a warning.
 *
 * @throws InputError if it fits none.
 */
export function simulationDrawing(runs: Shown<Model>[], scenario: Scenario): SimulationDrawing {
  const isAlone = runs.length === 1;
  const most = isAlone ? MOST_DRAWN.alone : MOST_DRAWN.overlaid;
  const panels: Record<"outputs" | "controls", Series[]> = { outputs: [], controls: [] };
  const guides = { outputs: new Set<string>(), controls: new Set<string>() };
  const [figures, warnings]: [SignalFigures[], string[]] = [[], []];
  const summaries = new Map<string, string[]>();
  let isCut = false;
  simulateEach(runs, scenario).forEach((simulated, place) => {
    const { label, model } = runs[place];
    if (simulated instanceof InputError) {
      warnings.push(`${label} is left out. ${simulated.message}`);
      return;
    }
    warnings.push(...simulated.warnings.map((text) => (isAlone ? text : `${label}: ${text}`)));
    summaries.set(simulated.summary, [...(summaries.get(simulated.summary) ?? []), label]);
    const signals = scenarioSignals(model);
    const measured = signalFigures(simulated, scenario, signals);
    const followed = scenario.references.map(({ signal }) => signal);
    const groups = [
      ["outputs", signals.outputs, followed],
      ["controls", signals.inputs, Object.keys(scenario.limits)],
    ] as const;
    for (const [group, names, named] of groups) {
      const isHeld = group === "controls" || simulated.rig.plant.sampleTime > 0;
      isCut ||= names.length > most;
      drawnAmong(names, named, most).forEach((k, order) => {
        const signal = isAlone ? names[k] : `${names[k]}, ${label}`;
        const points = line(simulated.time, columnOf(simulated[group], k), isHeld);
        const colour = isAlone ? panels.outputs.length + panels.controls.length : place;
        const style = isAlone || order === 0 ? points.style : "dashed";
        panels[group].push({ ...points, label: signal, colour, style });
        guides[group].add(names[k]);
        figures.push({ ...measured[group][k], signal });
      });
    }
  });
  const references = [...guides.outputs].flatMap((name) => referenceGuides(scenario, name));
  const limits = [...guides.controls].flatMap((name) => limitGuides(scenario, name));
  const plot = {
    title: scenario.name,
    note: isCut ? `No more than ${most} outputs and controls of a run are drawn.` : undefined,
    x: { label: "Time (s)", range: [0, scenario.duration] as [number, number] },
    y: { label: "Output" },
    series: [...panels.outputs, ...references],
    below: { y: { label: "Control" }, series: [...panels.controls, ...limits] },
  };
  const summary = [...summaries]
    .map(([text, labels]) => (summaries.size > 1 ? `${labels.join(", ")}: ${text}` : text))
    .join(" ");
  return { plots: runs.length > 0 ? [plot] : [], table: figureTableOf(figures), summary, warnings };
}
