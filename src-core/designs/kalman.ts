/**
 * The steady-state Kalman filter, by the dual of the regulator's equation. Needs (A, C) detectable,
 * and the disturbance to drive every mode on the stability boundary. (Kalman and Bucy, 1961.)
 */
import { tex } from "../models/notation.ts";
import { CHANNELS, defineDesign, matrixIn } from "./design.ts";
import { explainNoises } from "./parts/explanations.ts";
import { COVARIANCES, NOISE, filter } from "./parts/filter.ts";
import { SAMPLING } from "./parts/regulator.ts";

export const kalmanDesign = defineDesign({
  id: "kalman",
  calls: ["filter"],
  title: "Kalman filter",
  summary:
    "The observer gain L with the least error variance. In discrete time L is the predictor's, and M the current estimator's.",
  equation: "care",
  roles: [...CHANNELS, ...COVARIANCES],
  required: [["A"], ["B1", "B2"], ["C", "C1"]],
  runs: { as: "estimator", gain: (gains) => matrixIn(gains, "L") },
  formulas(notation) {
    const rate = notation.isDiscrete ? tex`\hat x^+` : tex`\dot{\hat x}`;
    const direct = notation.has("D22") ? " - D_{22}u" : "";
    return [notation.filter, tex`${notation.E}${rate} = A\hat x + B_2u + L(y - C\hat x${direct})`];
  },
  convention: ({ E, isDiscrete }) =>
    `The filter is ${E && "E "}xe' = A xe + B2 u + L (y - C xe - D22 u).` +
    (isDiscrete ? " The current estimate is xe + M (y - C xe - D22 u)." : ""),
  optionsFor: () => ({ ...NOISE, ...SAMPLING }),
  isDisturbed: true,
  explain: explainNoises,
  synthesize(brief) {
    const { matrices, solve, estimationRms } = filter(brief);
    return { matrices, solves: [solve], estimationRms };
  },
});
