/** Dense arithmetic on parts of arrays: small blocks in plain loops, large ones on BLAS. */
import { unlessBreakdown } from "../base/errors.ts";
import { lapack } from "../linalg/lapack/index.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";

/** Entry (i, j) is number `at + i * rowStep + j * colStep` of `data`. One of the steps is 1. */
export interface Block {
  data: Float64Array;
  at: number;
  rowStep: number;
  colStep: number;
}

export const blockAt = (data: Float64Array, at: number, height: number): Block => ({
  data,
  at,
  rowStep: 1,
  colStep: height,
});

export const transposed = ({ data, at, rowStep, colStep }: Block): Block => ({
  data,
  at,
  rowStep: colStep,
  colStep: rowStep,
});

/** The multiplications from which a call to BLAS repays its overhead. */
const BLAS_WORK = 2500;
const LARGE_PIVOT_BLOCK = 24;
const ONE = Float64Array.of(1, 0);

function addRealProduct(C: Block, A: Block, B: Block, m: number, n: number, depth: number): void {
  const { data: a, rowStep: aRow, colStep: aCol } = A;
  const { data: b, rowStep: bRow, colStep: bCol } = B;
  const { data: c, colStep: cCol } = C;
  // Two rows by two columns at a time. An odd last one is computed twice and stored once.
  for (let j = 0; j < n; j += 2) {
    const nextCol = j + 1 < n ? bCol : 0;
    for (let i = 0; i < m; i += 2) {
      const nextRow = i + 1 < m ? aRow : 0;
      let s00 = 0,
        s10 = 0,
        s01 = 0,
        s11 = 0;
      for (
        let p = 0, x = A.at + i * aRow, y = B.at + j * bCol;
        p < depth;
        p++, x += aCol, y += bRow
      ) {
        const a0 = a[x],
          a1 = a[x + nextRow],
          b0 = b[y],
          b1 = b[y + nextCol];
        s00 += a0 * b0;
        s10 += a1 * b0;
        s01 += a0 * b1;
        s11 += a1 * b1;
      }
      const at = C.at + i + j * cCol;
      c[at] += s00;
      if (nextRow) c[at + 1] += s10;
      if (nextCol) c[at + cCol] += s01;
      if (nextRow && nextCol) c[at + cCol + 1] += s11;
    }
  }
}

function addComplexProduct(
  C: Block,
  A: Block,
  B: Block,
  m: number,
  n: number,
  depth: number,
): void {
  const { data: a, rowStep: aRow, colStep: aCol } = A;
  const { data: b, rowStep: bRow, colStep: bCol } = B;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < m; i++) {
      let re = 0,
        im = 0;
      let x = 2 * (A.at + i * aRow);
      let y = 2 * (B.at + j * bCol);
      for (let p = 0; p < depth; p++, x += 2 * aCol, y += 2 * bRow) {
        re += a[x] * b[y] - a[x + 1] * b[y + 1];
        im += a[x] * b[y + 1] + a[x + 1] * b[y];
      }
      C.data[2 * (C.at + i + j * C.colStep)] += re;
      C.data[2 * (C.at + i + j * C.colStep) + 1] += im;
    }
  }
}

/** C += AB, where C is m×n with its columns in one piece, and `width` is 2 for complex numbers. */
export function addProduct(
  width: number,
  C: Block,
  A: Block,
  B: Block,
  m: number,
  n: number,
  depth: number,
): void {
  if (m * n * depth * width * width < BLAS_WORK) {
    if (width === 1) addRealProduct(C, A, B, m, n, depth);
    else addComplexProduct(C, A, B, m, n, depth);
  } else addOnBlas(width, C, A, B, m, n, depth);
}

function addOnBlas(
  width: number,
  C: Block,
  A: Block,
  B: Block,
  m: number,
  n: number,
  depth: number,
): void {
  const spanOf = (
    { data, at, rowStep, colStep }: Block,
    rows: number,
    cols: number,
  ): Float64Array =>
    data.subarray(at * width, (at + (rows - 1) * rowStep + (cols - 1) * colStep + 1) * width);
  const isPlain = (M: Block, rows: number): boolean => M.rowStep === 1 && M.colStep >= rows;
  const [onA, lda] = isPlain(A, m) ? ["N", A.colStep] : ["T", A.rowStep];
  const [onB, ldb] = isPlain(B, depth) ? ["N", B.colStep] : ["T", B.rowStep];
  const a = spanOf(A, m, depth);
  const b = spanOf(B, depth, n);
  const c = spanOf(C, m, n);
  lapack(
    width === 1 ? "dgemm" : "zgemm",
    onA,
    onB,
    m,
    n,
    depth,
    ONE,
    a,
    lda,
    b,
    ldb,
    ONE,
    c,
    C.colStep,
  );
}

