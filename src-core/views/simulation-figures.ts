/** What an engineer reads off each signal of a simulation. */
import type { ScenarioSignals } from "../firmware/stimuli.ts";
import { largest } from "../linalg/scalars.ts";
import type { Scenario, SignalStep } from "../models/scenario.ts";
import { SETTLED, settlingTimeOf } from "../systems/time-response.ts";
import type { SimulatedRun } from "./simulated-run.ts";

export interface SignalFigures {
  signal: string;
  /** The value of the largest size. */
  peak: number;
  finalValue: number;
  /** Beyond the last step in its reference, in per cent of that step. */
  overshoot?: number;
  /** From that step until it stays within 2 % of it; infinite if it does not by the end. */
  settlingTime?: number;
  /** Of a control with limits: the share of the samples at which it was cut off. */
  saturation?: number;
}

export const columnOf = (rows: number[][], k: number): number[] => rows.map((row) => row[k]);

/** The steps of one reference that come before the end, in the order of their times. */
export const referenceSteps = ({ references, duration }: Scenario, name: string): SignalStep[] =>
  references
    .filter(({ signal, time }) => signal === name && time <= duration)
    .sort((a, b) => a.time - b.time);

function extremes(signal: string, values: number[]): SignalFigures {
  const sizes = values.map(Math.abs);
  const peak = values.at(sizes.indexOf(largest(sizes))) ?? 0;
  return { signal, peak, finalValue: values.at(-1) ?? 0 };
}

/** The response to the last step of a reference, until the next step in any signal. */
function ofLastStep(
  { time, rig }: SimulatedRun,
  values: number[],
  scenario: Scenario,
  name: string,
): Partial<SignalFigures> {
  const steps = referenceSteps(scenario, name);
  const step = steps.at(-1);
  if (!step) return {};
  const size = step.value - (steps.findLast((own) => own.time < step.time)?.value ?? 0);
  const later = [...scenario.references, ...scenario.disturbances]
    .map((other) => other.time)
    .filter((at) => at > step.time);
  const end = Math.min(...later);
  const isWithin = (_: number, k: number): boolean => time[k] >= step.time && time[k] < end;
  const [times, own] = [time.filter(isWithin), values.filter(isWithin)];
  if (size === 0 || times.length === 0) return {};
  const signal = { times, values: own, isSampled: rig.plant.sampleTime > 0 };
  const settled = settlingTimeOf(signal, step.value, SETTLED * Math.abs(size));
  return {
    overshoot: 100 * Math.max(0, largest(own.map((value) => (value - step.value) / size))),
    settlingTime: Math.max(0, settled - step.time),
  };
}

export function signalFigures(
  simulated: SimulatedRun,
  scenario: Scenario,
  names: Pick<ScenarioSignals, "inputs" | "outputs">,
): Record<"outputs" | "controls", SignalFigures[]> {
  const { outputs, controls, saturation, rig } = simulated;
  return {
    outputs: names.outputs.map((name, k) => {
      const values = columnOf(outputs, k);
      return { ...extremes(name, values), ...ofLastStep(simulated, values, scenario, name) };
    }),
    controls: names.inputs.map((name, k) => ({
      ...extremes(name, columnOf(controls, k)),
      saturation: rig.law.limits?.[k] && saturation[k],
    })),
  };
}
