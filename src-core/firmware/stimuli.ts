/** A scenario, checked against the signals of a plant and a controller. */
import { InputError } from "../base/errors.ts";
import { formatNumber } from "../base/wording.ts";
import { range } from "../linalg/scalars.ts";
import { signalNames, type Outline, type SignalGroup } from "../models/model.ts";
import type { Scenario, SignalStep } from "../models/scenario.ts";
import { outputNames } from "../tasks/presentation.ts";
import { listed, placeOf } from "./signals.ts";
import type { Change, Rig, Stimuli } from "./simulation.ts";

export type ScenarioSignals = Record<SignalGroup, string[]>;

/** No larger plant is simulated: its dense exponential and each of its steps would be slow. */
export const MOST_SIMULATED = 500;

/** The names that a scenario can use. A disturbance can also be added to an input. */
export const scenarioSignals = (model: Outline): ScenarioSignals => ({
  states: signalNames(model, "states", MOST_SIMULATED),
  inputs: signalNames(model, "inputs", MOST_SIMULATED),
  outputs: outputNames(model, MOST_SIMULATED),
  disturbances: signalNames(model, "disturbances", MOST_SIMULATED),
});

function demand(holds: boolean, subject: keyof Scenario, message: string): void {
  if (!holds) throw new InputError(message, { subject });
}

/** @throws InputError if a number makes no sense. */
export function checkScenario(scenario: Scenario): void {
  const { duration, sampleTime = 1, initial, noise, seed } = scenario;
  const isPositive = (value: number): boolean => value > 0 && value < Infinity;
  demand(isPositive(duration), "duration", `The duration must be positive, not ${duration}.`);
  demand(
    isPositive(sampleTime),
    "sampleTime",
    `The sample time must be positive, not ${sampleTime}.`,
  );
  demand(Number.isSafeInteger(seed), "seed", `The seed must be a whole number, not ${seed}.`);
  for (const group of ["references", "disturbances"] as const) {
    for (const { signal, value, time } of scenario[group]) {
      demand(Number.isFinite(value), group, `The step in ${signal} has no finite value.`);
      demand(time >= 0, group, `The step in ${signal} is at ${time} s, before the start.`);
    }
  }
  for (const [name, value] of Object.entries(initial)) {
    demand(Number.isFinite(value), "initial", `The initial value of ${name} is not finite.`);
  }
  for (const [name, value] of Object.entries(noise)) {
    const message = `The noise on ${name} is a standard deviation, and cannot be ${value}.`;
    demand(value === 0 || isPositive(value), "noise", message);
  }
}

const changesOf = (steps: SignalStep[], placeFor: (signal: string) => number): Change[] =>
  steps
    .map(({ signal, value, time }) => ({ place: placeFor(signal), value, time }))
    .sort((a, b) => a.time - b.time);

function referencePlace(name: string, outputs: string[], tracked: number[]): number {
  const place = tracked.indexOf(placeOf(name, outputs, "output", "references"));
  if (place >= 0) return place;
  const others = listed(tracked.map((k) => outputs[k])) || "no output";
  throw new InputError(`This controller has no reference for ${name}: it tracks ${others}.`, {
    subject: "references",
    hint: `Design it with the option track.${name}=true.`,
  });
}

function initialState({ initial }: Scenario, states: string[], order: number): number[] {
  const values = new Map(
    Object.entries(initial).map(([name, x]) => [placeOf(name, states, "state", "initial"), x]),
  );
  demand(
    order === states.length || [...values.values()].every((value) => value === 0),
    "initial",
    "A plant with a delay is simulated with other states than its model has, and starts at rest.",
  );
  return range(order).map((k) => values.get(k) ?? 0);
}

/** @throws InputError that lists the right names, if one is wrong. */
export function stimuliOf(
  scenario: Scenario,
  { states, inputs, outputs, disturbances }: ScenarioSignals,
  { plant, measures, tracked }: Rig,
): Stimuli & { warnings: string[] } {
  const { duration, seed, hasComputingDelay = false } = scenario;
  const measured = [
    ...(measures === "outputs" ? [] : states),
    ...(measures === "states" ? [] : outputs),
  ];
  const noises = Object.entries(scenario.noise)
    .map(([name, deviation]) => ({
      name,
      deviation,
      order: placeOf(name, [...outputs, ...states], "output or state", "noise"),
      places: measured.flatMap((own, k) => (own === name ? k : [])),
    }))
    .sort((a, b) => a.order - b.order);
  const disturbancePlace = (name: string): number => {
    const k = placeOf(name, [...disturbances, ...inputs], "disturbance or input", "disturbances");
    return k < disturbances.length ? k : k - disturbances.length + plant.B1.cols;
  };
  const stimuli = {
    duration,
    seed,
    hasComputingDelay,
    noises,
    initial: initialState(scenario, states, plant.A.rows),
    references: changesOf(scenario.references, (name) => referencePlace(name, outputs, tracked)),
    disturbances: changesOf(scenario.disturbances, disturbancePlace),
  };
  const steps = [...scenario.references, ...scenario.disturbances];
  const sizes = [
    ...steps.map(({ value }) => value),
    ...stimuli.initial,
    ...Object.values(scenario.noise),
  ];
  const warnings = [
    ...noises
      .filter(({ deviation, places }) => deviation > 0 && places.length === 0)
      .map(({ name }) => `The noise on ${name} has no effect: this measures ${listed(measured)}.`),
    ...steps
      .filter(({ time }) => time > duration)
      .map(
        ({ signal, time }) => `The step in ${signal} at ${formatNumber(time)} s is after the end.`,
      ),
    ...(sizes.every((size) => size === 0)
      ? ["Nothing moves the loop: give it a reference, a disturbance, noise or an initial state."]
      : []),
  ];
  return { ...stimuli, warnings };
}
