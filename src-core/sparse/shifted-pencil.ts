import { toComplex, type Complex, type Scalar } from "../linalg/complex.ts";
import { countNonzeros } from "../linalg/entrywise.ts";
import type { TallMatrix } from "../linalg/low-rank.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { FactorStore, keptBytes } from "./factor-store.ts";
import { productInBands } from "./product-in-bands.ts";
import { isNarrowBand, type Solver } from "./sparse-lu.ts";
import { SparseMatrix, toDense, toSparse, type AnyMatrix } from "./sparse-matrix.ts";

/** Matrices with at most this share of nonzeros are worth treating as sparse. */
const SPARSE_DENSITY = 0.1;
const LEAST_SPARSE_ORDER = 32;

export function isWorthSparse(M: AnyMatrix): boolean {
  const count = M instanceof Matrix ? countNonzeros(M) / M.width : M.count;
  return M.rows >= LEAST_SPARSE_ORDER && count <= SPARSE_DENSITY * M.rows * M.cols;
}

/** The form in which products with a matrix are quickest. */
const inBestForm = (M: AnyMatrix): AnyMatrix => (isWorthSparse(M) ? toSparse(M) : toDense(M));

/** The term UVᴴ. */
interface Update {
  U: Matrix;
  V: Matrix;
}

/** Solves with M − UVᴴ by the Sherman–Morrison–Woodbury formula, given a solver for M. */
function woodbury(base: Solver, { U, V }: Update): Solver {
  let known: { reach: Matrix; capacitance: LU } | undefined;
  const solve = (B: Matrix): Matrix => {
    // One pass over the factors serves both, which is quicker than two.
    const solved = base.solve(known ? B : Matrix.blocks([[B, U]]));
    if (!known) {
      const reach = solved.columns(B.cols, U.cols);
      known = { reach, capacitance: new LU(V.adjointTimes(reach).negated().shifted(1)) };
    }
    const X = solved.columns(0, B.cols);
    return X.plus(known.reach.times(known.capacitance.solve(V.adjointTimes(X))));
  };
  return { solve, bytes: base.bytes + 2 * U.data.byteLength };
}

/** What a pencil has in common with those that differ from it by an update. */
interface Base {
  A: AnyMatrix;
  E: AnyMatrix | undefined;
  store: FactorStore;
  /** Whether the store holds the factors of the transposes. */
  isTransposed: boolean;
  plain?: ShiftedPencil;
  adjoint?: ShiftedPencil;
}

/** By the entries of A, which outlive the objects that are wrapped around them. */
const sharedPencils = new WeakMap<Float64Array, ShiftedPencil>();

const isSameMatrix = (M: AnyMatrix | undefined, N: AnyMatrix | undefined): boolean =>
  M instanceof SparseMatrix && N instanceof SparseMatrix
    ? M.data === N.data && M.rowIndices === N.rowIndices && M.columnStarts === N.columnStarts
    : !M && !N;

/**
 * The pencil (A − UVᴴ, E) as an iteration sees it: products, and solves with a shift. A and E are
 * factored as dense, banded or sparse matrices, as suits them, and the term UVᴴ is never formed.
 */
export class ShiftedPencil {
  readonly A: AnyMatrix;
  readonly E: AnyMatrix | undefined;
  readonly update: Update | undefined;
  private readonly base: Base;

  private constructor(base: Base, update?: Update) {
    this.A = base.A;
    this.E = base.E;
    this.base = base;
    this.update = update;
    if (!update) base.plain = this;
  }

  static of(givenA: AnyMatrix, givenE?: AnyMatrix): ShiftedPencil {
    const A = inBestForm(givenA);
    const E = givenE && inBestForm(givenE);
    return new ShiftedPencil({ A, E, store: new FactorStore(A, E), isTransposed: false });
  }

  /** The same, but a solve and the checks after it get one pencil, with its analysis and factors. */
  static shared(A: AnyMatrix, E?: AnyMatrix): ShiftedPencil {
    const known = sharedPencils.get(A.data);
    if (known && isSameMatrix(known.A, A) && isSameMatrix(known.E, E)) return known;
    const pencil = ShiftedPencil.of(A, E);
    if (pencil.hasFronts) sharedPencils.set(A.data, pencil);
    return pencil;
  }

  /** Whether it is factored by the multifrontal method, which costs as much as many solves. */
  get hasFronts(): boolean {
    const { A, E = A, base } = this;
    return (
      base.isTransposed ||
      (A instanceof SparseMatrix && E instanceof SparseMatrix && !isNarrowBand([A, E]))
    );
  }