const swaps = new Int32Array(LARGE_PIVOT_BLOCK);

function swapRuns(
  data: Float64Array,
  first: number,
  second: number,
  step: number,
  count: number,
  width: number,
): void {
  for (let k = 0; k < count; k++) {
    for (let part = 0; part < width; part++) {
      const one = (first + k * step) * width + part;
      const other = (second + k * step) * width + part;
      const kept = data[one];
      data[one] = data[other];
      data[other] = kept;
    }
  }
}

/** One step of Gauss–Jordan inversion in place, on the pivot (k, k). */
function sweepReal({ data, at, colStep }: Block, n: number, k: number): void {
  const column = at + k * colStep;
  const inverse = 1 / data[column + k];
  for (let j = 0; j < n; j++) {
    if (j === k) continue;
    const other = at + j * colStep;
    const factor = data[other + k] * inverse;
    for (let i = 0; i < n; i++) data[other + i] -= data[column + i] * factor;
    data[other + k] = factor;
  }
  for (let i = 0; i < n; i++) data[column + i] *= -inverse;
  data[column + k] = inverse;
}

function sweepComplex({ data, at, colStep }: Block, n: number, k: number): void {
  const column = 2 * (at + k * colStep);
  const pivot = column + 2 * k;
  const square = data[pivot] ** 2 + data[pivot + 1] ** 2;
  const re = data[pivot] / square,
    im = -data[pivot + 1] / square;
  for (let j = 0; j < n; j++) {
    if (j === k) continue;
    const other = 2 * (at + j * colStep);
    const factorRe = data[other + 2 * k] * re - data[other + 2 * k + 1] * im;
    const factorIm = data[other + 2 * k] * im + data[other + 2 * k + 1] * re;
    for (let i = 0; i < 2 * n; i += 2) {
      data[other + i] -= data[column + i] * factorRe - data[column + i + 1] * factorIm;
      data[other + i + 1] -= data[column + i] * factorIm + data[column + i + 1] * factorRe;
    }
    data[other + 2 * k] = factorRe;
    data[other + 2 * k + 1] = factorIm;
  }
  for (let i = column; i < column + 2 * n; i += 2) {
    const turned = data[i + 1] * im - data[i] * re;
    data[i + 1] = -(data[i] * im + data[i + 1] * re);
    data[i] = turned;
  }
  data[pivot] = re;
  data[pivot + 1] = im;
}

function invertLarge(width: number, { data, at, colStep }: Block, n: number, floor: number): void {
  const panel = new Matrix(
    colStep,
    n,
    width === 2,
    data.subarray(at * width, (at + colStep * n) * width),
  );
  const M = panel.block(0, 0, n, n);
  panel.setBlock(0, 0, (unlessBreakdown(() => new LU(M)) ?? new LU(M.shifted(floor))).inverse());
}

/**
 * Inverts the leading n×n part of a block in place, with partial pivoting. A pivot that is zero is
 * replaced by `floor`, an error that iterative refinement has to repair.
 */
export function invertInPlace(width: number, M: Block, n: number, floor: number): void {
  if (n > LARGE_PIVOT_BLOCK) {
    invertLarge(width, M, n, floor);
    return;
  }
  const { data, at, colStep } = M;
  for (let k = 0; k < n; k++) {
    let largest = 0;
    swaps[k] = k;
    for (let i = k; i < n; i++) {
      const entry = (at + i + k * colStep) * width;
      const size = Math.abs(data[entry]) + Math.abs(data[entry + width - 1]);
      if (size <= largest) continue;
      largest = size;
      swaps[k] = i;
    }
    if (swaps[k] !== k) swapRuns(data, at + k, at + swaps[k], colStep, n, width);
    if (largest === 0) data[(at + k + k * colStep) * width] = floor;
    (width === 1 ? sweepReal : sweepComplex)(M, n, k);
  }
  for (let k = n - 1; k >= 0; k--) {
    if (swaps[k] !== k) swapRuns(data, at + k * colStep, at + swaps[k] * colStep, 1, n, width);
  }
}

/** Whether the leading n×n part of a real symmetric block is positive definite. `R` is overwritten. */
export function hasCholeskyFactor(
  { data, at, colStep }: Block,
  n: number,
  R: Float64Array,
): boolean {
  for (let j = 0; j < n; j++) {
    for (let i = 0; i <= j; i++) {
      let rest = data[at + i + j * colStep];
      for (let k = 0; k < i; k++) rest -= R[k + i * n] * R[k + j * n];
      if (i === j && !(rest > 0)) return false;
      R[i + j * n] = i === j ? Math.sqrt(rest) : rest / R[i + i * n];
    }
  }
  return true;
}
