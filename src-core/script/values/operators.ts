/** The operators of both languages, on numbers, arrays, systems, lists and texts. */
import { InputError } from "../../base/errors.ts";
import { leastSquares } from "../../linalg/least-squares.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import {
  modelInverse,
  modelNegative,
  modelPower,
  modelProduct,
  modelSum,
  modelTranspose,
} from "../../systems/linear-models/algebra.ts";
import { reserve, spend, spendCubic } from "../limits.ts";
import type { BinaryOperator, EntryOperator, UnaryOperator } from "../tree.ts";
import {
  arrayFrom,
  arrayOf,
  describe,
  gridOf,
  hasSymbols,
  isScalar,
  itemsOf,
  matrixOf,
  modelOf,
  numberOf,
  settled,
  truthOf,
  type Numbers,
} from "./coercion.ts";
import {
  combine,
  elementary,
  givesTruth,
  isEntryOperator,
  minus,
  plus,
  times,
  type Entry,
} from "./entries.ts";
import { adjugateInverse } from "./formulas.ts";
import { NdArray, broadcast, indicesTo, listOf, shapeText } from "./nd-array.ts";
import { Dict, List, System, isArray, known, type Value } from "./value.ts";

/** Up to this many multiplications, a call of the matrix library costs more than it saves. */
const SMALL_PRODUCT = 500;
const SYSTEM_STEPS = 100;
const POINTED: Partial<Record<BinaryOperator, EntryOperator>> = { "*": ".*", "/": "./", "^": ".^" };

export function zipped(
  left: Value,
  right: Value,
  isPython: boolean,
  pair: (a: Entry, b: Entry) => Entry,
): Numbers {
  const [a, b] = [arrayOf(left), arrayOf(right)];
  if (b.rank === 0) return a.map((entry) => pair(entry, b.get(0)), "float");
  if (a.rank === 0) return b.map((entry) => pair(a.get(0), entry), "float");
  const [wide, tall] = broadcast(a, b, isPython);
  return wide
    .map((entry, k) => pair(entry, tall.get(k)), "float")
    .flavoured(a.flavour ?? b.flavour);
}

export function entrywise(
  operator: EntryOperator,
  left: Value,
  right: Value,
  isPython: boolean,
): Numbers {
  const [a, b] = [arrayOf(left), arrayOf(right)];
  const result = zipped(a, b, isPython, (x, y) => combine(operator, x, y));
  const areWhole = a.kind !== "float" && b.kind !== "float" && operator !== "./";
  if (givesTruth(operator) && !hasSymbols(result)) result.kind = "bool";
  else if (isPython && areWhole && result.items.every(Number.isInteger)) result.kind = "int";
  return result;
}

/** A list of numbers is a row on the left and a column on the right, and loses that axis again. */
export function product(left: Value, right: Value): Numbers {
  const [a, b] = [arrayOf(left), arrayOf(right)];
  if (a.rank === 0 || b.rank === 0) return entrywise(".*", a, b, true);
  const [A, B] = [gridOf(a), gridOf(b.padded(2, false))];
  const [[rows, inner], [, cols]] = [A.shape, B.shape];
  if (inner !== B.shape[0]) {
    throw new InputError(
      `a ${shapeText(a.shape)} matrix cannot be multiplied by a ${shapeText(b.shape)} one`,
    );
  }
  const isByEntry = rows * inner * cols <= SMALL_PRODUCT || hasSymbols(A) || hasSymbols(B);
  spend((rows * inner * cols) / (isByEntry ? 8 : 2000));
  reserve(rows * cols);
  const terms = indicesTo(inner);
  const result = isByEntry
    ? NdArray.grid(rows, cols, (i, j) =>
        terms.reduce<Entry>((sum, k) => plus(sum, times(A.at(i, k), B.at(k, j))), 0),
      )
    : arrayFrom(matrixOf(A).times(matrixOf(B)));
  if (a.kind === "int" && b.kind === "int") result.kind = "int";
  const flavour = a.flavour ?? b.flavour;
  if (flavour) return (b.rank === 1 ? result.transposed() : result).flavoured(flavour);
  return result.view([...(a.rank === 2 ? [rows] : []), ...(b.rank === 2 ? [cols] : [])]);
}

