/**
 * The outer loops of the H2 and H∞ designs: over the regularization and over γ, with a check of
 * each controller.
 */
import type { OptionValues } from "../../base/options.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import {
  describeLeastGamma,
  leastGammaKeys,
  roughLeastGamma,
  searchLeastGamma,
  type GammaTests,
  type LeastGamma,
} from "../../equations/riccati/gamma-search.ts";
import { LEAST_GAMMA_HINT } from "../../equations/riccati/hinf-equation.ts";
import { modulus } from "../../linalg/complex.ts";
import { largest } from "../../linalg/scalars.ts";
import { stabilityMargin } from "../../linalg/stability.ts";
import {
  MOST_UNCERTAIN,
  peakOf,
  realizationOf,
  stabilityOf,
  unmeasurable,
} from "../../systems/loops/assessment.ts";
import { closeLoop, type Feedback, type Loop } from "../../systems/loops/loop.ts";
import type { DensePlant } from "../../systems/plant.ts";
import { subsystem, timeOf, type StateSpace } from "../../systems/state-space.ts";
import type { Brief, Synthesis } from "../design.ts";
import { REGULARIZATION_LADDER, type Regularized } from "./regularization.ts";

/** A smaller regularization has to improve the norm by this share to be worth its higher gains. */
const WORTHWHILE = 0.01;
const TELLING_SIZE = 1e-3;
/** A regularization is too small if it makes the fastest pole this many times the slowest decay. */
const MAX_STIFFNESS = 1e11;
const SEARCH_ACCURACY = 1e-6;
/** Times the margin is widened when rounding spoils a controller near the least γ. */
const BACK_OFFS = 4;

/**
 * From w to z of the original plant, with the relative error of its response.
 *
 * @throws Unsolved if the loop is unstable.
 */
export function performanceOf(
  plant: DensePlant,
  feedback: Feedback,
  isRegular: boolean,
): { system: StateSpace; error: number; loop: Loop } {
  const loop = closeLoop(plant, feedback);
  const { stable, poles } = stabilityOf(loop);
  const stiffness = largest(poles.map(modulus)) / stabilityMargin(timeOf(plant), poles);
  if (stable && (isRegular || stiffness < MAX_STIFFNESS)) {
    const { system, error } = realizationOf(loop);
    if (error > MOST_UNCERTAIN) throw unmeasurable();
    return { system: subsystem(system, loop.regulated, loop.disturbances), error, loop };
  }
  throw failure(
    "not-stabilizing",
    "Rounding spoils the controller: its closed loop is not clearly stable.",
    "Raise γ or the regularization.",
  );
}

/** @throws Unsolved unless the loop is stable, and its norm is below γ beyond its own error. */
export function requireNormBelow(
  gamma: number,
  plant: DensePlant,
  feedback: Feedback,
  isRegular: boolean,
): void {
  const { loop, error } = performanceOf(plant, feedback, isRegular);
  const { norm } = peakOf(loop);
  if (norm * (1 + error) <= gamma) return;
  throw failure(
    "inaccurate",
    norm > gamma
      ? `Rounding spoils the controller: its closed loop has the norm ${formatNumber(norm, 8)}, above γ.`
      : "Rounding leaves open whether the closed loop's norm is below γ.",
    "Raise γ a little.",
  );
}

/**
 * Designs on ever less regularized plants, until the cost stops falling.
 *
 * @param costOf What is to be small. Without it, the first design that works is taken.
 */
