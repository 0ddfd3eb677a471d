import { NumericalError } from "../base/errors.ts";
import { complex, divide, fromInterleaved, fromParts, type Complex } from "./complex.ts";
import { finiteCopy } from "./factorizations.ts";
import { lapack, withWorkspace } from "./lapack/index.ts";
import { Matrix, ofOneKind } from "./matrix.ts";

/**
 * A = U T Uᴴ with U unitary and T upper triangular. For a real A both are real, and T has a 2×2
 * diagonal block for each pair of complex eigenvalues.
 */
export interface Schur {
  U: Matrix;
  T: Matrix;
  eigenvalues: Complex[];
}

/** A = Q S Zᴴ and E = Q T Zᴴ, with S shaped as in a Schur form and T triangular. */
export interface GeneralizedSchur {
  Q: Matrix;
  Z: Matrix;
  S: Matrix;
  T: Matrix;
  /** Those of the pencil A − λE; infinite where E is singular. */
  eigenvalues: Complex[];
}

export type Selection = (eigenvalue: Complex) => boolean;

/** A form whose first `count` eigenvalues are the selected ones. */
export type Ordered<Form> = Form & { count: number };

const NO_CALLBACK = 0;

const doubles = (length: number): Float64Array => new Float64Array(length);

const flags = (eigenvalues: Complex[], select: Selection): Int32Array =>
  Int32Array.from(eigenvalues, (value) => Number(select(value)));

/** Room for the eigenvalues of either kind of routine, as numerators over denominators. */
class EigenvalueArrays {
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly denominators: Float64Array;
  private readonly isComplex: boolean;

  constructor({ rows, width, isComplex }: Matrix) {
    this.re = doubles(rows * width);
    this.im = doubles(rows);
    this.denominators = doubles(rows * width);
    this.isComplex = isComplex;
  }

  values(): Complex[] {
    return this.isComplex ? fromInterleaved(this.re) : fromParts(this.re, this.im);
  }

  quotients(): Complex[] {
    const below = this.isComplex
      ? fromInterleaved(this.denominators)
      : Array.from(this.denominators, (value) => complex(value));
    return this.values().map((value, k) => divide(value, below[k]));
  }
}

export function schur(A: Matrix): Schur {
  const n = A.rows;
  const T = finiteCopy(A);
  const U = new Matrix(n, n, A.isComplex);
  const found = new EigenvalueArrays(A);
  const unused = new Int32Array(n);
  const input = ["V", "N", NO_CALLBACK, n, T.data, n, unused] as const;
  const info = withWorkspace((work, size) =>
    A.isComplex
      ? lapack("zgees", ...input, found.re, U.data, n, work, size, doubles(n), unused)
      : lapack("dgees", ...input, found.re, found.im, U.data, n, work, size, unused),
  );
  if (info > 0) throw new NumericalError("the QR algorithm did not converge");
  return { U, T, eigenvalues: found.values() };
}

export function reorderSchur(form: Schur, select: Selection): Ordered<Schur> {
  const T = form.T.copy();
  const U = form.U.copy();
  const n = form.T.rows;
  const found = new EigenvalueArrays(T);
  const count = new Int32Array(1);
  const work = doubles(2 * n);
  const input = ["N", "V", flags(form.eigenvalues, select), n, T.data, n, U.data, n] as const;
  const rest = [count, doubles(1), doubles(1), work, n] as const;
  const info = T.isComplex
    ? lapack("ztrsen", ...input, found.re, ...rest)
    : lapack("dtrsen", ...input, found.re, found.im, ...rest, new Int32Array(1), 1);
  if (info > 0) throw new NumericalError("eigenvalues lie too close together to be separated");
  return { U, T, eigenvalues: found.values(), count: count[0] };
}

export function generalizedSchur(A: Matrix, E: Matrix): GeneralizedSchur {
  const [S, T] = ofOneKind(finiteCopy(A), finiteCopy(E));
  const { rows: n, isComplex } = S;
  const Q = new Matrix(n, n, isComplex);
  const Z = new Matrix(n, n, isComplex);
  const found = new EigenvalueArrays(S);
  const unused = new Int32Array(n);
  const input = ["V", "V", "N", NO_CALLBACK, n, S.data, n, T.data, n, unused] as const;
  const output = [found.denominators, Q.data, n, Z.data, n] as const;
  const info = withWorkspace((work, size) =>
    isComplex
      ? lapack("zgges", ...input, found.re, ...output, work, size, doubles(8 * n), unused)
      : lapack("dgges", ...input, found.re, found.im, ...output, work, size, unused),
  );
  if (info > 0) throw new NumericalError("the QZ algorithm did not converge");
  return { Q, Z, S, T, eigenvalues: found.quotients() };
}

export function reorderGeneralizedSchur(
  form: GeneralizedSchur,
  select: Selection,
): Ordered<GeneralizedSchur> {
  const [S, T, Q, Z] = [form.S, form.T, form.Q, form.Z].map((M) => M.copy());
  const n = S.rows;
  const found = new EigenvalueArrays(S);
  const count = new Int32Array(1);
  const size = 4 * n + 16;
  const input = [0, 1, 1, flags(form.eigenvalues, select), n, S.data, n, T.data, n] as const;
  const output = [found.denominators, Q.data, n, Z.data, n, count] as const;
  const unused = [doubles(1), doubles(1), doubles(2)] as const;
  const rest = [...output, ...unused, doubles(2 * size), size, new Int32Array(1), 1] as const;
  const info = S.isComplex
    ? lapack("ztgsen", ...input, found.re, ...rest)
    : lapack("dtgsen", ...input, found.re, found.im, ...rest);
  if (info > 0) throw new NumericalError("eigenvalues lie too close together to be separated");
  return { Q, Z, S, T, eigenvalues: found.quotients(), count: count[0] };
}