export function squareOf(value: Value | undefined): Numbers {
  const A = gridOf(value);
  if (A.shape[0] !== A.shape[1]) {
    throw new InputError(`a ${shapeText(A.shape)} matrix is not square`);
  }
  spendCubic(A.shape[0]);
  return A;
}

export function inverse(value: Value | undefined): Value {
  if (value instanceof System) return new System(modelInverse(value.model));
  const A = squareOf(value);
  return (
    hasSymbols(A) ? adjugateInverse(A) : leftDivision(A, arrayFrom(Matrix.identity(A.shape[0])))
  ).flavoured(A.flavour);
}

/** A⁻¹B, or with more rows than columns the least-squares solution. */
export function leftDivision(left: Value, right: Value): Numbers {
  const [A, given] = [gridOf(left), arrayOf(right)];
  if (hasSymbols(A) || hasSymbols(given)) return product(inverse(A), given);
  const [M, B] = [matrixOf(A), matrixOf(given.padded(2, false))];
  if (M.rows !== B.rows || M.rows < M.cols) {
    throw new InputError(
      `a ${shapeText(A.shape)} system with ${B.rows} right-hand rows has no unique solution`,
    );
  }
  spendCubic(M.rows);
  const X = arrayFrom(M.rows === M.cols ? new EquilibratedLU(M).solve(B) : leastSquares(M, B));
  return given.rank === 1 ? X.view([M.cols]) : X.flavoured(A.flavour ?? given.flavour);
}

export function matrixPower(value: Value, exponent: number): Value {
  if (!Number.isInteger(exponent)) throw new InputError("a matrix is raised only to whole powers");
  const A = squareOf(exponent < 0 ? inverse(value) : value);
  if (exponent === 0) return A.map((_, k) => Number(k % (A.shape[0] + 1) === 0));
  if (Math.abs(exponent) === 1) return A.copy();
  const half = matrixPower(A, Math.floor(Math.abs(exponent) / 2));
  return exponent % 2 === 0 ? product(half, half) : product(product(half, half), A);
}

function ofSystems(operator: BinaryOperator, left: Value, right: Value): System {
  spend(SYSTEM_STEPS);
  const a = modelOf(left);
  if (operator === "^") return new System(modelPower(a, numberOf(right)));
  const b = modelOf(right);
  const isByNumber = isScalar(left) || isScalar(right);
  if (operator === "+") return new System(modelSum(a, b));
  if (operator === "-") return new System(modelSum(a, modelNegative(b)));
  if (operator === "*" || operator === "@" || (operator === ".*" && isByNumber)) {
    return new System(modelProduct(a, b));
  }
  if (operator === "/" || (operator === "./" && isScalar(right))) {
    return new System(modelProduct(a, modelInverse(b)));
  }
  if (operator === "\\") return new System(modelProduct(modelInverse(a), b));
  throw new InputError(`${operator} is not evaluated for systems`);
}

export function areEqual(left: Value, right: Value): boolean {
  spend(1);
  if (known(left) instanceof List && known(right) instanceof List) {
    const [a, b] = [itemsOf(left), itemsOf(right)];
    return a.length === b.length && a.every((item, k) => areEqual(item, b[k]));
  }
  if (![left, known(right)].every((value) => isScalar(value) || isArray(value))) {
    return left === right;
  }
  const [a, b] = [gridOf(left), gridOf(right)];
  return (
    shapeText(a.shape) === shapeText(b.shape) &&
    (a.size === 0 || truthOf(entrywise("==", a, b, true)))
  );
}

/** What Python does with lists and texts, if the operands are such. */
function ofSequences(operator: BinaryOperator, left: Value, right: Value): Value | undefined {
  const isPlain = (value: Value): boolean => !isScalar(value) && !isArray(value);
  const isByEntry = (isArray(left) || isArray(right)) && left !== null && right !== null;
  if ((operator === "==" || operator === "!=") && !isByEntry && (isPlain(left) || isPlain(right))) {
    return areEqual(left, right) === (operator === "==");
  }
  if (operator === "+" && typeof left === "string" && typeof right === "string") {
    reserve(left.length + right.length);
    return left + right;
  }
  if (operator === "+" && left instanceof List && right instanceof List) {
    reserve(left.items.length + right.items.length);
    return new List(left.items.concat(right.items), left.isTuple);
  }
  const [list, count] = left instanceof List ? [left, right] : [right, left];
  if (operator !== "*" || !(list instanceof List) || typeof count !== "bigint") return undefined;
  const { items, isTuple } = list;
  return new List(
    listOf(items.length * Math.max(0, Number(count)), (k) => items[k % items.length]),
    isTuple,
  );
}

