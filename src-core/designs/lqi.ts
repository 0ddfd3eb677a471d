/** LQI: LQR for the plant together with the integrals of r − y, for the outputs that are tracked. */
import { formatList } from "../base/wording.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import { signalCount, type Outline } from "../models/model.ts";
import { tex } from "../models/notation.ts";
import { append, series } from "../systems/connections.ts";
import type { Feedback } from "../systems/loops/loop.ts";
import { defineDesign, matrixIn, type Gains, type Sizes } from "./design.ts";
import { lqrDesign } from "./lqr.ts";
import { times } from "./parts/explanations.ts";
import { INTEGRAL_WEIGHT, errorIntegrals, integralRegulator } from "./parts/integral-action.ts";
import { forPhysicalStates } from "./parts/regulator.ts";
import { measuredNames, trackingOptions, wantedOutputs } from "./parts/tracked.ts";
import { explainWeights } from "./parts/weights.ts";

/**
 * u = −K(x, ∫(r − y)), as a controller with the inputs (x, y, r). It integrates the measured y and
 * not the model's Cx, since only that removes the error of a plant that differs from its model.
 */
function integralFeedback(gains: Gains, { states, outputs, sampleTime }: Sizes): Feedback {
  const { tracked = range(outputs) } = gains;
  const integrals = errorIntegrals(outputs, tracked, sampleTime);
  const controller = series(
    append(Matrix.identity(states), integrals),
    matrixIn(gains, "K").negated(),
  );
  return { controller, measures: "states and outputs", tracked };
}

const coversStates = (model: Outline): boolean => {
  const { A, Qi } = model.matrices as Partial<Outline["matrices"]>;
  return Number(Qi?.rows) > Number(A?.rows) && Qi?.rows !== signalCount(model, "outputs");
};

/** The model as LQR would see it if the state parts of Qi and Si were its Q and S. */
function stateView(model: Outline): Outline {
  const { A, B2 } = model.matrices;
  const parts = { ...(coversStates(model) && { Q: A }), ...("Si" in model.matrices && { S: B2 }) };
  return { ...model, matrices: { ...model.matrices, ...parts } };
}

export const lqiDesign = defineDesign({
  id: "lqi",
  calls: ["integral"],
  title: "LQI",
  summary:
    "LQR with integral action, u = −K(x, ∫(r − y)), so that the outputs follow constant references.",
  equation: "care",
  roles: [...lqrDesign.roles, "Qi", "Si"],
  required: [["A"], ["B2"], ["C", "C1"]],
  runs: { as: "controller", feedback: integralFeedback },
  formulas: (notation) => [
    notation.regulator,
    tex`u = -K\begin{bmatrix}x \\ \xi\end{bmatrix},\quad \xi = \textstyle\int (r - y)\,dt`,
  ],
  convention: () => "The control law is u = -K [x; xi], where xi is the integral of r - y.",
  tuningTrials: 1500,
  optionsFor: (model) => ({
    integral: INTEGRAL_WEIGHT,
    ...lqrDesign.optionsFor(stateView(model)),
    ...trackingOptions(model, "yes, unless others are set to true"),
  }),
  caveats: lqrDesign.caveats,
  explain(model, options) {
    const given = coversStates(model) ? "their block of the given weight" : "the given Qi";
    const { outputs } = wantedOutputs(model, options);
    const names = outputs.map((k) => measuredNames(model)[k] ?? `y${k + 1}`);
    return [
      ...explainWeights(stateView(model), options),
      `The errors in ${formatList(names)} are integrated, with the weight ` +
        `${"Qi" in model.matrices ? given : "I"}${times(options, "integral")}.`,
    ];
  },
  synthesize(brief) {
    const { outputs: tracked } = wantedOutputs(brief.model, brief.options);
    const solve = integralRegulator(brief, tracked);
    return { matrices: forPhysicalStates(solve, brief.plant), solves: [solve], tracked };
  },
});
