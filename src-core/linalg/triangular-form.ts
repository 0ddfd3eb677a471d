/**
 * The complex Schur form that responses and Gramians work in. Poles, norms, margins and responses all
 * start from the same few matrices, so the last forms are remembered, and each is computed once.
 */
import { memoized } from "../base/memo.ts";
import { complex, conjugate, modulus, type Complex } from "./complex.ts";
import { Matrix } from "./matrix.ts";
import { range } from "./scalars.ts";
import { schur, type Schur } from "./schur.ts";

/** Below the first order a form costs less than the search for it, and above the second much memory. */
const REMEMBERED_ORDERS = [8, 1000];
const MOST_REMEMBERED = 4;

const remembered: { A: Matrix; form: Schur }[] = [];

function areEqual(A: Matrix, B: Matrix): boolean {
  if (A.rows !== B.rows || A.isComplex !== B.isComplex) return false;
  const [a, b] = [A.data, B.data];
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** `schur(A)`. It must not be called inside `recycling`, which would take the form's memory back. */
export function sharedSchur(A: Matrix): Schur {
  if (A.rows < REMEMBERED_ORDERS[0] || A.rows > REMEMBERED_ORDERS[1]) return schur(A);
  const at = remembered.findIndex((entry) => areEqual(entry.A, A));
  const [entry] = at < 0 ? [{ A: A.copy(), form: schur(A) }] : remembered.splice(at, 1);
  remembered.unshift(entry);
  remembered.length = Math.min(remembered.length, MOST_REMEMBERED);
  return entry.form;
}

/**
 * Replaces, in place, two complex vectors (x, y) by (ā·x + s·y, −s·x + a·y).
 *
 * @param x Where the first starts. So does `y`, and `stride` leads to the next entry of each.
 */
function rotate(
  data: Float64Array,
  x: number,
  y: number,
  stride: number,
  count: number,
  { re, im }: Complex,
  s: number,
): void {
  for (let k = 0; k < count; k++, x += stride, y += stride) {
    const xRe = data[x];
    const xIm = data[x + 1];
    const yRe = data[y];
    const yIm = data[y + 1];
    data[x] = re * xRe + im * xIm + s * yRe;
    data[x + 1] = re * xIm - im * xRe + s * yIm;
    data[y] = re * yRe - im * yIm - s * xRe;
    data[y + 1] = re * yIm + im * yRe - s * xIm;
  }
}

/** Splits each 2×2 block by the rotation whose first column is an eigenvector of it. O(n²). */
function split({ U: realU, T: realT, eigenvalues }: Schur): Schur {
  const [U, T, n] = [realU.toComplex(), realT.toComplex(), realT.rows];
  for (let k = 0; k + 1 < n; k++) {
    const below = realT.get(k + 1, k);
    if (below === 0) continue;
    const offset = complex(eigenvalues[k].re - realT.get(k + 1, k + 1), eigenvalues[k].im);
    const size = Math.hypot(modulus(offset), below);
    const [a, s] = [complex(offset.re / size, offset.im / size), below / size];
    rotate(T.data, 2 * (k + k * n), 2 * (k + 1 + k * n), 2 * n, n - k, a, s);
    rotate(T.data, 2 * k * n, 2 * (k + 1) * n, 2, k + 2, conjugate(a), s);
    rotate(U.data, 2 * k * n, 2 * (k + 1) * n, 2, n, conjugate(a), s);
    T.set(k + 1, k, 0);
    T.set(k, k, eigenvalues[k]);
    T.set(k + 1, k + 1, eigenvalues[k + 1]);
  }
  return { U, T, eigenvalues };
}

const splitOnce = memoized(split);

/** A = UTUᴴ with a complex triangular T. For a real A it comes from the real form, at a third of the cost. */
export function triangularForm(A: Matrix): Schur {
  if (A.rows === 0) return { U: A.toComplex(), T: A.toComplex(), eigenvalues: [] };
  const form = sharedSchur(A);
  return A.isComplex ? form : splitOnce(form);
}

/** Tᴴ with its rows and columns in reverse order, which is upper triangular like the complex T. */
function reflected({ data: from, rows: n }: Matrix): Matrix {
  const result = new Matrix(n, n, true);
  const to = result.data;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i <= j; i++) {
      const source = 2 * (n - 1 - j + (n - 1 - i) * n);
      to[2 * (i + j * n)] = from[source];
      to[2 * (i + j * n) + 1] = 0 - from[source + 1];
    }
  }
  return result;
}

/** That of Aᴴ, with the order of the vectors reversed. */
export const adjointForm = memoized(({ U, T, eigenvalues }: Schur): Schur => {
  const reversed = range(T.rows).reverse();
  return {
    U: U.pickColumns(reversed),
    T: reflected(T),
    eigenvalues: reversed.map((k) => conjugate(eigenvalues[k])),
  };
});
