/** The arithmetic that a plant description may use, within a bound on its work. */
import { InputError } from "../../../base/errors.ts";
import { formatShape } from "../../../base/wording.ts";
import {
  add,
  complex,
  divide,
  modulus,
  multiply,
  subtract,
  toComplex,
  type Complex,
  type Scalar,
} from "../../../linalg/complex.ts";
import { LU, isSingular } from "../../../linalg/lu.ts";
import { Matrix } from "../../../linalg/matrix.ts";
import { checkSize, type Budget } from "../limits.ts";

/** Real scalars are by far the commonest, and stay plain numbers. */
export type Value = number | Matrix;

/** One multiplication in a matrix product counts as this many bytes of the budget. */
const PRODUCT_COST = 0.1;

export const asMatrix = (value: Value): Matrix =>
  typeof value === "number" ? Matrix.fromRows([[value]]) : value;

export const isScalar = (value: Value): boolean =>
  typeof value === "number" || (value.rows === 1 && value.cols === 1);

export const shapeOf = (value: Value): string =>
  typeof value === "number" ? "1×1" : formatShape(value);

export function asNumber(value: Value): number {
  if (typeof value === "number") return value;
  if (isScalar(value) && !value.isComplex) return value.data[0];
  throw new InputError(`a real number is needed where there is a ${shapeOf(value)} matrix`);
}

export const entryOf = (M: Matrix, i: number, j: number): Scalar =>
  M.isComplex ? M.entry(i, j) : M.get(i, j);

function power(base: Complex, exponent: Complex): Complex {
  if (exponent.im !== 0) throw new InputError("a complex exponent is not supported");
  if (exponent.re === 2) return multiply(base, base);
  const size = modulus(base) ** exponent.re;
  const angle = Math.atan2(base.im, base.re) * exponent.re;
  return complex(
    base.im === 0 && exponent.re === 0.5 ? 0 : size * Math.cos(angle),
    size * Math.sin(angle),
  );
}

const OPERATIONS = {
  "+": [(a: number, b: number): number => a + b, add],
  "-": [(a: number, b: number): number => a - b, subtract],
  "*": [(a: number, b: number): number => a * b, multiply],
  "/": [
    (a: number, b: number): number => a / b,
    (a: Complex, b: Complex): Complex =>
      b.im === 0 ? complex(a.re / b.re, a.im / b.re) : divide(a, b),
  ],
  "^": [(a: number, b: number): number => a ** b, power],
} as const;

export type Operator = keyof typeof OPERATIONS;

function scalarResult(operator: Operator, a: Scalar, b: Scalar): Scalar {
  const [real, general] = OPERATIONS[operator];
  const isReal =
    typeof a === "number" &&
    typeof b === "number" &&
    !(operator === "^" && a < 0 && !Number.isInteger(b));
  return isReal ? real(a, b) : general(toComplex(a), toComplex(b));
}

export class Arithmetic {
  private readonly budget: Budget;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  reserve(rows: number, cols: number): void {
    checkSize("A matrix", rows, cols);
    this.budget.spend(16 * rows * cols);
  }

  build(rows: number, cols: number, entry: (i: number, j: number) => Scalar): Matrix {
    this.reserve(rows, cols);
    return Matrix.build(rows, cols, entry);
  }

  /** Entry by entry. A single row or column is repeated, as both languages do. */
  entrywise(operator: Operator, left: Value, right: Value): Value {
    if (typeof left === "number" && typeof right === "number") {
      const result = scalarResult(operator, left, right);
      return typeof result === "number" ? result : Matrix.fromRows([[result]]);
    }
    const A = asMatrix(left);
    const B = asMatrix(right);
    const rows = A.rows === 1 ? B.rows : A.rows;
    const cols = A.cols === 1 ? B.cols : A.cols;
    if (![1, rows].includes(B.rows) || ![1, cols].includes(B.cols)) {
      throw new InputError(`the sizes ${shapeOf(A)} and ${shapeOf(B)} do not agree`);
    }
    return this.build(rows, cols, (i, j) =>
      scalarResult(
        operator,
        entryOf(A, i % A.rows, j % A.cols),
        entryOf(B, i % B.rows, j % B.cols),
      ),
    );
  }

