/** Linear algebra, polynomials and matrix equations. */
import { InputError } from "../../base/errors.ts";
import type { EquationId } from "../../equations/catalogue.ts";
import type { NamedMatrices } from "../../equations/problem/shapes.ts";
import { solve } from "../../equations/solve.ts";
import { complex, multiply, type Complex } from "../../linalg/complex.ts";
import { eigensystem, eigenvalues, hermitianEigensystem } from "../../linalg/eigen.ts";
import { oneNorm } from "../../linalg/entrywise.ts";
import { exponential } from "../../linalg/exponential.ts";
import { cholesky, singularValues, svd } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { polynomialProduct, polynomialWithRoots, rootsOf } from "../../linalg/polynomials.ts";
import { EPSILON, largest, total } from "../../linalg/scalars.ts";
import { realize } from "../../systems/linear-models/realization.ts";
import { spend, spendCubic } from "../limits.ts";
import {
  arrayFrom,
  arrayOf,
  complexesOf,
  gridOf,
  hasSymbols,
  isEmpty,
  matrixOf,
  numberOf,
  numbersOf,
  type Numbers,
} from "../values/coercion.ts";
import { elementary, plus, times, type Entry } from "../values/entries.ts";
import { determinant } from "../values/formulas.ts";
import { NdArray, indicesTo, joined } from "../values/nd-array.ts";
import {
  entrywise,
  inverse,
  leftDivision,
  matrixPower,
  product,
  squareOf,
  unary,
} from "../values/operators.ts";
import { System, type Value } from "../values/value.ts";
import { builtin, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import { flattened } from "./rearranging.ts";

/** An iterative decomposition costs about as much as this many products. */
const DECOMPOSITION = 20;

function decomposable(value: Value | undefined, isSquare = true): Matrix {
  const M =
    value instanceof System ? realize(value.model).A : matrixOf(isSquare ? squareOf(value) : value);
  spendCubic(Math.max(M.rows, M.cols), DECOMPOSITION);
  return M;
}

/** A column to MATLAB, and a list to NumPy. */
export function vectorFrom(entries: Iterable<number | Complex>, { isPython }: Invocation): Numbers {
  const items = [...entries].map((entry) =>
    typeof entry === "object" && entry.im === 0 ? entry.re : entry,
  );
  return new NdArray<Entry>(isPython ? [items.length] : [items.length, 1], items);
}

const listFrom = (numbers: number[]): Numbers => new NdArray<Entry>([numbers.length], numbers);
const diagonalOf = ({ size, items }: Numbers): Numbers =>
  NdArray.grid(size, size, (i, j) => (i === j ? items[i] : 0));
const isHermitian = (M: Matrix): boolean => M.minus(M.adjoint()).norm() === 0;

const eig: Run = (call) => {
  const { args, isPython, name, outputs } = call;
  const A = decomposable(isEmpty(args[1]) ? args[0] : leftDivision(args[1], args[0]));
  const isOrdered = (isPython ? name.endsWith("h") : isHermitian(A)) && A.rows > 0;
  if (!isOrdered && (isPython ? name !== "eig" : outputs < 2)) {
    return vectorFrom(A.rows > 0 ? eigenvalues(A) : [], call);
  }
  const found = isOrdered ? hermitianEigensystem(A) : eigensystem(A);
  const [values, vectors] = [vectorFrom(found.values, call), arrayFrom(found.vectors)];
  if (isPython) return name.startsWith("eigvals") ? values : [values, vectors];
  return outputs < 2 ? values : [vectors, diagonalOf(values)];
};

function rankOf(M: Matrix, tolerance?: number): number {
  const values = M.rows * M.cols > 0 ? [...singularValues(M)] : [];
  return values.filter(
    (value) => value > (tolerance ?? Math.max(M.rows, M.cols) * EPSILON * values[0]),
  ).length;
}

const pseudoInverse: Run = ({ args }) => {
  const M = decomposable(args[0], false);
  const [{ U, values, V }, rank] = [svd(M), rankOf(M)];
  return arrayFrom(
    V.rescaled(
      undefined,
      values.map((value, k) => (k < rank ? 1 / value : 0)),
    ).timesAdjoint(U),
  ).flavoured(gridOf(args[0]).flavour);
};

const norm: Run = ({ args: [value, order], isPython }) => {
  const M = matrixOf(value);
  const isList = isPython ? arrayOf(value).rank < 2 : gridOf(value).isVector;
  if (order === "fro" || (isEmpty(order) && (isList || isPython))) return M.norm();
  const p = order === "inf" ? Infinity : numberOr(order, 2);
  const sizes = numbersOf(arrayOf(value).map((entry) => elementary("abs", entry)));
  if (isList) {
    return p === Infinity ? largest(sizes) : total(sizes.map((size) => size ** p)) ** (1 / p);
  }
  return p === 2
    ? singularValues(decomposable(value, false))[0]
    : oneNorm(p === 1 ? M : M.adjoint());
};

const det: Run = ({ args }) => {
  const A = squareOf(args[0]);
  if (hasSymbols(A) || A.shape[0] <= 4) return determinant(A);
  const whole = eigenvalues(decomposable(A)).reduce(multiply, complex(1));
  return matrixOf(A).isComplex ? whole : whole.re;
};

const squareRoot: Run = ({ args }) => {
  const A = decomposable(args[0]);
  if (!isHermitian(A)) throw new InputError("sqrtm is evaluated for symmetric matrices only");
  const { values, vectors } = hermitianEigensystem(A);
  const roots = diagonalOf(listFrom([...values]).map((value) => elementary("sqrt", value)));
  return product(product(arrayFrom(vectors), roots), arrayFrom(vectors.adjoint()));
};

const choleskyFactor: Run = ({ args, isPython, module }) => {
  const factor = cholesky(decomposable(args[0]));
  if (!factor) throw new InputError("the matrix is not positive definite");
  const upper =
    factor.rows > 1 && factor.block(1, 0, factor.rows - 1, 1).norm() > 0
      ? factor.adjoint()
      : factor;
  return arrayFrom(
    args[1] === "lower" || args[1] === true || (isPython && !module.startsWith("scipy"))
      ? upper.adjoint()
      : upper,
  );
};

/** @throws InputError with the solver's reason, if there is no solution. */
export function solutionOf(equation: EquationId, matrices: NamedMatrices): Record<string, Matrix> {
  spend(2000);
  spendCubic(matrices.A?.rows ?? 0, 5 * DECOMPOSITION);
  const { status, message, matrices: found } = solve({ equation, matrices });
  if (status !== "solved") throw new InputError(message ?? "the equation has no solution");
  return Object.fromEntries(
    Object.entries(found).flatMap(([name, M]) => (M ? [[name, Matrix.from(M)]] : [])),
  );
}

const lyapunov: Run = ({ args, name }) => {
  if (args.length > 2) throw new InputError(`${name} is evaluated with two arguments only`);
  const [A, Q] = args.map(matrixOf);
  const isDiscrete = /^d|discrete/.test(name);
  return arrayFrom(
    solutionOf(isDiscrete ? "dlyap" : "lyap", {
      A,
      Q: name.startsWith("solve") && !isDiscrete ? Q.negated() : Q,
    }).X,
  );
};

/** [B, AB, A²B, …], or the same for Aᵀ and Cᵀ, transposed. */
const krylov: Run = ({ args, name }) => {
  const system = args[0] instanceof System && realize(args[0].model);
  const [A, other] = system
    ? [system.A, name === "ctrb" ? system.B : system.C].map(arrayFrom)
    : [squareOf(args[0]), arrayOf(args[1])];
  const [dynamics, first] =
    name === "ctrb" ? [A, other.padded(2, false)] : [A.transposed(), gridOf(other).transposed()];
  const blocks = [first];
  while (blocks.length < A.shape[0]) blocks.push(product(dynamics, blocks[blocks.length - 1]));
  return name === "ctrb" ? joined(blocks, 1) : joined(blocks, 1).transposed();
};

const dot: Run = ({ args, isPython }) => {
  if (isPython) return product(args[0], args[1]);
  if (!gridOf(args[0]).isVector) throw new InputError("dot is evaluated for vectors only");
  return product(flattened(unary("'", args[0], false)), flattened(args[1]));
};

const convolution: Run = ({ args: [first, second] }) => {
  const [a, b] = [numbersOf(first), numbersOf(second)];
  spend(a.length * b.length);
  const result = polynomialProduct(a, b);
  return listFrom([
    ...indicesTo(Math.max(0, a.length + b.length - 1 - result.length)).fill(0),
    ...result,
  ]);
};

export const ALGEBRA_FUNCTIONS: Builtin[] = [
  builtin("inv", "inv method:inv method:getI attribute:I", ({ args }) => inverse(args[0])),
  builtin("pinv", "pinv", pseudoInverse),
  builtin("mldivide linsolve", "solve method:LUsolve method:solve", ({ args }) =>
    leftDivision(args[0], args[1]),
  ),
  builtin("dot", "dot matmul method:dot", dot),
  builtin("mtimes", "", ({ args }) => product(args[0], args[1])),
  builtin("", "multi_dot", ({ args }) => (args[0] as { items: Value[] }).items.reduce(product)),
  builtin("", "outer", ({ args }) =>
    entrywise(".*", flattened(args[0]).view([arrayOf(args[0]).size, 1]), flattened(args[1]), true),
  ),
  builtin("mpower", "matrix_power", ({ args }) => matrixPower(args[0], numberOf(args[1]))),
  builtin("ctranspose", "attribute:H", ({ args }) => unary("'", args[0], true)),
  builtin("trace", "trace method:trace", ({ args }) =>
    indicesTo(squareOf(args[0]).shape[0]).reduce<Entry>(
      (sum, k) => plus(sum, gridOf(args[0]).at(k, k)),
      0,
    ),
  ),
  builtin("det", "det method:det", det),
  builtin(
    "rank",
    "matrix_rank",
    ({ args }) => BigInt(rankOf(decomposable(args[0], false), numberOr(args[1], undefined))),
    { keywords: "A tol" },
  ),
  builtin("norm", "norm", norm, { keywords: "x ord" }),
  builtin("cond", "cond", ({ args }) =>
    singularValues(decomposable(args[0], false)).reduce((_, least, __, all) => all[0] / least),
  ),
  builtin("svd", "svdvals", (call) => {
    if (call.outputs > 1) throw new InputError("only the values of svd are evaluated");
    return vectorFrom(singularValues(decomposable(call.args[0], false)), call);
  }),
  builtin("eig", "eig eigvals eigh eigvalsh", eig),
  builtin("expm", "expm", ({ args }) => arrayFrom(exponential(decomposable(args[0])))),
  builtin("sqrtm", "sqrtm", squareRoot),
  builtin("chol", "cholesky", choleskyFactor, { keywords: "a lower" }),
  builtin(
    "lyap dlyap",
    "lyap dlyap solve_lyapunov solve_continuous_lyapunov solve_discrete_lyapunov",
    lyapunov,
  ),
  builtin("ctrb obsv", "ctrb obsv", krylov),
  builtin("conv", "convolve polymul", convolution),
  builtin(
    "roots",
    "roots",
    (call) => (
      spendCubic(arrayOf(call.args[0]).size, DECOMPOSITION),
      vectorFrom(rootsOf(numbersOf(call.args[0])), call)
    ),
  ),
  builtin("poly", "poly", ({ args }) => {
    spend(arrayOf(args[0]).size ** 2);
    return listFrom(
      polynomialWithRoots(
        arrayOf(args[0]).isVector ? complexesOf(args[0]) : eigenvalues(decomposable(args[0])),
      ),
    );
  }),
  builtin("polyval", "polyval", ({ args }) => {
    spend(arrayOf(args[0]).size * arrayOf(args[1]).size);
    return arrayOf(args[1]).map(
      (x) =>
        arrayOf(args[0]).items.reduce<Entry>(
          (sum, coefficient) => plus(times(sum, x), coefficient),
          0,
        ),
      "float",
    );
  }),
];
