import { NumericalError, unlessBreakdown } from "../base/errors.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { EPSILON, relative } from "../linalg/scalars.ts";
import { BandedLU, bandHeight } from "./banded.ts";
import { analyzePattern, type FrontTree } from "./fronts.ts";
import { checkMemory, memoryBudget } from "./memory.ts";
import { MultifrontalLU, multifrontalBytes } from "./multifrontal.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";

/** A factored matrix. */
export interface Solver {
  solve(B: Matrix): Matrix;
  /** The memory that it holds. */
  bytes: number;
  /** Whether the factors show that the matrix is real, symmetric and positive definite. */
  isShownDefinite?(): boolean;
}

/** A factored matrix whose factors may serve its transpose too. */
export interface TwoWaySolver extends Solver {
  transposed?: Solver;
}

type Solve = Solver["solve"];

/** Up to this height of the band, no ordering does better. */
const NARROW_BAND = 40;
/** The work that may go into a banded factorization that rescues an unstable multifrontal one. */
const RESCUE_FLOPS = 1e11;
const STABLE = 50 * EPSILON;
const MAX_REFINEMENTS = 8;

/** Whether a sum of these matrices is factored within its band. */
export const isNarrowBand = (terms: SparseMatrix[]): boolean => bandHeight(...terms) <= NARROW_BAND;

function banded(M: SparseMatrix): Solver {
  const bytes = bandHeight(M) * M.rows * M.width * 8;
  checkMemory("Factoring the banded matrix", bytes, bytes);
  return { solve: new BandedLU(M).solve, bytes };
}

/** Iterative refinement until the backward error is that of a stable solve. */
function refinedSolution(M: SparseMatrix, solve: Solve, B: Matrix): { X: Matrix; steps: number } {
  const size = M.rowSumNorm();
  let X = solve(B);
  for (let steps = 0; steps <= MAX_REFINEMENTS; steps++) {
    const residual = B.minus(M.times(X));
    if (relative(residual.norm(), size * X.norm() + B.norm()) <= STABLE) return { X, steps };
    X = X.plus(solve(residual));
  }
  throw new NumericalError("a sparse factorization was unstable");
}

/** A factorization is trusted if its first solve is stable. Otherwise every solve is refined. */
function guarded(matrix: () => SparseMatrix, solve: Solve | undefined): Solve {
  let trusted: Solve | undefined;
  return (B) => {
    if (trusted) return trusted(B);
    const M = matrix();
    const refined = solve && unlessBreakdown(() => refinedSolution(M, solve, B));
    if (refined?.steps === 0 && B.norm() > 0) trusted = solve;
    if (refined) return refined.X;
    const height = bandHeight(M);
    if (M.rows * height ** 2 > RESCUE_FLOPS || M.rows * height * 16 > memoryBudget()) {
      throw new NumericalError(
        "a sparse matrix is singular, or needs pivots from outside its fronts",
      );
    }
    return (trusted = banded(M).solve)(B);
  };
}

/** Factors matrices that all have one pattern, which is ordered and analyzed once. */
export class SparseFactorizer {
  private readonly isBanded: boolean;
  private tree: FrontTree | undefined;

  constructor(pattern: SparseMatrix) {
    this.isBanded = isNarrowBand([pattern]);
  }

  /**
   * @param isSymmetric Whether M = Mᵀ, without conjugation.
   * @throws InputError if the factors would not fit in memory.
   */
  factor(M: SparseMatrix, isSymmetric: boolean): TwoWaySolver {
    if (this.isBanded) return banded(M);
    const tree = (this.tree ??= analyzePattern(M));
    const { bytes, largestArray } = multifrontalBytes(tree, M.isComplex, isSymmetric);
    checkMemory("Factoring the sparse matrix", bytes, largestArray);
    const lu = unlessBreakdown(() => new MultifrontalLU(tree, M, isSymmetric));
    const solve = guarded(() => M, lu && ((B) => lu.solve(B)));
    const solveTransposed = isSymmetric
      ? solve
      : guarded(() => M.transpose(), lu && ((B) => lu.solve(B, true)));
    const isShownDefinite = (): boolean => isSymmetric && !M.isComplex && !!lu?.hasDefinitePivots();
    const common = { bytes, isShownDefinite };
    return { solve, ...common, transposed: { solve: solveTransposed, ...common } };
  }
}
