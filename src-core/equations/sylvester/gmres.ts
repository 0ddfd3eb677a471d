import type { Monitor } from "../../base/monitor.ts";
import { leastSquares } from "../../linalg/least-squares.ts";
import { Matrix } from "../../linalg/matrix.ts";

/** The relative residual at which the inexact methods end an inner solve. */
const INNER_TOLERANCE = 0.01;
const MAX_STEPS = 60;

/**
 * A rough solution of L(Z) = R by global GMRES, which treats matrices as vectors under the inner
 * product Re trace(UᴴV). (Jbilou, Messaoudi and Sadok, Appl. Numer. Math. 31, 1999.)
 */
export function solveRoughly(apply: (Z: Matrix) => Matrix, R: Matrix, monitor: Monitor): Matrix {
  const size = R.norm();
  if (!(size > 0 && size < Infinity)) return R;
  const basis = [R.scaled(1 / size)];
  const H = Matrix.zeros(MAX_STEPS + 1, MAX_STEPS);
  for (let k = 0; ; k++) {
    monitor.innerIterations++;
    let W = apply(basis[k]);
    for (const [j, V] of basis.entries()) {
      H.set(j, k, V.dot(W));
      W = W.plus(V, -H.get(j, k));
    }
    H.set(k + 1, k, W.norm());
    const projected = H.block(0, 0, k + 2, k + 1);
    const target = Matrix.identity(k + 2).columns(0, 1);
    const y = leastSquares(projected, target);
    const isDone = projected.times(y).minus(target).norm() <= INNER_TOLERANCE;
    if (isDone || k + 1 === MAX_STEPS || W.norm() === 0) {
      return basis.reduce((Z, V, j) => Z.plus(V, size * y.data[j]), Matrix.zeros(R.rows, R.cols));
    }
    basis.push(W.scaled(1 / W.norm()));
  }
}
