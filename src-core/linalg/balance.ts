import { unlessBreakdown } from "../base/errors.ts";
import { rowMaxima, signedMagnitudes } from "./entrywise.ts";
import { EquilibratedLU } from "./lu.ts";
import type { Matrix } from "./matrix.ts";
import { largest, nearestPowerOfTwo, reciprocals } from "./scalars.ts";

const MAX_SWEEPS = 60;
/** A state is rescaled only if that shrinks its part of the norm to less than this. */
const WORTHWHILE = 0.9;
const MAX_EXPONENT = 200;

/** The weights of a Hamiltonian matrix [A, −G; −Q, −Aᴴ]. */
export interface HamiltonianWeights {
  G: Matrix;
  Q: Matrix;
}

/** Σ (|M(k, i)| weights[k])² over k ≠ i, for a square real matrix. */
function offDiagonalSquares({ data, rows }: Matrix, i: number, weights: Float64Array): number {
  const start = i * rows;
  // Two sums, so that each addition need not wait for the one before.
  let above = 0;
  let below = 0;
  let k = 0;
  for (let last = rows - 1; k < last; k++, last--) {
    const one = k === i ? 0 : data[start + k] * weights[k];
    const other = last === i ? 0 : data[start + last] * weights[last];
    above += one * one;
    below += other * other;
  }
  const middle = rows % 2 === 1 && k !== i ? data[start + k] * weights[k] : 0;
  return above + below + middle * middle;
}

/** The power of two f that minimizes up f² + upTwice f⁴ + down / f² + downTwice / f⁴. */
function bestFactor(up: number, upTwice: number, down: number, downTwice: number): number {
  const cost = (f: number): number =>
    up * f ** 2 + upTwice * f ** 4 + down / f ** 2 + downTwice / f ** 4;
  const step = cost(2) < cost(1) ? 2 : 0.5;
  let factor = 1;
  for (let k = 0; k < MAX_EXPONENT && cost(factor * step) < cost(factor); k++) factor *= step;
  return cost(factor) < WORTHWHILE * cost(1) ? factor : 1;
}

/**
 * Powers of two d that make D⁻¹AD small in norm, D = diag(d) (Osborne, J. ACM 7, 1960). With
 * weights, D⁻¹GD⁻¹ and DQD count too, which balances a Hamiltonian matrix and keeps its structure
 * (Benner, SIAM J. Sci. Comput. 22, 2001).
 *
 * A state that is coupled in one direction only could be scaled without end; its coupling is
 * brought down to the size of the diagonal of A and no further.
 */
export function balancingFactors(A: Matrix, weights?: HamiltonianWeights): Float64Array {
  const n = A.rows;
  const columnsOfA = signedMagnitudes(A);
  const rowsOfA = columnsOfA.adjoint();
  const [G, Q] = weights ? [signedMagnitudes(weights.G), signedMagnitudes(weights.Q)] : [];
  const start = G && Q ? nearestPowerOfTwo(G.norm() ** 0.25 / Q.norm() ** 0.25) : 1;
  const d = new Float64Array(n).fill(start);
  const inverse = reciprocals(d);
  const diagonalSize = largest(columnsOfA.diagonalEntries().map(({ re }) => Math.abs(re))) || 1;

  for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      const square = d[i] * d[i];
      let up = offDiagonalSquares(columnsOfA, i, inverse) * square;
      let down = offDiagonalSquares(rowsOfA, i, d) / square;
      if (Q) up += offDiagonalSquares(Q, i, d) * square;
      if (G) down += offDiagonalSquares(G, i, inverse) / square;
      const upTwice = Q ? (Q.get(i, i) * square) ** 2 / 2 : 0;
      const downTwice = G ? (G.get(i, i) / square) ** 2 / 2 : 0;
      if (up + upTwice === 0) {
        up = Math.min(down + downTwice, diagonalSize ** 4 / (down + downTwice));
      } else if (down + downTwice === 0) {
        down = Math.min(up + upTwice, diagonalSize ** 4 / (up + upTwice));
      }
      const factor = bestFactor(up, upTwice, down, downTwice);
      if (factor === 1 || Math.abs(Math.log2(d[i] * factor)) > MAX_EXPONENT) continue;
      d[i] *= factor;
      inverse[i] /= factor;
      changed = true;
    }
  }
  return d;
}

/** The pencil (A, E) becomes diag(left) (A, E) diag(right). */
export interface PencilScaling {
  left: Float64Array;
  right: Float64Array;
}

/** Completes a scaling of the states with one of the equations that gives E rows of unit size. */
export function scalingForStates(right: Float64Array, E: Matrix | undefined): PencilScaling {
  const sizes = E ? rowMaxima(E, right).map(nearestPowerOfTwo) : right;
  return { left: reciprocals(sizes), right };
}

/** The scaling that balances E⁻¹A, or A alone if E is missing or singular. */
export function balancePencil(A: Matrix, E?: Matrix): PencilScaling {
  const standard = E && unlessBreakdown(() => new EquilibratedLU(E).solve(A));
  return scalingForStates(balancingFactors(standard ?? A), E);
}
