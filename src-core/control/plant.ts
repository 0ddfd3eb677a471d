/** A plant's channels, as every design and every check sees them. */
import { singularMass } from "../equations/mass-matrix.ts";
import { checkShapes } from "../equations/shapes.ts";
import { checkDenseSize } from "../equations/limits.ts";
import { InputError } from "../linalg/errors.ts";
import { EquilibratedLU, isSingular } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { toDense, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import { PLANT_ROLES, matricesOf, type Model, type Outline } from "./model.ts";
import { balanced, discretize, type Discretization, type StateSpace } from "./state-space.ts";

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

/** Without B1, a covariance W that fits the states and not the inputs is that of a noise on each. */
export const hasNoiseOnStates = ({ matrices: { A, B1, B2, W } }: Outline): boolean =>
  !B1 && W?.rows === A.rows && W.rows !== B2?.cols;

/**
 * Completes a model. Without B1 the disturbance enters with the control, without C every state is
 * measured, and without D12 the regulated output is (Cx, √effort · u).
 *
 * @throws InputError if the model is no real plant with consistent shapes.
 */
export function plantOf(model: Model, effort = 1): Plant {
  const given = matricesOf(model);
  const { A, E } = given;
  if (model.kind !== "plant" || !A || !(given.B2 ?? given.B1)) {
    throw new InputError(`The matrix ${A ? "B2" : "A"} of a plant is missing.`, {
      subject: A ? "B2" : "A",
    });
  }
  checkShapes(PLANT_ROLES, given);
  const complexRole = Object.keys(given).find((role) => given[role]?.isComplex);
  if (complexRole) {
    throw new InputError(`Design and analysis need a real plant, but ${complexRole} is complex.`, {
      subject: complexRole,
      hint: "The equations themselves can be solved with complex data.",
    });
  }
  const dense = (role: string): Matrix | undefined => given[role] && toDense(given[role]);
  const B2 = dense("B2") ?? Matrix.zeros(A.rows, 0);
  if (!given.C && !given.C1) checkDenseSize(A.rows, false);
  const B1 = dense("B1") ?? (hasNoiseOnStates(model) ? Matrix.identity(A.rows) : B2);
  const C2 = dense("C") ?? dense("C1") ?? Matrix.identity(A.rows);
  const regulated = dense("C1") ?? C2;
  const [q, m, p, r] = [B1.cols, B2.cols, C2.rows, regulated.rows];
  const block = (role: string, rows: number, cols: number): Matrix => {
    const M = dense(role) ?? Matrix.zeros(rows, cols);
    if (M.rows === rows && M.cols === cols) return M;
    throw new InputError(`${role} is ${M.rows}×${M.cols}, but must be ${rows}×${cols}.`, {
      subject: role,
    });
  };
  const extra = given.D12 ? 0 : m;
  const below = (M: Matrix, rest = Matrix.zeros(extra, M.cols)): Matrix =>
    Matrix.blocks([[M], [rest]]);
  return {
    A,
    E,
    B1,
    B2,
    C1: below(regulated),
    C2,
    D11: below(block("D11", r, q)),
    D12: below(
      block("D12", r, m),
      Matrix.identity(m).block(0, 0, extra, m).scaled(Math.sqrt(effort)),
    ),
    D21: block("D21", p, q),
    D22: block("D22", p, m),
    sampleTime: model.sampleTime,
  };
}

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
function wholeSystem({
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

function partitionedLike(
  { D11: { rows: r, cols: q }, D22: { rows: p, cols: m } }: DensePlant,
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

/** The plant as the state feedback sees it: y = x. */
export function measuringStates(plant: DensePlant): DensePlant {
  const n = plant.A.rows;
  return {
    ...plant,
    C2: Matrix.identity(n),
    D21: Matrix.zeros(n, plant.B1.cols),
    D22: Matrix.zeros(n, plant.B2.cols),
  };
}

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
