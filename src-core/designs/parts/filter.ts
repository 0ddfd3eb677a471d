/** The Riccati equation of an estimator, which the Kalman filter and LQG share. */
import { InputError } from "../../base/errors.ts";
import { automatic, numeric, tunable, type OptionTable } from "../../base/options.ts";
import type { SolveResult } from "../../equations/result.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { EquilibratedLU, isSingular } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range } from "../../linalg/scalars.ts";
import { matricesOf } from "../../models/model.ts";
import { toDense, type AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { lft } from "../../systems/connections.ts";
import { densePlant, type Plant } from "../../systems/plant.ts";
import { indicesOf, picked, withStateOutputs, type StateSpace } from "../../systems/state-space.ts";
import { matrixIn, type Brief, type Synthesis } from "../design.ts";
import { equationOf } from "./regulator.ts";
import { inDualWords, solveFor } from "./solving.ts";

export const NOISE: OptionTable = {
  processNoise: tunable(
    numeric(
      "The factor on W: the disturbance's intensity, or in discrete time its variance per sample",
      1,
      { above: 0 },
    ),
  ),
  sensorNoise: tunable(
    automatic(
      "The same for V and the sensor noise; automatic is 1, or 0 where D21 provides the noise",
      { atLeast: 0 },
    ),
  ),
};

export const COVARIANCES = ["W", "V"];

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
export function filter(brief: Brief): Filter {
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

/**
 * The estimate of the states from (u, y): a copy of the plant that L corrects by y − Cx̂ − D22u.
 *
 * @param L As it enters Eẋ.
 */
export function observer(given: Plant, L: Matrix): StateSpace {
  const { A, B2, B1: gain, C2, D22, sampleTime } = densePlant({ ...given, B1: L });
  const [n, m, p] = [A.rows, B2.cols, C2.rows];
  const model = withStateOutputs({
    A,
    B: sideBySide([B2, gain]),
    C: C2,
    D: sideBySide([D22, Matrix.zeros(p)]),
    sampleTime,
  });
  const innovation = sideBySide([Matrix.identity(p).negated(), Matrix.identity(p)]);
  return lft(picked(model, [...indicesOf([p, n]), ...range(p)], range(m + p)), innovation, p);
}
