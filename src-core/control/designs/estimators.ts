/** The Kalman filter, and LQG, which is LQR on its estimate. */
import { automatic, numeric, type OptionTable } from "../../equations/options.ts";
import type { SolveResult } from "../../equations/result.ts";
import { InputError } from "../../linalg/errors.ts";
import { EquilibratedLU, isSingular } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { toDense, type AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { matricesOf } from "../model.ts";
import { densePlant } from "../plant.ts";
import {
  inDualWords,
  matrixIn,
  solveFor,
  type Brief,
  type Design,
  type Synthesis,
} from "./design.ts";
import { explainNoises } from "./explanations.ts";
import { CHANNELS, SAMPLING, equationOf, lqrDesign, regulator } from "./regulators.ts";

const NOISE: OptionTable = {
  processNoise: numeric(
    "The factor on W: the disturbance's intensity, or in discrete time its variance per sample",
    1,
    { above: 0 },
  ),
  sensorNoise: automatic(
    "The same for V and the sensor noise; automatic is 1, or 0 where D21 provides the noise",
    { atLeast: 0 },
  ),
};

const COVARIANCES = ["W", "V"];

interface Filter {
  solve: SolveResult;
  L: Matrix;
  /** L, the error covariance Y or its factor Zy, and in discrete time M. */
  matrices: Synthesis["matrices"];
  estimationRms: number;
}

/**
 * The dual Riccati equation. The noise that D21 passes to the sensors is correlated with the
 * disturbance.
 */
function filter(brief: Brief): Filter {
  const { model, plant, options, monitor } = brief;
  const { B1, C2, D21 } = plant;
  const given = matricesOf(model);
  const covariance = (M: AnyMatrix | undefined, order: number): Matrix => {
    if (M && M.rows !== order) {
      throw new InputError(`A covariance is ${M.rows}×${M.rows}, but must be ${order}×${order}.`, {
        hint: "W belongs to the columns of B1, or without B1 to the inputs or the states. V belongs to the outputs.",
      });
    }
    return M ? toDense(M) : Matrix.identity(order);
  };
  const intensity = Number(options.processNoise);
  const W = covariance(given.W, B1.cols).scaled(intensity);
  const passed = D21.times(W).timesAdjoint(D21);
  // The feedthrough that Tustin's rule adds is no sensor noise.
  const ofModel = given.D21 ? toDense(given.D21) : D21.scaled(0);
  const sensorNoise = monitor.choose("sensorNoise", options.sensorNoise as number | "auto", () =>
    Number(Boolean(given.V) || isSingular(ofModel.times(W).timesAdjoint(ofModel))),
  );
  const R = passed.plus(covariance(given.V, C2.rows), sensorNoise);
  if (plant.sampleTime === 0 && isSingular(R)) {
    throw new InputError("A continuous Kalman filter needs noise on every sensor.", {
      subject: "sensorNoise",
      hint: "Raise sensorNoise, or correct V.",
    });
  }
  const cost = given.W
    ? { Q: B1.times(W).timesAdjoint(B1) }
    : { C: B1.adjoint().scaled(Math.sqrt(intensity)) };
  const S = D21.norm() > 0 ? B1.times(W).timesAdjoint(D21) : undefined;
  const matrices = { A: plant.A.adjoint(), E: plant.E?.adjoint(), B: C2.adjoint(), R, S, ...cost };
  const solve = solveFor(brief, { equation: equationOf(plant), matrices }, inDualWords);
  const L = matrixIn(solve, "K").adjoint();
  if (!solve.matrices.X) {
    const Zy = matrixIn(solve, "Z");
    return { solve, L, matrices: { L, Zy }, estimationRms: C2.times(Zy).norm() };
  }
  const Y = matrixIn(solve, "X");
  const seen = C2.times(Y);
  // The current estimate is the predicted one plus M times the innovation.
  const current = plant.sampleTime > 0 && {
    M: new EquilibratedLU(seen.timesAdjoint(C2).plus(R)).solve(seen).adjoint(),
  };
  const estimationRms = Math.sqrt(Math.max(0, seen.dot(C2)));
  return { solve, L, matrices: { L, ...current, Y }, estimationRms };
}

export const kalmanDesign: Design = {
  id: "kalman",
  title: "Kalman filter",
  summary:
    "The observer gain L with the least error variance. In discrete time L is the predictor's, and M the current estimator's.",
  equation: "care",
  roles: [...CHANNELS, ...COVARIANCES],
  required: [["A"], ["B1", "B2"], ["C", "C1"]],
  optionsFor: () => ({ ...NOISE, ...SAMPLING }),
  isDisturbed: true,
  explain: explainNoises,
  synthesize(brief) {
    const { matrices, solve, estimationRms } = filter(brief);
    return { matrices, solves: [solve], estimationRms };
  },
};

export const lqgDesign: Design = {
  id: "lqg",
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
  optionsFor: (model) => ({ ...NOISE, ...lqrDesign.optionsFor(model) }),
  synthesize(brief) {
    const { A, B2, C2, D22, sampleTime } = densePlant(brief.plant);
    const control = regulator(brief);
    const estimation = filter(brief);
    const K = matrixIn(control, "K");
    const L = densePlant({ ...brief.plant, B1: estimation.L }).B1;
    const dynamics = A.minus(B2.times(K)).minus(L.times(C2.minus(D22.times(K))));
    return {
      matrices: { ...(control.matrices as Synthesis["matrices"]), ...estimation.matrices },
      estimationRms: estimation.estimationRms,
      controller: {
        A: dynamics,
        B: L,
        C: K.negated(),
        D: Matrix.zeros(K.rows, L.cols),
        sampleTime,
      },
      solves: [control, estimation.solve],
    };
  },
};
