import type { MatrixData } from "../base/matrix-data.ts";
import { magnitudes } from "../linalg/entrywise.ts";
import { Matrix, ofOneKind } from "../linalg/matrix.ts";
import { largest } from "../linalg/scalars.ts";
import type { AnyMatrixData, SparseData } from "./sparse-data.ts";

/** Entries in any order, as parallel lists. Complex values are interleaved. */
export interface Triplets {
  rowIndices: ArrayLike<number>;
  colIndices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** Collects real entries one by one. */
export class TripletList implements Triplets {
  readonly rowIndices: number[] = [];
  readonly colIndices: number[] = [];
  readonly values: number[] = [];

  add(row: number, col: number, value: number): void {
    this.rowIndices.push(row);
    this.colIndices.push(col);
    this.values.push(value);
  }
}

/** A real or complex matrix in compressed-column form. It is never changed once made. */
export class SparseMatrix implements SparseData {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly columnStarts: Int32Array;
  readonly rowIndices: Int32Array;
  readonly data: Float64Array;

  constructor({ rows, cols, isComplex, columnStarts, rowIndices, data }: SparseData) {
    this.rows = rows;
    this.cols = cols;
    this.isComplex = isComplex;
    this.columnStarts = columnStarts;
    this.rowIndices = rowIndices;
    this.data = data;
  }

  /** Entries that share a place are added up. */
  static fromTriplets(
    rows: number,
    cols: number,
    entries: Triplets,
    isComplex = false,
  ): SparseMatrix {
    const flipped = { ...entries, rowIndices: entries.colIndices, colIndices: entries.rowIndices };
    // Transposing visits the columns in order, and so sorts the rows within each new column.
    return groupByColumn(cols, rows, flipped, isComplex).transpose().withoutDuplicates();
  }

  static fromDense({ rows, cols, isComplex, data }: MatrixData): SparseMatrix {
    const width = isComplex ? 2 : 1;
    const columnStarts = new Int32Array(cols + 1);
    const [rowIndices, values]: number[][] = [[], []];
    for (let j = 0; j < cols; j++) {
      for (let i = 0, at = j * rows * width; i < rows; i++, at += width) {
        if (data[at] === 0 && data[at + width - 1] === 0) continue;
        rowIndices.push(i);
        for (let part = 0; part < width; part++) values.push(data[at + part]);
      }
      columnStarts[j + 1] = rowIndices.length;
    }
    const arrays = { rowIndices: Int32Array.from(rowIndices), data: Float64Array.from(values) };
    return new SparseMatrix({ rows, cols, isComplex, columnStarts, ...arrays });
  }

  static diagonal(entries: Float64Array): SparseMatrix {
    const n = entries.length;
    const columnStarts = new Int32Array(n + 1).map((_, j) => j);
    const arrays = { columnStarts, rowIndices: columnStarts.slice(0, n), data: entries };
    return new SparseMatrix({ rows: n, cols: n, isComplex: false, ...arrays });
  }

  static identity(order: number): SparseMatrix {
    return SparseMatrix.diagonal(new Float64Array(order).fill(1));
  }

  /** The banded matrix that has the value `bands[d]` all along diagonal d; 0 is the main one. */
  static toeplitz(order: number, bands: Record<number, number>): SparseMatrix {
    const diagonals = Object.entries(bands).map(([offset, value]) => [Number(offset), value]);
    const entries = new TripletList();
    for (let j = 0; j < order; j++) {
      for (const [offset, value] of diagonals) {
        if (j - offset >= 0 && j - offset < order) entries.add(j - offset, j, value);
      }
    }
    return SparseMatrix.fromTriplets(order, order, entries);
  }

  /** Doubles per entry. */
  get width(): 1 | 2 {
    return this.isComplex ? 2 : 1;
  }

  /** The number of stored entries. */
  get count(): number {
    return this.rowIndices.length;
  }

  /** The column of each stored entry. */
  colIndices(): Int32Array {
    const result = new Int32Array(this.count);
    for (let j = 0; j < this.cols; j++) {
      result.fill(j, this.columnStarts[j], this.columnStarts[j + 1]);
    }
    return result;
  }

  /** The same pattern with other values. */
  withData(data: Float64Array, isComplex = this.isComplex): SparseMatrix {
    const { rows, cols, columnStarts, rowIndices } = this;
    return new SparseMatrix({ rows, cols, isComplex, columnStarts, rowIndices, data });
  }

  /** The stored entries as one dense column. */
  values(): Matrix {
    return new Matrix(this.count, 1, this.isComplex, this.data);
  }

