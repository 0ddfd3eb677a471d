import type { MatrixData } from "../base/matrix-data.ts";
import { complex, toComplex, type Complex, type Scalar } from "./complex.ts";
import { gemm, shapeUnder, type Operation } from "./gemm.ts";
import { doubles } from "./storage.ts";

const TRANSPOSE_TILE = 32;
/** From this length on, the engine's block copy makes up for the view that it needs. */
const LONG_RUN = 48;

function copyRun(
  from: Float64Array,
  start: number,
  to: Float64Array,
  at: number,
  length: number,
): void {
  if (length >= LONG_RUN) to.set(from.subarray(start, start + length), at);
  else for (let k = 0; k < length; k++) to[at + k] = from[start + k];
}

/**
 * A dense real or complex matrix. Operations return a new matrix and turn complex when an operand
 * is; only `set` and `setBlock` change one, and they are for filling a matrix that was just made.
 */
export class Matrix implements MatrixData {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly data: Float64Array;

  constructor(rows: number, cols: number, isComplex = false, data?: Float64Array) {
    const length = rows * cols * (isComplex ? 2 : 1);
    if (data && data.length !== length) {
      throw new RangeError(`${data.length} numbers do not fill a ${rows}×${cols} matrix.`);
    }
    this.rows = rows;
    this.cols = cols;
    this.isComplex = isComplex;
    this.data = data ?? doubles(length);
  }

  static from({ rows, cols, isComplex, data }: MatrixData): Matrix {
    return new Matrix(rows, cols, isComplex, data);
  }

  static zeros(rows: number, cols = rows): Matrix {
    return new Matrix(rows, cols);
  }

  static identity(order: number): Matrix {
    return Matrix.diagonal(new Float64Array(order).fill(1));
  }

  static diagonal(entries: ArrayLike<number>): Matrix {
    const result = Matrix.zeros(entries.length);
    for (let i = 0; i < entries.length; i++) result.data[i * (entries.length + 1)] = entries[i];
    return result;
  }

  /** The matrix of `entry(i, j)`: complex if any entry is given as a complex number. */
  static build(rows: number, cols: number, entry: (i: number, j: number) => Scalar): Matrix {
    let result = Matrix.zeros(rows, cols);
    for (let j = 0; j < cols; j++) {
      for (let i = 0; i < rows; i++) {
        const value = entry(i, j);
        if (typeof value !== "number") result = result.toComplex();
        result.set(i, j, value);
      }
    }
    return result;
  }

  static fromRows(rows: readonly (readonly Scalar[])[]): Matrix {
    return Matrix.build(rows.length, rows.at(0)?.length ?? 0, (i, j) => rows[i][j]);
  }

  static fromParts(re: Matrix, im: Matrix): Matrix {
    const result = re.toComplex();
    for (let k = 0; k < im.data.length; k++) result.data[2 * k + 1] = im.data[k];
    return result;
  }

  /** Joins a grid of blocks, given row by row. */
  static blocks(grid: readonly (readonly Matrix[])[]): Matrix {
    const rows = grid.reduce((sum, band) => sum + band[0].rows, 0);
    const cols = grid[0].reduce((sum, block) => sum + block.cols, 0);
    const isComplex = grid.some((band) => band.some((block) => block.isComplex));
    const result = new Matrix(rows, cols, isComplex);
    let top = 0;
    for (const band of grid) {
      let left = 0;
      for (const block of band) {
        result.setBlock(top, left, block);
        left += block.cols;
      }
      top += band[0].rows;
    }
    return result;
  }

  /** Doubles per entry. */
  get width(): 1 | 2 {
    return this.isComplex ? 2 : 1;
  }

  /** The real part of an entry. */
  get(i: number, j: number): number {
    return this.data[(i + j * this.rows) * this.width];
  }

  entry(i: number, j: number): Complex {
    const at = (i + j * this.rows) * this.width;
    return complex(this.data[at], this.isComplex ? this.data[at + 1] : 0);
  }

  set(i: number, j: number, value: Scalar): void {
    const at = (i + j * this.rows) * this.width;
    this.data[at] = typeof value === "number" ? value : value.re;
    if (this.isComplex) this.data[at + 1] = typeof value === "number" ? 0 : value.im;
  }

