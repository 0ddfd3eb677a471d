import { NumericalError } from "../base/errors.ts";
import { complex, fromInterleaved, fromParts, type Complex } from "./complex.ts";
import { finiteCopy } from "./factorizations.ts";
import { lapack, withWorkspace } from "./lapack/index.ts";
import { Matrix } from "./matrix.ts";
import { range } from "./scalars.ts";
import { schur } from "./schur.ts";

/** Column k of `vectors` belongs to `values[k]` and has unit length. */
export interface Eigensystem<Value> {
  values: Value[];
  vectors: Matrix;
}

function decompose(A: Matrix, job: "V" | "N"): Eigensystem<Complex> {
  const { rows: n, isComplex } = A;
  const copy = finiteCopy(A);
  const vectors = new Matrix(n, job === "V" ? n : 1, isComplex);
  const re = new Float64Array(n * A.width);
  const im = new Float64Array(n);
  const input = ["N", job, n, copy.data, n] as const;
  const output = [new Float64Array(2), 1, vectors.data, n] as const;
  const info = withWorkspace((work, size) =>
    isComplex
      ? lapack("zgeev", ...input, re, ...output, work, size, new Float64Array(2 * n))
      : lapack("dgeev", ...input, re, im, ...output, work, size),
  );
  if (info > 0) throw new NumericalError("the QR algorithm did not converge");
  return { values: isComplex ? fromInterleaved(re) : fromParts(re, im), vectors };
}

export const eigenvalues = (A: Matrix): Complex[] => decompose(A, "N").values;

/** Eigenvalues with right eigenvectors. */
export function eigensystem(A: Matrix): Eigensystem<Complex> {
  const { values, vectors } = decompose(A, "V");
  if (A.isComplex) return { values, vectors };
  // LAPACK packs a conjugate pair of vectors into two real columns.
  const unpacked = Matrix.build(A.rows, A.rows, (i, j) => {
    if (values[j].im > 0) return complex(vectors.get(i, j), vectors.get(i, j + 1));
    if (values[j].im < 0) return complex(vectors.get(i, j - 1), -vectors.get(i, j));
    return vectors.get(i, j);
  });
  return { values, vectors: unpacked };
}

/** The ascending eigenvalues and the orthonormal eigenvectors of a Hermitian matrix. */
export function hermitianEigensystem(A: Matrix): Eigensystem<number> {
  const n = A.rows;
  if (A.isComplex) {
    // The embedded LAPACK has no Hermitian driver, but this Schur form is diagonal.
    const { U, eigenvalues: found } = schur(A);
    const order = range(n).sort((i, j) => found[i].re - found[j].re);
    const vectors = Matrix.blocks([order.map((k) => U.columns(k, 1))]);
    return { values: order.map((k) => found[k].re), vectors };
  }
  return symmetricEigensystem(A, "V");
}

export const hermitianEigenvalues = (A: Matrix): number[] =>
  (A.isComplex ? hermitianEigensystem(A) : symmetricEigensystem(A, "N")).values;

function symmetricEigensystem(A: Matrix, job: "V" | "N"): Eigensystem<number> {
  const n = A.rows;
  const vectors = finiteCopy(A);
  const values = new Float64Array(n);
  const integers = 3 + 5 * n;
  const info = withWorkspace((work, size) => {
    const workspace = [work, size, new Int32Array(integers), integers] as const;
    return lapack("dsyevd", job, "U", n, vectors.data, n, values, ...workspace);
  });
  if (info > 0) throw new NumericalError("the symmetric eigenvalues did not converge");
  return { values: Array.from(values), vectors };
}
