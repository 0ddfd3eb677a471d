import { Matrix } from "./matrix.ts";
import { largest } from "./scalars.ts";

/** The real matrix of the entries' moduli. */
export function magnitudes(M: Matrix): Matrix {
  const result = Matrix.zeros(M.rows, M.cols);
  const [from, to] = [M.data, result.data];
  if (M.isComplex) {
    for (let k = 0; k < to.length; k++) to[k] = Math.hypot(from[2 * k], from[2 * k + 1]);
  } else for (let k = 0; k < to.length; k++) to[k] = Math.abs(from[k]);
  return result;
}

/** The moduli up to their signs, which spares a real matrix the copy. */
export const signedMagnitudes = (M: Matrix): Matrix => (M.isComplex ? magnitudes(M) : M);

/**
 * The largest modulus in each row.
 *
 * @param right Factors on the columns, as if M had been rescaled by them.
 */
export function rowMaxima(M: Matrix, right?: Float64Array): Float64Array {
  const { rows, cols, data } = signedMagnitudes(M);
  const maxima = new Float64Array(rows);
  for (let j = 0; j < cols; j++) raiseTo(maxima, data, j * rows, right ? right[j] : 1);
  return maxima;
}

function raiseTo(maxima: Float64Array, data: Float64Array, start: number, factor: number): void {
  for (let i = 0; i < maxima.length; i++) {
    const size = Math.abs(data[start + i]) * factor;
    if (size > maxima[i]) maxima[i] = size;
  }
}

/** The same for each column, with factors on the rows. */
export function columnMaxima(M: Matrix, left?: Float64Array): Float64Array {
  const { rows, cols, data } = signedMagnitudes(M);
  const factors = left ?? new Float64Array(rows).fill(1);
  return new Float64Array(cols).map((_, j) => largestFrom(data, j * rows, factors));
}

function largestFrom(data: Float64Array, start: number, factors: Float64Array): number {
  let maximum = 0;
  for (let i = 0; i < factors.length; i++) {
    const size = Math.abs(data[start + i]) * factors[i];
    if (size > maximum) maximum = size;
  }
  return maximum;
}

export function columnNorms(M: Matrix): Float64Array {
  return Float64Array.from({ length: M.cols }, (_, j) => M.columns(j, 1).norm());
}

/** The largest column sum of moduli. */
export function oneNorm(M: Matrix): number {
  const { data } = magnitudes(M);
  const sums = new Float64Array(M.cols);
  for (let j = 0; j < M.cols; j++) for (let i = 0; i < M.rows; i++) sums[j] += data[i + j * M.rows];
  return largest(sums);
}

export function countNonzeros({ data }: Matrix): number {
  let count = 0;
  for (let k = 0; k < data.length; k++) count += data[k] !== 0 ? 1 : 0;
  return count;
}

/** The row and column of the entry of largest modulus. */
export function findLargest(M: Matrix): [number, number] {
  const { data } = magnitudes(M);
  const at = data.indexOf(largest(data));
  return [at % M.rows, Math.floor(at / M.rows)];
}

export function upperTriangle(M: Matrix): Matrix {
  const result = M.copy();
  for (let j = 0; j < Math.min(M.rows, M.cols); j++) {
    result.data.fill(0, (j * M.rows + j + 1) * M.width, (j + 1) * M.rows * M.width);
  }
  return result;
}
