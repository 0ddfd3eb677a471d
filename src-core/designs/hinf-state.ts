/**
 * H∞ state feedback: a gain with ‖T_zw‖∞ < γ exists exactly when the H∞ Riccati equation has a
 * stabilizing solution X ⪰ 0 (Zhou and Khargonekar, Systems Control Lett. 11, 1988).
 */
import { rare } from "../base/options.ts";
import { Unsolved, attempt } from "../base/refusal.ts";
import { HINF_OPTIONS } from "../equations/method-table.ts";
import type { SolveResult } from "../equations/result.ts";
import type { SolveRequest } from "../equations/solve.ts";
import { Matrix } from "../linalg/matrix.ts";
import { tex } from "../models/notation.ts";
import { densePlant, type DensePlant } from "../systems/plant.ts";
import { isLarge } from "../systems/reduction/large-plant.ts";
import { STATE_FEEDBACK, defineDesign, matrixIn, type Brief, type Synthesis } from "./design.ts";
import { MARGIN_BOUND, hasBounds, withinBounds } from "./parts/buildable.ts";
import { regularizeControl } from "./parts/regularization.ts";
import { NORM_BOUND, OF_GENERAL_PLANT, heldPlant, robustOptions } from "./parts/robust.ts";
import { designForGamma, gammaCost, overRegularizations } from "./parts/search.ts";
import { solveFor } from "./parts/solving.ts";
import { continuousStateProblem, discreteStateProblem } from "./parts/state-problems.ts";
import { trackingOptions } from "./parts/tracked.ts";
import { requireStabilizable } from "./parts/two-riccati.ts";

function generalStateFeedback(brief: Brief, original: DensePlant): Synthesis {
  requireStabilizable(original);
  const problemOf = original.sampleTime > 0 ? discreteStateProblem : continuousStateProblem;
  const designOn = (plant: DensePlant, isRegular: boolean): Synthesis =>
    designForGamma(brief, original, problemOf(plant), isRegular);
  return overRegularizations(
    brief,
    (size) => regularizeControl(original, size),
    designOn,
    gammaCost(brief),
  );
}

/** A plant that nothing stabilizes is to blame before γ is. */
function solveOrExplain(brief: Brief, request: Omit<SolveRequest, "method">): SolveResult {
  const solve = attempt(() => solveFor(brief, request));
  if (!(solve instanceof Unsolved)) return solve;
  if (brief.plant.A instanceof Matrix) requireStabilizable(densePlant(brief.plant));
  throw solve;
}

export const hinfStateDesign = defineDesign({
  id: "hinf-state",
  calls: ["hinf", "h2"],
  title: "H∞ state feedback",
  summary: "The gain u = −Kx that keeps the worst-case gain from w to z below γ.",
  equation: "hinf",
  ...OF_GENERAL_PLANT,
  required: [["A"], ["B2"]],
  ...STATE_FEEDBACK,
  formulas: (notation) => [
    ...(notation.isDiscrete || notation.has("D12") || notation.has("D11") ? [] : [notation.hinf]),
    tex`u = -Kx,\quad ${NORM_BOUND}`,
  ],
  optionsFor: (model) => ({
    ...HINF_OPTIONS,
    minDiskMargin: rare({ ...MARGIN_BOUND, suggested: undefined }),
    ...trackingOptions(model),
    ...robustOptions(model),
  }),
  synthesize(brief) {
    const { model, plant, options } = brief;
    const isGeneral = "D11" in model.matrices || "D12" in model.matrices || plant.sampleTime > 0;
    const isQuick = brief.glance && brief.solver.method === "auto" && !isLarge(plant);
    if (isGeneral || isQuick || hasBounds(options)) {
      return withinBounds(brief, heldPlant(brief), generalStateFeedback);
    }
    // This is the standard equation, for which every method and the low-rank path are open.
    const { A, E, B1, B2, C1 } = plant;
    const root = Math.sqrt(Number(options.r));
    const matrices = {
      A,
      E,
      B1,
      B2: B2.scaled(1 / root),
      C: C1.block(0, 0, C1.rows - B2.cols, C1.cols),
    };
    const solve = solveOrExplain(brief, {
      equation: "hinf",
      matrices,
      options: { gamma: options.gamma, gammaMargin: options.gammaMargin },
    });
    const { gamma, gammaOptimal, gammaAccuracy } = solve;
    return {
      matrices: {
        ...(solve.matrices as Synthesis["matrices"]),
        K: matrixIn(solve, "K").scaled(1 / root),
      },
      solves: [solve],
      gamma,
      gammaOptimal,
      gammaAccuracy,
    };
  },
});
