import { NumericalError } from "../base/errors.ts";
import { callCapacity, lapack } from "../linalg/lapack/index.ts";
import { solveAsKind } from "../linalg/lu.ts";
import type { Matrix } from "../linalg/matrix.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";

/** The numbers of diagonals below and above the main one that hold entries. */
export function bandwidths({ cols, columnStarts, rowIndices }: SparseMatrix): [number, number] {
  let [below, above] = [0, 0];
  for (let j = 0; j < cols; j++) {
    if (columnStarts[j] === columnStarts[j + 1]) continue;
    above = Math.max(above, j - rowIndices[columnStarts[j]]);
    below = Math.max(below, rowIndices[columnStarts[j + 1] - 1] - j);
  }
  return [below, above];
}

/** The rows of LAPACK's band storage for a sum, with room for the fill that pivoting causes. */
export function bandHeight(...terms: SparseMatrix[]): number {
  const widths = terms.map(bandwidths);
  const [below, above] = [0, 1].map((side) => Math.max(...widths.map((pair) => pair[side])));
  return 2 * below + above + 1;
}

/** LU factorization with partial pivoting, within the band of a sparse matrix. */
export class BandedLU {
  readonly solve: (B: Matrix) => Matrix;

  /** @throws NumericalError if a pivot is zero. */
  constructor(M: SparseMatrix) {
    const { cols: n, width, isComplex, columnStarts, rowIndices, data } = M;
    const [below, above] = bandwidths(M);
    const height = bandHeight(M);
    const band = new Float64Array(height * n * width);
    const pivots = new Int32Array(n);
    for (let j = 0; j < n; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const at = (below + above + rowIndices[k] - j + j * height) * width;
        band[at] = data[k * width];
        band[at + width - 1] = data[k * width + width - 1];
      }
    }
    if (lapack(isComplex ? "zgbtrf" : "dgbtrf", n, n, below, above, band, height, pivots) > 0) {
      throw new NumericalError("a matrix to be inverted is singular");
    }
    const routine = isComplex ? "zgbtrs" : "dgbtrs";
    const columnsPerCall = Math.ceil(callCapacity() / (8 * n * width));
    this.solve = (rightSide) =>
      solveAsKind(isComplex, rightSide, (B) => {
        const X = B.copy();
        for (let first = 0; first < B.cols; first += columnsPerCall) {
          const count = Math.min(columnsPerCall, B.cols - first);
          const part = X.data.subarray(first * n * width, (first + count) * n * width);
          lapack(routine, "N", n, below, above, count, band, height, pivots, part, n);
        }
        return X;
      });
  }
}
