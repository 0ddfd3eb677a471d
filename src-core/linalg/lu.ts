import { NumericalError } from "../base/errors.ts";
import { columnMaxima, oneNorm, rowMaxima, signedMagnitudes } from "./entrywise.ts";
import { lapack } from "./lapack/index.ts";
import { Matrix } from "./matrix.ts";
import { EPSILON, nearestPowerOfTwo, total } from "./scalars.ts";

/** Applies a solver that needs operands of its own kind to a right-hand side of either kind. */
export function solveAsKind(isComplex: boolean, B: Matrix, solve: (B: Matrix) => Matrix): Matrix {
  if (isComplex || !B.isComplex) return solve(isComplex ? B.toComplex() : B);
  return Matrix.fromParts(solve(B.real()), solve(B.imaginary()));
}

/** LU factorization with partial pivoting. */
export class LU {
  private readonly factors: Matrix;
  private readonly pivots: Int32Array;

  /** @throws NumericalError if a pivot is zero or an entry is not finite. */
  constructor(A: Matrix) {
    const n = A.rows;
    this.factors = A.copy();
    this.pivots = new Int32Array(n);
    if (!Number.isFinite(A.norm())) throw new NumericalError("a matrix to be factored overflowed");
    const routine = A.isComplex ? "zgetrf" : "dgetrf";
    if (n > 0 && lapack(routine, n, n, this.factors.data, n, this.pivots) > 0) {
      throw new NumericalError("a matrix to be inverted is singular");
    }
  }

  /** A⁻¹B. */
  solve(B: Matrix): Matrix {
    return this.substitute("N", B);
  }

  /** A⁻ᴴB. */
  solveAdjoint(B: Matrix): Matrix {
    return this.substitute("C", B);
  }

  /** BA⁻¹. */
  solveFromRight(B: Matrix): Matrix {
    return this.solveAdjoint(B.adjoint()).adjoint();
  }

  inverse(): Matrix {
    return this.solve(Matrix.identity(this.factors.rows));
  }

  /** log |det A|. */
  logDeterminant(): number {
    return total(this.factors.diagonalEntries().map(({ re, im }) => Math.log(Math.hypot(re, im))));
  }

  /** |det A|^(1/n), the geometric mean of the eigenvalues' moduli. */
  meanEigenvalueModulus(): number {
    return Math.exp(this.logDeterminant() / this.factors.rows);
  }

  /** An estimate of ‖A⁻¹‖₁. */
  inverseNorm(): number {
    const { rows: n, data, isComplex } = this.factors;
    const one = Float64Array.of(1);
    const result = new Float64Array(1);
    const work = new Float64Array(4 * n);
    if (isComplex) lapack("zgecon", "1", n, data, n, one, result, work, new Float64Array(2 * n));
    else lapack("dgecon", "1", n, data, n, one, result, work, new Int32Array(n));
    return 1 / result[0];
  }

  private substitute(operation: "N" | "C", rightSide: Matrix): Matrix {
    const { rows: n, data, isComplex } = this.factors;
    if (rightSide.rows !== n) throw new RangeError(`${rightSide.rows} rows where ${n} are needed.`);
    const routine = isComplex ? "zgetrs" : "dgetrs";
    return solveAsKind(isComplex, rightSide, (B) => {
      const X = B.copy();
      if (X.data.length > 0) lapack(routine, operation, n, B.cols, data, n, this.pivots, X.data, n);
      return X;
    });
  }
}

const EQUILIBRATION_SWEEPS = 8;

/** Powers of two that bring the largest entry of every row and column near 1 (Ruiz, 2001). */
function equilibration(A: Matrix): { rows: Float64Array; cols: Float64Array } {
  let rows: Float64Array = new Float64Array(A.rows).fill(1);
  let cols: Float64Array = new Float64Array(A.cols).fill(1);
  const sizes = signedMagnitudes(A);
  for (let sweep = 0; sweep < EQUILIBRATION_SWEEPS; sweep++) {
    const ofRows = rowMaxima(sizes, cols).map((size, i) => size * rows[i]);
    const ofCols = columnMaxima(sizes, rows).map((size, j) => size * cols[j]);
    if ([...ofRows, ...ofCols].every((size) => size >= 0.25 && size <= 4)) break;
    rows = rows.map((factor, i) => factor / nearestPowerOfTwo(Math.sqrt(ofRows[i])));
    cols = cols.map((factor, j) => factor / nearestPowerOfTwo(Math.sqrt(ofCols[j])));
  }
  return { rows, cols };
}

/** LU of a user's matrix, whose rows and columns may be in units of any size. */
export class EquilibratedLU {
  private readonly rows: Float64Array;
  private readonly cols: Float64Array;
  private readonly lu: LU;
  private readonly scaled: Matrix;

  /** @throws NumericalError if a pivot is zero or an entry is not finite. */
  constructor(A: Matrix) {
    ({ rows: this.rows, cols: this.cols } = equilibration(A));
    this.scaled = A.rescaled(this.rows, this.cols);
    this.lu = new LU(this.scaled);
  }

  solve(B: Matrix): Matrix {
    return this.lu.solve(B.rescaled(this.rows)).rescaled(this.cols);
  }

  solveAdjoint(B: Matrix): Matrix {
    return this.lu.solveAdjoint(B.rescaled(this.cols)).rescaled(this.rows);
  }

  /** An estimate of the condition number that is left after scaling. */
  condition(): number {
    return oneNorm(this.scaled) * this.lu.inverseNorm();
  }
}

/** The condition number of A after scaling; infinite if A is singular. */
export function scaledCondition(A: Matrix): number {
  try {
    return new EquilibratedLU(A).condition();
  } catch (error) {
    if (error instanceof NumericalError) return Infinity;
    throw error;
  }
}

/** Whether rounding its entries could make A singular, whatever the units of rows and columns. */
export const isSingular = (A: Matrix): boolean => !(scaledCondition(A) < 1 / EPSILON);
