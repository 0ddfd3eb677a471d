/** A continuous controller as it will run: sampled, and driving the true plant through a hold. */
import { unlessBreakdown } from "../../base/errors.ts";
import { formatNumber } from "../../base/wording.ts";
import { modulus } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest, smallest } from "../../linalg/scalars.ts";
import { isStable } from "../../linalg/stability.ts";
import type { Margins } from "../margins/margins.ts";
import { discretizePlant, type DensePlant } from "../plant.ts";
import { compact } from "../reduction/compact.ts";
import { discretize, type Discretization } from "../sampling.ts";
import { polesOf, staticGain, subsystem, type StateSpace } from "../state-space.ts";
import { marginsIn, realizationOf, stabilityOf, type Assessment } from "./assessment.ts";
import { closeLoop, type Feedback, type Loop } from "./loop.ts";

export interface ControlledPlant {
  plant: DensePlant;
  feedback: Feedback;
}

export interface SampledLoop {
  sampleTime: number;
  /** Of the controller's own dynamics, if it has any and was not designed in discrete time. */
  discretization?: Discretization;
  stable: boolean;
  spectralRadius: number;
  margins?: Margins;
}

/** Sample times are tried in steps of this factor, since aliasing can make a gap among them. */
const SCAN_FACTOR = 1.25;
const MOST_SCANNED = 120;
const BISECTIONS = 10;
/** A sampled loop that keeps less than this share of a margin is much worse. */
const MUCH_WORSE = 0.6;

/** The loop of a gain on many states, as a small plant whose output is the control. */
export function openedLoop(
  loop: Loop,
  smaller: (T: StateSpace) => StateSpace = compact,
): ControlledPlant {
  const whole = compact(realizationOf(loop).system);
  const { A, B, C, D } = smaller(subsystem(whole, loop.controls, loop.injections));
  const channels = { B1: B, B2: B, C1: C, C2: C, D11: D, D12: D, D21: D, D22: D };
  return {
    plant: { A: A.minus(B.times(C)), ...channels, sampleTime: 0 },
    feedback: { controller: staticGain(Matrix.identity(B.cols), 0), measures: "outputs" },
  };
}

/** Whether the control passes through the plant and the controller back to itself within a sample. */
export function hasDirectLoop({ plant, feedback }: ControlledPlant): boolean {
  const { controller, measures } = feedback;
  if (measures === "states") return false;
  const first = measures === "outputs" ? 0 : plant.A.rows;
  return controller.D.columns(first, plant.C2.rows).times(plant.D22).norm() !== 0;
}

/**
 * A controller with a feedthrough has to measure before it acts, and so sees the plant's own
 * feedthrough from the control of the step before. That control is a further state.
 */
function measuredBeforeActing({ plant, feedback }: ControlledPlant): ControlledPlant {
  const { A, B1, B2, C1, C2, D22 } = plant;
  const { controller, measures } = feedback;
  const [n, m] = [A.rows, B2.cols];
  if (!hasDirectLoop({ plant, feedback })) return { plant, feedback };
  const first = measures === "outputs" ? 0 : n;
  const unseen = (M: Matrix): Matrix =>
    first === 0
      ? M
      : Matrix.blocks([[M.columns(0, n), Matrix.zeros(M.rows, m), M.columns(n, M.cols - n)]]);
  return {
    plant: {
      ...plant,
      A: Matrix.blocks([[A, Matrix.zeros(n, m)], [Matrix.zeros(m, n + m)]]),
      B1: Matrix.blocks([[B1], [Matrix.zeros(m, B1.cols)]]),
      B2: Matrix.blocks([[B2], [Matrix.identity(m)]]),
      C1: Matrix.blocks([[C1, Matrix.zeros(C1.rows, m)]]),
      C2: Matrix.blocks([[C2, D22]]),
      D22: D22.scaled(0),
    },
    feedback: {
      measures,
      controller: { ...controller, B: unseen(controller.B), D: unseen(controller.D) },
    },
  };
}

/** The loop of a discrete controller, whose output is held if the plant is continuous. */
export function heldLoop({ plant, feedback }: ControlledPlant): Loop {
  const { sampleTime } = feedback.controller;
  const held = measuredBeforeActing({
    plant: plant.sampleTime > 0 ? plant : discretizePlant(plant, sampleTime, "zoh"),
    feedback,
  });
  return closeLoop(held.plant, held.feedback);
}

function sampled(
  { plant, feedback }: ControlledPlant,
  sampleTime: number,
  rule: Discretization,
): Loop {
  const controller = discretize(feedback.controller, sampleTime, rule);
  return heldLoop({ plant, feedback: { ...feedback, controller } });
}

