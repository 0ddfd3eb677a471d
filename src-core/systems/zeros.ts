/** Where a system blocks a signal, and what it does to a constant one. */
import { complex, type Complex } from "../linalg/complex.ts";
import { columnNorms } from "../linalg/entrywise.ts";
import { svd } from "../linalg/factorizations.ts";
import { EquilibratedLU, scaledCondition } from "../linalg/lu.ts";
import { Matrix, blockDiagonal } from "../linalg/matrix.ts";
import { EPSILON, nearestPowerOfTwo, range } from "../linalg/scalars.ts";
import { systemEigenvalues } from "../linalg/system-pencil.ts";
import { balanced, type StateSpace } from "./state-space.ts";

const SCALING_ROUNDS = 3;
/** A matrix that is better conditioned than this has no eigenvalue that rounding moved off zero. */
const REGULAR = 1e12;
/** An integrator whose gain is a smaller share of the terms that make it is not seen. */
const UNSEEN = 1e-12;

/** The system in units of its states, inputs and outputs that make B and C as large as A. */
function equilibrated(system: StateSpace): StateSpace {
  return range(SCALING_ROUNDS).reduce(({ A, B, C, D, sampleTime }) => {
    const unitsOf = (M: Matrix): Float64Array =>
      columnNorms(M).map((size) => nearestPowerOfTwo((A.norm() || 1) / size));
    const [inputs, outputs] = [unitsOf(B), unitsOf(C.adjoint())];
    return balanced({
      A,
      B: B.rescaled(undefined, inputs),
      C: C.rescaled(outputs),
      D: D.rescaled(outputs, inputs),
      sampleTime,
    });
  }, system);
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

/** QᵀAQ = [N, X; 0, F] with N nilpotent, of order `count` and index `depth`, and F invertible. */
function integratorsFirst(
  A: Matrix,
  noise: number,
): { Q: Matrix; T: Matrix; count: number; depth: number } {
  const n = A.rows;
  let [Q, T, count, depth] = [Matrix.identity(n), A, 0, 0];
  while (count < n) {
    const { values, V } = svd(T.block(count, count, n - count, n - count));
    const rank = values.filter((value) => value > noise * 4 ** depth).length;
    const nullity = n - count - rank;
    if (nullity === 0) break;
    const turn = blockDiagonal([
      Matrix.identity(count),
      Matrix.blocks([[V.columns(rank, nullity), V.columns(0, rank)]]),
    ]);
    [Q, T] = [Q.times(turn), turn.adjointTimes(T.times(turn))];
    T.setBlock(count, count, Matrix.zeros(n - count, nullity));
    [count, depth] = [count + nullity, depth + 1];
  }
  return { Q, T, count, depth };
}

/** Splits G into Σ C₀NᵏB₀ / sᵏ⁺¹ and a part that is finite at s = 0. */
function gainWithIntegrators({ A, B, C, D }: StateSpace, noise: number): Matrix {
  const { Q, T, count, depth } = integratorsFirst(A, noise);
  const rest = A.rows - count;
  const [N, X] = [T.block(0, 0, count, count), T.block(0, count, count, rest)];
  const F = rest > 0 ? new EquilibratedLU(T.block(count, count, rest, rest)) : undefined;
  // YF − NY = X decouples the parts, and this iteration ends because N is nilpotent.
  const Y = range(depth).reduce(
    (last) => F?.solveAdjoint(X.plus(N.times(last)).adjoint()).adjoint() ?? last,
    X.scaled(0),
  );
  const [Q0, Q1] = [Q.columns(0, count), Q.columns(count, rest)];
  const [C0, B1] = [C.times(Q0), Q1.adjointTimes(B)];
  const gain = F ? D.minus(C.times(Q1).plus(C0.times(Y)).times(F.solve(B1))) : D;
  const [outputs, inputs] = [columnNorms(C.adjoint()), columnNorms(B)];
  let [driven, size] = [Q0.adjointTimes(B).minus(Y.times(B1)), UNSEEN * (1 + Y.norm())];
  return range(depth).reduce((lower) => {
    const [term, floor] = [C0.times(driven), size];
    [driven, size] = [N.times(driven), size * N.norm()];
    return Matrix.build(D.rows, D.cols, (i, j) =>
      Math.abs(term.get(i, j)) > floor * outputs[i] * inputs[j]
        ? term.get(i, j) * Infinity
        : lower.get(i, j),
    );
  }, gain);
}

/**
 * G(0), or G(1) in discrete time. An entry that sees an integrator is infinite, with the sign that
 * G has just above that point. The others are finite, even if A is singular.
 */
export function dcGainOf(system: StateSpace): Matrix {
  const { B, C, D, sampleTime } = system;
  const A = driftOf(system);
  if (A.rows === 0) return D;
  // Subtracting the identity leaves the rounding of its ones behind.
  const ones = sampleTime === 0 ? 0 : 1;
  const isRegular = scaledCondition(A) < REGULAR / (1 + ones / A.norm() || 1);
  if (isRegular) return D.minus(C.times(new EquilibratedLU(A).solve(B)));
  const scaled = balanced({ ...system, A });
  return gainWithIntegrators(scaled, 4 * A.rows * EPSILON * (scaled.A.norm() + ones));
}