  block(top: number, left: number, rows: number, cols: number): Matrix {
    const result = new Matrix(rows, cols, this.isComplex);
    const from = this.data;
    const to = result.data;
    const height = rows * this.width;
    for (let j = 0; j < cols; j++) {
      const start = (top + (left + j) * this.rows) * this.width;
      copyRun(from, start, to, j * height, height);
    }
    return result;
  }

  columns(first: number, count: number): Matrix {
    return this.block(0, first, this.rows, count);
  }

  setBlock(top: number, left: number, block: Matrix): void {
    const from = (this.isComplex ? block.toComplex() : block).data;
    const to = this.data;
    const height = block.rows * this.width;
    for (let j = 0; j < block.cols; j++) {
      const start = (top + (left + j) * this.rows) * this.width;
      copyRun(from, j * height, to, start, height);
    }
  }

  copy(): Matrix {
    const result = new Matrix(this.rows, this.cols, this.isComplex);
    result.data.set(this.data);
    return result;
  }

  /** A matrix of the same shape and kind with other numbers. */
  withData(data: Float64Array): Matrix {
    return new Matrix(this.rows, this.cols, this.isComplex, data);
  }

  toComplex(): Matrix {
    if (this.isComplex) return this;
    const result = new Matrix(this.rows, this.cols, true);
    for (let k = 0; k < this.data.length; k++) result.data[2 * k] = this.data[k];
    return result;
  }

  real(): Matrix {
    return this.isComplex ? this.part(0) : this;
  }

  imaginary(): Matrix {
    return this.isComplex ? this.part(1) : Matrix.zeros(this.rows, this.cols);
  }

  /** The same matrix, real if every imaginary part is zero. */
  realIfPossible(): Matrix {
    return this.isComplex && this.imaginary().norm() === 0 ? this.real() : this;
  }

  diagonalEntries(): Complex[] {
    const entries: Complex[] = [];
    for (let i = 0; i < Math.min(this.rows, this.cols); i++) entries.push(this.entry(i, i));
    return entries;
  }

  /** The conjugate transpose. */
  adjoint(): Matrix {
    const { rows, cols, data: from, isComplex } = this;
    const result = new Matrix(cols, rows, isComplex);
    const to = result.data;
    for (let left = 0; left < cols; left += TRANSPOSE_TILE) {
      const right = Math.min(cols, left + TRANSPOSE_TILE);
      for (let i = 0; i < rows; i++) {
        if (isComplex) {
          for (let j = left; j < right; j++) {
            to[2 * (j + i * cols)] = from[2 * (i + j * rows)];
            to[2 * (j + i * cols) + 1] = 0 - from[2 * (i + j * rows) + 1];
          }
        } else for (let j = left; j < right; j++) to[j + i * cols] = from[i + j * rows];
      }
    }
    return result;
  }

  /** (M + Mᴴ) / 2. */
  hermitianPart(): Matrix {
    const result = this.adjoint();
    const [from, to] = [this.data, result.data];
    for (let k = 0; k < to.length; k++) to[k] = 0.5 * from[k] + 0.5 * to[k];
    return result;
  }

  /** This plus `factor` times the other. */
  plus(other: Matrix, factor = 1): Matrix {
    if (this.rows !== other.rows || this.cols !== other.cols) {
      throw new RangeError(`Cannot add ${other.rows}×${other.cols} to ${this.rows}×${this.cols}.`);
    }
    const [first, second] = ofOneKind(this, other);
    const a = first.data;
    const b = second.data;
    const sum = doubles(first.data.length);
    for (let k = 0; k < sum.length; k++) sum[k] = a[k] + factor * b[k];
    return first.withData(sum);
  }

  minus(other: Matrix): Matrix {
    return this.plus(other, -1);
  }

  /** This plus `shift` times the identity. */
  shifted(shift: Scalar): Matrix {
    const { re, im } = toComplex(shift);
    const result = im !== 0 && !this.isComplex ? this.toComplex() : this.copy();
    for (let i = 0; i < this.rows; i++) {
      const at = i * (this.rows + 1) * result.width;
      result.data[at] += re;
      if (im !== 0) result.data[at + 1] += im;
    }
    return result;
  }

  scaled(factor: Scalar): Matrix {
    const { re, im } = toComplex(factor);
    const source = im === 0 ? this : this.toComplex();
    const from = source.data;
    const to = doubles(source.data.length);
    if (im === 0) for (let k = 0; k < to.length; k++) to[k] = re * from[k];
    else {
      for (let k = 0; k < to.length; k += 2) {
        to[k] = re * from[k] - im * from[k + 1];
        to[k + 1] = re * from[k + 1] + im * from[k];
      }
    }
    return source.withData(to);
  }

