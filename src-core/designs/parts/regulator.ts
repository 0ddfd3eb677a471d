/** The Riccati equation of a quadratic cost, which LQR, LQI and LQG share. */
import { choice, numeric, rare, type OptionTable } from "../../base/options.ts";
import type { NamedMatrices } from "../../equations/problem/shapes.ts";
import type { SolveResult } from "../../equations/result.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { SparseMatrix, toDense, toSparse } from "../../sparse/sparse-matrix.ts";
import type { Plant } from "../../systems/plant.ts";
import { DISCRETIZATIONS } from "../../systems/sampling.ts";
import { matrixIn, type Brief, type Synthesis } from "../design.ts";
import { inPlantWords, solveFor } from "./solving.ts";
import { costOf } from "./weights.ts";

export const SAMPLING: OptionTable = {
  sampleTime: rare(
    numeric("Design in discrete time with this period in seconds; 0 leaves the plant as it is", 0, {
      atLeast: 0,
    }),
  ),
  discretization: rare(
    choice(
      "Zero-order hold, Tustin's rule, or none for matrices that are discrete already; " +
        "automatic is a hold for a continuous plant",
      ["auto", ...DISCRETIZATIONS, "none"],
    ),
  ),
};

export const equationOf = ({ sampleTime }: Plant): "care" | "dare" =>
  sampleTime > 0 ? "dare" : "care";

/** A plant whose stable closed loops are those of the given one that decay at this rate. */
export function withDecay(
  { A, E, B2, sampleTime }: Pick<Plant, "A" | "E" | "B2" | "sampleTime">,
  rate: number,
): NamedMatrices {
  if (rate === 0) return { A, E, B: B2 };
  if (sampleTime > 0) {
    return {
      A: A.scaled(Math.exp(rate * sampleTime)),
      E,
      B: B2.scaled(Math.exp(rate * sampleTime)),
    };
  }
  const mass = E ?? SparseMatrix.identity(A.rows);
  return {
    A: A instanceof Matrix ? A.plus(toDense(mass), rate) : A.plus(toSparse(mass), rate),
    E,
    B: B2,
  };
}

export function regulator(brief: Brief): SolveResult {
  const { model, plant, options } = brief;
  const matrices = { ...withDecay(plant, Number(options.decay)), ...costOf(model, plant, options) };
  return solveFor(brief, { equation: equationOf(plant), matrices }, inPlantWords);
}

/**
 * The result with K for the physical states x. Those of Tustin's rule are ξ = x − Mu, so that
 * u = −Kξ becomes u = −(I − KM)⁻¹Kx.
 */
export function forPhysicalStates(
  solve: SolveResult,
  { stateOffset }: Plant,
): Synthesis["matrices"] {
  const matrices = solve.matrices as Synthesis["matrices"];
  if (!stateOffset) return matrices;
  const K = matrixIn(solve, "K");
  const loop = K.columns(0, stateOffset.rows).times(stateOffset).negated().shifted(1);
  return { ...matrices, K: new LU(loop).solve(K) };
}
