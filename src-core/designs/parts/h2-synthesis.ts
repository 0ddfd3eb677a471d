/**
 * The H2-optimal controller, from the control and the estimation equation without the disturbance's
 * term (Doyle, Glover, Khargonekar and Francis, IEEE TAC 34, 1989).
 */
import type { SolveResult } from "../../equations/result.ts";
import { LU } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { feedback } from "../../systems/connections.ts";
import { h2Norm } from "../../systems/norms.ts";
import { dualPlant, type DensePlant } from "../../systems/plant.ts";
import { matrixIn, type Brief, type Synthesis } from "../design.ts";
import { regularize } from "./regularization.ts";
import { withRingingRemark } from "./ringing.ts";
import { forOutputFeedback } from "./robust.ts";
import { overRegularizations, performanceOf } from "./search.ts";
import { inDualWords, solveFor } from "./solving.ts";
import { OutputFeedback } from "./two-riccati.ts";

function continuousDesign(brief: Brief, plant: DensePlant): Synthesis {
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
}

/** The best control u = Fx + F0w of a discrete plant, and its weight D12ᵀD12 + B2ᵀXB2. */
function discreteHalf(
  brief: Brief,
  { A, B1, B2, C1, D11, D12 }: DensePlant,
  reword?: (text: string) => string,
): { solve: SolveResult; X: Matrix; F: Matrix; F0: Matrix; weight: LU } {
  const R = D12.adjointTimes(D12);
  const matrices = { A, B: B2, C: C1, R, S: C1.adjointTimes(D12) };
  const solve = solveFor(brief, { equation: "dare", matrices }, reword);
  const X = matrixIn(solve, "X");
  const weight = new LU(R.plus(B2.adjointTimes(X.times(B2))));
  const F0 = weight.solve(B2.adjointTimes(X.times(B1)).plus(D12.adjointTimes(D11))).negated();
  return { solve, X, F: matrixIn(solve, "K").negated(), F0, weight };
}

/**
 * The control is the estimate of Fx + F0w from the measurements up to and including the present
 * one, which gives it the feedthrough Dk = (FYC2ᵀ + F0D21ᵀ)(D21D21ᵀ + C2YC2ᵀ)⁻¹ (Chen and Francis,
 * Optimal Sampled-Data Control Systems, 1995, chapter 6). D12 and D21 need not have full rank.
 */
function discreteDesign(brief: Brief, plant: DensePlant): Synthesis {
  const { A, B2, C2, D21, D22, sampleTime } = plant;
  const { F, F0, solve } = discreteHalf(brief, plant);
  const estimation = discreteHalf(brief, dualPlant(plant), inDualWords);
  const D = estimation.weight.solveFromRight(
    F.times(estimation.X).timesAdjoint(C2).plus(F0.timesAdjoint(D21)),
  );
  const B = B2.times(D).minus(estimation.F.adjoint());
  const dynamics = A.plus(B2.times(F)).minus(B.times(C2));
  // So far D22 was taken as zero. The controller subtracts D22u from what it measures.
  const controller = feedback({ A: dynamics, B, C: F.minus(D.times(C2)), D, sampleTime }, D22);
  return withRingingRemark({ matrices: {}, controller, solves: [solve, estimation.solve] });
}

export function h2Synthesis(brief: Brief, given: DensePlant): Synthesis {
  const original = forOutputFeedback(given);
  const isDiscrete = given.sampleTime > 0;
  const costOf = ({ controller }: Synthesis): number => {
    const loop =
      controller && performanceOf(original, { controller, measures: "outputs" }, false).system;
    return loop ? h2Norm(isDiscrete ? loop : { ...loop, D: loop.D.scaled(0) }) : Infinity;
  };
  return overRegularizations(
    brief,
    (size) => regularize(original, size),
    (plant) => (isDiscrete ? discreteDesign : continuousDesign)(brief, plant),
    costOf,
  );
}
