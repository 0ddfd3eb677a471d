/** Where a system blocks a signal, and what it does to a constant one. */
import { complex, type Complex } from "../linalg/complex.ts";
import { columnNorms, magnitudes } from "../linalg/entrywise.ts";
import { extended, solveExtended } from "../linalg/extended.ts";
import { svd } from "../linalg/factorizations.ts";
import { EquilibratedLU, scaledCondition } from "../linalg/lu.ts";
import { Matrix, blockDiagonal } from "../linalg/matrix.ts";
import { EPSILON, nearestPowerOfTwo, range } from "../linalg/scalars.ts";
import { systemEigenvalues } from "../linalg/system-pencil.ts";
import { balanced, dualOf, type StateSpace } from "./state-space.ts";

const SCALING_ROUNDS = 3;
/** A matrix that is better conditioned than this has no eigenvalue that rounding moved off zero. */
const REGULAR = 1e12;
/** An integrator whose gain is a smaller share of the terms that make it is not seen. */
const UNSEEN = 1e-12;

/** The system in units of its states, inputs and outputs that make B and C as large as A. */
function equilibrated(system: StateSpace): StateSpace {
  let scaled = system;
  for (const round of range(SCALING_ROUNDS)) {
    const { A, B, C, D, sampleTime } = scaled;
    const size = A.norm() || 1;
    const [inputs, outputs] = [B, C.adjoint()].map((M) =>
      columnNorms(M).map((norm) => nearestPowerOfTwo(size / norm)),
    );
    if (round > 0 && [...inputs, ...outputs].every((unit) => unit === 1)) break;
    scaled = balanced({
      A,
      B: B.rescaled(undefined, inputs),
      C: C.rescaled(outputs),
      D: D.rescaled(outputs, inputs),
      sampleTime,
    });
  }
  return scaled;
}

/** A, or in discrete time A − I, whose null vectors are the states at rest. */
function driftOf({ A, sampleTime }: StateSpace): Matrix {
  if (sampleTime === 0) return A;
  const drift = A.shifted(-1);
  return Matrix.build(A.rows, A.rows, (i, j) =>
    i === j && Math.abs(drift.get(i, i)) <= 4 * EPSILON ? 0 : drift.get(i, j),
  );
}

/**
 * The finite invariant zeros: the λ at which [A − λI, B; C, D] has less than its usual rank. For a
 * minimal system they are the transmission zeros. The system need not be square.
 */
export function zerosOf(system: StateSpace): Complex[] {
  if (system.A.rows === 0) return [];
  // Fast sampling crowds everything around z = 1, so the work is done in z − 1.
  const { A, B, C, D } = equilibrated({ ...system, A: driftOf(system) });
  const origin = system.sampleTime === 0 ? 0 : 1;
  const pencil = Matrix.blocks([
    [A, B],
    [C, D],
  ]);
  return systemEigenvalues(pencil, A.rows).map(({ re, im }) => complex(re + origin, im));
}

/** @param ones The size of what was subtracted from the diagonal, whose rounding is still there. */
const isRegular = (A: Matrix, ones: number): boolean =>
  scaledCondition(A) < REGULAR / (1 + ones / A.norm());

/** QᵀAQ = T = [N, X; 0, F] with N nilpotent, of order `count` and index `depth`, and F invertible. */
interface Staircase {
  Q: Matrix;
  T: Matrix;
  count: number;
  depth: number;
  /** Whether Q only reorders the states, which rounds nothing. */
  isExact: boolean;
}

/** An orthogonal matrix whose first `nullity` columns are null vectors of M. */
function nullVectorsFirst(
  M: Matrix,
  noise: number,
  ones: number,
): { V: Matrix; nullity: number; isExact: boolean } {
  const sizes = columnNorms(M);
  const nullity = sizes.filter((size) => size === 0).length;
  if (nullity > 0 || isRegular(M, ones)) {
    const order = range(M.cols).sort((i, j) => Math.sign(sizes[i]) - Math.sign(sizes[j]));
    return { V: Matrix.identity(M.cols).pickColumns(order), nullity, isExact: true };
  }
  const { values, V } = svd(M);
  return {
    V: V.pickColumns(range(M.cols).reverse()),
    nullity: values.filter((value) => value <= noise).length,
    isExact: false,
  };
}

