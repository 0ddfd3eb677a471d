/**
 * The structured singular value μ of a matrix for complex perturbations in blocks: one over the
 * size of the smallest Δ = diag(Δ₁, …) that makes I − MΔ singular (Doyle, IEE Proc. D 129, 1982).
 */
import { svd } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range, total } from "../../linalg/scalars.ts";
import { descend, type Slope } from "../../linalg/searches.ts";
import type { Span } from "../state-space.ts";

/** The rows and the columns of M that one block of Δ connects. */
export interface Block {
  rows: Span;
  cols: Span;
}

export const scalarBlocks = (count: number): Block[] =>
  range(count).map((k) => ({ rows: [k, 1], cols: [k, 1] }));

export interface UpperBound {
  bound: number;
  /** The logarithm of each block's scale, as a column. */
  scales: Matrix;
  /** The singular vectors of the scaled matrix that belong to the bound. */
  left: Matrix;
  right: Matrix;
}

const ACCURACY = 1e-8;
const BALANCING_SWEEPS = 12;
/** A block that is coupled one way only would be scaled without end. */
const LONGEST_STRIDE = Math.log(1e6);

function share({ data, width }: Matrix, [first, count]: Span): number {
  return total(data.subarray(first * width, (first + count) * width).map((part) => part * part));
}

/** DMD⁻¹, for the logarithms of the scales in D. */
export function scaled(M: Matrix, blocks: Block[], scales: Matrix): Matrix {
  const [left, right] = [M.rows, M.cols].map((count) => new Float64Array(count));
  blocks.forEach(({ rows, cols }, k) => {
    left.fill(Math.exp(scales.data[k]), rows[0], rows[0] + rows[1]);
    right.fill(Math.exp(-scales.data[k]), cols[0], cols[0] + cols[1]);
  });
  return M.rescaled(left, right);
}

/** The scales that make the Frobenius norm least (Osborne). For two scalars they are the best. */
function balancingScales(M: Matrix, blocks: Block[]): Matrix {
  const squares = blocks.map(({ rows: [row, rows] }) =>
    blocks.map(({ cols: [col, cols] }) => M.block(row, col, rows, cols).norm() ** 2),
  );
  const logs = blocks.map(() => 0);
  const entry = (i: number, j: number): number =>
    i === j ? 0 : squares[i][j] * Math.exp(2 * (logs[i] - logs[j]));
  for (let sweep = 0, moved = Infinity; sweep < BALANCING_SWEEPS && moved > 1e-3; sweep++) {
    moved = total(
      blocks.map((_, k) => {
        const ofRow = total(blocks.map((__, j) => entry(k, j)));
        const ofColumn = total(blocks.map((__, i) => entry(i, k)));
        const stride = Math.log(ofColumn / ofRow) / 4 || 0;
        const limited = Math.max(-LONGEST_STRIDE, Math.min(LONGEST_STRIDE, stride));
        logs[k] = Math.max(-100, Math.min(100, logs[k] + limited));
        return Math.abs(limited);
      }),
    );
  }
  return Matrix.build(blocks.length, 1, (k) => logs[k]);
}

/**
 * The least σ̄(DMD⁻¹) over the scalings D that commute with Δ, which is convex in log D. It equals μ
 * for up to three blocks, and is seldom more than a few per cent above it.
 *
 * @param options.enough The search ends at a bound this low.
 * @param options.guess Scales to try, such as those of a nearby frequency.
 */
export function muUpperBound(
  M: Matrix,
  blocks: Block[],
  { enough = 0, guess }: { enough?: number; guess?: Matrix } = {},
): UpperBound {
  const at = (scales: Matrix): UpperBound & Slope => {
    const candidate = scaled(M, blocks, scales);
    if (!Number.isFinite(candidate.norm())) {
      return { bound: Infinity, value: Infinity, scales, gradient: scales, left: M, right: M };
    }
    const { U, values, V } = svd(candidate);
    const [left, right] = [U.columns(0, 1), V.columns(0, 1)];
    const gradient = Matrix.build(
      blocks.length,
      1,
      (k) => share(left, blocks[k].rows) - share(right, blocks[k].cols),
    );
    return { bound: values[0], value: Math.log(values[0]), scales, gradient, left, right };
  };
  const guessed = guess && at(guess);
  if (guessed && guessed.bound <= enough) return guessed;
  const balanced = at(balancingScales(M, blocks));
  if (blocks.length === M.rows && blocks.length === M.cols && blocks.length <= 2) return balanced;
  const start = guessed && guessed.bound < balanced.bound ? guessed : balanced;
  const known = (scales: Matrix): UpperBound & Slope =>
    scales === start.scales ? start : at(scales);
  return descend(known, start.scales, ACCURACY, ({ bound }) => bound <= enough);
}
