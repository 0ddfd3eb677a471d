/**
 * Matrix products in about twice the working precision. Small ones are summed term by term with
 * error-free transformations. Large ones are cut into slices whose products `dgemm` computes
 * without rounding (Ozaki, Ogita, Oishi and Rump, Numer. Algorithms 59, 2012).
 */
import { columnMaxima, countNonzeros, rowMaxima } from "./entrywise.ts";
import { gemm } from "./gemm.ts";
import { Matrix } from "./matrix.ts";
import { nearestPowerOfTwo, reciprocals } from "./scalars.ts";
import { recycling } from "./storage.ts";

/** The unevaluated sum of two matrices of one kind. */
export interface TwoParts {
  readonly high: Matrix;
  readonly low: Matrix | undefined;
}

/** The number of multiplications up to which summing term by term is as fast as slicing. */
const SMALL_PRODUCT = 50 ** 3;
const VELTKAMP_FACTOR = 2 ** 27 + 1;

/** Dekker's exact products, added up with their errors (Ogita, Rump and Oishi's Dot2). */
function termByTerm(A: TwoParts, B: TwoParts): TwoParts {
  const { rows: m, cols: depth, data: a } = A.high;
  const { cols: n, data: b } = B.high;
  const [aLow, bLow] = [A.low?.data, B.low?.data];
  const high = Matrix.zeros(m, n);
  const low = Matrix.zeros(m, n);
  const [sums, errors] = [high.data, low.data];
  for (let j = 0; j < n; j++) {
    for (let p = 0; p < depth; p++) {
      const y = b[p + j * depth];
      if (y === 0) continue;
      const yLow = bLow ? bLow[p + j * depth] : 0;
      const yHead = VELTKAMP_FACTOR * y - (VELTKAMP_FACTOR * y - y);
      const yTail = y - yHead;
      for (let i = 0; i < m; i++) {
        const x = a[i + p * m];
        const xHead = VELTKAMP_FACTOR * x - (VELTKAMP_FACTOR * x - x);
        const xTail = x - xHead;
        const term = x * y;
        const termError = xHead * yHead - term + xHead * yTail + xTail * yHead + xTail * yTail;
        const before = sums[i + j * m];
        const sum = before + term;
        const taken = sum - before;
        const lowTerms = x * yLow + (aLow ? aLow[i + p * m] * y : 0);
        sums[i + j * m] = sum;
        errors[i + j * m] += before - (sum - taken) + (term - taken) + (termError + lowTerms);
      }
    }
  }
  carry(high, low);
  return { high, low };
}

/** Rewrites high + low in place so that `high` is the rounded sum. */
function carry({ data: high }: Matrix, { data: low }: Matrix): void {
  for (let k = 0; k < high.length; k++) {
    const sum = high[k] + low[k];
    const taken = sum - high[k];
    low[k] = high[k] - (sum - taken) + (low[k] - taken);
    high[k] = sum;
  }
}

/** The same, and then scaled by rows and columns. */
function carryAndScale(
  { data: high, rows, cols }: Matrix,
  { data: low }: Matrix,
  left: Float64Array,
  right: Float64Array,
): void {
  for (let j = 0, k = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, k++) {
      const sum = high[k] + low[k];
      const taken = sum - high[k];
      low[k] = (high[k] - (sum - taken) + (low[k] - taken)) * left[i] * right[j];
      high[k] = sum * left[i] * right[j];
    }
  }
}

/** A matrix, scaled by rows and columns, as multiples of 2^−bits, multiples of 2^−2·bits, and the rest. */
function slicesOf(
  { high, low }: TwoParts,
  left: Float64Array,
  right: Float64Array,
  bits: number,
): Matrix[] {
  const { rows, cols, data } = high;
  const lows = low?.data;
  const slices = [0, 1, 2].map(() => Matrix.zeros(rows, cols));
  const first = slices[0].data;
  const second = slices[1].data;
  const rest = slices[2].data;
  const coarse = 1.5 * 2 ** (52 - bits);
  const fine = 1.5 * 2 ** (52 - 2 * bits);
  for (let j = 0, k = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++, k++) {
      const value = data[k] * left[i] * right[j];
      const head = value + coarse - coarse;
      const middle = value - head + fine - fine;
      first[k] = head;
      second[k] = middle;
      rest[k] = value - head - middle + (lows ? lows[k] * left[i] * right[j] : 0);
    }
  }
  return slices;
}

