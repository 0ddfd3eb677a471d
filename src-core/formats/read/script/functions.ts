/**
 * The functions and constants that a plant description may use, under their MATLAB and NumPy names.
 */
import { InputError } from "../../../base/errors.ts";
import { complex, modulus, toComplex } from "../../../linalg/complex.ts";
import { Matrix } from "../../../linalg/matrix.ts";
import { transposeOf } from "../arrays.ts";
import type { Dialect } from "./tokens.ts";
import { asMatrix, asNumber, entryOf, type Arithmetic, type Value } from "./values.ts";

type Builtin = (args: Value[], math: Arithmetic, dialect: Dialect) => Value;

const IMAGINARY_UNIT = Matrix.fromRows([[complex(0, 1)]]);

export const CONSTANTS = new Map<string, Value>([
  ["pi", Math.PI],
  ["e", Math.E],
  ["eps", Number.EPSILON],
  ["i", IMAGINARY_UNIT],
  ["j", IMAGINARY_UNIT],
  ...["inf", "Inf"].map((name): [string, Value] => [name, Infinity]),
  ...["nan", "NaN"].map((name): [string, Value] => [name, NaN]),
]);

/**
 * From (n), (rows, cols) or ([rows cols]). One number is a vector's length to NumPy, but for `eye`.
 */
function filled(entry: (i: number, j: number) => number, isAlwaysSquare = false): Builtin {
  return (args, math, dialect) => {
    const sizes = args.flatMap((value) => [...asMatrix(value).data.subarray(0, 3)]);
    if (sizes.length > 2) throw new InputError("it has more than two dimensions");
    const [rows, cols] =
      sizes.length === 2
        ? sizes
        : [dialect === "python" && !isAlwaysSquare ? 1 : sizes[0], sizes[0]];
    return math.build(rows, cols, entry);
  };
}

function ofReals(f: (x: number) => number): Builtin {
  return ([value], math) => {
    const M = asMatrix(value);
    if (M.isComplex) throw new InputError("this function is supported for real numbers only");
    return typeof value === "number"
      ? f(value)
      : math.build(M.rows, M.cols, (i, j) => f(M.get(i, j)));
  };
}

const diag: Builtin = ([value, offset = 0], math) => {
  const M = asMatrix(value);
  const k = asNumber(offset);
  const down = Math.max(0, -k);
  const right = Math.max(0, k);
  if (Math.min(M.rows, M.cols) > 1) {
    return math.build(Math.min(M.rows - down, M.cols - right), 1, (i) =>
      entryOf(M, i + down, i + right),
    );
  }
  const list = new Matrix(M.rows * M.cols, 1, M.isComplex, M.data);
  const order = M.rows * M.cols + Math.abs(k);
  return math.build(order, order, (i, j) => (j - i === k ? entryOf(list, i - down, 0) : 0));
};

const blockDiagonal: Builtin = (args, math) => {
  const blocks = args.map(asMatrix);
  return math.concatenate(
    blocks.map((block, row) =>
      blocks.map((other, col) =>
        row === col ? block : math.build(block.rows, other.cols, () => 0),
      ),
    ),
  );
};

const kron: Builtin = ([left, right], math) => {
  const A = asMatrix(left);
  const B = asMatrix(right);
  const stretched = math.build(A.rows * B.rows, A.cols * B.cols, (i, j) =>
    entryOf(A, Math.floor(i / B.rows), Math.floor(j / B.cols)),
  );
  return math.entrywise(
    "*",
    stretched,
    math.build(stretched.rows, stretched.cols, (i, j) => entryOf(B, i % B.rows, j % B.cols)),
  );
};

const identity = filled((i, j) => Number(i === j), true);
const unchanged: Builtin = ([value]) => value;

const absolute: Builtin = ([value], math) => {
  const M = asMatrix(value);
  return math.build(M.rows, M.cols, (i, j) => modulus(toComplex(entryOf(M, i, j))));
};

const fromParts: Builtin = ([re, im], math) => {
  const A = math.entrywise("*", re, math.entrywise("^", im, 0));
  const B = math.entrywise("*", im, math.entrywise("^", re, 0));
  return Matrix.fromParts(asMatrix(A).real(), asMatrix(B).real());
};

const squareRoot: Builtin = (args, math, dialect) =>
  asMatrix(args[0]).isComplex || asMatrix(args[0]).data.some((x) => x < 0)
    ? math.entrywise("^", args[0], 0.5)
    : ofReals(Math.sqrt)(args, math, dialect);

/** Each with the least and the most arguments that it takes. */
const TABLE: [names: string, least: number, most: number, Builtin][] = [
  ["eye identity", 1, 2, identity],
  ["zeros", 1, 3, filled(() => 0)],
  ["ones", 1, 3, filled(() => 1)],
  ["diag", 1, 2, diag],
  ["blkdiag block_diag", 1, 1000, blockDiagonal],
  ["kron", 2, 2, kron],
  ["array asarray matrix mat double full float", 1, 1, unchanged],
  ["transpose", 1, 1, ([value]) => transposeOf(asMatrix(value))],
  ["inv", 1, 1, ([value], math) => math.power(value, -1)],
  ["complex", 2, 2, fromParts],
  ["abs", 1, 1, absolute],
  ["sqrt", 1, 1, squareRoot],
  ["deg2rad radians", 1, 1, ofReals((x) => x * (Math.PI / 180))],
  ...(["sin", "cos", "tan", "atan", "exp", "log", "log10"] as const).map(
    (name): (typeof TABLE)[0] => [name, 1, 1, ofReals(Math[name])],
  ),
];

export function callFunction(
  name: string,
  args: Value[],
  math: Arithmetic,
  dialect: Dialect,
): Value {
  const found = TABLE.find(([names]) => names.split(" ").includes(name));
  if (!found) {
    throw new InputError(
      `${name} is neither defined before it nor a function that Gainsmith evaluates`,
    );
  }
  const [, least, most, builtin] = found;
  if (args.length < least || args.length > most) {
    throw new InputError(`${name} is not supported with ${args.length} arguments`);
  }
  return builtin(args, math, dialect);
}
