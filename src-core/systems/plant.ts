/** A plant's channels, as every design and every check sees them. */
import { checkDenseSize } from "../equations/problem/limits.ts";
import { singularMass } from "../equations/problem/mass-matrix.ts";
import { EquilibratedLU, isSingular } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { toDense, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import { discretize, type Discretization } from "./sampling.ts";
import { balanced, type StateSpace } from "./state-space.ts";

/** Eẋ = Ax + B1w + B2u,  z = C1x + D11w + D12u,  y = C2x + D21w + D22u. */
export interface Plant<Dynamics = AnyMatrix> {
  A: Dynamics;
  E?: AnyMatrix;
  B1: Matrix;
  B2: Matrix;
  C1: Matrix;
  C2: Matrix;
  D11: Matrix;
  D12: Matrix;
  D21: Matrix;
  D22: Matrix;
  sampleTime: number;
  /** After Tustin's rule, the physical states are this plant's plus this matrix times u. */
  stateOffset?: Matrix;
}

/** With a dense A and no E. */
export type DensePlant = Plant<Matrix>;

/** @throws InputError if the plant is too large or E is singular. */
export function densePlant(plant: Plant): DensePlant {
  checkDenseSize(plant.A.rows, false);
  const A = toDense(plant.A);
  const E = plant.E && toDense(plant.E);
  if (!E) return { ...plant, A };
  if (isSingular(E)) throw singularMass();
  const mass = new EquilibratedLU(E);
  return {
    ...plant,
    A: mass.solve(A),
    B1: mass.solve(plant.B1),
    B2: mass.solve(plant.B2),
    E: undefined,
  };
}

/** From (w, u) to (z, y). */
export function wholeSystem({
  A,
  B1,
  B2,
  C1,
  C2,
  D11,
  D12,
  D21,
  D22,
  sampleTime,
}: DensePlant): StateSpace {
  return {
    A,
    B: Matrix.blocks([[B1, B2]]),
    C: Matrix.blocks([[C1], [C2]]),
    D: Matrix.blocks([
      [D11, D12],
      [D21, D22],
    ]),
    sampleTime,
  };
}

/** A system from (w, u) to (z, y) as a plant with the channels of that one. */
export function partitionedLike(
  { D11: { rows: r, cols: q }, D22: { rows: p, cols: m } }: Pick<DensePlant, "D11" | "D22">,
  { A, B, C, D, sampleTime }: StateSpace,
): DensePlant {
  const inputs = { B1: B.columns(0, q), B2: B.columns(q, m) };
  const outputs = { C1: C.block(0, 0, r, C.cols), C2: C.block(r, 0, p, C.cols) };
  const feedthrough = {
    D11: D.block(0, 0, r, q),
    D12: D.block(0, q, r, m),
    D21: D.block(r, 0, p, q),
    D22: D.block(r, q, p, m),
  };
  return { A, ...inputs, ...outputs, ...feedthrough, sampleTime };
}

/**
 * Tustin's rule has states of its own, which mix the physical ones with the input. They are chosen
 * here so that they differ from the physical ones by a multiple of the input alone.
 */
export function discretizePlant(
  plant: DensePlant,
  sampleTime: number,
  rule: Discretization,
): DensePlant {
  const continuous = wholeSystem(plant);
  const discrete = discretize(continuous, sampleTime, rule);
  if (rule === "zoh") return partitionedLike(plant, discrete);
  const B = new EquilibratedLU(plant.A.scaled(-sampleTime / 2).shifted(1)).solve(discrete.B);
  return {
    ...partitionedLike(plant, { ...discrete, B, C: continuous.C }),
    stateOffset: partitionedLike(plant, discrete).B2.scaled(0.5),
  };
}

export const balancedPlant = (plant: DensePlant): DensePlant =>
  partitionedLike(plant, balanced(wholeSystem(plant)));

/**
 * The plant with inputs and outputs exchanged, whose control problem is this one's estimation
 * problem.
 */
export function dualPlant({
  A,
  B1,
  B2,
  C1,
  C2,
  D11,
  D12,
  D21,
  D22,
  sampleTime,
}: DensePlant): DensePlant {
  const inputs = { B1: C1.adjoint(), B2: C2.adjoint() };
  const outputs = { C1: B1.adjoint(), C2: B2.adjoint() };
  return {
    A: A.adjoint(),
    ...inputs,
    ...outputs,
    D11: D11.adjoint(),
    D12: D21.adjoint(),
    D21: D12.adjoint(),
    D22: D22.adjoint(),
    sampleTime,
  };
}

/** From the control to the measurement. */
export function controlChannel(plant: Plant): StateSpace {
  const { A, B2, C2, D22, sampleTime } = densePlant(plant);
  return { A, B: B2, C: C2, D: D22, sampleTime };
}
