import type { Monitor } from "../../base/monitor.ts";
import { failure, type Unsolved } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import { bracket, type Probe } from "./gamma-bracket.ts";

/** As logarithms: from a blind guess, and from the least γ of the last position of a slider. */
const [FIRST_STRIDE, NEAR_STRIDE] = [Math.LN10 / 2, 0.03];
/** Where rounding leaves some γ undecided, more digits than this are not worth their cost. */
const DOUBTFUL_ACCURACY = 1e-3;
/** The tightest bracket that is confirmed. Nearer to the least γ, X is too ill conditioned. */
const TIGHTEST = 1e-8;
/** A least γ that is known no better than this is only an upper bound. */
const USEFUL_ACCURACY = 0.01;

export interface GammaTests {
  /** Quick, and wrong at times. */
  probe(gamma: number): Probe;
  /** None if γ is feasible, "no-solution" if it is not, and a failure if that stays open. */
  obstacleAt(gamma: number): Unsolved | undefined;
}

export interface LeastGamma {
  /** It has been shown to be feasible, to within the accuracy. 0 if every γ is. */
  value: number;
  /** The share of the value below it at which γ has been shown to be too small; at most 1. */
  accuracy: number;
}

/**
 * The least feasible γ. The quick test finds it, and the careful one confirms it from both sides.
 * Where they disagree, the search goes on with the careful one.
 *
 * @param accuracy The relative width of the final bracket.
 */
export function searchLeastGamma(
  { probe, obstacleAt }: GammaTests,
  guess: number,
  accuracy: number,
  monitor: Monitor,
): LeastGamma {
  monitor.begin("Search for the least γ", "relative width of the bracket");
  const record = (width: number): void => monitor.record(width);
  const [below, rough] = bracket(probe, guess, FIRST_STRIDE, () => accuracy, record);
  if (below === 0) return { value: 0, accuracy: 0 };

  const verdicts = new Map<number, "feasible" | "no-solution" | "failed">();
  const verdictAt = (gamma: number): string => {
    if (!verdicts.has(gamma)) verdicts.set(gamma, obstacleAt(gamma)?.refusal.status ?? "feasible");
    return String(verdicts.get(gamma));
  };
  const width = Math.max(TIGHTEST, 3 * accuracy);
  const wanted = (): number =>
    Math.max(width, [...verdicts.values()].includes("failed") ? DOUBTFUL_ACCURACY : 0);
  const [start, stride] = rough < Infinity ? [rough * (1 + width / 3), width] : [guess, 1];
  const [low, high] = bracket(
    (gamma) => ({ passes: verdictAt(gamma) === "feasible" }),
    start,
    stride,
    wanted,
  );
  if (high === Infinity) {
    throw failure(
      "inaccurate",
      "Rounding leaves open which γ can be reached: none could be confirmed.",
      "The plant may need extreme gains. Raise the weight of the control, or the sensor noise.",
    );
  }
  const [tooSmall] =
    low === 0 || verdictAt(low) === "no-solution"
      ? [low]
      : bracket(
          (gamma) => ({ passes: verdictAt(gamma) !== "no-solution" }),
          low,
          width,
          () => 0.003,
        );
  const confirmed = 1 - tooSmall / high;
  const isRoughRight =
    rough > tooSmall && rough < high && confirmed <= Math.max(DOUBTFUL_ACCURACY, 2 * width);
  return { value: isRoughRight ? rough : high, accuracy: confirmed };
}

/**
 * By the quick test alone.
 *
 * @param near The least γ of a problem that differs little, if there is one.
 * @throws Unsolved if no γ passes.
 */
export function roughLeastGamma(
  { probe }: GammaTests,
  near: number | undefined,
  accuracy: number,
): number {
  const [below, least] = bracket(
    probe,
    near || 1,
    near ? NEAR_STRIDE : FIRST_STRIDE,
    () => accuracy,
  );
  if (least === Infinity) throw failure("inaccurate", "No γ seems to be feasible.");
  return below === 0 ? 0 : least;
}

export const digitsOf = (accuracy: number): number =>
  Math.max(1, Math.min(8, Math.round(-Math.log10(accuracy))));

/** The keys of a result. A bound is not reported as the least γ. */
export function leastGammaKeys({ value, accuracy }: LeastGamma): {
  gammaOptimal?: number;
  gammaAccuracy?: number;
} {
  return accuracy <= USEFUL_ACCURACY ? { gammaOptimal: value, gammaAccuracy: accuracy } : {};
}

export function describeLeastGamma(least: LeastGamma): string {
  const { value, accuracy } = least;
  if (accuracy <= USEFUL_ACCURACY) {
    return `The least γ that works is ${formatNumber(value, digitsOf(accuracy))}.`;
  }
  const lower = accuracy < 1 ? `between ${formatNumber(value * (1 - accuracy), 3)} and` : "below";
  return `Rounding leaves the least γ open: it lies ${lower} ${formatNumber(value, 3)}.`;
}
