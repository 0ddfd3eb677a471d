/** `lyap`, `care` and `hinf` in the one form that the low-rank methods work on. */
import { failure } from "../../base/refusal.ts";
import { cholesky } from "../../linalg/factorizations.ts";
import {
  applyFactor,
  compressSum,
  expand,
  factorNorm,
  sideBySide,
  signedFactorOf,
  thinTriangle,
  withSign,
  type SignedFactor,
} from "../../linalg/low-rank.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range, relative } from "../../linalg/scalars.ts";
import { checkMemory } from "../../sparse/memory.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { toDense, toSparse, type AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { GivenMatrices } from "../problem/given.ts";
import { regularPencil } from "../problem/mass-matrix.ts";
import { hermitianWeight } from "../problem/weights.ts";

/**
 * FXMᴴ + MXFᴴ − MX(BBᴴ − DDᴴ)XMᴴ + W = 0 for the pencil (F, M), with W given by a factor. For a
 * Riccati equation F and M are Aᴴ and Eᴴ, and R, S and γ have been absorbed.
 */
export interface LowRankEquation {
  pencil: ShiftedPencil;
  constant: SignedFactor;
  /** B, which has no columns in a Lyapunov equation. */
  inputs: Matrix;
  /** D, for the H∞ equation. */
  disturbances?: Matrix;
  /** The user's gain from MXB. */
  gainFrom?(feedback: Matrix): Matrix;
}

/** The most states that a weight Q may touch if it is to be factored. */
const MAX_SUPPORT = 2000;
/** The columns that a solve typically holds at its peak, for each input and output. */
const COLUMNS_AT_PEAK = 100;

/** The states in whose rows or columns a matrix has entries. */
export function supportOf(Q: AnyMatrix): number[] {
  const sparse = toSparse(Q);
  return [...new Set([...sparse.rowIndices, ...sparse.colIndices()])].sort((i, j) => i - j);
}

function factorOfWeight(Q: AnyMatrix): SignedFactor {
  const support = supportOf(Q);
  if (support.length === 0) return withSign(Matrix.zeros(Q.rows, 1));
  if (support.length > MAX_SUPPORT) {
    const message =
      `A low-rank method needs a Q of low rank, but this ` +
      `one touches ${support.length} states.`;
    throw failure(
      "not-applicable",
      message,
      "Give a thin factor of it instead: C with Q = CᴴC, or B for a Gramian.",
    );
  }
  const core = sideBySide(support.map((j) => Q.block(0, j, Q.rows, 1).pickRows(support)));
  const { Z, signs } = signedFactorOf(hermitianWeight("Q", core).high);
  const places = range(Q.rows).fill(support.length);
  support.forEach((state, k) => (places[state] = k));
  return { Z: Matrix.blocks([[Z], [Matrix.zeros(1, Z.cols)]]).pickRows(places), signs };
}

function riccatiForm(
  problem: GivenMatrices,
  pencil: ShiftedPencil,
  constant: SignedFactor,
): LowRankEquation {
  if (problem.has("G")) throw failure("not-applicable", "A low-rank method needs B, not G.");
  const B = toDense(problem.stored("B"));
  const R = problem.has("R")
    ? hermitianWeight("R", toDense(problem.stored("R"))).high
    : Matrix.identity(B.cols);
  const root = cholesky(R);
  if (!root) throw failure("not-applicable", "A low-rank method needs a positive definite R.");
  const lu = new LU(root);
  const inputs = lu.solveFromRight(B);
  const cross = problem.has("S") ? lu.solveFromRight(toDense(problem.stored("S"))) : undefined;
  return {
    pencil: cross ? pencil.minus(cross, inputs) : pencil,
    constant: cross ? compressSum([constant, withSign(cross, -1)]) : constant,
    inputs,
    gainFrom: (feedback) => lu.solve((cross ? feedback.plus(cross) : feedback).adjoint()),
  };
}

/** @throws InputError if it would not fit in memory, and Unsolved if the data have no such form. */
export function lowRankForm(problem: GivenMatrices): LowRankEquation {
  const { order, equation } = problem;
  const columns = ["B", "B1", "B2"].reduce(
    (sum, role) => sum + (problem.has(role) ? problem.stored(role).cols : 0),
    problem.has("C") ? problem.stored("C").rows : 0,
  );
  checkMemory(
    `A low-rank solve with ${order} states`,
    8 * order * Math.min(4 * order, COLUMNS_AT_PEAK * columns),
    8 * order * columns,
  );
  const A = problem.stored("A");
  const E = problem.has("E") ? problem.stored("E") : undefined;
  const given = (): Matrix =>
    equation === "lyap" ? toDense(problem.stored("B")) : toDense(problem.stored("C")).adjoint();
  const constant = problem.has("Q") ? factorOfWeight(problem.stored("Q")) : withSign(given());
  if (equation === "lyap") {
    return { pencil: regularPencil(A, E), constant, inputs: Matrix.zeros(order, 0) };
  }
  const pencil = regularPencil(A, E, true);
  if (equation === "care") return riccatiForm(problem, pencil, constant);
  const disturbances = toDense(problem.stored("B1")).scaled(1 / problem.gamma);
  return {
    pencil,
    constant,
    inputs: toDense(problem.stored("B2")),
    disturbances,
    gainFrom: (feedback) => feedback.adjoint(),
  };
}

/** MXB for any thin B. */
export const feedbackOf = (pencil: ShiftedPencil, X: SignedFactor, B: Matrix): Matrix =>
  pencil.timesE(applyFactor(X, B));

/** F − MX(BBᴴ − DDᴴ), the adjoint of the closed loop. */
export function closedLoopOf(
  { pencil, inputs, disturbances }: LowRankEquation,
  X: SignedFactor,
): ShiftedPencil {
  const controlled = pencil.minus(feedbackOf(pencil, X, inputs), inputs);
  return disturbances
    ? controlled.minus(feedbackOf(pencil, X, disturbances).negated(), disturbances)
    : controlled;
}

/**
 * The norm of the left side at X = ZZᴴ over that of the constant term, from a thin QR factorization
 * of [FZ, MZ, W]. Unlike the factor that an iteration carries, it sees truncation and rounding.
 */
export function trueResidual(
  { pencil, constant, inputs, disturbances }: LowRankEquation,
  Z: Matrix,
): number {
  const R = thinTriangle([...pencil.imagesInBands(Z), constant.Z]);
  const R1 = R.columns(0, Z.cols);
  const R2 = R.columns(Z.cols, Z.cols);
  const quadratic = (B: Matrix): Matrix => expand(withSign(R2.times(Z.adjointTimes(B))));
  const linear = R1.timesAdjoint(R2).hermitianPart().scaled(2);
  const sum = linear
    .minus(quadratic(inputs))
    .plus(expand({ Z: R.columns(2 * Z.cols, constant.Z.cols), signs: constant.signs }));
  return relative(
    (disturbances ? sum.plus(quadratic(disturbances)) : sum).norm(),
    factorNorm(constant) || linear.norm(),
  );
}
