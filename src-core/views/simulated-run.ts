/** One run put through a scenario, with what has to be said of it. */
import { InputError, unlessBreakdown } from "../base/errors.ts";
import { formatList, formatNumber } from "../base/wording.ts";
import { traceOf, type Rig, type Trace } from "../firmware/simulation.ts";
import { linearPartOf } from "../firmware/step-law.ts";
import { MOST_SIMULATED, checkScenario, scenarioSignals, stimuliOf } from "../firmware/stimuli.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Model } from "../models/model.ts";
import type { Scenario } from "../models/scenario.ts";
import { series } from "../systems/connections.ts";
import { stabilityOf } from "../systems/loops/assessment.ts";
import { hasDirectLoop, heldLoop, marginsLost, sampleLoop } from "../systems/loops/sampled-loop.ts";
import { controlChannel, densePlant } from "../systems/plant.ts";
import { marginOf } from "../linalg/stability.ts";
import { polesOf, timeOf } from "../systems/state-space.ts";
import type { Law } from "../tasks/presentation.ts";
import { delayedPlant } from "./delay.ts";
import { exportedLaw, speedOf } from "./exported-law.ts";
import { presentationOf, type Shown } from "./shown.ts";

export interface SimulatedRun extends Trace {
  rig: Rig;
  /** Whether the loop is stable as long as no limit is reached. */
  stable: boolean;
  summary: string;
  warnings: string[];
}

/** A hold of this many radians at the crossover costs 1.4° of phase. */
const SAMPLED_ANGLE = 0.05;
const LEAST_SAMPLES = 100;
const MOST_SHORTENINGS = 12;

/** The largest of 1, 2 and 5 times a power of ten that is not above it. */
export function roundFigureBelow(value: number): number {
  const power = Math.floor(Math.log10(value));
  return [5, 2, 1].map((digit) => Number(`${digit}e${power}`)).find((x) => x <= value) ?? value;
}

/** Short enough to leave the loop its stability and most of its margins. */
export function suitableSampleTime(
  law: Law,
  run: Shown<Model>,
  { duration, discretization = "tustin" }: Pick<Scenario, "duration" | "discretization">,
): number {
  const controlled = law.controlled(run.model);
  const designed = presentationOf(run).loop?.assessment.margins;
  let period = roundFigureBelow(Math.min(SAMPLED_ANGLE / speedOf(run), duration / LEAST_SAMPLES));
  for (let tried = 0; controlled && tried < MOST_SHORTENINGS; tried++) {
    const { stable, margins } = sampleLoop(controlled, period, discretization);
    if (stable && marginsLost(margins, designed).length === 0) break;
    period = roundFigureBelow(period / 2);
  }
  return period;
}

function rigOf(run: Shown<Model>, scenario: Scenario): Rig {
  const { law, sampleTime: designed } = presentationOf(run);
  if (!law?.physical) {
    throw new InputError(
      run.result.status === "solved"
        ? `${run.label} closes no loop around the plant, so there is nothing to simulate.`
        : `${run.label} found no controller, so there is nothing to simulate.`,
      { hint: law ? "LQG runs a Kalman filter inside a controller." : undefined },
    );
  }
  const order = run.model.matrices.A.rows;
  if (order > MOST_SIMULATED) {
    throw new InputError(
      `The plant has ${order} states, and a simulation takes ${MOST_SIMULATED} at most.`,
      { hint: "Reduce the plant, and design for the reduced one." },
    );
  }
  const { plant, feedback } = law.physical(run.model);
  const sampleTime = designed || (scenario.sampleTime ?? suitableSampleTime(law, run, scenario));
  return {
    plant: densePlant(plant),
    law: exportedLaw(law, run, { ...scenario, sampleTime }),
    measures: feedback.measures,
    tracked: feedback.tracked ?? [],
  };
}

function isStableLoop({ plant, law, measures }: Rig, isDelayed: boolean): boolean {
  const [I, O] = [Matrix.identity(law.D.rows), Matrix.zeros(law.D.rows)];
  const delay = { A: O, B: I, C: I, D: O, sampleTime: law.sampleTime };
  const controller = isDelayed ? series(linearPartOf(law), delay) : linearPartOf(law);
  const judge = (): boolean =>
    stabilityOf(heldLoop({ plant, feedback: { controller, measures } })).stable;
  return unlessBreakdown(judge) ?? false;
}

function summaryOf(run: Shown<Model>, scenario: Scenario, { plant, law }: Rig): string {
  const isChosen = !presentationOf(run).sampleTime && scenario.sampleTime === undefined;
  const against = plant.sampleTime > 0 ? "the discrete plant" : "the continuous plant, with a hold";
  return [
    `The controller runs every ${law.sampleTime} s${isChosen ? " (chosen to suit the loop)" : ""}, ` +
      `in ${law.isSingle ? "single" : "double"} precision, against ${against}.`,
    ...(scenario.hasComputingDelay ? ["It acts one sample after it measures."] : []),
    ...(law.notes ?? []),
    ...(delayedPlant(run.model) ? ["A Padé approximant stands in for the plant's delay."] : []),
  ].join(" ");
}

function ofLimits({ plant, law }: Rig, { controls }: Trace): string[] {
  const last = controls.at(-1) ?? [];
  const stuck = law.outputs.filter((_, k) => law.limits?.[k]?.includes(last[k]));
  if (stuck.length === 0) return [];
  const isUnstable = polesOf(controlChannel(plant)).some((p) => marginOf(timeOf(plant), p) < 0);
  return [
    `At the end, ${formatList(stuck)} ${stuck.length > 1 ? "are" : "is"} still at a limit.` +
      (isUnstable
        ? " The plant is unstable, and diverges once a limited input cannot hold it."
        : ""),
  ];
}

function ofSampling(run: Shown, scenario: Scenario, rig: Rig, stable: boolean): string[] {
  const { sampleTime: designed = 0 } = presentationOf(run);
  const { plant, law, measures } = rig;
  const feedback = { controller: linearPartOf(law), measures };
  const delay = scenario.hasComputingDelay ? ", with a sample of delay" : "";
  return [
    designed > 0 &&
      (scenario.sampleTime ?? designed) !== designed &&
      `This was designed for a sample time of ${designed} s, and runs at that one.`,
    designed > 0 &&
      hasDirectLoop({ plant, feedback }) &&
      "Plant and controller both have a feedthrough. Code has to measure before it acts, which " +
        "the design did not assume, so this loop differs from the designed one.",
    !stable && `Sampled every ${law.sampleTime} s${delay}, the loop is unstable.`,
  ].filter((warning) => warning !== false);
}

/** @throws InputError if the run has no controller, or the scenario does not fit it. */
export function simulateRun(run: Shown<Model>, scenario: Scenario): SimulatedRun {
  checkScenario(scenario);
  const rig = rigOf(run, scenario);
  const stimuli = stimuliOf(scenario, scenarioSignals(run.model), rig);
  const trace = traceOf(rig, stimuli);
  const stable = isStableLoop(rig, stimuli.hasComputingDelay);
  const warnings = [
    ...stimuli.warnings,
    ...ofSampling(run, scenario, rig, stable),
    ...ofLimits(rig, trace),
    ...(trace.divergedAt === undefined
      ? []
      : [`The loop diverges, and the simulation stops at ${formatNumber(trace.divergedAt, 3)} s.`]),
  ];
  return { ...trace, rig, stable, summary: summaryOf(run, scenario, rig), warnings };
}
