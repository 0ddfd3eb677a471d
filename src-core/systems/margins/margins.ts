/**
 * Stability margins at the plant input, from the complementary sensitivity T = L(I + L)⁻¹ there.
 * Each is found on the frequency response, and then confirmed by the poles of the changed loop.
 */
import { complex, divide, modulus, subtract, type Complex } from "../../linalg/complex.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { nearestPowerOfTwo, range, reciprocals, smallest } from "../../linalg/scalars.ts";
import { edgeBetween } from "../../linalg/searches.ts";
import { FrequencyResponse, continuousPole } from "../frequency-response.ts";
import { sketchOfLoop } from "../reduction/compact.ts";
import { balanced, type StateSpace } from "../state-space.ts";
import { rootsOnGrid } from "./crossings.ts";
import { diskMarginOf, type DiskMargin, type Sweep } from "./disk-margin.ts";
import { withGains, type PerturbedLoop } from "./perturbed-loop.ts";

/** Of one input, with the other loops closed. */
export interface LoopMargins {
  /** The loop stays stable while its gain is multiplied by a factor between these two. */
  gainRange: [number, number];
  /** In degrees; infinite if the loop gain is never 1. */
  phase: number;
  /** The frequency of that margin, in rad/s. */
  crossover?: number;
  /** The longest further delay that the loop tolerates, in seconds. */
  delay?: number;
}

export interface Margins {
  loops: LoopMargins[];
  disk: DiskMargin;
}

const decibels = (gain: number): number => 20 * Math.log10(gain);

/** The least of each margin over the loops, with the gain in dB. */
export function leastMargins({ loops, disk }: Margins): {
  gainMargin: number;
  phaseMargin: number;
  diskMargin: number;
  delayMargin?: number;
} {
  const least = (margin: (each: LoopMargins) => number): number => smallest(loops.map(margin));
  return {
    gainMargin: least(({ gainRange: [low, high] }) => Math.min(-decibels(low), decibels(high))),
    phaseMargin: least(({ phase }) => phase),
    diskMargin: disk.size,
    delayMargin: loops[0].delay === undefined ? undefined : least(({ delay = Infinity }) => delay),
  };
}

/** A margin is tested this share of itself before and beyond its limit. */
const PROBE = 1e-3;
/** Where no limit was found, the gain is tested at these factors and their reciprocals. */
const FAR_GAINS = [3, 100];
const BISECTIONS = 40;
/** Rounding leaves traces of this size where T is exactly 0, 1 or real. */
const TRACE = 1e-12;
/** The gain of a loop with slow poles of its own can be critical far below the closed loop's poles. */
const LOW_OCTAVES = 20;

const degrees = (radians: number): number => (180 * radians) / Math.PI;

/**
 * How far the loop can be changed along a path before it becomes unstable.
 *
 * @param candidates The distances at which the frequency response says so.
 * @param far The distances to test if the poles confirm none of them.
 */
function limitAlong(
  loopAt: (distance: number) => PerturbedLoop,
  candidates: number[],
  far: number[],
): number {
  const sorted = candidates.toSorted((a, b) => a - b);
  const beyond = (distance: number): number => {
    const next = sorted.find((other) => other > distance * (1 + 1e-9)) ?? Infinity;
    return Math.min(distance * (1 + PROBE), (distance + next) / 2);
  };
  const limit = sorted.find((distance) => loopAt(beyond(distance)).verdict !== "stable");
  const inside = limit === undefined ? far : [limit * (1 - PROBE)];
  const isTolerated = (distance: number): boolean => loopAt(distance).verdict !== "unstable";
  const missed = inside.find((distance) => !isTolerated(distance));
  return missed === undefined
    ? (limit ?? Infinity)
    : edgeBetween(isTolerated, 0, missed, BISECTIONS);
}

/** The gain k puts a pole on the boundary where T = 1/(1 − k). */
function gainRangeOf(T: StateSpace, realValues: number[]): [number, number] {
  const logarithms = realValues
    .filter((value) => value < -TRACE || value > 1 + 100 * TRACE)
    .map((value) => Math.log1p(-1 / value));
  const [low, high] = [-1, 1].map((sign) => {
    const loopAt = (distance: number): PerturbedLoop => withGains(T, [Math.exp(sign * distance)]);
    const candidates = logarithms.map((value) => sign * value).filter((distance) => distance > 0);
    return Math.exp(sign * limitAlong(loopAt, candidates, FAR_GAINS.map(Math.log)));
  });
  return [low, high];
}

