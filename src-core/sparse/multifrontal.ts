import { solveAsKind } from "../linalg/lu.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { EPSILON, largest, total } from "../linalg/scalars.ts";
import { doubles } from "../linalg/storage.ts";
import {
  addProduct,
  blockAt,
  hasCholeskyFactor,
  invertInPlace,
  transposed,
  type Block,
} from "./front-kernels.ts";
import type { Front, FrontTree } from "./fronts.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import {
  backward,
  forward,
  gather,
  paddedCount,
  scattered,
  type RightSides,
} from "./substitution.ts";

/** A symmetric complement is formed in bands of this many columns, from the diagonal down. */
const SYMMETRIC_BAND = 48;
/** From this length on, the engine's block copy makes up for the view that it needs. */
const LONG_RUN = 48;

export function multifrontalBytes(
  tree: FrontTree,
  isComplex: boolean,
  isSymmetric: boolean,
): { bytes: number; largestArray: number } {
  const lengths = [
    tree.lowerLength,
    isSymmetric ? 0 : tree.upperLength,
    tree.stackLength,
    tree.largestFront ** 2,
  ];
  const sizes = lengths.map((length) => length * (isComplex ? 16 : 8));
  return { bytes: total(sizes), largestArray: largest(sizes) };
}

/**
 * Block LU of a sparse matrix by the multifrontal method (Duff and Reid, ACM TOMS 9, 1983). For
 * each front [F11, F12; F21, F22] it keeps the columns [F11⁻¹; −F21 F11⁻¹] and the rows −F11⁻¹F12,
 * so that factoring and solving are both matrix products. If M = Mᵀ, the rows are not computed or
 * stored.
 *
 * Pivots are sought inside F11 only. That is stable for shifted elliptic operators, but not for
 * every matrix, so the caller checks the residual.
 */
export class MultifrontalLU {
  private readonly tree: FrontTree;
  private readonly width: number;
  private readonly lower: Float64Array;
  /** The rows, transposed. */
  private readonly upper: Float64Array | undefined;

  constructor(tree: FrontTree, M: SparseMatrix, isSymmetric: boolean) {
    const { width } = M;
    this.tree = tree;
    this.width = width;
    this.lower = new Float64Array(tree.lowerLength * width);
    this.upper = isSymmetric ? undefined : new Float64Array(tree.upperLength * width);
    const stack = new Float64Array(tree.stackLength * width);
    const F = new Float64Array(tree.largestFront ** 2 * width);
    const floor = (Math.sqrt(EPSILON) * M.norm()) / Math.sqrt(M.rows);
    for (let f = 0; f < tree.fronts.length; f++) {
      const front = tree.fronts[f];
      const size = front.end - front.start + front.rest;
      this.assemble(F, size, f, M.data);
      for (let { child } = front; child; child = child.sibling) {
        this.addComplement(F, size, child, stack);
      }
      this.eliminate(F, size, front, floor);
      this.pushComplement(F, size, front, stack);
    }
  }

  /** M⁻¹B, or M⁻ᵀB without conjugation, for which the two panels of each front change places. */
  solve(rightSide: Matrix, isTransposed = false): Matrix {
    const { width, tree } = this;
    return solveAsKind(width === 2, rightSide, (B) => {
      const count = paddedCount(B.cols, width);
      const x = doubles(B.rows * count * width);
      const work = doubles(tree.largestFront * count * width);
      const sides = { x, work, count, width, borders: tree.borders };
      gather(B, tree.order, sides);
      this.sweepForward(sides, isTransposed);
      this.sweepBackward(sides, isTransposed);
      return scattered(sides, tree.order, B.cols);
    });
  }

  /** Whether each F11 of a real symmetric matrix was positive definite, as its inverse then is. */
  hasDefinitePivots(): boolean {
    const work = new Float64Array(this.tree.largestFront ** 2);
    return this.tree.fronts.every(({ start, end, rest, lowerAt }) =>
      hasCholeskyFactor(blockAt(this.lower, lowerAt, end - start + rest), end - start, work),
    );
  }

  private sweepForward(sides: RightSides, isTransposed: boolean): void {
    for (const front of this.tree.fronts) forward(front, this.panelOf(front, isTransposed), sides);
  }

