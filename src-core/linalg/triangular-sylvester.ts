/**
 * The triangular stage of every Bartels–Stewart solve, in recursive blocked form so that nearly all
 * of its work is in matrix products (Jonsson and Kågström, ACM TOMS 28, 2002).
 *
 * An equation is Σ sign · left Y rightᴴ = C over two terms, which covers the Sylvester, Lyapunov
 * and Stein equations with and without a mass matrix.
 */
import { Matrix } from "./matrix.ts";
import { solvePlainSylvester } from "./plain-sylvester.ts";
import { solveSmallPlainSylvester, solveSmallSylvester } from "./small-sylvester.ts";

/** sign · left Y rightᴴ. A missing coefficient is the identity. */
export interface Term<Coefficient = Matrix> {
  sign: 1 | -1;
  left: Coefficient | undefined;
  right: Coefficient | undefined;
}

const LEAF_ORDER = 28;

/** left Y rightᴴ, where a missing factor is the identity. */
export function sandwich(left: Matrix | undefined, Y: Matrix, right: Matrix | undefined): Matrix {
  const partial = left ? left.times(Y) : Y;
  return right ? partial.timesAdjoint(right) : partial;
}

/** The blocks of an upper triangular coefficient; none for the identity. */
interface Blocks {
  first?: Matrix;
  coupling?: Matrix;
  last?: Matrix;
}

function partition(T: Matrix | undefined, at: number): Blocks {
  if (!T) return {};
  const rest = T.rows - at;
  return {
    first: T.block(0, 0, at, at),
    coupling: T.block(0, at, at, rest),
    last: T.block(at, at, rest, rest),
  };
}

/** The middle, moved on by one if it would cut a 2×2 block. */
function splitPoint(order: number, coefficients: (Matrix | undefined)[]): number {
  const half = order >> 1;
  return coefficients.some((T) => T && T.get(half, half - 1) !== 0) ? half + 1 : half;
}

/** A and B, if the equation is the real AY + YBᵀ = C. */
function plainCoefficients([one, two]: Term[], C: Matrix): [Matrix, Matrix] | undefined {
  const isPlain = !one.right && !two.left && one.sign + two.sign === 2 && !C.isComplex;
  return isPlain && one.left && two.right ? [one.left, two.right] : undefined;
}

function solveLeaf([one, two]: Term[], C: Matrix): Matrix {
  const plain = plainCoefficients([one, two], C);
  if (plain) return solveSmallPlainSylvester(...plain, C);
  const explicit = (T: Matrix | undefined, order: number, sign = 1): Matrix => {
    const M = T ?? (C.isComplex ? Matrix.identity(order).toComplex() : Matrix.identity(order));
    return sign === 1 ? M : M.negated();
  };
  const A1 = explicit(one.left, C.rows, one.sign);
  const B1 = explicit(one.right, C.cols);
  const A2 = explicit(two.left, C.rows, two.sign);
  const B2 = explicit(two.right, C.cols);
  return solveSmallSylvester({ A1, B1, A2, B2 }, C);
}

function solveByRows(terms: Term[], C: Matrix): Matrix {
  const at = splitPoint(C.rows, [terms[0].left, terms[1].left]);
  const blocks = terms.map(({ left }) => partition(left, at));
  const on = (part: "first" | "last"): Term[] =>
    terms.map((term, k) => ({ ...term, left: blocks[k][part] }));
  const Y2 = solveTriangular(on("last"), C.block(at, 0, C.rows - at, C.cols));
  let C1 = C.block(0, 0, at, C.cols);
  for (const [k, { coupling }] of blocks.entries()) {
    if (coupling) C1 = C1.plus(sandwich(coupling, Y2, terms[k].right), -terms[k].sign);
  }
  return Matrix.blocks([[solveTriangular(on("first"), C1)], [Y2]]);
}

function solveByColumns(terms: Term[], C: Matrix): Matrix {
  const at = splitPoint(C.cols, [terms[0].right, terms[1].right]);
  const blocks = terms.map(({ right }) => partition(right, at));
  const on = (part: "first" | "last"): Term[] =>
    terms.map((term, k) => ({ ...term, right: blocks[k][part] }));
  const Y2 = solveTriangular(on("last"), C.columns(at, C.cols - at));
  let C1 = C.columns(0, at);
  for (const [k, { coupling }] of blocks.entries()) {
    if (coupling) C1 = C1.plus(sandwich(terms[k].left, Y2, coupling), -terms[k].sign);
  }
  return Matrix.blocks([[solveTriangular(on("first"), C1), Y2]]);
}

/** Solves for Y, given Schur forms as coefficients, all of the same kind as C. */
export function solveTriangular(terms: Term[], C: Matrix): Matrix {
  if (Math.max(C.rows, C.cols) <= LEAF_ORDER) return solveLeaf(terms, C);
  const plain = plainCoefficients(terms, C);
  if (plain) return solvePlainSylvester(...plain, C, false);
  return C.rows >= C.cols ? solveByRows(terms, C) : solveByColumns(terms, C);
}

/** The same in half the work, where C is Hermitian and the equation makes Y so too. */
export function solveTriangularHermitian(terms: Term[], C: Matrix): Matrix {
  if (C.rows <= LEAF_ORDER) return solveLeaf(terms, C.hermitianPart()).hermitianPart();
  const plain = plainCoefficients(terms, C);
  if (plain) return solvePlainSylvester(...plain, C, true);
  const at = splitPoint(C.rows, [terms[0].left, terms[1].left]);
  const rest = C.rows - at;
  const cut = terms.map(({ sign, left, right }) => ({
    sign,
    L: partition(left, at),
    R: partition(right, at),
  }));
  const on = (rows: "first" | "last", cols: "first" | "last"): Term[] =>
    cut.map(({ sign, L, R }) => ({ sign, left: L[rows], right: R[cols] }));

  const Y22 = solveTriangularHermitian(on("last", "last"), C.block(at, at, rest, rest));
  let C12 = C.block(0, at, at, rest);
  for (const { sign, L, R } of cut) {
    if (L.coupling) C12 = C12.plus(sandwich(L.coupling, Y22, R.last), -sign);
  }
  const Y12 = solveTriangular(on("first", "last"), C12);
  const Y21 = Y12.adjoint();
  let C11 = C.block(0, 0, at, at);
  for (const { sign, L, R } of cut) {
    if (R.coupling) C11 = C11.plus(sandwich(L.first, Y12, R.coupling), -sign);
    if (L.coupling) C11 = C11.plus(sandwich(L.coupling, Y21, R.first), -sign);
    if (L.coupling && R.coupling) C11 = C11.plus(sandwich(L.coupling, Y22, R.coupling), -sign);
  }
  return Matrix.blocks([
    [solveTriangularHermitian(on("first", "first"), C11), Y12],
    [Y21, Y22],
  ]);
}
