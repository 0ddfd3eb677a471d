import type { Complex } from "../linalg/complex.ts";
import { eigensystem } from "../linalg/eigen.ts";
import { magnitudes } from "../linalg/entrywise.ts";
import { Matrix } from "../linalg/matrix.ts";
import { RandomSource } from "../linalg/random.ts";
import { EPSILON } from "../linalg/scalars.ts";

/** M V = V H + remainder · v eᵀ, with orthonormal columns in V and a unit vector v. */
export interface KrylovBasis {
  V: Matrix;
  H: Matrix;
  remainder: number;
  /** remainder · v, and the norm of the product that it was left of. */
  next: Matrix;
  size: number;
}

/** The first columns, without a copy. */
const leading = (M: Matrix, count: number): Matrix =>
  new Matrix(M.rows, count, M.isComplex, M.data.subarray(0, M.rows * count * M.width));

/**
 * Arnoldi's process with two passes of Gram–Schmidt, from a vector or from where an earlier run
 * ended. It ends early on an invariant subspace.
 */
export function arnoldi(
  apply: (v: Matrix) => Matrix,
  start: Matrix | KrylovBasis,
  steps: number,
): KrylovBasis {
  let { next, remainder, size } =
    start instanceof Matrix ? { next: start, remainder: start.norm(), size: 0 } : start;
  const limit = Math.min(steps, next.rows);
  let V = new Matrix(next.rows, limit, next.isComplex);
  let H = new Matrix(limit, limit, next.isComplex);
  let count = 0;
  if (!(start instanceof Matrix)) {
    V.setBlock(0, 0, start.V);
    H.setBlock(0, 0, start.H);
    count = start.V.cols;
  }
  while (count < limit && remainder > 10 * EPSILON * size) {
    const v = next.scaled(1 / remainder);
    if (count > 0) H.set(count, count - 1, remainder);
    V.setBlock(0, count++, v);
    next = apply(v);
    if (next.isComplex) [V, H] = [V.toComplex(), H.toComplex()];
    size = next.norm();
    const basis = leading(V, count);
    const first = basis.adjointTimes(next);
    next = next.minus(basis.times(first));
    const second = basis.adjointTimes(next);
    next = next.minus(basis.times(second));
    H.setBlock(0, count - 1, first.plus(second));
    remainder = next.norm();
  }
  return { V: leading(V, count), H: H.block(0, 0, count, count), remainder, next, size };
}

export interface RitzPair {
  value: Complex;
  /** ‖Mx − value · x‖ for the unit vector x. */
  defect: number;
  vector(): Matrix;
}

function pairsOf({ V, H, remainder }: KrylovBasis): RitzPair[] {
  const { values, vectors } = eigensystem(H);
  const lastRow = magnitudes(vectors.block(H.rows - 1, 0, 1, H.rows)).data;
  return values.map((value, k) => ({
    value,
    defect: remainder * lastRow[k],
    vector: () => V.times(vectors.columns(k, 1).realIfPossible()),
  }));
}

/** The pairs after so many steps in all. Each call goes on from the last, and may not ask for fewer. */
export type RitzRun = (steps: number) => RitzPair[];

export function ritzRun(apply: (v: Matrix) => Matrix, order: number, seed = 1): RitzRun {
  let reached: Matrix | KrylovBasis = new RandomSource(seed).matrix(order, 1);
  return (steps) => pairsOf((reached = arnoldi(apply, reached, steps)));
}

/** Approximate eigenpairs. Those at the rim of the spectrum converge first. */
export const ritzPairs = (
  apply: (v: Matrix) => Matrix,
  order: number,
  steps: number,
  seed = 1,
): RitzPair[] => ritzRun(apply, order, seed)(steps);
