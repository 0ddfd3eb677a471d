import { InputError } from "../base/errors.ts";
import { checkDenseSize } from "../equations/problem/limits.ts";
import { checkShapes } from "../equations/problem/shapes.ts";
import { Matrix } from "../linalg/matrix.ts";
import { toDense } from "../sparse/sparse-matrix.ts";
import type { Plant } from "../systems/plant.ts";
import { PLANT_ROLES, matricesOf, type Model, type Outline } from "./model.ts";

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
