/** The triangular stage of Hammarling's method, in place. All matrices are complex. */
import { complex, conjugate, modulus, scale, type Complex } from "./complex.ts";
import { Matrix } from "./matrix.ts";
import type { Time } from "./stability.ts";

/** Rows of B below this have no reciprocal, and no effect on X. */
const NEGLIGIBLE = 1e-290;

/** y += factor · x, over so many entries from these places on. */
function addMultiple(
  y: Float64Array,
  at: number,
  re: number,
  im: number,
  x: Float64Array,
  from: number,
  count: number,
): void {
  if (re === 0 && im === 0) return;
  for (let i = 0; i < 2 * count; i += 2) {
    const a = x[from + i];
    const b = x[from + i + 1];
    y[at + i] += re * a - im * b;
    y[at + i + 1] += re * b + im * a;
  }
}

/** The first row of each column that is not zero. In a modal plant it is next to the diagonal. */
function topsOf({ data, rows: n }: Matrix): Int32Array {
  return new Int32Array(n).map((_, j) => {
    let top = 0;
    while (top < j && data[2 * (top + j * n)] === 0 && data[2 * (top + j * n) + 1] === 0) top++;
    return top;
  });
}

/** Overwrites u with −(factor·T + shift·I)⁻¹u, for the leading block of order k. */
function solveLeading(
  { data: t, rows: n }: Matrix,
  tops: Int32Array,
  k: number,
  factor: Complex,
  shift: Complex,
  u: Float64Array,
): void {
  for (let j = k - 1; j >= 0; j--) {
    const at = 2 * j * (n + 1);
    const re = factor.re * t[at] - factor.im * t[at + 1] + shift.re;
    const im = factor.re * t[at + 1] + factor.im * t[at] + shift.im;
    // Dividing twice by the size keeps its square from overflowing.
    const size = Math.abs(re) + Math.abs(im);
    const square = (re / size) * re + (im / size) * im;
    const a = -(u[2 * j] * (re / size) + u[2 * j + 1] * (im / size)) / square;
    const b = -(u[2 * j + 1] * (re / size) - u[2 * j] * (im / size)) / square;
    u[2 * j] = a;
    u[2 * j + 1] = b;
    const top = tops[j];
    const timesRe = factor.re * a - factor.im * b;
    const timesIm = factor.re * b + factor.im * a;
    addMultiple(u, 2 * top, timesRe, timesIm, t, 2 * (top + j * n), j - top);
  }
}

/**
 * The upper triangular U with X = UUᴴ, where TX + XTᴴ + BBᴴ = 0 or TXTᴴ − X + BBᴴ = 0 for a stable
 * triangular T. Its columns are found from the last to the first, and each leaves a smaller B.
 *
 * @param negligible Once B has shrunk to this share of itself, the columns that remain are left out.
 *   With few inputs those are most of them.
 */
export function triangularGramianFactor(
  time: Time,
  T: Matrix,
  inputs: Matrix,
  negligible?: number,
): Matrix {
  const [n, t, B] = [T.rows, T.data, inputs.copy()];
  const U = new Matrix(n, n, true);
  const tops = topsOf(T);
  const reflected = new Float64Array(2 * n);
  const spent = negligible === undefined ? -1 : negligible * inputs.norm();
  for (let k = n - 1; k >= 0; k--) {
    const row = B.block(k, 0, 1, B.cols);
    const size = row.norm();
    if (size <= spent && k < n - 1 && B.block(0, 0, k + 1, B.cols).norm() <= spent) {
      return U.columns(k + 1, n - k - 1);
    }
    if (size < NEGLIGIBLE) continue;
    const tau = conjugate(T.entry(k, k));
    const decay = time === "continuous" ? -2 * tau.re : (1 - modulus(tau)) * (1 + modulus(tau));
    const mu = size / Math.sqrt(decay);
    const w = row.scaled(1 / mu).data;
    const u = U.data.subarray(2 * k * n, 2 * (k + 1) * n);
    for (let j = 0; j < B.cols; j++) {
      addMultiple(u, 0, w[2 * j], -w[2 * j + 1], B.data, 2 * j * n, k);
    }
    const takeFromInputs = (v: Float64Array, share: number): void => {
      for (let j = 0; j < B.cols; j++) {
        addMultiple(B.data, 2 * j * n, -share * w[2 * j], -share * w[2 * j + 1], v, 0, k);
      }
    };
    if (time === "continuous") {
      addMultiple(u, 0, mu, 0, t, 2 * k * n, k);
      solveLeading(T, tops, k, complex(1), tau, u);
      takeFromInputs(u, 1);
      u[2 * k] = mu;
    } else {
      addMultiple(u, 0, mu * tau.re, mu * tau.im, t, 2 * k * n, k);
      solveLeading(T, tops, k, tau, complex(-1), u);
      u[2 * k] = mu;
      // u + phase · T·(u, μ), in the first k rows.
      const phase = modulus(tau) > 0 ? scale(tau, 1 / modulus(tau)) : complex(1);
      reflected.set(u);
      for (let j = 0; j <= k; j++) {
        const re = phase.re * u[2 * j] - phase.im * u[2 * j + 1];
        const im = phase.re * u[2 * j + 1] + phase.im * u[2 * j];
        addMultiple(reflected, 0, re, im, t, 2 * j * n, Math.min(j + 1, k));
      }
      takeFromInputs(reflected, 1 / (1 + modulus(tau)));
    }
  }
  return U;
}
