/**
 * A law in its loop. At each sampling instant the steps that are due take effect, the controller
 * measures and acts, and its output is held until the next one.
 */
import { InputError } from "../base/errors.ts";
import { formatNumber } from "../base/wording.ts";
import type { StepLaw } from "../formats/write/bundle.ts";
import { RandomSource } from "../linalg/random.ts";
import { range } from "../linalg/scalars.ts";
import type { Feedback } from "../systems/loops/loop.ts";
import { hasDirectLoop } from "../systems/loops/sampled-loop.ts";
import type { DensePlant } from "../systems/plant.ts";
import { HeldPlant } from "./held-plant.ts";
import { linearPartOf } from "./step-law.ts";
import { answerOf, stateAtRest, withinLimits, type Answer } from "./stepping.ts";

export interface Change {
  place: number;
  value: number;
  time: number;
}

/** A scenario with places for its names. */
export interface Stimuli {
  duration: number;
  initial: number[];
  /** Among the outputs that are tracked. In the order of their times, as are the disturbances. */
  references: Change[];
  /** Among the disturbances w, which are followed by the inputs. */
  disturbances: Change[];
  /** Each sensor with its places among what the controller measures. */
  noises: { deviation: number; places: number[] }[];
  seed: number;
  hasComputingDelay: boolean;
}

export interface Rig extends Pick<Feedback, "measures"> {
  plant: DensePlant;
  law: StepLaw;
  /** The outputs that have a reference. */
  tracked: number[];
}

/** Each signal has a row for each time. A control acts from its time on. */
export interface Trace {
  time: number[];
  /** As they are, without the noise of their sensors. */
  outputs: number[][];
  controls: number[][];
  /** For each control, the share of the samples at which it was cut off. */
  saturation: number[];
  /** When the loop had grown beyond all meaning, and the trace ends. */
  divergedAt?: number;
}

const MOST_SAMPLES = 1e6;
/** Of multiplications, and of numbers in a trace: some seconds, and some hundred megabytes. */
const MOST_WORK = 4e9;
const MOST_RECORDED = 2e7;
/** A trace has this many points at least, and several to a sample unless it would pass the most. */
const POINTS = { least: 400, perSample: 4, most: 1e5 };
/** Times that differ by less than this share of a sample are the same. */
const SIMULTANEOUS = 1e-9;
/** Far beyond any signal, and far enough below the largest float. */
const DIVERGED = 1e30;

/** Into how many parts each sample is cut. @throws InputError if there are too many samples. */
function partsOfSample({ plant, law }: Rig, duration: number): number {
  const samples = duration / law.sampleTime;
  const work = (plant.A.rows + plant.C2.rows) * plant.A.rows + law.A.rows ** 2;
  const signals = plant.C2.rows + plant.B2.cols;
  const most = Math.floor(Math.min(MOST_SAMPLES, MOST_WORK / work, MOST_RECORDED / signals));
  if (samples > most * (1 + SIMULTANEOUS)) {
    throw new InputError(
      `${duration} s at a sample time of ${law.sampleTime} s are ${formatNumber(samples, 3)} ` +
        `samples, and the limit for this loop is ${formatNumber(most, 3)}.`,
      { subject: "duration", hint: "Simulate a shorter time, or sample more slowly." },
    );
  }
  if (plant.sampleTime > 0) return 1;
  const wanted = Math.max(POINTS.perSample, Math.ceil(POINTS.least / samples));
  return Math.max(1, Math.min(wanted, Math.floor(Math.min(most, POINTS.most) / samples)));
}

/** Makes the changes that are due, and takes them from their list. */
function takeDue(changes: Change[], time: number, values: number[]): void {
  while (changes.length > 0 && changes[0].time <= time) {
    const [{ place, value }] = changes.splice(0, 1);
    values[place] = value;
  }
}

/** What the controller does at each sampling instant. It tells which controls it had to cut off. */
function controllerOf(rig: Rig, stimuli: Stimuli, held: HeldPlant): (time: number) => boolean[] {
  const { plant, law, measures, tracked } = rig;
  const random = new RandomSource(stimuli.seed);
  const [changes, reference] = [[...stimuli.references], tracked.map(() => 0)];
  const seesOwnControl =
    measures !== "states" &&
    plant.D22.norm() > 0 &&
    !hasDirectLoop({ plant, feedback: { controller: linearPartOf(law), measures } });
  let [state, pending] = [stateAtRest(law), withinLimits(law, held.control)];
  return (time) => {
    takeDue(changes, time, reference);
    const errors = stimuli.noises.map(({ deviation }) => deviation * random.normal());
    const answer = (): Answer => {
      const measured = [
        ...(measures === "outputs" ? [] : held.state),
        ...(measures === "states" ? [] : held.outputs()),
      ];
      stimuli.noises.forEach(({ places }, k) => {
        for (const place of places) measured[place] += errors[k];
      });
      const input = law.references ? measured : measured.concat(reference);
      return answerOf(law, { state, input, reference });
    };
    // A control that does not wait for the measurement acts first, and is in it.
    if (stimuli.hasComputingDelay) held.control = pending;
    else if (seesOwnControl) held.control = answer().output;
    const { wanted, output, state: next } = answer();
    [state, pending] = [next, output];
    if (!stimuli.hasComputingDelay) held.control = output;
    return output.map((value, k) => value !== wanted[k]);
  };
}

/** @throws InputError if it would take too long. */
export function traceOf(rig: Rig, stimuli: Stimuli): Trace {
  const [{ plant, law }, { duration }] = [rig, stimuli];
  const parts = partsOfSample(rig, duration);
  const [period, stride] = [law.sampleTime, law.sampleTime / parts];
  const slack = SIMULTANEOUS * Math.min(stride, duration);
  const timeAt = (point: number): number =>
    Math.floor(point / parts) * period + (point % parts) * stride;
  const held = new HeldPlant(plant, stimuli.initial);
  const control = controllerOf(rig, stimuli, held);
  const changes = [...stimuli.disturbances];
  const trace: Omit<Trace, "saturation"> = { time: [], outputs: [], controls: [] };
  let [samples, cuts] = [0, range(plant.B2.cols).fill(0)];
  let [time, point, isOnGrid] = [0, 0, true];
  for (;;) {
    takeDue(changes, time + slack, held.disturbances);
    if (isOnGrid && point % parts === 0) {
      const isCut = control(time + slack);
      [samples, cuts] = [samples + 1, cuts.map((count, k) => count + Number(isCut[k]))];
    }
    const outputs = held.outputs();
    const isBounded = (value: number): boolean => Math.abs(value) < DIVERGED;
    if (![held.state, held.control, outputs].every((values) => values.every(isBounded))) {
      trace.divergedAt = time;
      break;
    }
    trace.time.push(time);
    trace.outputs.push(outputs);
    trace.controls.push(held.control);
    const next = timeAt(point + 1);
    if (time >= duration - slack || (plant.sampleTime > 0 && next > duration + slack)) break;
    const stop = plant.sampleTime > 0 ? next : Math.min(duration, changes[0]?.time ?? Infinity);
    const reachesGrid = stop >= next - slack;
    const until = reachesGrid ? next : stop;
    held.advance(isOnGrid && reachesGrid ? stride : until - time);
    [time, point, isOnGrid] = [until, point + Number(reachesGrid), reachesGrid];
  }
  return { ...trace, saturation: cuts.map((count) => count / samples) };
}