  negated(): Matrix {
    return this.scaled(-1);
  }

  /** diag(rowFactors) M diag(colFactors); a missing side is the identity. */
  rescaled(rowFactors: Float64Array | undefined, colFactors?: Float64Array): Matrix {
    if (areOnes(rowFactors) && areOnes(colFactors)) return this;
    const from = this.data;
    const to = doubles(this.data.length);
    const height = this.rows * this.width;
    const shift = this.width - 1;
    const left = rowFactors ?? new Float64Array(this.rows).fill(1);
    for (let j = 0; j < this.cols; j++) {
      const right = colFactors ? colFactors[j] : 1;
      const start = j * height;
      for (let k = 0; k < height; k++) to[start + k] = from[start + k] * left[k >> shift] * right;
    }
    return this.withData(to);
  }

  times(other: Matrix): Matrix {
    return product(this, "N", other, "N");
  }

  /** Mᴴ times the other. */
  adjointTimes(other: Matrix): Matrix {
    return product(this, "C", other, "N");
  }

  /** M times the other's conjugate transpose. */
  timesAdjoint(other: Matrix): Matrix {
    return product(this, "N", other, "C");
  }

  /** The rows with these indices, in that order. */
  pickRows(indices: ArrayLike<number>): Matrix {
    const result = new Matrix(indices.length, this.cols, this.isComplex);
    const [from, to, { rows, width }] = [this.data, result.data, this];
    for (let j = 0, at = 0; j < this.cols; j++) {
      for (let i = 0; i < indices.length; i++) {
        const source = (indices[i] + j * rows) * width;
        to[at++] = from[source];
        if (width === 2) to[at++] = from[source + 1];
      }
    }
    return result;
  }

  /** The columns with these indices, in that order. */
  pickColumns(indices: ArrayLike<number>): Matrix {
    const result = new Matrix(this.rows, indices.length, this.isComplex);
    const height = this.rows * this.width;
    for (let j = 0; j < indices.length; j++) {
      copyRun(this.data, indices[j] * height, result.data, j * height, height);
    }
    return result;
  }

  /** The inner product Re trace(Mᴴ other). */
  dot(other: Matrix): number {
    const [{ data: a }, { data: b }] = ofOneKind(this, other);
    // Two sums, so that each addition need not wait for the one before.
    let even = a.length % 2 === 1 ? a[0] * b[0] : 0;
    let odd = 0;
    for (let k = a.length % 2; k < a.length; k += 2) {
      even += a[k] * b[k];
      odd += a[k + 1] * b[k + 1];
    }
    return even + odd;
  }

  /** The Frobenius norm, safe from overflow and underflow; not finite if an entry is not. */
  norm(): number {
    const squares = this.dot(this);
    if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
    const factor = squares > 1 ? 2 ** -600 : 2 ** 600;
    const scaled = this.scaled(factor);
    return Math.sqrt(scaled.dot(scaled)) / factor;
  }

  private part(offset: 0 | 1): Matrix {
    const result = Matrix.zeros(this.rows, this.cols);
    for (let k = 0; k < result.data.length; k++) result.data[k] = this.data[2 * k + offset];
    return result;
  }
}

export function blockDiagonal(parts: readonly Matrix[]): Matrix {
  return Matrix.blocks(
    parts.map((part, i) =>
      parts.map((other, j) => (i === j ? part : Matrix.zeros(part.rows, other.cols))),
    ),
  );
}

const areOnes = (factors: Float64Array | undefined): boolean =>
  factors?.every((factor) => factor === 1) ?? true;

/** Both matrices as complex ones if either is. */
export function ofOneKind(A: Matrix, B: Matrix): [Matrix, Matrix] {
  return A.isComplex === B.isComplex ? [A, B] : [A.toComplex(), B.toComplex()];
}

/** op(A) op(B). */
export function product(A: Matrix, onA: Operation, B: Matrix, onB: Operation): Matrix {
  const [left, right] = ofOneKind(A, B);
  const result = new Matrix(shapeUnder(A, onA)[0], shapeUnder(B, onB)[1], left.isComplex);
  gemm(result, 1, left, onA, right, onB);
  return result;
}
