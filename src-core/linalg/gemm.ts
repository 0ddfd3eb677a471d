import type { MatrixData } from "../base/matrix-data.ts";
import { callCapacity, lapack } from "./lapack/index.ts";

/** Whether a factor enters as it is ("N") or as its conjugate transpose ("C"). */
export type Operation = "N" | "C";

const ONE = Float64Array.of(1, 0);

/** The rows and columns of op(M). */
export function shapeUnder(M: MatrixData, operation: Operation): [number, number] {
  return operation === "N" ? [M.rows, M.cols] : [M.cols, M.rows];
}

const bytesOf = ({ data }: MatrixData): number => data.byteLength;

/** These columns, in the same memory. */
function columnsOf(M: MatrixData, first: number, count: number): MatrixData {
  const { rows, isComplex } = M;
  const height = rows * (isComplex ? 2 : 1);
  const data = M.data.subarray(first * height, (first + count) * height);
  return { rows, cols: count, isComplex, data };
}

/** Where these rows lie in each column. */
function runsOf(M: MatrixData, first: number, count: number): Float64Array[] {
  const width = M.isComplex ? 2 : 1;
  return Array.from({ length: M.cols }, (_, j) =>
    columnsOf(M, j, 1).data.subarray(first * width, (first + count) * width),
  );
}

/** A copy of these rows. */
function rowsOf(M: MatrixData, first: number, count: number): MatrixData {
  const data = new Float64Array(count * M.cols * (M.isComplex ? 2 : 1));
  runsOf(M, first, count).forEach((run, j) => data.set(run, j * run.length));
  return { rows: count, cols: M.cols, isComplex: M.isComplex, data };
}

/** The same product in pieces of its longest dimension, each of which fits one call. */
function gemmInPieces(
  pieces: number,
  ...[C, alpha, A, onA, B, onB]: Parameters<typeof gemm>
): void {
  const [m, k] = shapeUnder(A, onA);
  const longest = Math.max(m, C.cols, k);
  const step = Math.ceil(longest / pieces);
  for (let first = 0; first < longest; first += step) {
    const count = Math.min(step, longest - first);
    const rows = (M: MatrixData, on: Operation): MatrixData =>
      (on === "N" ? rowsOf : columnsOf)(M, first, count);
    const columns = (M: MatrixData, on: Operation): MatrixData =>
      (on === "N" ? columnsOf : rowsOf)(M, first, count);
    if (longest === k) gemm(C, alpha, columns(A, onA), onA, rows(B, onB), onB);
    else if (longest === C.cols) gemm(columns(C, "N"), alpha, A, onA, columns(B, onB), onB);
    else {
      const band = rows(C, "N");
      gemm(band, alpha, rows(A, onA), onA, B, onB);
      runsOf(C, first, count).forEach((run, j) => run.set(columnsOf(band, j, 1).data));
    }
  }
}

/** C += alpha op(A) op(B) in place. All three are real, or all three are complex. */
export function gemm(
  C: MatrixData,
  alpha: number,
  A: MatrixData,
  onA: Operation,
  B: MatrixData,
  onB: Operation,
): void {
  const [m, k] = shapeUnder(A, onA);
  const [depth, n] = shapeUnder(B, onB);
  if (k !== depth || C.rows !== m || C.cols !== n) {
    throw new RangeError(`Cannot add ${m}×${k} times ${depth}×${n} to ${C.rows}×${C.cols}.`);
  }
  if (m === 0 || n === 0 || k === 0) return;
  const pieces = Math.ceil((bytesOf(A) + bytesOf(B) + bytesOf(C)) / callCapacity());
  if (pieces > 1) return gemmInPieces(pieces, C, alpha, A, onA, B, onB);
  const routine = C.isComplex ? "zgemm" : "dgemm";
  const factor = alpha === 1 ? ONE : Float64Array.of(alpha, 0);
  lapack(routine, onA, onB, m, n, k, factor, A.data, A.rows, B.data, B.rows, ONE, C.data, m);
}