  times(left: Value, right: Value): Value {
    if (isScalar(left) || isScalar(right)) return this.entrywise("*", left, right);
    const A = asMatrix(left);
    const B = asMatrix(right);
    if (A.cols !== B.rows) {
      throw new InputError(`a ${shapeOf(A)} matrix cannot multiply a ${shapeOf(B)} one`);
    }
    this.reserve(A.rows, B.cols);
    this.budget.spend(PRODUCT_COST * A.rows * A.cols * B.cols);
    return A.times(B);
  }

  /** left⁻¹ right. */
  solve(left: Value, right: Value): Value {
    if (isScalar(left)) return this.entrywise("/", right, left);
    const A = asMatrix(left);
    const B = asMatrix(right);
    if (A.rows !== A.cols || A.rows !== B.rows) {
      throw new InputError(`a division by a ${shapeOf(A)} matrix does not fit ${shapeOf(B)}`);
    }
    this.reserve(B.rows, B.cols + A.cols);
    this.budget.spend(PRODUCT_COST * A.rows ** 2 * (A.rows + B.cols));
    if (A.rows === 0 || isSingular(A)) throw new InputError("it divides by a singular matrix");
    return new LU(A).solve(B);
  }

  power(base: Value, exponent: Value): Value {
    if (isScalar(base) && isScalar(exponent)) return this.entrywise("^", base, exponent);
    const A = asMatrix(base);
    const count = asNumber(exponent);
    if (!Number.isInteger(count) || Math.abs(count) > 64 || A.rows !== A.cols) {
      throw new InputError("only small whole powers of a square matrix are supported");
    }
    let result: Value = this.build(A.rows, A.rows, (i, j) => Number(i === j));
    for (let k = 0; k < Math.abs(count); k++) {
      result = count > 0 ? this.times(result, A) : this.solve(A, result);
    }
    return result;
  }

  /** Rows of blocks, joined. Empty matrices drop out. */
  concatenate(grid: Value[][]): Matrix {
    const bands = grid
      .map((band) => band.filter((value) => typeof value === "number" || value.data.length > 0))
      .filter((band) => band.length > 0);
    const sizeOf = (value: Value, side: "rows" | "cols"): number =>
      typeof value === "number" ? 1 : value[side];
    const widths = bands.map((band) =>
      band.reduce<number>((sum, value) => sum + sizeOf(value, "cols"), 0),
    );
    const uneven = widths.findIndex((width) => width !== widths[0]);
    if (uneven >= 0) {
      throw new InputError(
        `the rows differ in length: row 1 has ${widths[0]} entries, ` +
          `and row ${uneven + 1} has ${widths[uneven]}`,
      );
    }
    const lopsided = bands.findIndex((band) =>
      band.some((value) => sizeOf(value, "rows") !== sizeOf(band[0], "rows")),
    );
    if (lopsided >= 0) throw new InputError(`the blocks in row ${lopsided + 1} differ in height`);
    if (bands.length === 0) return Matrix.zeros(0);
    this.reserve(
      bands.reduce((sum, band) => sum + sizeOf(band[0], "rows"), 0),
      widths[0],
    );
    const isPlain = (band: Value[]): band is number[] =>
      band.every((value) => typeof value === "number");
    return Matrix.blocks(
      bands.map((band) => (isPlain(band) ? [Matrix.fromRows([band])] : band.map(asMatrix))),
    );
  }

  range(first: number, step: number, last: number): Matrix {
    return this.build(
      1,
      Math.max(0, Math.floor((last - first) / step + 1e-10) + 1),
      (_, k) => first + k * step,
    );
  }
}
