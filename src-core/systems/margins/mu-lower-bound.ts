/** A lower bound of μ for complex blocks, by power iteration (Packard and Doyle, 1993). */
import { modulus } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { Matrix, blockDiagonal } from "../../linalg/matrix.ts";
import { RandomSource } from "../../linalg/random.ts";
import { largest } from "../../linalg/scalars.ts";
import type { Span } from "../state-space.ts";
import { scaled, type Block, type UpperBound } from "./structured-singular-value.ts";

/** Bounds that differ by this share have met. */
const MET = 1e-4;
const POWER_STEPS = 20;
const RESTARTS = 2;

const piece = (vector: Matrix, [first, count]: Span): Matrix => vector.block(first, 0, count, 1);

const unit = (vector: Matrix): Matrix => vector.scaled(1 / (vector.norm() || 1));

/** The pieces of one vector, each with the length of its fellow in the other. */
const aligned = (directions: Matrix[], lengths: Matrix[]): Matrix =>
  unit(Matrix.blocks(directions.map((part, k) => [unit(part).scaled(lengths[k].norm())])));

/**
 * The largest spectral radius of QM that is found, over the Q that have the structure of Δ and a
 * norm of at most 1. Every such Q proves its bound, whether or not the iteration converges, since
 * Δ = Q/λ makes I − MΔ singular.
 *
 * @param upper Its singular vectors are the first start, and solve the problem if the bounds meet.
 */
export function muLowerBound(M: Matrix, blocks: Block[], upper: UpperBound): number {
  if (!(upper.bound > 0 && upper.bound < Infinity)) return 0;
  const N = scaled(M, blocks, upper.scales);
  const random = new RandomSource();
  const outputsOf = (vector: Matrix): Matrix[] => blocks.map(({ rows }) => piece(vector, rows));
  const inputsOf = (vector: Matrix): Matrix[] => blocks.map(({ cols }) => piece(vector, cols));
  let best = 0;
  for (let start = 0; start <= RESTARTS; start++) {
    const first = start === 0 ? upper.right : random.matrix(N.cols, 1, true);
    let [a, w] = [outputsOf(N.times(first)), inputsOf(first)];
    for (let step = 0, last = Infinity; step < POWER_STEPS; step++) {
      const Q = blockDiagonal(blocks.map((_, k) => unit(w[k]).timesAdjoint(unit(a[k]))));
      const radius = largest(eigenvalues(Q.times(N)).map(modulus));
      best = Math.max(best, radius);
      if (best >= (1 - MET) * upper.bound) return Math.min(best, upper.bound);
      if (Math.abs(radius - last) <= MET ** 1.5 * radius) break;
      w = inputsOf(N.adjointTimes(aligned(a, w)));
      a = outputsOf(N.times(aligned(w, a)));
      last = radius;
    }
  }
  return best;
}
