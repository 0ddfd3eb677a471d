import { NumericalError } from "../base/errors.ts";
import { columnNorms, upperTriangle } from "./entrywise.ts";
import { lapack, withWorkspace } from "./lapack/index.ts";
import { Matrix, ofOneKind } from "./matrix.ts";
import { nearestPowerOfTwo, reciprocals } from "./scalars.ts";

/** A copy for LAPACK to overwrite. Its iterations may never end on NaN, so that is refused. */
export function finiteCopy(M: Matrix): Matrix {
  if (!Number.isFinite(M.norm())) throw new NumericalError("the numbers overflowed");
  return M.copy();
}

/** An entry of this share of its column's norm has no effect on R, even squared. */
const VANISHING = 1e-50;

/** R of the thin QR factorization M = QR, with min(rows, cols) rows. */
export function triangularFactor(M: Matrix): Matrix {
  const R = householder(M);
  if (Number.isFinite(R.norm())) return R;
  // The reflectors of LAPACK 3.2 overflow on the tails of vectors that decay to nothing.
  const sizes = columnNorms(M).map(nearestPowerOfTwo);
  const units = M.rescaled(undefined, reciprocals(sizes));
  const cleared = units.data.map((entry) => (Math.abs(entry) < VANISHING ? 0 : entry));
  return householder(M.withData(cleared)).rescaled(undefined, sizes);
}

function householder(M: Matrix): Matrix {
  const { rows, cols, isComplex } = M;
  const factors = M.copy();
  const rank = Math.min(rows, cols);
  const reflectors = new Float64Array(2 * rank);
  if (rank > 0) {
    withWorkspace((work, size) =>
      lapack(
        isComplex ? "zgeqrf" : "dgeqrf",
        rows,
        cols,
        factors.data,
        rows,
        reflectors,
        work,
        size,
      ),
    );
  }
  return upperTriangle(factors.block(0, 0, rank, cols));
}

/** The upper triangular R with M = RᴴR, if the Hermitian M is positive definite. */
export function cholesky(M: Matrix): Matrix | undefined {
  const R = M.copy();
  const info = lapack(M.isComplex ? "zpotrf" : "dpotrf", "U", M.rows, R.data, M.rows);
  return info === 0 ? upperTriangle(R) : undefined;
}

/** T⁻¹B for an upper triangular T. */
export function solveUpper(T: Matrix, B: Matrix): Matrix {
  const [{ data, rows: n, isComplex }, X] = ofOneKind(T, B.copy());
  const [routine, one] = [isComplex ? "ztrsm" : "dtrsm", Float64Array.of(1, 0)] as const;
  if (X.data.length > 0) lapack(routine, "L", "U", "N", "N", n, X.cols, one, data, n, X.data, n);
  return X;
}

/** M = U diag(values) Vᴴ, with the values descending and min(rows, cols) columns in U and V. */
export interface Svd {
  U: Matrix;
  values: Float64Array;
  V: Matrix;
}

function decompose(M: Matrix, job: "S" | "N"): Svd {
  const { rows: m, cols: n, isComplex } = M;
  const rank = Math.min(m, n);
  const kept = job === "S" ? rank : 1;
  const U = new Matrix(m, kept, isComplex);
  const VH = new Matrix(kept, n, isComplex);
  const A = finiteCopy(M);
  const values = new Float64Array(rank);
  const common = [job, job, m, n, A.data, m, values, U.data, m, VH.data, kept] as const;
  const info = withWorkspace((work, size) =>
    isComplex
      ? lapack("zgesvd", ...common, work, size, new Float64Array(5 * rank))
      : lapack("dgesvd", ...common, work, size),
  );
  if (info > 0) throw new NumericalError("the singular values did not converge");
  return { U, values, V: VH.adjoint() };
}

export const svd = (M: Matrix): Svd => decompose(M, "S");

export const singularValues = (M: Matrix): Float64Array => decompose(M, "N").values;

export const spectralNorm = (M: Matrix): number => singularValues(M)[0];