interface Crossover {
  frequency: number;
  /** The further lag in (0, 2π) that takes L to −1 there. */
  lag: number;
}

function phaseAndDelay(T: StateSpace, found: Crossover[]): Omit<LoopMargins, "gainRange"> {
  const lagging = (lag: number): PerturbedLoop =>
    withGains(T, [complex(Math.cos(lag), -Math.sin(lag))]);
  const angleOf = ({ lag }: Crossover): number => Math.min(lag, 2 * Math.PI - lag);
  const angle = limitAlong(lagging, found.map(angleOf), [Math.PI / 2]);
  // A loop gain that stays above 1 at high frequencies tolerates no delay at all.
  const isFragile = T.sampleTime === 0 && T.D.get(0, 0) >= 0.5;
  if (angle === Infinity) return { phase: Infinity, delay: isFragile ? 0 : Infinity };
  const byPoles = (): Crossover => {
    const { im } = continuousPole(lagging(angle).pole ?? complex(0), T.sampleTime);
    return { frequency: Math.abs(im), lag: im >= 0 ? angle : 2 * Math.PI - angle };
  };
  const limiting = found.find((crossover) => angleOf(crossover) === angle) ?? byPoles();
  const delayOf = ({ lag, frequency }: Crossover): number => lag / frequency;
  // Under a lag that is critical, the loop cannot be stable on both sides of it.
  const isCritical = ({ lag }: Crossover): boolean =>
    [1 - PROBE, 1 + PROBE].some((factor) => lagging(factor * lag).verdict !== "stable");
  const shorter = found.filter((other) => delayOf(other) < delayOf(limiting) && isCritical(other));
  return {
    phase: degrees(angle),
    crossover: limiting.frequency,
    delay: isFragile ? 0 : smallest([limiting, ...shorter].map(delayOf)),
  };
}

/** L = T/(1 − T) is real where T is, and has modulus 1 where Re T = 1/2. */
function loopMargins(whole: StateSpace, { response, grid, values }: Sweep, k: number): LoopMargins {
  const T = balanced(sketchOfLoop(whole, response, k));
  const at = (frequency: number): Complex => response.entryAt(frequency, k, k);
  const roots = (f: (value: Complex) => number): number[] => {
    const samples = values.map((G) => G.entry(k, k));
    const signed = samples.map((value) =>
      Math.abs(f(value)) > 0.1 * TRACE * modulus(value) ? f(value) : 0,
    );
    return rootsOnGrid((frequency) => f(at(frequency)), grid, signed);
  };
  const realAt = [0, response.highest, ...roots(({ im }) => im)];
  const crossovers = roots(({ re }) => re - 0.5).map((frequency) => {
    const L = divide(at(frequency), subtract(complex(1), at(frequency)));
    return { frequency, lag: Math.PI + Math.atan2(L.im, L.re) };
  });
  return {
    gainRange: gainRangeOf(
      T,
      realAt.map((frequency) => at(frequency).re),
    ),
    ...phaseAndDelay(T, crossovers),
  };
}

/** The same loops in units of the inputs that make each as strong in B as in C. */
function inEvenUnits(T: StateSpace): StateSpace {
  const sensed = columnNorms(T.C.adjoint());
  const units = columnNorms(T.B).map((driven, k) =>
    nearestPowerOfTwo(Math.sqrt(sensed[k] / driven)),
  );
  return {
    ...T,
    B: T.B.rescaled(undefined, units),
    C: T.C.rescaled(reciprocals(units)),
    D: T.D.rescaled(reciprocals(units), units),
  };
}

/** @param given Stable and square. */
export function marginsOf(given: StateSpace): Margins {
  const T = balanced(inEvenUnits(given));
  const response = new FrequencyResponse(T, true);
  const [, first, ...rest] = response.grid();
  const low = range(LOW_OCTAVES).map((k) => first * 2 ** (k - LOW_OCTAVES));
  const grid = [0, ...low.filter(Number.isFinite), first, ...rest];
  const sweep = { response, grid, values: grid.map((frequency) => response.at(frequency)) };
  return {
    loops: range(T.D.rows).map((k) => loopMargins(T, sweep, k)),
    disk: diskMarginOf(T, sweep),
  };
}
