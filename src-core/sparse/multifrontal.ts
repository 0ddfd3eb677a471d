import { solveAsKind } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { EPSILON, largest, total } from "../linalg/scalars.ts";
import { addProduct, blockAt, invertInPlace, transposed } from "./front-kernels.ts";
import type { Front, FrontTree } from "./fronts.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";

/** A symmetric complement is formed in bands of this many columns, from the diagonal down. */
const SYMMETRIC_BAND = 48;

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
      const size = front.end - front.start + front.border.length;
      this.assemble(F, size, f, M.data);
      for (const child of front.children) this.addComplement(F, size, child, stack);
      this.eliminate(F, size, front, floor);
      this.pushComplement(F, size, front, stack);
    }
  }

  solve(rightSide: Matrix): Matrix {
    return solveAsKind(this.width === 2, rightSide, (B) => {
      const x = new Float64Array(B.data.length);
      const X = B.withData(new Float64Array(x.length));
      this.permute(B, x, "gather");
      const work = new Float64Array(this.tree.largestFront * B.cols * this.width);
      for (const front of this.tree.fronts) this.forward(front, x, B.cols, work);
      for (const front of this.tree.fronts.toReversed()) this.backward(front, x, B.cols, work);
      this.permute(X, x, "scatter");
      return X;
    });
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
    { inParent, stackAt }: Front,
    stack: Float64Array,
  ): void {
    const { width, upper } = this;
    const count = inParent.length;
    for (let j = 0; j < count; j++) {
      const column = inParent[j] * size;
      const from = stackAt + j * count;
      if (width === 1) {
        for (let i = upper ? 0 : j; i < count; i++) F[column + inParent[i]] += stack[from + i];
        continue;
      }
      for (let i = upper ? 0 : j; i < count; i++) {
        F[2 * (column + inParent[i])] += stack[2 * (from + i)];
        F[2 * (column + inParent[i]) + 1] += stack[2 * (from + i) + 1];
      }
    }
  }

  private pushComplement(
    F: Float64Array,
    size: number,
    { border, stackAt }: Front,
    stack: Float64Array,
  ): void {
    const { width, upper } = this;
    const count = border.length;
    for (let j = 0; j < count; j++) {
      const from = ((size - count + j) * size + size - count) * width;
      const to = (stackAt + j * count) * width;
      for (let k = upper ? 0 : j * width; k < count * width; k++) stack[to + k] = F[from + k];
    }
  }

  private eliminate(F: Float64Array, size: number, front: Front, floor: number): void {
    const { width, lower, upper } = this;
    const rest = front.border.length;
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

  /** `x` holds the right-hand sides row by row, in the order of elimination. */
  private permute(
    { data, rows, cols }: Matrix,
    x: Float64Array,
    direction: "gather" | "scatter",
  ): void {
    const { order } = this.tree;
    const width = this.width;
    const gathers = direction === "gather";
    for (let k = 0; k < rows; k++) {
      for (let j = 0; j < cols; j++) {
        for (let part = 0; part < width; part++) {
          const inside = (j + k * cols) * width + part;
          const outside = (order[k] + j * rows) * width + part;
          if (gathers) x[inside] = data[outside];
          else data[outside] = x[inside];
        }
      }
    }
  }

  private forward(
    { start, end, border, lowerAt }: Front,
    x: Float64Array,
    count: number,
    work: Float64Array,
  ): void {
    const pivots = end - start;
    const size = pivots + border.length;
    const run = count * this.width;
    for (let k = 0; k < size * run; k++) work[k] = 0;
    const columns = transposed(blockAt(this.lower, lowerAt, size));
    addProduct(
      this.width,
      blockAt(work, 0, count),
      blockAt(x, start * count, count),
      columns,
      count,
      size,
      pivots,
    );
    for (let k = 0; k < pivots * run; k++) x[start * run + k] = work[k];
    for (let i = 0; i < border.length; i++) {
      for (let k = 0; k < run; k++) x[border[i] * run + k] += work[(pivots + i) * run + k];
    }
  }

  private backward(
    { start, end, border, lowerAt, upperAt }: Front,
    x: Float64Array,
    count: number,
    work: Float64Array,
  ): void {
    const pivots = end - start;
    const rest = border.length;
    const run = count * this.width;
    for (let i = 0; i < rest; i++) {
      for (let k = 0; k < run; k++) work[i * run + k] = x[border[i] * run + k];
    }
    const rows = this.upper
      ? blockAt(this.upper, upperAt, rest)
      : blockAt(this.lower, lowerAt + pivots, pivots + rest);
    addProduct(
      this.width,
      blockAt(x, start * count, count),
      blockAt(work, 0, count),
      rows,
      count,
      pivots,
      rest,
    );
  }
}
