/**
 * The H2-optimal controller, from the control and the estimation equation without the disturbance's
 * term (Doyle, Glover, Khargonekar and Francis, IEEE TAC 34, 1989).
 */
import { Matrix } from "../../linalg/matrix.ts";
import { h2Norm } from "../../systems/norms.ts";
import type { DensePlant } from "../../systems/plant.ts";
import { matrixIn, type Brief, type Synthesis } from "../design.ts";
import { regularize } from "./regularization.ts";
import { forOutputFeedback } from "./robust.ts";
import { overRegularizations, performanceOf } from "./search.ts";
import { inDualWords, solveFor } from "./solving.ts";
import { OutputFeedback } from "./two-riccati.ts";

export function h2Synthesis(brief: Brief, given: DensePlant): Synthesis {
  const original = forOutputFeedback(given);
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
}
