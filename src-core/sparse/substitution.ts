/**
 * The steps of a solve at one front. The right-hand sides lie row by row, so that each entry of the
 * factors is fetched once for all of them.
 */
import { Matrix } from "../linalg/matrix.ts";
import { addProduct, blockAt, transposed, type Block } from "./front-kernels.ts";
import type { Front } from "./fronts.ts";

/** Right-hand sides in the order of elimination, and room for those of one front. */
export interface RightSides {
  x: Float64Array;
  work: Float64Array;
  /** Their number, which `paddedCount` gives. */
  count: number;
  /** 2 for complex numbers. */
  width: number;
  /** Those of the tree. */
  borders: Int32Array;
}

/** Real right-hand sides go in threes: more sums at once gain little, and pad narrow blocks more. */
const LANES = 3;
/** The multiplications from which BLAS repays its call and the copies that it needs. */
const BLAS_WORK = 2500;

export const paddedCount = (count: number, width: number): number =>
  width === 2 || count === 1 ? count : LANES * Math.ceil(count / LANES);

/** Fills `x` with the rows of B in this order. */
export function gather({ data, rows, cols }: Matrix, order: Int32Array, sides: RightSides): void {
  const { x, count, width } = sides;
  for (let j = 0; j < cols; j++) {
    for (let part = 0; part < width; part++) {
      const column = j * rows * width + part;
      for (let k = 0, at = j * width + part; k < rows; k++, at += count * width) {
        x[at] = data[column + order[k] * width];
      }
    }
  }
}

/** The matrix that `gather` would turn into `x`. */
export function scattered(
  { x, count, width }: RightSides,
  order: Int32Array,
  cols: number,
): Matrix {
  const X = new Matrix(order.length, cols, width === 2);
  const { data, rows } = X;
  for (let j = 0; j < cols; j++) {
    for (let part = 0; part < width; part++) {
      const column = j * rows * width + part;
      for (let k = 0, at = j * width + part; k < rows; k++, at += count * width) {
        data[column + order[k] * width] = x[at];
      }
    }
  }
  return X;
}

const isSmall = ({ start, end, rest }: Front, { count, width }: RightSides): boolean =>
  width === 1 && (end - start) * (end - start + rest) * count < BLAS_WORK;

function forwardSingle(
  { start, end, borderAt, rest }: Front,
  panel: Block,
  { x, borders }: RightSides,
): void {
  const { data, at, colStep } = panel;
  for (let i = 0; i < rest; i++) {
    let sum = 0;
    for (let j = start, k = at + i; j < end; j++, k += colStep) sum += data[k] * x[j];
    x[borders[borderAt + i]] += sum;
  }
}

function forwardInLanes(
  { start, end, borderAt, rest }: Front,
  panel: Block,
  sides: RightSides,
): void {
  const { data, at, colStep } = panel;
  const { x, count, borders } = sides;
  const last = end * count;
  for (let lane = 0; lane < count; lane += LANES) {
    for (let i = 0; i < rest; i++) {
      const to = borders[borderAt + i] * count + lane;
      let s0 = x[to],
        s1 = x[to + 1],
        s2 = x[to + 2];
      for (let j = start * count + lane, k = at + i; j < last; j += count, k += colStep) {
        const entry = data[k];
        s0 += entry * x[j];
        s1 += entry * x[j + 1];
        s2 += entry * x[j + 2];
      }
      x[to] = s0;
      x[to + 1] = s1;
      x[to + 2] = s2;
    }
  }
}

/** x(border) += panel · x(pivots). */
export function forward(front: Front, panel: Block, sides: RightSides): void {
  const { x, work, count, width, borders } = sides;
  if (isSmall(front, sides)) {
    if (count === 1) forwardSingle(front, panel, sides);
    else forwardInLanes(front, panel, sides);
    return;
  }
  const { start, end, borderAt, rest } = front;
  const run = count * width;
  work.fill(0, 0, rest * run);
  const known = blockAt(x, start * count, count);
  const sums = blockAt(work, 0, count);
  addProduct(width, sums, known, transposed(panel), count, rest, end - start);
  for (let i = 0; i < rest; i++) {
    for (let k = 0; k < run; k++) x[borders[borderAt + i] * run + k] += work[i * run + k];
  }
}

function backwardSingle(front: Front, inverse: Block, panel: Block, sides: RightSides): void {
  const { start, end, borderAt, rest } = front;
  const { x, work, borders } = sides;
  const { data: own, rowStep, colStep } = inverse;
  const { data } = panel;
  const pivots = end - start;
  for (let j = 0; j < pivots; j++) work[j] = x[start + j];
  for (let i = 0; i < pivots; i++) {
    let sum = 0;
    for (let j = 0, k = inverse.at + i * rowStep; j < pivots; j++, k += colStep) {
      sum += own[k] * work[j];
    }
    for (let j = 0, k = panel.at + i * panel.colStep; j < rest; j++, k++) {
      sum += data[k] * x[borders[borderAt + j]];
    }
    x[start + i] = sum;
  }
}

function backwardInLanes(front: Front, inverse: Block, panel: Block, sides: RightSides): void {
  const { start, end, borderAt, rest } = front;
  const { x, work, count, borders } = sides;
  const { data: own, rowStep, colStep } = inverse;
  const { data } = panel;
  const pivots = end - start;
  const length = pivots * count;
  for (let j = 0; j < length; j++) work[j] = x[start * count + j];
  for (let lane = 0; lane < count; lane += LANES) {
    for (let i = 0; i < pivots; i++) {
      let s0 = 0,
        s1 = 0,
        s2 = 0;
      for (let j = lane, k = inverse.at + i * rowStep; j < length; j += count, k += colStep) {
        const entry = own[k];
        s0 += entry * work[j];
        s1 += entry * work[j + 1];
        s2 += entry * work[j + 2];
      }
      for (let j = 0, k = panel.at + i * panel.colStep; j < rest; j++, k++) {
        const entry = data[k];
        const from = borders[borderAt + j] * count + lane;
        s0 += entry * x[from];
        s1 += entry * x[from + 1];
        s2 += entry * x[from + 2];
      }
      const to = (start + i) * count + lane;
      x[to] = s0;
      x[to + 1] = s1;
      x[to + 2] = s2;
    }
  }
}

/** x(pivots) = inverse · x(pivots) + panelᵀ · x(border). */
export function backward(front: Front, inverse: Block, panel: Block, sides: RightSides): void {
  const { x, work, count, width, borders } = sides;
  if (isSmall(front, sides)) {
    if (count === 1) backwardSingle(front, inverse, panel, sides);
    else backwardInLanes(front, inverse, panel, sides);
    return;
  }
  const { start, end, borderAt, rest } = front;
  const pivots = end - start;
  const run = count * width;
  for (let k = 0; k < pivots * run; k++) {
    work[k] = x[start * run + k];
    x[start * run + k] = 0;
  }
  for (let i = 0; i < rest; i++) {
    for (let k = 0; k < run; k++) work[(pivots + i) * run + k] = x[borders[borderAt + i] * run + k];
  }
  const unknown = blockAt(x, start * count, count);
  addProduct(width, unknown, blockAt(work, 0, count), transposed(inverse), count, pivots, pivots);
  const later = blockAt(work, pivots * count, count);
  addProduct(width, unknown, later, panel, count, pivots, rest);
}
