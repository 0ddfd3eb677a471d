/** Step, impulse and initial-state responses, exact at the sample points. */
import { modulus, type Complex } from "../linalg/complex.ts";
import { exponential } from "../linalg/exponential.ts";
import { sideBySide } from "../linalg/low-rank.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { largest, range, smallest } from "../linalg/scalars.ts";
import { continuousPole } from "./frequency-response.ts";
import { polesOf, type StateSpace } from "./state-space.ts";

/** A unit step or impulse at the only input, or a start from a state. */
export type Stimulus = "step" | "impulse" | Matrix;

export interface Trajectory {
  times: number[];
  /** One list for each output. */
  values: number[][];
}

export interface Signal {
  times: number[];
  values: number[];
  /** Whether it has no values between the samples. */
  isSampled: boolean;
}

export interface StepFigures {
  finalValue: number;
  peak: number;
  /** In per cent of the final value; missing if the response comes back to near zero. */
  overshoot?: number;
  /**
   * From when on the response stays within 2 % of the final value. If it has no overshoot, the 2 %
   * are of its largest distance from that value.
   */
  settlingTime: number;
}

/** The time constants of the slowest pole that a simulation covers. */
const TIME_CONSTANTS = 9;
const SAMPLES_PER_STRETCH = 100;
const SAMPLES_PER_RADIAN = 8;
const LEAST_SAMPLES = 400;
const MOST_SAMPLES = 4000;
export const SETTLED = 0.02;
/** A share this small of a response is rounding. */
const ROUNDING = 1e-8;
/** A response that ends below this share of its peak is a transient, and has no overshoot. */
const LEAST_FINAL_SHARE = 0.2;
/** Samples are computed 2⁵ at a time. */
const BLOCK_DOUBLINGS = 5;
/** An unstable response is cut off at this size. */
const OVERFLOW = 1e100;

const squared = (M: Matrix): Matrix => M.times(M);

const dynamicsOf = (system: StateSpace): Complex[] =>
  polesOf(system)
    .map((pole) => continuousPole(pole, system.sampleTime))
    .filter((pole) => Number.isFinite(modulus(pole)));

/** Long enough for a stable system to settle, and for an unstable one to show it. */
export function naturalHorizon(system: StateSpace): number {
  const poles = dynamicsOf(system);
  const floor = 1e-9 * largest(poles.map(modulus));
  const growth = largest(poles.map(({ re }) => re));
  const slowest = smallest(
    poles
      .map((pole) => (-pole.re > floor ? -pole.re : 0.2 * modulus(pole)))
      .filter((rate) => rate > floor),
  );
  const horizon = growth > floor ? 4 / growth : TIME_CONSTANTS / slowest;
  return Math.max(
    horizon || (system.sampleTime > 0 ? 0 : 10),
    (system.A.rows + 10) * system.sampleTime,
  );
}

/**
 * The step doubles whenever the modes that have not yet died out allow it.
 *
 * @param fineness By how many times more samples are taken than a plot needs.
 */
