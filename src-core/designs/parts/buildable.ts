/** Controllers that can be built: an H∞ or H2 design within bounds on its margin and its poles. */
import type { Option, OptionTable, OptionValues } from "../../base/options.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { formatList, formatNumber } from "../../base/wording.ts";
import { largest } from "../../linalg/scalars.ts";
import { hinfNorm } from "../../systems/norms.ts";
import type { DensePlant } from "../../systems/plant.ts";
import type { Brief, Synthesis } from "../design.ts";
import { searchWithinBounds, type Synthesize } from "./bounded-search.ts";
import { cautiousPlants, speedsOf } from "./cautious-plant.ts";
import { Contest, type Bounds, type Entry } from "./contest.ts";
import { fastestPole } from "./fast-poles.ts";

/** For a state feedback, which has no poles. */
export const MARGIN_BOUND: Option = {
  description: "The least disk margin at the plant input; auto aims at 0.1",
  default: "off",
  range: { above: 0, below: 2 },
  words: ["off", "auto"],
};

export const BUILD_BOUNDS: OptionTable = {
  minDiskMargin: { ...MARGIN_BOUND, suggested: "auto" },
  maxPole: {
    description: "The controller's fastest pole in rad/s; auto aims at 100 times the plant's",
    default: "off",
    suggested: "auto",
    range: { above: 0 },
    words: ["off", "auto"],
  },
};

/** As multiples of the plant's fastest pole: the automatic bound, and what is warned of. */
const [FAST, FAR_TOO_FAST] = [100, 1000];
/** It allows a change of gain of 10 %, or of phase of 6°. */
const USUAL_MARGIN = 0.1;
/** Above this order, a search takes too long to be started unasked. */
const AUTOMATIC_ORDER = 100;
const HUGE_GAIN = 1e6;
/** A cost within this factor of that without bounds is not worth searching on from. */
const AS_GOOD = 1.02;
/** γ lies this share above the measured norm, so that a second measurement stays below it. */
const CLEARANCE = 1e-6;

export const hasBounds = ({ minDiskMargin = "off", maxPole = "off" }: OptionValues): boolean =>
  minDiskMargin !== "off" || maxPole !== "off";

/** In rad/s. A plant of integrators has no pace of its own, so it is at least 1. */
const paceOf = (plant: DensePlant): number => largest([1, ...speedsOf(plant)]);

/** The bounds that the user gave as numbers. */
const givenBounds = ({ minDiskMargin, maxPole }: OptionValues): Bounds => ({
  minDiskMargin: typeof minDiskMargin === "number" ? minDiskMargin : 0,
  maxPole: typeof maxPole === "number" ? maxPole : Infinity,
});

/** The same with the automatic ones. A discrete controller runs at its rate, whatever its poles. */
function wantedBounds(options: OptionValues, plant: DensePlant): Bounds {
  const bounds = givenBounds(options);
  if (plant.A.rows > AUTOMATIC_ORDER) return bounds;
  if (options.minDiskMargin === "auto") bounds.minDiskMargin = USUAL_MARGIN;
  if (options.maxPole === "auto" && plant.sampleTime === 0) {
    bounds.maxPole = Number((FAST * paceOf(plant)).toPrecision(3));
  }
  return bounds;
}

function recordAutomatic({ options, monitor }: Brief, { minDiskMargin, maxPole }: Bounds): void {
  if (options.minDiskMargin === "auto") monitor.chosen.minDiskMargin = minDiskMargin || "off";
  if (options.maxPole === "auto") monitor.chosen.maxPole = maxPole < Infinity ? maxPole : "off";
}

function withWarningOfExtremes(synthesis: Synthesis, plant: DensePlant): Synthesis {
  const { controller, remarks = [] } = synthesis;
  if (!controller) return synthesis;
  const { B, C, D, sampleTime } = controller;
  const gain = largest([B, C, D].map(({ data }) => largest(data.map(Math.abs))));
  const pole = sampleTime > 0 ? 0 : fastestPole(controller);
  const extremes = [
    ...(gain > HUGE_GAIN ? [`gains of up to ${formatNumber(gain, 2)}`] : []),
    ...(pole > FAR_TOO_FAST * paceOf(plant)
      ? [`a pole at ${formatNumber(pole, 2)} rad/s, far beyond the plant's`]
      : []),
  ];
  if (extremes.length === 0) return synthesis;
  const warning =
    `The controller may be hard to build: it has ${formatList(extremes)}. ` +
    "Set maxPole and minDiskMargin for the best one that is found within such bounds.";
  return { ...synthesis, remarks: [...remarks, warning] };
}

/** The figures that are bounded, in words. */
function describe(bounds: Bounds, { diskMargin, fastestPole: pole }: Entry): string {
  return formatList([
    ...(bounds.minDiskMargin > 0 ? [`a disk margin of ${formatNumber(diskMargin, 3)}`] : []),
    ...(bounds.maxPole < Infinity ? [`poles up to ${formatNumber(pole, 3)} rad/s`] : []),
  ]);
}

function describeBounds({ minDiskMargin, maxPole }: Bounds): string {
  return formatList([
    ...(minDiskMargin > 0 ? [`minDiskMargin = ${formatNumber(minDiskMargin)}`] : []),
    ...(maxPole < Infinity ? [`maxPole = ${formatNumber(maxPole)}`] : []),
  ]);
}

