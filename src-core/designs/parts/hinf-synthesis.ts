/** The central H∞ controller, from two Riccati equations and their coupling condition. */
import type { DensePlant } from "../../systems/plant.ts";
import type { Brief, Synthesis } from "../design.ts";
import { regularize } from "./regularization.ts";
import { forOutputFeedback, refinedOrRough } from "./robust.ts";
import { designForGamma, gammaCost, overRegularizations, type GammaProblem } from "./search.ts";
import { OutputFeedback } from "./two-riccati.ts";

/** @throws Unsolved if there is none at the γ of the options. */
export function hinfSynthesis(brief: Brief, given: DensePlant): Synthesis {
  const original = forOutputFeedback(given);
  const designOn = (plant: DensePlant, isRegular: boolean): Synthesis => {
    const problem = new OutputFeedback(plant);
    const designAt: GammaProblem["designAt"] = (gamma) => {
      const { X, Y, certificates } = refinedOrRough(
        () => problem.solutions(gamma),
        () => {
          const rough = problem.roughSolutions(gamma);
          return rough && { ...rough, certificates: [] };
        },
      );
      const controller = problem.controller(X, Y, gamma);
      const feedback = { controller, measures: "outputs" } as const;
      return { matrices: {}, controller, solves: certificates, feedback };
    };
    const { seemsFeasible, obstacleAt } = problem;
    return designForGamma(brief, original, { seemsFeasible, obstacleAt, designAt }, isRegular);
  };
  return overRegularizations(
    brief,
    (size) => regularize(original, size),
    designOn,
    gammaCost(brief),
  );
}
