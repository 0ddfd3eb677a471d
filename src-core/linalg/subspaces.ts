/** Bases of small subspaces. */
import { complex, divide, modulus, scale, type Complex } from "./complex.ts";
import { findLargest, magnitudes } from "./entrywise.ts";
import { Matrix } from "./matrix.ts";
import { EPSILON, range } from "./scalars.ts";

/** The rows and the columns with these indices. */
export const principalBlock = (A: Matrix, indices: readonly number[]): Matrix =>
  A.pickRows(indices).pickColumns(indices);

export const rowOf = (M: Matrix, i: number): Matrix => M.block(i, 0, 1, M.cols);

export const reciprocal = (z: Complex): Complex => divide(complex(1), z);

/** A unitary matrix whose first columns span those of M, by Householder reflections. */
export function unitaryFrom(M: Matrix): Matrix {
  let Q = Matrix.identity(M.rows);
  for (let k = 0; k < Math.min(M.cols, M.rows - 1); k++) {
    const v = Q.adjointTimes(M.columns(k, 1));
    v.setBlock(0, 0, Matrix.zeros(k, 1));
    const [head, length] = [v.entry(k, 0), v.norm()];
    if (length === 0) continue;
    v.set(k, 0, modulus(head) === 0 ? length : scale(head, 1 + length / modulus(head)));
    const unit = v.scaled(1 / v.norm());
    Q = Q.plus(Q.times(unit).timesAdjoint(unit), -2);
  }
  return Q;
}

/** An orthonormal basis of what is orthogonal to the independent columns of M. */
export const complementOf = (M: Matrix): Matrix => unitaryFrom(M).columns(M.cols, M.rows - M.cols);

/**
 * An orthonormal basis of the span of B, AB, A²B, …. A direction counts if more than that share of
 * the terms that made it is new.
 */
export function krylovBasis(A: Matrix, B: Matrix, tolerance: number): Matrix {
  const sizes = magnitudes(A);
  const queue = range(B.cols).map((j) => ({ w: B.columns(j, 1), size: B.columns(j, 1).norm() }));
  let V = Matrix.zeros(A.rows, 0);
  for (const { w, size } of queue) {
    if (V.cols === A.rows) break;
    const once = V.cols > 0 ? w.minus(V.times(V.adjointTimes(w))) : w;
    const twice = V.cols > 0 ? once.minus(V.times(V.adjointTimes(once))) : w;
    if (twice.norm() <= tolerance * size) continue;
    const v = twice.scaled(1 / twice.norm());
    V = Matrix.blocks([[V, v]]);
    queue.push({ w: A.times(v), size: sizes.times(magnitudes(v)).norm() });
  }
  return V;
}

/**
 * A basis of the null space of a matrix whose entries are known up to `errors`. Gaussian
 * elimination carries the bounds along and pivots on the surest entry, so the rank does not depend
 * on the units of rows and columns.
 */
export function nullSpaceWithin(matrix: Matrix, errors: Matrix): Matrix {
  let [M, E, basis] = [matrix, errors, Matrix.identity(matrix.cols)];
  while (M.cols > 0) {
    const [sizes, bounds, values] = [magnitudes(M), E, M];
    const sureness = Matrix.build(
      M.rows,
      M.cols,
      (i, j) => sizes.get(i, j) / bounds.get(i, j) || 0,
    );
    const [i, j] = findLargest(sureness);
    if (sureness.get(i, j) <= 1) break;
    M = Matrix.build(M.rows, M.cols, (r, c) => (sureness.get(r, c) > 1 ? values.entry(r, c) : 0));
    const multipliers = rowOf(M, i).scaled(reciprocal(M.entry(i, j)));
    const weights = magnitudes(multipliers);
    const doubts = rowOf(E, i)
      .plus(weights, E.get(i, j))
      .scaled(1 / sizes.get(i, j))
      .plus(weights, 4 * EPSILON);
    const others = range(M.cols).filter((k) => k !== j);
    const eliminated = (X: Matrix): Matrix =>
      X.minus(X.columns(j, 1).times(multipliers)).pickColumns(others);
    E = E.plus(E.columns(j, 1).times(weights))
      .plus(sizes.columns(j, 1).times(doubts))
      .pickColumns(others);
    [M, basis] = [eliminated(M), eliminated(basis)];
  }
  return basis;
}