export function overRegularizations(
  { options, monitor, glance }: Brief,
  regularized: (size: number) => Regularized,
  designOn: (plant: DensePlant, isRegular: boolean) => Synthesis,
  costOf?: (synthesis: Synthesis) => number,
): Synthesis {
  const sizes =
    typeof options.regularization === "number" ? [options.regularization] : REGULARIZATION_LADDER;
  let best: { synthesis: Synthesis; cost: number; size: number } | undefined;
  const refusals: Unsolved[] = [];
  for (const size of sizes) {
    const { plant, additions } = regularized(size);
    if (additions.length === 0) return designOn(plant, true);
    const found = attempt(() => {
      const synthesis = { ...designOn(plant, false), regularization: additions.join(" ") };
      return { synthesis, cost: costOf?.(synthesis) ?? 0, size };
    });
    if (found instanceof Unsolved) {
      if (found.refusal.reason === "not-stabilizable") throw found;
      refusals.push(found);
    } else if (!best || found.cost < (1 - WORTHWHILE) * best.cost) best = found;
    // A large regularization can make every controller useless, which looks like convergence too.
    if (best && (!costOf || glance || (best.size > size && size <= TELLING_SIZE))) break;
  }
  if (best) {
    monitor.chosen.regularization = best.size;
    return best.synthesis;
  }
  // The regularized problem is the harder one, so its infeasibility proves nothing of the original.
  const { message } =
    refusals.findLast(({ refusal }) => refusal.status === "no-solution") ?? refusals[0];
  throw failure(
    "not-converged",
    `The plant is singular, and no regularization of it gave a controller. ${message}`,
    "Set gamma=optimal to see what can be reached.",
  );
}

/** An H∞ problem of one plant, at any γ. */
export interface GammaProblem extends GammaTests {
  /**
   * @param isRough Whether the Riccati solutions go unrefined, since only the loop will be judged.
   * @throws Unsolved if γ is out of reach, or may be.
   */
  designAt(gamma: number, isRough?: boolean): Synthesis & { feedback: Feedback };
}

/** The least γ is found to a tenth of the margin, and the norm is left to the full design to measure. */
function glanceFor(
  problem: GammaProblem,
  options: OptionValues,
  before: number | undefined,
): Synthesis {
  const margin = Number(options.gammaMargin);
  const gamma =
    typeof options.gamma === "number"
      ? options.gamma
      : (1 + margin) * roughLeastGamma(problem, before && before / (1 + margin), margin / 10) || 1;
  const { feedback: _, ...synthesis } = problem.designAt(gamma, true);
  return { ...synthesis, gamma };
}

export function designForGamma(
  { options, monitor, glance }: Brief,
  original: DensePlant,
  problem: GammaProblem,
  isRegular: boolean,
): Synthesis {
  const checked = (gamma: number): Synthesis => {
    const { feedback, ...synthesis } = problem.designAt(gamma);
    requireNormBelow(gamma, original, feedback, isRegular);
    return { ...synthesis, gamma };
  };
  if (glance) return glanceFor(problem, options, glance.gamma);
  const least = (log: typeof monitor): LeastGamma =>
    searchLeastGamma(
      problem,
      typeof options.gamma === "number" ? options.gamma : 1,
      SEARCH_ACCURACY,
      log,
    );

  if (typeof options.gamma === "number") {
    const found = attempt(() => checked(Number(options.gamma)));
    if (!(found instanceof Unsolved)) return found;
    if (!isRegular || found.refusal.status !== "no-solution") throw found;
    const bound = attempt(() => least(monitor.aside()));
    if (bound instanceof Unsolved) throw found;
    const message = `${found.message} ${describeLeastGamma(bound)}`;
    throw new Unsolved({ ...found.refusal, message, hint: LEAST_GAMMA_HINT });
  }
  const bound = least(monitor);
  // For a singular plant the figure is an upper bound in any case, and is documented as one.
  const keys = isRegular
    ? leastGammaKeys(bound)
    : { gammaOptimal: bound.value, ...leastGammaKeys(bound) };
  const remarks = keys.gammaOptimal === undefined ? [describeLeastGamma(bound)] : [];
  for (let round = 0; ; round++) {
    const found = attempt(() =>
      checked(bound.value * (1 + Number(options.gammaMargin) * 3 ** round) || 1),
    );
    if (!(found instanceof Unsolved)) return { ...found, ...keys, remarks };
    if (round < BACK_OFFS) continue;
    throw failure(
      "inaccurate",
      `${found.message} ${describeLeastGamma(bound)}`,
      "Raise gammaMargin.",
    );
  }
}

export const gammaCost = ({ options }: Brief): ((synthesis: Synthesis) => number) | undefined =>
  options.gamma === "optimal" ? ({ gamma }) => gamma ?? Infinity : undefined;
