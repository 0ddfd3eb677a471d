/** A first scenario for a run. */
import { MOST_SIMULATED, scenarioSignals } from "../firmware/stimuli.ts";
import type { Model } from "../models/model.ts";
import type { Scenario } from "../models/scenario.ts";
import { closeLoop } from "../systems/loops/loop.ts";
import type { ControlledPlant } from "../systems/loops/sampled-loop.ts";
import { subsystem } from "../systems/state-space.ts";
import { figuresOf, finalValues, naturalHorizon, simulate } from "../systems/time-response.ts";
import { presentationOf, type Shown } from "./shown.ts";
import { roundFigureBelow, suitableSampleTime } from "./simulated-run.ts";

/** It lasts up to this many settling times, and rounding down leaves at least 0.4 of that. */
const SETTLING_TIMES = 4;
/** The least shows a discrete loop, and the most is drawn within a second. */
const SAMPLES = { least: 20, most: 5e4 };
/** For a run that cannot be simulated, in seconds. */
const PLAIN_DURATION = 10;

/** Of the step in the first reference, or at the first input if there is none. */
function settlingTimeIn({ plant, feedback }: ControlledPlant): number {
  const { system, measured, references, injections } = closeLoop(plant, feedback);
  const tracked = feedback.tracked?.at(0);
  const [source] = tracked === undefined ? injections : references;
  const channel = subsystem(system, [measured[0] + (tracked ?? 0), 1], [source, 1]);
  const horizon = naturalHorizon(channel);
  const { times, values } = simulate(channel, "step", horizon);
  const signal = { times, values: values[0], isSampled: system.sampleTime > 0 };
  return Math.min(horizon, figuresOf(signal, finalValues(channel)[0]).settlingTime) || horizon;
}

/** A unit step in the first reference, or at the first input if there is none, until it has settled. */
export function suggestedScenario(run: Shown<Model>): Scenario {
  const { inputs, outputs } = scenarioSignals(run.model);
  const { law, sampleTime = 0 } = presentationOf(run);
  const controlled =
    law?.physical && run.model.matrices.A.rows <= MOST_SIMULATED
      ? (law.tracking?.(run.model) ?? law.controlled(run.model))
      : undefined;
  let duration = PLAIN_DURATION;
  if (law && controlled) {
    const wanted = SETTLING_TIMES * settlingTimeIn(controlled);
    const period = sampleTime || suitableSampleTime(law, run, { duration: wanted });
    const samples = Math.min(SAMPLES.most, Math.max(SAMPLES.least, wanted / period));
    duration = roundFigureBelow(samples * period);
  }
  const tracked = controlled?.feedback.tracked?.at(0);
  const signal = tracked === undefined ? inputs.at(0) : outputs[tracked];
  const steps = signal === undefined ? [] : [{ signal, value: 1, time: 0 }];
  return {
    name: signal === undefined ? "Scenario" : `Step in ${signal}`,
    duration,
    limits: {},
    references: tracked === undefined ? [] : steps,
    disturbances: tracked === undefined ? steps : [],
    initial: {},
    noise: {},
    seed: 1,
  };
}