function integratorsFirst(A: Matrix, ones: number): Staircase {
  const n = A.rows;
  const noise = 4 * n * EPSILON * (A.norm() + ones);
  let [Q, T, count, depth, isExact] = [Matrix.identity(n), A, 0, 0, true];
  while (count < n) {
    const block = T.block(count, count, n - count, n - count);
    // After a rotation an entry can be all rounding, and then its own size is no measure.
    const step = nullVectorsFirst(block, noise * 4 ** depth, isExact ? ones : Infinity);
    if (step.nullity === 0) break;
    const turn = blockDiagonal([Matrix.identity(count), step.V]);
    [Q, T] = [Q.times(turn), turn.adjointTimes(T.times(turn))];
    T.setBlock(count, count, Matrix.zeros(n - count, step.nullity));
    [count, depth, isExact] = [count + step.nullity, depth + 1, isExact && step.isExact];
  }
  return { Q, T, count, depth, isExact };
}

/** Splits G into Σ C₀NᵏB₀ / sᵏ⁺¹ and a part that is finite at s = 0. */
function gainWithIntegrators({ A, B, C, D }: StateSpace, ones: number): Matrix {
  const { Q, T, count, depth, isExact } = integratorsFirst(A, ones);
  const rest = A.rows - count;
  const [N, X] = [T.block(0, 0, count, count), T.block(0, count, count, rest)];
  const F = rest > 0 ? new EquilibratedLU(T.block(count, count, rest, rest)) : undefined;
  // YF − NY = X decouples the parts, and this iteration ends because N is nilpotent.
  const Y = range(depth).reduce(
    (last) => F?.solveAdjoint(X.plus(N.times(last)).adjoint()).adjoint() ?? last,
    X.scaled(0),
  );
  const [Q0, Q1] = [Q.columns(0, count), Q.columns(count, rest)];
  const [C0, B0, B1] = [C.times(Q0), Q0.adjointTimes(B), Q1.adjointTimes(B)];
  let gain = F ? D.minus(C.times(Q1).plus(C0.times(Y)).times(F.solve(B1))) : D;
  const [outputs, inputs] = [columnNorms(C.adjoint()), columnNorms(B)];
  let driven = B0.minus(Y.times(B1));
  let terms = magnitudes(B0).plus(magnitudes(Y).times(magnitudes(B1)));
  for (const k of range(depth)) {
    const size = (1 + Y.norm()) * N.norm() ** k;
    const scale = isExact
      ? magnitudes(C0).times(terms)
      : Matrix.build(D.rows, D.cols, (i, j) => size * outputs[i] * inputs[j]);
    const [residue, lower] = [C0.times(driven), gain];
    gain = Matrix.build(D.rows, D.cols, (i, j) =>
      Math.abs(residue.get(i, j)) > UNSEEN * scale.get(i, j)
        ? residue.get(i, j) * Infinity
        : lower.get(i, j),
    );
    [driven, terms] = [N.times(driven), magnitudes(N).times(terms)];
  }
  return gain;
}

/**
 * G(0), or G(1) in discrete time. An entry that sees an integrator is infinite, with the sign that
 * G has just above that point. The others are finite, even if A is singular.
 */
export function dcGainOf(system: StateSpace): Matrix {
  const { B, C, D, sampleTime } = system;
  const A = driftOf(system);
  if (A.rows === 0) return D;
  const ones = sampleTime === 0 ? 0 : 1;
  if (isRegular(A, ones)) {
    // Slow zeros make the gain a small difference, which needs the extra digits.
    return D.minus(extended(C).times(solveExtended(extended(A), extended(B))).high);
  }
  const scaled = balanced({ ...system, A });
  const hasIdleColumn = (M: Matrix): boolean => columnNorms(M).includes(0);
  // An integrator at an input is a zero row of A, and so a zero column of the dual.
  return !hasIdleColumn(A) && hasIdleColumn(A.adjoint())
    ? gainWithIntegrators(dualOf(scaled), ones).adjoint()
    : gainWithIntegrators(scaled, ones);
}
