/** Checked ways from the arrays of a file to a matrix. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { SparseMatrix } from "../../sparse/sparse-matrix.ts";
import { checkSize, type Budget } from "./limits.ts";

export interface Values {
  re: Float64Array;
  im?: Float64Array;
}

type Size = readonly [rows: number, cols: number];

/** From values in column-major order. */
export function denseFrom(name: string, [rows, cols]: Size, { re, im }: Values): Matrix {
  checkSize(name, rows, cols);
  if (re.length !== rows * cols || (im && im.length !== re.length)) {
    throw new InputError(
      `${name || "The matrix"} is said to be ${rows}×${cols}, but has ${re.length} entries.`,
    );
  }
  const real = new Matrix(rows, cols, false, re);
  return im ? Matrix.fromParts(real, real.withData(im)) : real;
}

/** From zero-based positions. */
export function sparseFrom(
  name: string,
  [rows, cols]: Size,
  rowIndices: ArrayLike<number>,
  colIndices: ArrayLike<number>,
  { re, im }: Values,
  budget: Budget,
): SparseMatrix {
  const count = colIndices.length;
  checkSize(name, rows, cols, count);
  budget.spend(16 * (rows + cols));
  if (Math.min(rowIndices.length, re.length, im?.length ?? count) < count) {
    throw new InputError(`${name || "The matrix"} has fewer entries than it announces.`);
  }
  const isInside = (index: number, size: number): boolean =>
    Number.isInteger(index) && index >= 0 && index < size;
  for (let k = 0; k < count; k++) {
    if (isInside(rowIndices[k], rows) && isInside(colIndices[k], cols)) continue;
    throw new InputError(
      `${name || "The matrix"} is ${rows}×${cols}, but has an entry in ` +
        `row ${rowIndices[k] + 1}, column ${colIndices[k] + 1}.`,
    );
  }
  const values = interleaved(count, { re, im });
  const entries = {
    rowIndices: Int32Array.from({ length: count }, (_, k) => rowIndices[k]),
    colIndices,
    values,
  };
  return SparseMatrix.fromTriplets(rows, cols, entries, im !== undefined);
}

/** The column of each entry, from the offsets at which the columns start. */
export function columnsFromStarts(
  name: string,
  starts: Float64Array,
  available: number,
): Int32Array {
  const isSound =
    starts[0] === 0 &&
    starts.every(
      (start, j) => Number.isInteger(start) && start <= available && !(start < starts[j - 1]),
    );
  if (!isSound) throw new InputError(`The column offsets of ${name} are damaged.`);
  const columns = new Int32Array(starts[starts.length - 1]);
  for (let j = 0; j + 1 < starts.length; j++) columns.fill(j, starts[j], starts[j + 1]);
  return columns;
}

/** The transpose, without conjugation. */
export function transposeOf(M: Matrix): Matrix {
  return M.isComplex ? Matrix.fromParts(M.real().adjoint(), M.imaginary().adjoint()) : M.adjoint();
}

function interleaved(count: number, { re, im }: Values): Float64Array {
  return im ? new Float64Array(2 * count).map((_, k) => (k % 2 === 0 ? re : im)[k >> 1]) : re;
}
