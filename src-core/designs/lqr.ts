/**
 * The linear-quadratic regulator: u = −Kx minimizes ∫ xᵀQx + 2xᵀSu + uᵀRu. Needs (A, B2)
 * stabilizable, and no mode on the stability boundary hidden from the cost. (Kalman, 1960.)
 */
import { CHANNELS, STATE_FEEDBACK, defineDesign } from "./design.ts";
import { SAMPLING, forPhysicalStates, regulator } from "./parts/regulator.ts";
import { trackingOptions } from "./parts/tracked.ts";
import { explainWeights, weightOptions } from "./parts/weights.ts";

export const lqrDesign = defineDesign({
  id: "lqr",
  calls: ["regulator"],
  title: "LQR",
  summary: "The state feedback u = −Kx that minimizes a quadratic cost.",
  equation: "care",
  roles: [...CHANNELS, "Q", "R", "S"],
  required: [["A"], ["B2"]],
  ...STATE_FEEDBACK,
  formulas: ({ regulator: equation }) => [equation, "u = -Kx"],
  tuningTrials: 1500,
  optionsFor: (model) => ({ ...weightOptions(model), ...trackingOptions(model), ...SAMPLING }),
  explain: explainWeights,
  caveats: ({ matrices }) =>
    "C" in matrices && "C1" in matrices && !("Q" in matrices)
      ? [
          "C1 was not used in the cost, which weighs the measured outputs. To weigh the regulated " +
            "ones, add --ignore C, or design by H2.",
        ]
      : [],
  synthesize(brief) {
    const solve = regulator(brief);
    return { matrices: forPhysicalStates(solve, brief.plant), solves: [solve] };
  },
});
