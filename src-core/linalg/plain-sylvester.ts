/**
 * AY + YBᵀ = C for real Schur forms A and B, in place. It is the recursion of `solveTriangular` for
 * its commonest case, on windows into the matrices, so that no block is copied.
 */
import type { Operation } from "./gemm.ts";
import { lapack } from "./lapack/index.ts";
import type { Matrix } from "./matrix.ts";
import { solveSmallPlainSylvester } from "./small-sylvester.ts";

/** A run of rows or columns. */
type Range = readonly [first: number, count: number];

const LEAF_ORDER = 32;
const [MINUS_ONE, ONE] = [Float64Array.of(-1), Float64Array.of(1)];

/** A block as LAPACK takes it: its numbers from its first entry to its last, and the stride of its columns. */
type Window = [Float64Array, number];

function window({ data, rows }: Matrix, [top, height]: Range, [left, width]: Range): Window {
  const start = top + left * rows;
  return [data.subarray(start, start + (width - 1) * rows + height), rows];
}

/** The halves of a diagonal block, with the cut moved on by one if it would split a 2×2 block. */
function halves(T: Matrix, [first, count]: Range): [Range, Range] {
  const half = count >> 1;
  const size = T.get(first + half, first + half - 1) === 0 ? half : half + 1;
  return [
    [first, size],
    [first + size, count - size],
  ];
}

/** LAPACK needs no warming up. Where it would perturb or scale the equation, our own solver takes over. */
function solveLeaf(A: Matrix, B: Matrix, Y: Matrix, [top, m]: Range, [left, n]: Range): void {
  const [a, b] = [A.block(top, top, m, m), B.block(left, left, n, n)];
  const [solution, scale] = [Y.block(top, left, m, n), Float64Array.of(1)];
  const info = lapack("dtrsyl", "N", "T", 1, m, n, a.data, m, b.data, n, solution.data, m, scale);
  const isExact = info === 0 && scale[0] === 1;
  Y.setBlock(
    top,
    left,
    isExact ? solution : solveSmallPlainSylvester(a, b, Y.block(top, left, m, n)),
  );
}

/** Y(rows, cols) −= left · op(right), where the product runs over `inner`. */
function subtractProduct(
  Y: Matrix,
  [rows, inner, cols]: Range[],
  left: Window,
  right: Window,
  onRight: Operation,
): void {
  const sizes = [rows[1], cols[1], inner[1]] as const;
  const target = window(Y, rows, cols);
  lapack("dgemm", "N", onRight, ...sizes, MINUS_ONE, ...left, ...right, ONE, ...target);
}

/** Y(rows, cols) −= A(rows, inner) · Y(inner, cols). */
function takeFromLeft(A: Matrix, Y: Matrix, rows: Range, inner: Range, cols: Range): void {
  subtractProduct(Y, [rows, inner, cols], window(A, rows, inner), window(Y, inner, cols), "N");
}

/** Y(rows, cols) −= Y(rows, inner) · B(cols, inner)ᵀ. */
function takeFromRight(B: Matrix, Y: Matrix, rows: Range, inner: Range, cols: Range): void {
  subtractProduct(Y, [rows, inner, cols], window(Y, rows, inner), window(B, cols, inner), "C");
}

function solveBlock(A: Matrix, B: Matrix, Y: Matrix, rows: Range, cols: Range): void {
  if (Math.max(rows[1], cols[1]) <= LEAF_ORDER) solveLeaf(A, B, Y, rows, cols);
  else if (rows[1] >= cols[1]) {
    const [upper, lower] = halves(A, rows);
    solveBlock(A, B, Y, lower, cols);
    takeFromLeft(A, Y, upper, lower, cols);
    solveBlock(A, B, Y, upper, cols);
  } else {
    const [left, right] = halves(B, cols);
    solveBlock(A, B, Y, rows, right);
    takeFromRight(B, Y, rows, right, left);
    solveBlock(A, B, Y, rows, left);
  }
}

/** The same for B = A and a symmetric diagonal block, whose lower half is the mirror of its upper. */
function solveSymmetricBlock(A: Matrix, Y: Matrix, both: Range): void {
  const [first, count] = both;
  if (count <= LEAF_ORDER) {
    const symmetrize = (): void =>
      Y.setBlock(first, first, Y.block(first, first, count, count).hermitianPart());
    symmetrize();
    solveLeaf(A, A, Y, both, both);
    return symmetrize();
  }
  const [upper, lower] = halves(A, both);
  solveSymmetricBlock(A, Y, lower);
  takeFromLeft(A, Y, upper, lower, lower);
  solveBlock(A, A, Y, upper, lower);
  Y.setBlock(lower[0], first, Y.block(first, lower[0], upper[1], lower[1]).adjoint());
  takeFromLeft(A, Y, upper, lower, upper);
  takeFromRight(A, Y, upper, lower, upper);
  solveSymmetricBlock(A, Y, upper);
}

export function solvePlainSylvester(A: Matrix, B: Matrix, C: Matrix, isSymmetric: boolean): Matrix {
  const Y = C.copy();
  if (isSymmetric) solveSymmetricBlock(A, Y, [0, A.rows]);
  else solveBlock(A, B, Y, [0, A.rows], [0, B.rows]);
  return Y;
}
