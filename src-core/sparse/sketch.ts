import { RandomSource } from "../linalg/random.ts";
import { SparseMatrix } from "./sparse-matrix.ts";

/** A norm is then estimated with a standard deviation of 1/√(2 · 128), or 6 %. */
const SKETCH_ROWS = 128;

/**
 * A short S with ‖Sx‖ ≈ ‖x‖ for any x that is chosen without knowing S. It adds each entry of x,
 * with a random sign, to a random one of its rows (Clarkson and Woodruff, STOC 2013).
 */
export function sketchingMatrix(order: number): SparseMatrix {
  const random = new RandomSource();
  const columnStarts = new Int32Array(order + 1);
  const rowIndices = new Int32Array(order);
  const data = new Float64Array(order);
  for (let j = 0; j < order; j++) {
    columnStarts[j + 1] = j + 1;
    rowIndices[j] = Math.floor((SKETCH_ROWS * (random.next() + 1)) / 2);
    // Sizes that differ keep two equal entries in one row from cancelling.
    data[j] = Math.sign(random.next()) * Math.sqrt(1 + random.next() / 2);
  }
  const shape = { rows: SKETCH_ROWS, cols: order, isComplex: false };
  return new SparseMatrix({ ...shape, columnStarts, rowIndices, data });
}
