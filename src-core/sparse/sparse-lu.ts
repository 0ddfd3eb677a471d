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
}

/** Up to this height of the band, no ordering does better. */
const NARROW_BAND = 40;
/** The work that may go into a banded factorization that rescues an unstable multifrontal one. */
const RESCUE_FLOPS = 1e11;
const STABLE = 50 * EPSILON;
const MAX_REFINEMENTS = 8;

function banded(M: SparseMatrix): Solver {
  const bytes = bandHeight(M) * M.rows * M.width * 8;
  checkMemory("Factoring the banded matrix", bytes, bytes);
  return { solve: new BandedLU(M).solve, bytes };
}

/** Iterative refinement until the backward error is that of a stable solve. */
function refinedSolution(
  M: SparseMatrix,
  lu: MultifrontalLU,
  B: Matrix,
): { X: Matrix; steps: number } {
  const size = M.rowSumNorm();
  let X = lu.solve(B);
  for (let steps = 0; steps <= MAX_REFINEMENTS; steps++) {
    const residual = B.minus(M.times(X));
    if (relative(residual.norm(), size * X.norm() + B.norm()) <= STABLE) return { X, steps };
    X = X.plus(lu.solve(residual));
  }
  throw new NumericalError("a sparse factorization was unstable");
}

/** A factorization is trusted if its first solve is stable. Otherwise every solve is refined. */
function guarded(M: SparseMatrix, lu: MultifrontalLU | undefined): Solver["solve"] {
  let trusted: Solver["solve"] | undefined;
  return (B) => {
    if (trusted) return trusted(B);
    const refined = lu && unlessBreakdown(() => refinedSolution(M, lu, B));
    if (lu && refined?.steps === 0 && B.norm() > 0) trusted = (other) => lu.solve(other);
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
    this.isBanded = bandHeight(pattern) <= NARROW_BAND;
  }

  /**
   * @param isSymmetric Whether M = Mᵀ, without conjugation.
   * @throws InputError if the factors would not fit in memory.
   */
  factor(M: SparseMatrix, isSymmetric: boolean): Solver {
    if (this.isBanded) return banded(M);
    const tree = (this.tree ??= analyzePattern(M));
    const { bytes, largestArray } = multifrontalBytes(tree, M.isComplex, isSymmetric);
    checkMemory("Factoring the sparse matrix", bytes, largestArray);
    return {
      solve: guarded(
        M,
        unlessBreakdown(() => new MultifrontalLU(tree, M, isSymmetric)),
      ),
      bytes,
    };
  }
}
