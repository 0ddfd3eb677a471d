import { shapeUnder, type Operation } from "./gemm.ts";
import { lapack } from "./lapack/index.ts";
import { Matrix, ofOneKind, product } from "./matrix.ts";

/** The product is formed in this many bands of columns, each down to the diagonal only. */
const BANDS = 4;
const SMALL_ORDER = 64;

const MIRROR_TILE = 16;

function mirrorUpperTriangle({ rows: n, data, isComplex }: Matrix): void {
  if (isComplex) for (let j = 0; j < n; j++) data[2 * j * (n + 1) + 1] = 0;
  for (let top = 0; top < n; top += MIRROR_TILE) {
    const bottom = Math.min(n, top + MIRROR_TILE);
    for (let j = 0; j < bottom; j++) {
      for (let i = j < top ? top : j + 1; i < bottom; i++) {
        if (isComplex) {
          data[2 * (i + j * n)] = data[2 * (j + i * n)];
          data[2 * (i + j * n) + 1] = 0 - data[2 * (j + i * n) + 1];
        } else data[i + j * n] = data[j + i * n];
      }
    }
  }
}

/** op(A) op(B) where that is known to be Hermitian, in little over half the work. */
export function hermitianProduct(A: Matrix, onA: Operation, B: Matrix, onB: Operation): Matrix {
  const [n, depth] = shapeUnder(A, onA);
  if (n < SMALL_ORDER || depth === 0) return product(A, onA, B, onB).hermitianPart();
  const [left, right] = ofOneKind(A, B);
  const result = new Matrix(n, n, left.isComplex);
  const [routine, one] = [left.isComplex ? "zgemm" : "dgemm", Float64Array.of(1, 0)] as const;
  const step = 8 * Math.ceil(n / (8 * BANDS));
  for (let first = 0; first < n; first += step) {
    const end = Math.min(n, first + step);
    const ofRight = right.data.subarray(first * (onB === "N" ? right.rows : 1) * right.width);
    const band = result.data.subarray(first * n * result.width, end * n * result.width);
    const factors = [left.data, left.rows, ofRight, right.rows] as const;
    lapack(routine, onA, onB, end, end - first, depth, one, ...factors, one, band, n);
  }
  mirrorUpperTriangle(result);
  return result;
}