  /** A dense copy of part of the matrix. */
  block(top: number, left: number, rows: number, cols: number): Matrix {
    const result = new Matrix(rows, cols, this.isComplex);
    const { width, columnStarts, rowIndices, data } = this;
    for (let j = 0; j < cols; j++) {
      for (let k = columnStarts[left + j]; k < columnStarts[left + j + 1]; k++) {
        const i = rowIndices[k] - top;
        if (i < 0 || i >= rows) continue;
        for (let part = 0; part < width; part++) {
          result.data[(i + j * rows) * width + part] = data[k * width + part];
        }
      }
    }
    return result;
  }

  transpose(): SparseMatrix {
    const entries = {
      rowIndices: this.colIndices(),
      colIndices: this.rowIndices,
      values: this.data,
    };
    return groupByColumn(this.cols, this.rows, entries, this.isComplex);
  }

  adjoint(): SparseMatrix {
    const transposed = this.transpose();
    return this.isComplex ? transposed.withData(transposed.values().adjoint().data) : transposed;
  }

  /** Whether M = Mᵀ, without conjugation. */
  isSymmetric(): boolean {
    const { cols, columnStarts, rowIndices, data, width } = this;
    // As the columns go by, the mirror images of their entries go down the other columns.
    const next = columnStarts.slice();
    for (let j = 0; j < cols; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const [re, im] = [data[k * width], data[k * width + width - 1]];
        if (re === 0 && im === 0) continue;
        const i = rowIndices[k];
        while (next[i] < columnStarts[i + 1] && rowIndices[next[i]] < j) next[i]++;
        const at = next[i];
        if (at === columnStarts[i + 1] || rowIndices[at] !== j) return false;
        if (data[at * width] !== re || data[at * width + width - 1] !== im) return false;
      }
    }
    return true;
  }

  norm(): number {
    return this.values().norm();
  }

  /** The largest row sum of moduli, which bounds every eigenvalue. */
  rowSumNorm(): number {
    const sums = new Float64Array(this.rows);
    const { data } = magnitudes(this.values());
    for (let k = 0; k < data.length; k++) sums[this.rowIndices[k]] += data[k];
    return largest(sums);
  }

  /** The real parts. */
  diagonalValues(): Float64Array {
    const result = new Float64Array(this.cols);
    this.colIndices().forEach((j, k) => {
      if (this.rowIndices[k] === j) result[j] = this.data[k * this.width];
    });
    return result;
  }

  scaled(factor: number): SparseMatrix {
    return this.withData(this.values().scaled(factor).data);
  }

  /** This plus `factor` times the other, with an entry wherever either has one. */
  plus(other: SparseMatrix, factor = 1): SparseMatrix {
    const [first, second] = ofOneKind(this.values(), other.values().scaled(factor));
    const { rows, cols } = this;
    const { width, isComplex } = first;
    const columnStarts = new Int32Array(cols + 1);
    const rowIndices = new Int32Array(this.count + other.count);
    const data = new Float64Array(rowIndices.length * width);
    let count = 0;
    for (let j = 0, p = 0, q = 0; j < cols; columnStarts[++j] = count) {
      for (; p < this.columnStarts[j + 1] || q < other.columnStarts[j + 1]; count++) {
        const own = p < this.columnStarts[j + 1] ? this.rowIndices[p] : rows;
        const theirs = q < other.columnStarts[j + 1] ? other.rowIndices[q] : rows;
        rowIndices[count] = Math.min(own, theirs);
        for (let part = 0; part < width; part++) {
          if (own <= theirs) data[count * width + part] = first.data[p * width + part];
          if (theirs <= own) data[count * width + part] += second.data[q * width + part];
        }
        if (own <= theirs) p++;
        if (theirs <= own) q++;
      }
    }
    const kept = { rowIndices: rowIndices.slice(0, count), data: data.slice(0, count * width) };
    return new SparseMatrix({ rows, cols, isComplex, columnStarts, ...kept });
  }

  /** The Kronecker product of two real matrices. */
  kron(other: SparseMatrix): SparseMatrix {
    const entries = new TripletList();
    const inner = other.colIndices();
    this.colIndices().forEach((j, p) => {
      for (let q = 0; q < other.count; q++) {
        const row = this.rowIndices[p] * other.rows + other.rowIndices[q];
        entries.add(row, j * other.cols + inner[q], this.data[p] * other.data[q]);
      }
    });
    return SparseMatrix.fromTriplets(this.rows * other.rows, this.cols * other.cols, entries);
  }

