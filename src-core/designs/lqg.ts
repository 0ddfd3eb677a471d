/**
 * LQG: the regulator's gain on the Kalman filter's estimate. By the separation principle the loop
 * has the poles of both, and is optimal for the expected cost. It has no guaranteed margins.
 */
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import { tex } from "../models/notation.ts";
import { lft, series } from "../systems/connections.ts";
import { indicesOf, picked } from "../systems/state-space.ts";
import { OUTPUT_FEEDBACK, defineDesign, matrixIn, type Synthesis } from "./design.ts";
import { lqrDesign } from "./lqr.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { explainNoises } from "./parts/explanations.ts";
import { COVARIANCES, NOISE, filter, observer } from "./parts/filter.ts";
import { regulator } from "./parts/regulator.ts";

export const lqgDesign = defineDesign({
  id: "lqg",
  calls: ["regulator", "filter"],
  title: "LQG",
  summary: "The LQR gain on the Kalman filter's estimate: a dynamic controller from y to u.",
  equation: "care",
  roles: [...lqrDesign.roles, ...COVARIANCES],
  required: [["A"], ["B2"], ["C", "C1"]],
  isDisturbed: true,
  caveats: lqrDesign.caveats,
  explain: (model, options) => [
    ...lqrDesign.explain(model, options),
    ...explainNoises(model, options),
  ],
  runs: OUTPUT_FEEDBACK.runs,
  formulas: (notation) => [notation.regulator, notation.filter, tex`u = -K\hat x`],
  convention: () =>
    `${OUTPUT_FEEDBACK.convention()} It is u = -K xe, on the estimate of the filter with the gain L.`,
  optionsFor: (model) => ({ ...NOISE, ...lqrDesign.optionsFor(model), ...ORDER }),
  synthesize(brief) {
    const control = regulator(brief);
    const estimation = filter(brief);
    const [K, p] = [matrixIn(control, "K"), estimation.L.cols];
    const m = K.rows;
    // From (u, y) to the control, which then is the u that the observer gets.
    const law = series(observer(brief.plant, estimation.L), K.negated());
    const opened = picked(law, [...range(m), ...range(m)], [...indicesOf([m, p]), ...range(m)]);
    return {
      matrices: { ...(control.matrices as Synthesis["matrices"]), ...estimation.matrices },
      estimationRms: estimation.estimationRms,
      controller: lft(opened, Matrix.identity(m)),
      solves: [control, estimation.solve],
    };
  },
});
