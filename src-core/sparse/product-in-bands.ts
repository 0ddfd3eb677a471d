import type { TallMatrix } from "../linalg/low-rank.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { AnyMatrix } from "./sparse-matrix.ts";

/** Up to this many columns, transposing M would take more memory than the product does. */
const NARROW = 16;

/** MX, of which only the rows that are asked for are computed, if that saves memory. */
export function productInBands(M: AnyMatrix, X: Matrix): TallMatrix {
  if (M instanceof Matrix || M.isComplex || X.isComplex || X.cols <= NARROW) return M.times(X);
  const { columnStarts: rowStarts, rowIndices: colIndices, data } = M.transpose();
  const x = X.data;
  const block = (top: number, left: number, rows: number, cols: number): Matrix => {
    const band = new Matrix(rows, cols);
    const sums = band.data;
    for (let j = 0; j < cols; j++) {
      const column = (left + j) * X.rows;
      for (let i = 0, k = rowStarts[top]; i < rows; i++) {
        const end = rowStarts[top + i + 1];
        let sum = 0;
        for (; k < end; k++) sum += data[k] * x[column + colIndices[k]];
        sums[i + j * rows] = sum;
      }
    }
    return band;
  };
  return { rows: M.rows, cols: X.cols, block };
}