function ofIntegers(operator: EntryOperator, a: bigint, b: bigint): Value {
  if (operator === "&" || operator === "|") return operator === "&" ? a & b : a | b;
  const result = combine(operator, Number(a), Number(b));
  if (givesTruth(operator)) return result === 1;
  return operator !== "./" && Number.isSafeInteger(result) ? BigInt(result as number) : result;
}

function arithmetic(operator: BinaryOperator, left: Value, right: Value, isPython: boolean): Value {
  const isMatrix = (value: Value): boolean =>
    isArray(value) && (!isPython || value.flavour !== undefined);
  if (operator === "@") return product(left, right);
  if (
    operator === "*" &&
    (isMatrix(left) || isMatrix(right)) &&
    !isScalar(left) &&
    !isScalar(right)
  ) {
    // To a NumPy matrix, a list of numbers is a row.
    return product(left, isPython ? gridOf(right) : right);
  }
  if (operator === "^" && (isMatrix(left) || isMatrix(right))) {
    return matrixPower(left, numberOf(right));
  }
  if (operator === "/" && !isPython && isArray(right)) {
    return leftDivision(gridOf(right).transposed(), gridOf(left).transposed()).transposed();
  }
  if (operator === "\\" && isArray(left)) return leftDivision(left, right);
  if (operator === "\\" || operator === ".\\") return entrywise("./", right, left, false);
  const onEntries = POINTED[operator] ?? operator;
  if (!isEntryOperator(onEntries)) {
    throw new InputError(`${operator} is not evaluated for ${describe(left)}`);
  }
  if (typeof left === "bigint" && typeof right === "bigint") {
    return ofIntegers(onEntries, left, right);
  }
  if (typeof left === "number" && typeof right === "number") {
    const result = combine(onEntries, left, right);
    return givesTruth(onEntries) ? result === 1 : result;
  }
  return entrywise(onEntries, left, right, isPython);
}

export function binary(
  operator: BinaryOperator,
  left: Value,
  right: Value,
  isPython: boolean,
): Value {
  known(left);
  known(right);
  if (operator === "is") return left === right;
  if (operator === "matches") {
    return (isArray(right) && right.kind === "cell" ? right.items : [right]).some((item) =>
      areEqual(left, item),
    );
  }
  if (operator === "in") {
    if (typeof right === "string" && typeof left === "string") return right.includes(left);
    return itemsOf(right).some((item) => areEqual(left, item));
  }
  if (left instanceof System || right instanceof System) return ofSystems(operator, left, right);
  const isSequence = (value: Value): boolean =>
    value === null || typeof value === "string" || value instanceof List || value instanceof Dict;
  const ofLists =
    isSequence(left) || isSequence(right) ? ofSequences(operator, left, right) : undefined;
  return ofLists ?? settled(arithmetic(operator, left, right, isPython), isPython);
}

export function unary(operator: UnaryOperator, operand: Value, isPython: boolean): Value {
  if (operator === "not") return !truthOf(operand);
  if (operator === "+") return known(operand);
  if (operand instanceof System) {
    if (operator !== "-" && operator !== ".'") {
      throw new InputError(`${operator} is not evaluated for systems`);
    }
    return new System((operator === "-" ? modelNegative : modelTranspose)(operand.model));
  }
  if (isArray(operand) && operand.kind === "cell") return operand.transposed();
  const array = arrayOf(operand);
  if (operator === "~") {
    return settled(
      array.map((entry) => Number(entry === 0), "bool"),
      isPython,
    );
  }
  if (operator === "-") {
    return settled(
      array.map(
        (entry) => (typeof entry === "number" ? -entry : minus(0, entry)),
        array.kind === "int" ? "int" : "float",
      ),
      isPython,
    );
  }
  const turned = gridOf(array).transposed();
  return settled(
    turned.map((entry) => (operator === "'" ? elementary("conj", entry) : entry)),
    isPython,
  );
}
