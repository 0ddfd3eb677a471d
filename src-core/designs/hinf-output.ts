/** The central H∞ controller, from two Riccati equations and their coupling condition. */
import { HINF_OPTIONS } from "../equations/method-table.ts";
import { tex } from "../models/notation.ts";
import type { DensePlant } from "../systems/plant.ts";
import { OUTPUT_FEEDBACK, defineDesign, type Synthesis } from "./design.ts";
import { regularize } from "./parts/regularization.ts";
import {
  NORM_BOUND,
  OF_GENERAL_PLANT,
  forOutputFeedback,
  refinedOrRough,
  robustOptions,
} from "./parts/robust.ts";
import {
  designForGamma,
  gammaCost,
  overRegularizations,
  type GammaProblem,
} from "./parts/search.ts";
import { OutputFeedback } from "./parts/two-riccati.ts";

export const hinfOutputDesign = defineDesign({
  id: "hinf-output",
  calls: ["hinf", "h2"],
  title: "H∞ output feedback",
  summary: "A dynamic controller from y to u that keeps the worst-case gain from w to z below γ.",
  ...OF_GENERAL_PLANT,
  ...OUTPUT_FEEDBACK,
  formulas: () => [
    tex`u = K(s)\,y,\quad ${NORM_BOUND}`,
    tex`X \succeq 0,\quad Y \succeq 0,\quad \rho(XY) < \gamma^2`,
  ],
  optionsFor: (model) => ({
    ...HINF_OPTIONS,
    gamma: { ...HINF_OPTIONS.gamma, default: "optimal" },
    ...robustOptions(model),
  }),
  synthesize(brief) {
    const original = forOutputFeedback(brief);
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
  },
});
