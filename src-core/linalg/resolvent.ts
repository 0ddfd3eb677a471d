import type { Complex } from "./complex.ts";
import { solveUpper } from "./factorizations.ts";
import type { Matrix } from "./matrix.ts";
import { recycling } from "./storage.ts";

/** Up to this many multiplications, plain loops are quicker than the calls of LAPACK. */
const SMALL_WORK = 6000;

/** (T − sI)⁻¹B. A copy of T would cost more than the solve, so its diagonal is shifted and put back. */
function solveShifted(T: Matrix, s: Complex, B: Matrix): Matrix {
  const [t, stride] = [T.data, 2 * (T.rows + 1)];
  const diagonal = new Float64Array(2 * T.rows);
  for (let k = 0; k < T.rows; k++) {
    t[k * stride] = (diagonal[2 * k] = t[k * stride]) - s.re;
    t[k * stride + 1] = (diagonal[2 * k + 1] = t[k * stride + 1]) - s.im;
  }
  try {
    return solveUpper(T, B);
  } finally {
    for (let k = 0; k < T.rows; k++) {
      t[k * stride] = diagonal[2 * k];
      t[k * stride + 1] = diagonal[2 * k + 1];
    }
  }
}

/** D + C(sI − T)⁻¹B for an upper triangular T. All four are complex. */
export function transferAt(s: Complex, T: Matrix, B: Matrix, C: Matrix, D: Matrix): Matrix {
  const [n, m, p] = [T.rows, B.cols, C.rows];
  if (n * m * (n / 2 + p) > SMALL_WORK) {
    return recycling(() => ({ G: D.minus(C.times(solveShifted(T, s, B))) })).G;
  }
  const result = D.copy();
  const [t, c, x, g] = [T.data, C.data, B.data.slice(), result.data];
  for (let j = 0; j < m; j++) {
    const [ofX, ofG] = [2 * j * n, 2 * j * p];
    for (let k = n - 1; k >= 0; k--) {
      const [ofT, ofC] = [2 * k * n, 2 * k * p];
      const re = s.re - t[ofT + 2 * k];
      const im = s.im - t[ofT + 2 * k + 1];
      const square = re * re + im * im;
      const a = (x[ofX + 2 * k] * re + x[ofX + 2 * k + 1] * im) / square;
      const b = (x[ofX + 2 * k + 1] * re - x[ofX + 2 * k] * im) / square;
      for (let i = 0; i < 2 * k; i += 2) {
        x[ofX + i] += t[ofT + i] * a - t[ofT + i + 1] * b;
        x[ofX + i + 1] += t[ofT + i] * b + t[ofT + i + 1] * a;
      }
      for (let i = 0; i < 2 * p; i += 2) {
        g[ofG + i] += c[ofC + i] * a - c[ofC + i + 1] * b;
        g[ofG + i + 1] += c[ofC + i] * b + c[ofC + i + 1] * a;
      }
    }
  }
  return result;
}