function addInPlace({ data: sum }: Matrix, { data: term }: Matrix): void {
  for (let k = 0; k < sum.length; k++) sum[k] += term[k];
}

const powersAbove = (sizes: Float64Array): Float64Array =>
  sizes.map((size) => nearestPowerOfTwo(size * Math.SQRT2));

/**
 * Slices have a fixed grid, so small entries beside large ones would get no extra digits. Scaling
 * the inner dimension by the sizes in the fuller factor takes the units of the states out.
 */
function innerScaling(A: Matrix, B: Matrix): Float64Array {
  const ofA = columnMaxima(A);
  const ofB = rowMaxima(B);
  const byB = countNonzeros(B) * A.rows >= countNonzeros(A) * B.cols;
  return ofA.map((size, k) => {
    if (size === 0 || ofB[k] === 0) return 0;
    return byB ? nearestPowerOfTwo(ofB[k]) : 1 / nearestPowerOfTwo(size);
  });
}

/**
 * With A = A1 + A2 + A3 and B likewise in slices of β ≈ 22 bits, A1B1 and A1B2 + A2B1 are exact.
 * The other terms are 2^2β times smaller, and so is their rounding.
 */
function bySlices(A: TwoParts, B: TwoParts): TwoParts {
  const bits = Math.floor((53 - Math.log2(A.high.cols)) / 2);
  const inner = innerScaling(A.high, B.high);
  const innerInverse = inner.map((factor) => (factor === 0 ? 0 : 1 / factor));
  const rowSizes = powersAbove(rowMaxima(A.high, inner));
  const colSizes = powersAbove(columnMaxima(B.high, innerInverse));
  const [A1, A2, A3] = slicesOf(A, reciprocals(rowSizes), inner, bits);
  const [B1, B2, B3] = slicesOf(B, innerInverse, reciprocals(colSizes), bits);

  const high = A1.times(B1);
  const low = A1.times(B2);
  gemm(low, 1, A2, "N", B1, "N");
  carry(high, low);
  gemm(low, 1, A1, "N", B3, "N");
  addInPlace(B2, B3);
  gemm(low, 1, A2, "N", B2, "N");
  addInPlace(B1, B2);
  gemm(low, 1, A3, "N", B1, "N");
  carryAndScale(high, low, rowSizes, colSizes);
  return { high, low };
}

const mapParts = ({ high, low }: TwoParts, map: (part: Matrix) => Matrix): TwoParts => ({
  high: map(high),
  low: low && map(low),
});

/** A B, with an error near 2⁻⁹⁵ of the largest term in each row. */
export function accurateProduct(A: TwoParts, B: TwoParts): TwoParts {
  const [m, depth, n] = [A.high.rows, A.high.cols, B.high.cols];
  if (depth !== B.high.rows) {
    throw new RangeError(`Cannot multiply ${m}×${depth} by ${B.high.rows}×${n}.`);
  }
  if (!A.high.isComplex && !B.high.isComplex) {
    return m * depth * n <= SMALL_PRODUCT ? termByTerm(A, B) : recycling(() => bySlices(A, B));
  }
  // [Re A, Im A] [Re B, Im B; −Im B, Re B] = [Re AB, Im AB].
  const asReal = accurateProduct(
    mapParts(A, (M) => Matrix.blocks([[M.real(), M.imaginary()]])),
    mapParts(B, (M) =>
      Matrix.blocks([
        [M.real(), M.imaginary()],
        [M.imaginary().negated(), M.real()],
      ]),
    ),
  );
  return mapParts(asReal, (M) => Matrix.fromParts(M.columns(0, n), M.columns(n, n)));
}