export function judgeSampled(loop: Loop): SampledLoop {
  const { stable, poles } = stabilityOf(loop);
  return {
    sampleTime: loop.system.sampleTime,
    stable,
    spectralRadius: largest(poles.map(modulus)),
    margins: stable ? marginsIn(compact(realizationOf(loop).system), loop) : undefined,
  };
}

export function sampleLoop(
  controlled: ControlledPlant,
  sampleTime: number,
  rule: Discretization,
): SampledLoop {
  const discretization = controlled.feedback.controller.A.rows > 0 ? rule : undefined;
  const judged = unlessBreakdown(() => judgeSampled(sampled(controlled, sampleTime, rule)));
  return { sampleTime, stable: false, spectralRadius: Infinity, ...judged, discretization };
}

function roundedDown(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((unit * Math.floor(value / unit)).toPrecision(3));
}

/**
 * The sample time, to three digits, up to which a condition holds. It is 0 if none is found, and
 * infinite if the condition still holds at `end`.
 */
export function longestWorking(
  works: (sampleTime: number) => boolean,
  start: number,
  end: number,
): number {
  let good = start;
  for (let step = 0; !works(good); step++, good /= 2) if (step > 50) return 0;
  for (let step = 0; works(SCAN_FACTOR * good); step++) {
    good *= SCAN_FACTOR;
    if (good > end || step > MOST_SCANNED) return Infinity;
  }
  let bad = SCAN_FACTOR * good;
  for (let step = 0; step < BISECTIONS && roundedDown(good) < roundedDown(bad); step++) {
    const middle = (good + bad) / 2;
    [good, bad] = works(middle) ? [middle, bad] : [good, middle];
  }
  return roundedDown(good);
}

/** The plant without w and z, which have no part in the stability of its loop. */
const withoutPerformance = (plant: DensePlant): DensePlant => ({
  ...plant,
  B1: plant.B1.columns(0, 0),
  C1: plant.C1.pickRows([]),
  D11: Matrix.zeros(0),
  D12: plant.D12.pickRows([]),
  D21: plant.D21.columns(0, 0),
});

/**
 * The longest sample time up to which the loop stays stable.
 *
 * @param failing A sample time at which it is known not to be.
 */
export function longestSampleTime(
  controlled: ControlledPlant,
  rule: Discretization,
  { poles, margins }: Pick<Assessment, "poles" | "margins">,
  failing = Infinity,
): number {
  const bare = { ...controlled, plant: withoutPerformance(controlled.plant) };
  const isStableAt = (sampleTime: number, judge: (loop: Loop) => boolean): boolean =>
    sampleTime < failing &&
    (unlessBreakdown(() => judge(sampled(bare, sampleTime, rule))) ?? false);
  const quickly = (sampleTime: number): boolean =>
    isStableAt(sampleTime, ({ system }) => isStable("discrete", polesOf(system)));
  const surely = (sampleTime: number): boolean =>
    isStableAt(sampleTime, (loop) => stabilityOf(loop).stable);
  // A hold acts like a delay of half a sample, so the limit is near twice the delay margin.
  const delay = smallest(margins?.loops.map((loop) => loop.delay || Infinity) ?? []);
  const start = delay < Infinity ? delay / 4 : 0.5 / largest(poles.map(modulus));
  const end = failing < Infinity ? failing : 20 / smallest(poles.map(({ re }) => -re));
  const found = longestWorking(quickly, start, end);
  return found === Infinity || (found > 0 && surely(found))
    ? found
    : longestWorking(surely, start, end);
}

export function describeLongest(sampleTime: number): string {
  if (sampleTime === Infinity) return "The loop stayed stable at every sample time that was tried.";
  if (sampleTime === 0) return "No sample time was found at which the loop is stable.";
  return `The longest sample time that keeps the loop stable is ${formatNumber(sampleTime, 3)} s.`;
}

/** A warning, if sampling has cost much of the margins. */
export function marginsLost(sampledLoop?: Margins, continuous?: Margins): string[] {
  if (!sampledLoop || !continuous) return [];
  const phaseOf = ({ loops }: Margins): number => smallest(loops.map(({ phase }) => phase));
  const diskOf = ({ disk }: Margins): number => disk.size;
  const losses = (
    [
      ["the phase margin", phaseOf, "°", 60],
      ["the disk margin", diskOf, "", 1],
    ] as const
  ).flatMap(([name, of, unit, ample]) => {
    const [before, after] = [continuous, sampledLoop].map(of);
    const text = (value: number): string => `${formatNumber(value, 2)}${unit}`;
    return after < MUCH_WORSE * Math.min(before, ample)
      ? `${name} falls ${before < Infinity ? `from ${text(before)} ` : ""}to ${text(after)}`
      : [];
  });
  return losses.length > 0
    ? [`Sampling makes the margins much worse: ${losses.join(", and ")}. Sample faster.`]
    : [];
}