  /** This times a dense matrix. */
  times(X: Matrix): Matrix {
    if (X.rows !== this.cols) throw new RangeError(`${X.rows} rows where ${this.cols} are needed.`);
    if (this.isComplex) {
      const re = this.values().real();
      const im = this.values().imaginary();
      const ofImaginary = this.withData(im.data, false).times(X).scaled({ re: 0, im: 1 });
      return this.withData(re.data, false).times(X).plus(ofImaginary);
    }
    if (X.isComplex) return Matrix.fromParts(this.times(X.real()), this.times(X.imaginary()));
    const result = new Matrix(this.rows, X.cols);
    let j = 0;
    for (; j + 3 <= X.cols; j += 3) {
      addThreeProducts(this, X.data, j * X.rows, result.data, j * this.rows);
    }
    for (; j < X.cols; j++) addProduct(this, X.data, j * X.rows, result.data, j * this.rows);
    return result;
  }

  private withoutDuplicates(): SparseMatrix {
    const { rows, cols, isComplex, width } = this;
    const columnStarts = new Int32Array(cols + 1);
    const rowIndices = new Int32Array(this.count);
    const data = new Float64Array(this.data.length);
    let count = 0;
    for (let j = 0; j < cols; j++) {
      for (let k = this.columnStarts[j]; k < this.columnStarts[j + 1]; k++) {
        const repeats = count > columnStarts[j] && rowIndices[count - 1] === this.rowIndices[k];
        if (!repeats) rowIndices[count++] = this.rowIndices[k];
        for (let part = 0; part < width; part++) {
          data[(count - 1) * width + part] += this.data[k * width + part];
        }
      }
      columnStarts[j + 1] = count;
    }
    const kept = { rowIndices: rowIndices.slice(0, count), data: data.slice(0, count * width) };
    return new SparseMatrix({ rows, cols, isComplex, columnStarts, ...kept });
  }
}

/** y += Mx for real vectors that start at the given offsets. */
function addProduct(
  { cols, columnStarts, rowIndices, data }: SparseData,
  x: Float64Array,
  from: number,
  y: Float64Array,
  to: number,
): void {
  for (let j = 0, k = 0; j < cols; j++) {
    const factor = x[from + j];
    for (const end = columnStarts[j + 1]; k < end; k++) y[to + rowIndices[k]] += data[k] * factor;
  }
}

/** The same for three neighbouring columns, which share the work of reading M. */
function addThreeProducts(
  { rows, cols, columnStarts, rowIndices, data }: SparseData,
  x: Float64Array,
  from: number,
  y: Float64Array,
  to: number,
): void {
  for (let j = 0, k = 0; j < cols; j++) {
    const first = x[from + j],
      second = x[from + j + cols],
      third = x[from + j + 2 * cols];
    for (const end = columnStarts[j + 1]; k < end; k++) {
      const entry = data[k];
      const at = to + rowIndices[k];
      y[at] += entry * first;
      y[at + rows] += entry * second;
      y[at + 2 * rows] += entry * third;
    }
  }
}

/** A stable counting sort of the entries by column. */
function groupByColumn(
  rows: number,
  cols: number,
  entries: Triplets,
  isComplex: boolean,
): SparseMatrix {
  const count = entries.rowIndices.length;
  const width = isComplex ? 2 : 1;
  const columnStarts = new Int32Array(cols + 1);
  for (let k = 0; k < count; k++) columnStarts[entries.colIndices[k] + 1]++;
  for (let j = 0; j < cols; j++) columnStarts[j + 1] += columnStarts[j];
  const next = columnStarts.slice();
  const rowIndices = new Int32Array(count);
  const data = new Float64Array(count * width);
  for (let k = 0; k < count; k++) {
    const at = next[entries.colIndices[k]]++;
    rowIndices[at] = entries.rowIndices[k];
    for (let part = 0; part < width; part++) {
      data[at * width + part] = entries.values[k * width + part];
    }
  }
  return new SparseMatrix({ rows, cols, isComplex, columnStarts, rowIndices, data });
}

export type AnyMatrix = Matrix | SparseMatrix;

/** Gives plain data its methods back. */
export function revive(matrix: AnyMatrixData): AnyMatrix {
  return "columnStarts" in matrix ? new SparseMatrix(matrix) : Matrix.from(matrix);
}

export function toDense(matrix: AnyMatrix): Matrix {
  return matrix instanceof Matrix ? matrix : matrix.block(0, 0, matrix.rows, matrix.cols);
}

export function toSparse(matrix: AnyMatrix): SparseMatrix {
  return matrix instanceof Matrix ? SparseMatrix.fromDense(matrix) : matrix;
}

/** The row and column of the first entry that is NaN or infinite. */
export function findNonFinite(matrix: AnyMatrix): [number, number] | undefined {
  if (Number.isFinite(matrix.norm())) return undefined;
  const at = matrix.data.findIndex((value) => !Number.isFinite(value));
  if (at < 0) return undefined;
  const entry = Math.floor(at / matrix.width);
  if (matrix instanceof Matrix) return [entry % matrix.rows, Math.floor(entry / matrix.rows)];
  return [matrix.rowIndices[entry], matrix.colIndices()[entry]];
}