export function simulate(
  system: StateSpace,
  stimulus: Stimulus,
  horizon: number,
  fineness = 1,
): Trajectory {
  const { A, B, C, D, sampleTime } = system;
  const n = A.rows;
  const poles = dynamicsOf(system);
  const end = horizon * (1 + 1e-9);
  const wantedStep = (time: number): number => {
    const fastest = largest(poles.filter(({ re }) => re * time > -TIME_CONSTANTS).map(modulus));
    const resolving = Math.min(
      horizon / LEAST_SAMPLES,
      1 / (SAMPLES_PER_RADIAN * Math.max(0, fastest)),
    );
    return (
      Math.max(
        resolving,
        Math.min(horizon / MOST_SAMPLES, time / SAMPLES_PER_STRETCH),
        1e-9 * horizon,
      ) / fineness
    );
  };
  // The input is a further state, which a step holds at 1 and a discrete impulse drops after one
  // sample.
  const held = Matrix.fromRows([[sampleTime > 0 && stimulus === "step" ? 1 : 0]]);
  const joined = Matrix.blocks([
    [A, B],
    [Matrix.zeros(1, n), held],
  ]);
  const outputs = Matrix.blocks([[C, D]]);
  const start =
    stimulus instanceof Matrix
      ? stimulus
      : B.scaled(Number(stimulus === "impulse" && sampleTime === 0));
  const input =
    stimulus === "step" ? 1 : stimulus === "impulse" && sampleTime > 0 ? 1 / sampleTime : 0;

  let x = Matrix.blocks([[start], [Matrix.fromRows([[input]])]]);
  let step = sampleTime || wantedStep(0);
  let powers = [sampleTime > 0 ? joined : exponential(joined.scaled(step))];
  const [times, blocks]: [number[], Matrix[]] = [[], []];
  let states: Matrix | undefined;
  for (let time = 0; time === 0 || (time <= end && x.norm() < OVERFLOW);) {
    // With the transition Φ, the powers Φ, Φ², Φ⁴, … turn x into the block (x, Φx, Φ²x, Φ³x, …).
    while (powers.length <= BLOCK_DOUBLINGS) powers.push(squared(powers[powers.length - 1]));
    states ??= powers.slice(0, -1).reduce((X, power) => sideBySide([X, power.times(X)]), x);
    blocks.push(outputs.times(states));
    for (const k of range(states.cols)) times.push(time + k * step);
    states = powers[BLOCK_DOUBLINGS].times(states);
    [x, time] = [states.columns(0, 1), time + states.cols * step];
    if (2 * step <= wantedStep(time)) {
      [step, powers, states] = [2 * step, powers.slice(1), undefined];
    }
  }
  const samples = sideBySide(blocks);
  const values = range(C.rows).map((k) => Array.from(samples.block(k, 0, 1, times.length).data));
  const isBeyond = (time: number, k: number): boolean =>
    time > end || values.some((line) => !(Math.abs(line[k]) < OVERFLOW));
  const beyond = times.findIndex(isBeyond);
  const count = beyond < 0 ? times.length : beyond;
  return { times: times.slice(0, count), values: values.map((line) => line.slice(0, count)) };
}

/** The steady state of a stable system under a unit step. */
export function finalValues({ A, B, C, D, sampleTime }: StateSpace): Float64Array {
  return D.minus(C.times(new LU(sampleTime > 0 ? A.shifted(-1) : A).solve(B))).data;
}

/** The extreme of the parabola through a sample and its neighbours. */
function refinedPeak(times: number[], values: number[], k: number): number {
  if (k === 0 || k === values.length - 1) return values[k];
  const [before, after] = [k - 1, k + 1].map(
    (j) => (values[j] - values[k]) / (times[j] - times[k]),
  );
  const curvature = (after - before) / (times[k + 1] - times[k - 1]);
  const slope = after - curvature * (times[k + 1] - times[k]);
  return curvature === 0 ? values[k] : values[k] - slope ** 2 / (4 * curvature);
}

/** The sample with the largest size, refined between its neighbours in continuous time. */
export function extremeOf({ times, values, isSampled }: Signal, sizes: number[]): number {
  const k = sizes.indexOf(largest(sizes));
  return isSampled ? values[k] : refinedPeak(times, values, k);
}

/** When the signal enters this band around its final value for good; infinite if it has not yet. */
export function settlingTimeOf(
  { times, values, isSampled }: Signal,
  finalValue: number,
  band: number,
): number {
  const errors = values.map((value) => Math.abs(value - finalValue));
  const last = errors.findLastIndex((error) => error > band);
  if (last < 0) return 0;
  if (last === times.length - 1) return Infinity;
  const share = isSampled ? 1 : (errors[last] - band) / (errors[last] - errors[last + 1]);
  return times[last] + share * (times[last + 1] - times[last]);
}

/** In per cent of the final value. */
export function overshootOf(signal: Signal, finalValue: number): number {
  const shares = signal.values.map((value) => value / finalValue);
  const beyond = extremeOf(signal, shares) / finalValue - 1;
  return beyond > ROUNDING ? 100 * beyond : 0;
}

export function figuresOf(signal: Signal, finalValue: number): StepFigures {
  const { values } = signal;
  const peak = extremeOf(signal, values.map(Math.abs));
  if (finalValue !== 0 && Math.abs(finalValue) >= LEAST_FINAL_SHARE * Math.abs(peak)) {
    const settlingTime = settlingTimeOf(signal, finalValue, SETTLED * Math.abs(finalValue));
    return { finalValue, peak, overshoot: overshootOf(signal, finalValue), settlingTime };
  }
  const band = SETTLED * largest(values.map((value) => Math.abs(value - finalValue)));
  return {
    finalValue: Math.abs(finalValue) <= ROUNDING * Math.abs(peak) ? 0 : finalValue,
    peak,
    settlingTime: settlingTimeOf(signal, finalValue, band),
  };
}
