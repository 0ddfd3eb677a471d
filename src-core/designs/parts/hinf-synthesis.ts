/**
 * The central H∞ controller, from two Riccati equations and their coupling condition. A discrete
 * plant is designed for on its bilinear image, which has the same least γ.
 */
import { Unsolved, attempt } from "../../base/refusal.ts";
import { feedback, sum } from "../../systems/connections.ts";
import type { DensePlant } from "../../systems/plant.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import type { Brief, Synthesis } from "../design.ts";
import { clearedPlant, fromImage, imageOf, onImage } from "./bilinear-image.ts";
import { regularize } from "./regularization.ts";
import { ringingPole, withRingingRemark, withoutRinging } from "./ringing.ts";
import { forOutputFeedback, refinedOrRough } from "./robust.ts";
import {
  designForGamma,
  gammaCost,
  overRegularizations,
  requireNormBelow,
  type GammaProblem,
} from "./search.ts";
import { OutputFeedback } from "./two-riccati.ts";

/** This near to the least γ, a pole that goes to z = −1 can be removed at next to no cost. */
const NEAR_OPTIMUM = [1e-5, 1e-7];

/** @param restore Makes the controller that is handed back from that of this plant. */
function continuousProblem(
  plant: DensePlant,
  restore = (controller: StateSpace): StateSpace => controller,
): GammaProblem {
  const problem = new OutputFeedback(plant);
  const designAt: GammaProblem["designAt"] = (gamma, isRough) => {
    const { X, Y, certificates } = refinedOrRough(
      () => problem.solutions(gamma),
      () => {
        const rough = problem.probe(gamma).solutions;
        return rough && { ...rough, certificates: [] };
      },
      isRough,
    );
    const controller = restore(problem.controller(X, Y, gamma));
    return {
      matrices: {},
      controller,
      solves: certificates,
      feedback: { controller, measures: "outputs" },
    };
  };
  return { probe: problem.probe, obstacleAt: problem.obstacleAt, designAt };
}

function discreteProblem(plant: DensePlant): GammaProblem {
  const { cleared, gain } = clearedPlant(plant);
  const problem = continuousProblem(imageOf(cleared), (controller) =>
    feedback(sum(fromImage(controller, plant.sampleTime), gain), plant.D22),
  );
  return { ...problem, designAt: (...at) => onImage(() => problem.designAt(...at)) };
}

/** A controller that meets the same γ and does not ring, if one is found. */
function calmed(synthesis: Synthesis, problem: GammaProblem, original: DensePlant): Synthesis {
  const { controller: central, gamma, gammaOptimal } = synthesis;
  if (!central || !gamma || !ringingPole(central)) return synthesis;
  const nearer = gammaOptimal ? NEAR_OPTIMUM.map((margin) => gammaOptimal * (1 + margin)) : [];
  for (const level of [gamma, ...nearer]) {
    const found = attempt(() => {
      const { feedback: ringing, solves } = problem.designAt(level);
      const controller = withoutRinging(ringing.controller);
      requireNormBelow(gamma, original, { controller, measures: "outputs" }, false);
      return { ...synthesis, controller, solves };
    });
    if (!(found instanceof Unsolved)) return found;
  }
  return withRingingRemark(synthesis);
}

/** @throws Unsolved if there is none at the γ of the options. */
export function hinfSynthesis(brief: Brief, given: DensePlant): Synthesis {
  const original = forOutputFeedback(given);
  const designOn = (plant: DensePlant, isRegular: boolean): Synthesis => {
    const problem = plant.sampleTime > 0 ? discreteProblem(plant) : continuousProblem(plant);
    const synthesis = designForGamma(brief, given, problem, isRegular);
    return brief.glance ? synthesis : calmed(synthesis, problem, given);
  };
  return overRegularizations(
    brief,
    (size) => regularize(original, size),
    designOn,
    gammaCost(brief),
  );
}
