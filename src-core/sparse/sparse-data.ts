import type { MatrixData } from "../base/matrix-data.ts";

/**
 * A sparse matrix as plain data. Column j holds the entries from `columnStarts[j]` up to
 * `columnStarts[j + 1]`, with ascending rows; `data` has their values, interleaved if complex.
 */
export interface SparseData extends MatrixData {
  readonly columnStarts: Int32Array;
  readonly rowIndices: Int32Array;
}

export type AnyMatrixData = MatrixData | SparseData;