  /** The same object for pencils that are known to have the same eigenvalues. */
  get spectrumKey(): object {
    return this.update ? this : this.base.store;
  }

  get withoutUpdate(): ShiftedPencil {
    return this.base.plain ?? this;
  }

  /** The pencil of the adjoints. Real fronts serve both, so that each shift is factored once. */
  get adjoint(): ShiftedPencil {
    const { A, E, base, update, withoutUpdate } = this;
    if (!base.adjoint) {
      const { store } = base;
      base.adjoint =
        this.hasFronts && !withoutUpdate.isComplex
          ? new ShiftedPencil({ A: A.adjoint(), E: E?.adjoint(), store, isTransposed: true })
          : ShiftedPencil.of(A.adjoint(), E?.adjoint());
      base.adjoint.base.adjoint = withoutUpdate;
    }
    return update ? base.adjoint.minus(update.V, update.U) : base.adjoint;
  }

  /** The shifts for which `factor` has no work to do. */
  get keptShifts(): Complex[] {
    return this.base.store.keptShifts;
  }

  get order(): number {
    return this.A.rows;
  }

  /** ‖A‖ over ‖E‖, without the update: the scale of the eigenvalues. */
  get scale(): number {
    return this.A.norm() / (this.E?.norm() ?? Math.sqrt(this.order));
  }

  get isComplex(): boolean {
    return [this.A, this.E, this.update?.U, this.update?.V].some((M) => M?.isComplex);
  }

  /** The pencil with UVᴴ taken from its A as well. It shares this one's analysis. */
  minus(U: Matrix, V: Matrix): ShiftedPencil {
    const { base, update } = this;
    if (U.norm() === 0 || V.norm() === 0) return this;
    const joined = update && {
      U: Matrix.blocks([[update.U, U]]),
      V: Matrix.blocks([[update.V, V]]),
    };
    return new ShiftedPencil(base, joined ?? { U, V });
  }

  timesA(X: Matrix): Matrix {
    const { A, update } = this;
    return update ? A.times(X).minus(update.U.times(update.V.adjointTimes(X))) : A.times(X);
  }

  timesE(X: Matrix): Matrix {
    return this.E ? this.E.times(X) : X;
  }

  /** `timesA` and `timesE` for a wide X, whose images would double the memory that a solve needs. */
  imagesInBands(X: Matrix): [TallMatrix, TallMatrix] {
    const { A, E, update } = this;
    const [ofA, ofE] = [productInBands(A, X), E ? productInBands(E, X) : X];
    if (!update) return [ofA, ofE];
    const { U, V } = update;
    const weights = V.adjointTimes(X);
    const block: TallMatrix["block"] = (top, left, rows, cols) =>
      ofA
        .block(top, left, rows, cols)
        .minus(U.block(top, 0, rows, U.cols).times(weights.columns(left, cols)));
    return [{ rows: ofA.rows, cols: ofA.cols, block }, ofE];
  }

  /** Factors A + shift · E. */
  factor(shift: Scalar): Solver {
    const base = this.solverOf(1, toComplex(shift));
    return this.update ? woodbury(base, this.update) : base;
  }

  /** The same, kept for as long as the pencil lives if memory allows. */
  keptFactor(shift: Complex): Solver {
    this.base.store.keep(1, shift);
    return this.factor(shift);
  }

  factorMass(): Solver {
    if (!this.E) return { solve: (B) => B, bytes: 0 };
    if (this.hasFronts) this.base.store.keep(0, toComplex(1));
    return this.solverOf(0, toComplex(1));
  }

  /** `factor` for shifts that come round again: each is factored once, as far as memory allows. */
  cachingFactor(): (shift: Scalar) => Solver {
    const kept = new Map<string, Solver>();
    let bytes = 0;
    return (shift) => {
      const key = JSON.stringify(toComplex(shift));
      const solver = kept.get(key) ?? this.factor(shift);
      if (!kept.has(key) && (bytes += solver.bytes) <= keptBytes()) kept.set(key, solver);
      return solver;
    };
  }

  /** E⁻¹A as a dense matrix, for small orders. */
  standardMatrix(): Matrix {
    return this.factorMass().solve(this.timesA(Matrix.identity(this.order)));
  }

  private solverOf(a: number, e: Complex): Solver {
    const solver = this.base.store.factor(a, e);
    return (this.base.isTransposed && solver.transposed) || solver;
  }
}