function describeCost(bounds: Bounds, norm: string, best: Entry, free?: Entry): string {
  const within = `Within ${describeBounds(bounds)}, the ${norm} is ${formatNumber(best.cost, 4)}`;
  if (!free) return `${within}. Without bounds, no controller was found to compare it with.`;
  const ratio = best.cost / free.cost;
  const price =
    ratio <= 1
      ? "no more than"
      : ratio < 2
        ? `${formatNumber(100 * (ratio - 1), 2)} % above`
        : ratio < Infinity
          ? `${formatNumber(ratio, 3)} times`
          : "against";
  return (
    `${within}, ${price} the ${formatNumber(free.cost, 4)} of the design without bounds, ` +
    `which has ${describe(bounds, free)}.`
  );
}

/** The search is local, so a refusal proves nothing. */
function refusal(bounds: Bounds, norm: string, { best, nearest }: Contest): Unsolved {
  const none = `No controller was found within ${describeBounds(bounds)}`;
  if (best) {
    return failure(
      "not-converged",
      `${none} that meets γ. The least ${norm} found within the bounds is ${formatNumber(best.cost, 4)}.`,
      "Raise γ, set gamma=optimal, or loosen the bounds.",
    );
  }
  return failure(
    "not-converged",
    nearest
      ? `${none}. The nearest has ${describe(bounds, nearest)}, at an ${norm} of ${formatNumber(nearest.cost, 4)}.`
      : `${none}: none gave a loop that is stable and can be measured.`,
    "Loosen the bounds. Unstable poles limit both, the more so near zeros in the right half-plane.",
  );
}

/** @param unbounded The design without bounds, unless rounding has spoilt it. */
function bestWithin(
  brief: Brief,
  { plant, synthesize }: { plant: DensePlant; synthesize: Synthesize },
  bounds: Bounds,
  unbounded?: Synthesis,
): Synthesis {
  const { gamma } = brief.options;
  const isHinf = "gamma" in brief.options;
  const norm = isHinf ? "H∞ norm" : "H2 norm";
  const contest = new Contest(plant, bounds, isHinf ? "hinf" : "h2");
  const free = unbounded && contest.enter(unbounded);
  if (free?.shortfall === 0) return free.synthesis;

  if (unbounded) contest.enterVariants(unbounded);
  const isGiven = typeof gamma === "number";
  const goal = isGiven ? gamma : AS_GOOD * (unbounded?.gamma ?? free?.cost ?? 0);
  const cautious = cautiousPlants(plant, {
    norm: free ? hinfNorm(free.performance).norm : 0,
    bandwidth: bounds.maxPole < Infinity ? bounds.maxPole : FAST * paceOf(plant),
    weighsDisk: isHinf,
  });
  const freeGamma = isGiven ? undefined : unbounded?.gamma;
  searchWithinBounds(brief, { plant, synthesize, cautious, freeGamma, goal }, contest);

  const { best } = contest;
  if (!best || (isGiven && best.cost > gamma)) {
    throw refusal(bounds, norm, contest);
  }
  // Of a singular plant the least γ is only an upper bound, which this controller may improve on.
  const least = unbounded?.gammaOptimal;
  return {
    ...best.synthesis,
    gamma: isGiven ? gamma : isHinf ? best.cost * (1 + CLEARANCE) || 1 : undefined,
    gammaOptimal: least && unbounded.regularization ? Math.min(least, best.cost) : least,
    gammaAccuracy: unbounded?.gammaAccuracy,
    regularization: undefined,
    remarks: [describeCost(bounds, norm, best, free)],
  };
}

/**
 * The controller with the least norm from w to z that is found within the options `minDiskMargin`
 * and `maxPole`. The norm is H∞ if the options have a `gamma`, and H2 otherwise. A numeric `gamma`
 * has to be met too, and ends the search once it is. An automatic bound is an aim: if no
 * controller is found within it, it is dropped with a warning.
 *
 * The design without bounds is kept if it meets them. Otherwise `synthesize` is called on more
 * cautious plants, and each controller is measured on the loop of the given one.
 *
 * @param plant Any generalized plant, continuous or discrete. The margin is that at its input u.
 * @param synthesize Gives a `controller`, or else a state feedback K.
 * @throws Unsolved with how near the search came, or with the proof that even no bounds help.
 */
export function withinBounds(brief: Brief, plant: DensePlant, synthesize: Synthesize): Synthesis {
  const found = attempt(() => synthesize(brief, plant));
  if (found instanceof Unsolved && found.refusal.status === "no-solution") throw found;
  const unbounded = found instanceof Unsolved ? undefined : found;
  const within = (bounds: Bounds): Synthesis => {
    recordAutomatic(brief, bounds);
    const isFree = bounds.minDiskMargin === 0 && bounds.maxPole === Infinity;
    const synthesis = isFree ? found : bestWithin(brief, { plant, synthesize }, bounds, unbounded);
    if (synthesis instanceof Unsolved) throw synthesis;
    return bounds.maxPole < Infinity ? synthesis : withWarningOfExtremes(synthesis, plant);
  };
  const [given, wanted] = [givenBounds(brief.options), wantedBounds(brief.options, plant)];
  if (given.minDiskMargin === wanted.minDiskMargin && given.maxPole === wanted.maxPole) {
    return within(given);
  }
  const first = attempt(() => within(wanted));
  if (!(first instanceof Unsolved)) return first;
  const { remarks = [], ...second } = within(given);
  return {
    ...second,
    remarks: [`${first.message} What was automatic has been turned off.`, ...remarks],
  };
}
