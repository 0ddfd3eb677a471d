/** The finite eigenvalues of the pencil [A − λI, B; C, D], which need not be square or regular. */
import { unlessBreakdown } from "../base/errors.ts";
import { modulus, type Complex } from "./complex.ts";
import { eigenvalues } from "./eigen.ts";
import { columnNorms, findLargest } from "./entrywise.ts";
import { EquilibratedLU } from "./lu.ts";
import { Matrix } from "./matrix.ts";
import { RandomSource } from "./random.ts";
import { EPSILON, range } from "./scalars.ts";
import { generalizedSchur } from "./schur.ts";
import { complementOf, rowOf } from "./subspaces.ts";

/** [A, B; C, D], followed by copies whose entries differ from it by rounding. */
interface Pencil {
  copies: Matrix[];
  states: number;
}

const JITTER = 4 * EPSILON;
/** An entry is taken for zero unless it is this many times its spread over the copies. */
const SIGNIFICANT = 50;
/** Beyond this growth, A − BD⁻¹C has lost the digits of its small eigenvalues. */
const GROWTH = 1e4;

const without = (count: number, index: number): number[] => range(count).filter((k) => k !== index);

/** Clears, in place, the entries of the rows from `top` on that are nothing but rounding. */
function clearNoise(copies: Matrix[], top: number): void {
  const [{ data, rows, cols }, { data: second }, { data: third }] = copies;
  for (let j = 0; j < cols; j++) {
    for (let k = top + j * rows; k < (j + 1) * rows; k++) {
      const spread = Math.abs(data[k] - second[k]) + Math.abs(data[k] - third[k]);
      if (Math.abs(data[k]) <= SIGNIFICANT * spread) data[k] = second[k] = third[k] = 0;
    }
  }
}

/** Combines the rows of [C, D], in place, so that D is in echelon form. Returns its zero rows. */
function compressFeedthrough({ copies, states }: Pencil): number[] {
  const [first] = copies;
  const free = range(first.rows).slice(states);
  clearNoise(copies, states);
  while (free.length > 0 && first.cols > states) {
    const D = first.columns(states, first.cols - states).pickRows(free);
    if (D.norm() === 0) break;
    const [at, input] = findLargest(D);
    const [[pivot], column] = [free.splice(at, 1), states + input];
    for (const M of copies) {
      for (const i of free) {
        const factor = M.get(i, column) / M.get(pivot, column);
        if (factor !== 0) M.setBlock(i, 0, rowOf(M, i).plus(rowOf(M, pivot), -factor));
        M.set(i, column, 0);
      }
    }
    clearNoise(copies, states);
  }
  return free;
}

/** These rows of M above a last one, with each column j less c(j) times column `state`, which is left out. */
function eliminated(M: Matrix, rows: number[], last: Matrix, state: number, c: Matrix): Matrix {
  const N = Matrix.zeros(rows.length + 1, M.cols - 1);
  const [from, to] = [M.data, N.data];
  const ofState = state * M.rows;
  for (let j = 0, at = 0; j < M.cols; j++) {
    if (j === state) continue;
    const [factor, start] = [c.data[j], j * M.rows];
    for (let i = 0; i < rows.length; i++) {
      to[at++] = from[start + rows[i]] - from[ofState + rows[i]] * factor;
    }
    to[at++] = last.data[j] - last.data[state] * factor;
  }
  return N;
}

/** An output cx that stays zero fixes one state by the others, and its rate is a new such output. */
function deflated({ copies, states }: Pencil, output: number): Pencil {
  const [{ rows, cols }] = copies;
  const [, state] = findLargest(rowOf(copies[0], output));
  const kept = without(rows, output).filter((i) => i !== state);
  const next = copies.map((M) => {
    const c = rowOf(M, output).scaled(1 / M.get(output, state));
    const rate = Matrix.blocks([[c.columns(0, states), Matrix.zeros(1, rows - states)]]).times(M);
    for (const [k, size] of columnNorms(M.block(0, states, states, cols - states)).entries()) {
      if (Math.abs(rate.get(0, states + k)) <= JITTER * size) rate.set(0, states + k, 0);
    }
    return eliminated(M, kept, rate, state, c);
  });
  // The copies must keep one pattern of zeros, or a pivot of one could vanish in another.
  clearNoise(next, 0);
  return { copies: next, states: states - 1 };
}

/** A pencil with the same finite eigenvalues whose D has full row rank. */
function reduced(start: Pencil): Pencil {
  let pencil = start;
  for (;;) {
    const output = compressFeedthrough(pencil).at(0);
    if (output === undefined) return pencil;
    const { copies, states } = pencil;
    pencil =
      rowOf(copies[0], output).norm() > 0
        ? deflated(pencil, output)
        : { copies: copies.map((M) => M.pickRows(without(M.rows, output))), states };
  }
}

const bySize = (values: Complex[]): Complex[] => values.toSorted((a, b) => modulus(a) - modulus(b));

/** Those of a pencil whose D is invertible: the eigenvalues of A − BD⁻¹C. */
function regularEigenvalues(M: Matrix, n: number): Complex[] {
  const m = M.rows - n;
  const A = M.block(0, 0, n, n);
  if (m === 0) return eigenvalues(A);
  const gain = new EquilibratedLU(M.block(n, n, m, m)).solve(M.block(n, 0, m, n));
  const F = A.minus(M.block(0, n, n, m).times(gain));
  const values = bySize(eigenvalues(F));
  if (F.norm() <= GROWTH * A.norm()) return values;
  const Z = complementOf(M.block(n, 0, m, n + m).adjoint());
  const form = unlessBreakdown(() =>
    generalizedSchur(M.block(0, 0, n, n + m).times(Z), Z.block(0, 0, n, n)),
  );
  const small = (form?.eigenvalues ?? []).filter((value) => modulus(value) <= A.norm());
  const large = values.slice(small.length);
  return large.every((value) => modulus(value) > A.norm()) ? [...small, ...large] : values;
}

/**
 * The reduction of Emami-Naeini and Van Dooren (Automatica 18, 1982) on the pencil and then on its
 * transpose, with pivoted elimination in place of reflections so that exact zeros stay exact.
 * Ranks are decided by repeating the steps on two copies perturbed at the level of rounding: an
 * entry on which they disagree is noise, however large, and one on which they agree is not,
 * however small. O(n²) for each state removed.
 */
export function systemEigenvalues(M: Matrix, states: number): Complex[] {
  const random = new RandomSource();
  const copies = [0, JITTER, JITTER].map((size) => M.plus(random.perturbation(M), size));
  const wide = reduced({ copies, states });
  if (wide.states === 0) return [];
  const square = reduced({ ...wide, copies: wide.copies.map((copy) => copy.adjoint()) });
  return square.states > 0 ? regularEigenvalues(square.copies[0], square.states) : [];
}
