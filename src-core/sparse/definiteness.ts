import { unlessBreakdown } from "../base/errors.ts";
import { CEILINGS } from "../linalg/ceilings.ts";
import { analyzePattern } from "./fronts.ts";
import { memoryBudget } from "./memory.ts";
import { MultifrontalLU, multifrontalBytes } from "./multifrontal.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";

/**
 * Whether a factorization shows a real symmetric M to be positive definite. By Sylvester's law of
 * inertia it is if every pivot block is, and up to the first that is not, elimination is stable.
 */
export function isShownDefinite(M: SparseMatrix): boolean {
  const tree = analyzePattern(M);
  const { bytes, largestArray } = multifrontalBytes(tree, false, true);
  if (bytes > memoryBudget() || largestArray > CEILINGS.array) return false;
  return unlessBreakdown(() => new MultifrontalLU(tree, M, true).hasDefinitePivots()) ?? false;
}
