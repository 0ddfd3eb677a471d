import { balancingFactors, scalingForStates } from "../../linalg/balance.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { nearestPowerOfTwo, reciprocals } from "../../linalg/scalars.ts";
import type { RiccatiData } from "./data.ts";
import { hasSingularWeight, standardForm, withoutMass, type StandardForm } from "./forms.ts";

/**
 * `balanced` gives each state its own scale. `uniform` only makes G and Q equal in norm, which is
 * better where balancing would spread the entries of X. `gain` makes G as large as A, which brings
 * X near 1 when it is the cost of stabilizing and not Q that decides its size.
 */
export type RiccatiScaling = "balanced" | "uniform" | "gain";

export interface ScaledRiccati {
  data: RiccatiData;
  /** The user's X from that of the scaled equation. */
  restore: (X: Matrix) => Matrix;
  /** The user's states are these factors times the scaled ones. */
  states: Float64Array;
}

/**
 * A standard form with the right sizes. In discrete time R + BᴴXB acts as the weight, and R alone
 * may be singular or far too small; X is at least about Q.
 */
function representativeForm(data: RiccatiData): StandardForm {
  if (data.time === "continuous" || data.G) return standardForm(data);
  const B = withoutMass(data, data.B);
  const R = data.R?.high ?? Matrix.identity(B.cols);
  const fromStates = B.adjointTimes(data.Q.high.times(B));
  const weights = Float64Array.from(R.diagonalEntries(), ({ re }, i) => {
    const weight = Math.abs(re) + Math.abs(fromStates.get(i, i));
    return weight > 0 ? weight : B.columns(i, 1).norm() ** 2 * data.Q.high.norm() || 1;
  });
  const G = B.rescaled(undefined, reciprocals(weights)).timesAdjoint(B);
  const { A, Q } =
    data.S && !hasSingularWeight(data)
      ? standardForm(data)
      : { A: withoutMass(data, data.A), Q: data.Q.high };
  return { A, G, Q };
}

function stateFactors({ A, G, Q }: StandardForm, scaling: RiccatiScaling): Float64Array {
  if (scaling === "balanced") return balancingFactors(A, { G, Q });
  const ratio =
    scaling === "uniform" ? Math.sqrt(G.norm()) / Math.sqrt(Q.norm()) : G.norm() / A.norm();
  return new Float64Array(A.rows).fill(nearestPowerOfTwo(Math.sqrt(ratio)));
}

/** Input scales that make each column of B and its weight comparable, for the extended pencil. */
function inputFactors(B: Matrix, R: Matrix): Float64Array {
  const reach = columnNorms(B);
  const weights = R.diagonalEntries();
  return reach.map((size, i) => 1 / nearestPowerOfTwo(Math.sqrt(Math.abs(weights[i].re)) || size));
}

/** An equivalent equation in other units. All factors are powers of two, so nothing is rounded. */
export function scaleRiccati(
  data: RiccatiData,
  scaling: RiccatiScaling = "balanced",
): ScaledRiccati {
  const { time, A, E, B, R, S, G, Q, C } = data;
  const { left, right } = scalingForStates(stateFactors(representativeForm(data), scaling), E);
  const inputs = R && inputFactors(B.rescaled(left), R.high);
  const scaled: RiccatiData = {
    time,
    A: A.rescaled(left, right),
    E: E?.rescaled(left, right),
    B: G ? B : B.rescaled(left, inputs),
    R: R?.map((part) => part.rescaled(inputs, inputs)),
    S: S?.rescaled(right, inputs),
    G: G?.map((part) => part.rescaled(left, left)),
    Q: Q.map((part) => part.rescaled(right, right)),
    C: C?.rescaled(undefined, right),
  };
  return { data: scaled, restore: (X) => X.rescaled(left, left), states: right };
}

/** Runs a solver on the scaled equation, and returns the X of the given one. */
export function solveScaled(
  data: RiccatiData,
  solver: (scaled: RiccatiData) => Matrix,
  scaling?: RiccatiScaling,
): Matrix {
  const scaled = scaleRiccati(data, scaling);
  return scaled.restore(solver(scaled.data));
}
