/**
 * The H2-optimal controller, from the control and the estimation equation without the disturbance's
 * term (Doyle, Glover, Khargonekar and Francis, IEEE TAC 34, 1989).
 */
import { Matrix } from "../linalg/matrix.ts";
import { tex } from "../models/notation.ts";
import { h2Norm } from "../systems/norms.ts";
import type { DensePlant } from "../systems/plant.ts";
import { OUTPUT_FEEDBACK, defineDesign, matrixIn, type Synthesis } from "./design.ts";
import { regularize } from "./parts/regularization.ts";
import { OF_GENERAL_PLANT, forOutputFeedback, robustOptions } from "./parts/robust.ts";
import { overRegularizations, performanceOf } from "./parts/search.ts";
import { inDualWords, solveFor } from "./parts/solving.ts";
import { OutputFeedback } from "./parts/two-riccati.ts";

export const h2Design = defineDesign({
  id: "h2",
  calls: ["h2", "hinf"],
  title: "H2",
  summary: "The dynamic controller from y to u with the least H2 norm from w to z.",
  ...OF_GENERAL_PLANT,
  ...OUTPUT_FEEDBACK,
  minimizesH2: true,
  formulas: () => [tex`\min_{u = K(s)\,y} \lVert T_{zw}\rVert_2`],
  optionsFor: robustOptions,
  synthesize(brief) {
    const original = forOutputFeedback(brief);
    const designOn = (plant: DensePlant): Synthesis => {
      const problem = new OutputFeedback(plant);
      const control = solveFor(brief, {
        equation: "care",
        matrices: problem.control.withoutDisturbance(),
      });
      const estimation = solveFor(
        brief,
        { equation: "care", matrices: problem.estimation.withoutDisturbance() },
        inDualWords,
      );
      return {
        matrices: {},
        controller: problem.controller(matrixIn(control, "X"), matrixIn(estimation, "X"), Infinity),
        solves: [control, estimation],
      };
    };
    const costOf = ({ controller }: Synthesis): number => {
      const loop =
        controller && performanceOf(original, { controller, measures: "outputs" }, false).system;
      return loop ? h2Norm({ ...loop, D: Matrix.zeros(loop.D.rows, loop.D.cols) }) : Infinity;
    };
    return overRegularizations(brief, (size) => regularize(original, size), designOn, costOf);
  },
});
