/**
 * LQG: the regulator's gain on the Kalman filter's estimate. By the separation principle the loop
 * has the poles of both, and is optimal for the expected cost. It has no guaranteed margins. With
 * integral action the gain is that of LQI, and the integrals are those of the measured errors.
 */
import { InputError } from "../base/errors.ts";
import { numeric, tunable } from "../base/options.ts";
import { formatNumber } from "../base/wording.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import { tex } from "../models/notation.ts";
import { append, lft, series } from "../systems/connections.ts";
import { withInputs, type Feedback } from "../systems/loops/loop.ts";
import { controlChannel } from "../systems/plant.ts";
import { indicesOf, picked, reviveSystem, subsystem } from "../systems/state-space.ts";
import { steadyGain } from "../systems/steady-gain.ts";
import {
  OUTPUT_FEEDBACK,
  defineDesign,
  matrixIn,
  type Brief,
  type Gains,
  type Synthesis,
} from "./design.ts";
import { lqrDesign } from "./lqr.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { explainNoises } from "./parts/explanations.ts";
import { COVARIANCES, NOISE, filter, observer } from "./parts/filter.ts";
import { errorIntegrals, integralRegulator } from "./parts/integral-action.ts";
import { regulator } from "./parts/regulator.ts";
import { independentRows, wantedOutputs } from "./parts/tracked.ts";

const INTEGRAL = tunable(
  numeric("The weight of the integrated errors; 0 is no integral action", 0, { atLeast: 0 }),
);

/** The outputs that are asked for, or else the first that constant inputs can hold. */
function integratedOutputs(brief: Brief): number[] {
  const { outputs, isChosen } = wantedOutputs(brief.model, brief.options);
  if (isChosen) return outputs;
  // A state feedback keeps the plant's zeros, and makes its steady-state gain finite.
  const K = matrixIn(regulator({ ...brief, monitor: brief.monitor.aside() }), "K");
  const G = controlChannel(brief.plant);
  const gain = steadyGain({ ...G, A: G.A.minus(G.B.times(K)), C: G.C.minus(G.D.times(K)) });
  const held = independentRows(gain, outputs);
  return held.length > 0 ? held : outputs.slice(0, 1);
}

/** With integrators the references are inputs of its own, which enter by Br. */
function feedbackOf(gains: Gains): Feedback {
  const { controller, controlEntry, tracked, matrices } = gains;
  if (!controller) throw new Error("The result has no controller.");
  const own: Feedback = {
    controller: reviveSystem(controller),
    measures: "outputs",
    controlEntry: controlEntry && Matrix.from(controlEntry),
  };
  if (!matrices.Br || matrices.Kr) return own;
  const Br = matrixIn(gains, "Br");
  return { ...withInputs(own, Br, Matrix.zeros(controller.D.rows, Br.cols)), tracked };
}

export const lqgDesign = defineDesign({
  id: "lqg",
  calls: ["regulator", "filter"],
  title: "LQG",
  summary: "The LQR gain on the Kalman filter's estimate: a dynamic controller from y to u.",
  equation: "care",
  roles: [...lqrDesign.roles, ...COVARIANCES],
  required: [["A"], ["B2"], ["C", "C1"]],
  isDisturbed: true,
  hasFeedforward: true,
  caveats: lqrDesign.caveats,
  explain: (model, options) => [
    ...lqrDesign.explain(model, options),
    ...explainNoises(model, options),
    ...(Number(options.integral) > 0
      ? [`The errors are integrated, with the weight ${formatNumber(Number(options.integral))}.`]
      : []),
  ],
  runs: { as: "controller", feedback: feedbackOf },
  formulas: (notation) => [notation.regulator, notation.filter, tex`u = -K\hat x`],
  convention: () =>
    `${OUTPUT_FEEDBACK.convention()} It is u = -K xe, on the estimate of the filter with the gain L.`,
  tuningTrials: 1500,
  optionsFor: (model) => ({
    ...NOISE,
    ...lqrDesign.optionsFor(model),
    integral: INTEGRAL,
    ...ORDER,
  }),
  synthesize(brief) {
    const { plant, options } = brief;
    const integrates = Number(options.integral) > 0;
    if (integrates && typeof options.order === "number") {
      throw new InputError("An LQG controller with integral action cannot be reduced.", {
        subject: "order",
        hint: "Reduce the plant first, or leave out order or integral.",
      });
    }
    const tracked = integrates ? integratedOutputs(brief) : [];
    const control = integrates ? integralRegulator(brief, tracked) : regulator(brief);
    const estimation = filter(brief);
    const [K, p] = [matrixIn(control, "K"), estimation.L.cols];
    const [m, references] = [K.rows, tracked.length];
    const estimate = observer(plant, estimation.L);
    // From (u, y, y, r) to the control, which then is the u that the observer gets.
    const law = series(append(estimate, errorIntegrals(p, tracked, plant.sampleTime)), K.negated());
    const [u, y, again, r] = [
      range(m),
      indicesOf([m, p]),
      indicesOf([m + p, p]),
      indicesOf([m + 2 * p, references]),
    ];
    const opened = picked(law, [...u, ...u], [...y, ...again, ...r, ...u]);
    const split = Matrix.identity(p + references).pickRows([...range(p), ...range(p + references)]);
    const whole = series(split, lft(opened, Matrix.identity(m)));
    return {
      matrices: {
        ...(control.matrices as Synthesis["matrices"]),
        ...estimation.matrices,
        ...(integrates && { Br: whole.B.columns(p, references) }),
      },
      tracked: integrates ? tracked : undefined,
      estimationRms: estimation.estimationRms,
      controller: subsystem(whole, [0, m], [0, p]),
      controlEntry: estimate.B.columns(0, m),
      solves: [control, estimation.solve],
    };
  },
});