  private sweepBackward(sides: RightSides, isTransposed: boolean): void {
    const { fronts } = this.tree;
    for (let f = fronts.length - 1; f >= 0; f--) {
      const front = fronts[f];
      const size = front.end - front.start + front.rest;
      const inverse = blockAt(this.lower, front.lowerAt, size);
      const panel = this.panelOf(front, !isTransposed);
      backward(front, isTransposed ? transposed(inverse) : inverse, panel, sides);
    }
  }

  /** −F21 F11⁻¹, or the transpose of −F11⁻¹F12. */
  private panelOf({ start, end, rest, lowerAt, upperAt }: Front, isUpper: boolean): Block {
    return isUpper && this.upper
      ? blockAt(this.upper, upperAt, rest)
      : blockAt(this.lower, lowerAt + end - start, end - start + rest);
  }

  private assemble(F: Float64Array, size: number, f: number, values: Float64Array): void {
    const { entryStarts, entryPlaces, entrySources } = this.tree;
    const { width } = this;
    F.fill(0, 0, size * size * width);
    for (let k = entryStarts[f]; k < entryStarts[f + 1]; k++) {
      F[entryPlaces[k] * width] = values[entrySources[k] * width];
      F[(entryPlaces[k] + 1) * width - 1] = values[(entrySources[k] + 1) * width - 1];
    }
  }

  private addComplement(
    F: Float64Array,
    size: number,
    { borderAt, rest: count, stackAt }: Front,
    stack: Float64Array,
  ): void {
    const { width, upper } = this;
    const { inParent } = this.tree;
    for (let j = 0; j < count; j++) {
      const column = inParent[borderAt + j] * size;
      const from = stackAt + j * count;
      if (width === 1) {
        for (let i = upper ? 0 : j; i < count; i++) {
          F[column + inParent[borderAt + i]] += stack[from + i];
        }
        continue;
      }
      for (let i = upper ? 0 : j; i < count; i++) {
        F[2 * (column + inParent[borderAt + i])] += stack[2 * (from + i)];
        F[2 * (column + inParent[borderAt + i]) + 1] += stack[2 * (from + i) + 1];
      }
    }
  }

  private pushComplement(
    F: Float64Array,
    size: number,
    { rest: count, stackAt }: Front,
    stack: Float64Array,
  ): void {
    const { width, upper } = this;
    for (let j = 0; j < count; j++) {
      const from = ((size - count + j) * size + size - count) * width;
      const to = (stackAt + j * count) * width;
      const first = upper ? 0 : j * width;
      const last = count * width;
      if (last - first >= LONG_RUN) stack.set(F.subarray(from + first, from + last), to + first);
      else for (let k = first; k < last; k++) stack[to + k] = F[from + k];
    }
  }

  private eliminate(F: Float64Array, size: number, front: Front, floor: number): void {
    const { width, lower, upper } = this;
    const rest = front.rest;
    const pivots = size - rest;
    // The sign of both panels is folded into the inverse, and taken out again at the end.
    for (let j = 0; j < pivots; j++) {
      for (let i = 0; i < pivots; i++) {
        const from = (upper || i >= j ? i + j * size : j + i * size) * width;
        const to = (front.lowerAt + i + j * size) * width;
        lower[to] = -F[from];
        lower[to + width - 1] = -F[from + width - 1];
      }
    }
    const inverse = blockAt(lower, front.lowerAt, size);
    invertInPlace(width, inverse, pivots, floor);
    addProduct(
      width,
      blockAt(lower, front.lowerAt + pivots, size),
      blockAt(F, pivots, size),
      inverse,
      rest,
      pivots,
      pivots,
    );
    const F12 = blockAt(F, pivots * size, size);
    if (upper) {
      addProduct(
        width,
        blockAt(upper, front.upperAt, rest),
        transposed(F12),
        transposed(inverse),
        rest,
        pivots,
        pivots,
      );
    }
    for (let first = 0; first < rest; first += upper ? rest : SYMMETRIC_BAND) {
      const F22 = blockAt(F, (pivots + first) * (size + 1), size);
      const L = blockAt(lower, front.lowerAt + pivots + first, size);
      const right = upper ? F12 : transposed(blockAt(F, pivots + first, size));
      const count = upper ? rest : Math.min(SYMMETRIC_BAND, rest - first);
      addProduct(width, F22, L, right, rest - first, count, pivots);
    }
    for (let j = 0; j < pivots; j++) {
      const column = (front.lowerAt + j * size) * width;
      for (let k = column; k < column + pivots * width; k++) lower[k] = -lower[k];
    }
  }
}
