/** A value as the kind of thing that an operation needs. Each throws an InputError if it is not. */
import { InputError } from "../../base/errors.ts";
import { toComplex, type Complex, type Scalar } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { LinearModel } from "../../systems/linear-model.ts";
import { fromGain } from "../../systems/linear-models/making.ts";
import { spend } from "../limits.ts";
import { Formula, type Entry } from "./entries.ts";
import { symbolsIn } from "./formulas.ts";
import { NdArray, indicesTo, joined, listOf, shapeText } from "./nd-array.ts";
import {
  Callable,
  Dict,
  List,
  Struct,
  System,
  isArray,
  isComplex,
  known,
  type Value,
} from "./value.ts";

export type Numbers = NdArray<Entry>;

export function describe(value: Value | undefined): string {
  if (value === undefined) return "a missing argument";
  if (value === null) return "None";
  if (typeof value === "string") return "text";
  if (isArray(value)) {
    return value.kind === "cell" ? "a cell array" : `a ${shapeText(value.shape)} array`;
  }
  if (value instanceof System) return "a system";
  if (value instanceof Formula) return "a formula in symbols";
  if (value instanceof List) return "a list";
  if (value instanceof Dict) return "a dict";
  if (value instanceof Callable) return "a function";
  if (value instanceof Struct) return "a struct or an object";
  return typeof value === "object" && !isComplex(value) ? "something else" : "a number";
}

export const needs = (wanted: string, value: Value | undefined): InputError =>
  new InputError(`${describe(value)} stands where ${wanted} is needed`);

export const isScalar = (value: unknown): value is Entry | bigint | boolean =>
  typeof value === "number" ||
  typeof value === "bigint" ||
  typeof value === "boolean" ||
  value instanceof Formula ||
  isComplex(value);

export const holdsNumbers = (value: unknown): value is Numbers =>
  isArray(value) && value.kind !== "cell" && value.kind !== "struct";

export const isEmpty = (value: Value | undefined): boolean =>
  value === undefined ||
  value === null ||
  value === "" ||
  (isArray(value) && value.size === 0) ||
  (value instanceof List && value.items.length === 0);

export const emptyArray = (): NdArray<Value> => new NdArray<Value>([0, 0], []);

export const entryOf = (value: Entry | bigint | boolean): Entry =>
  typeof value === "object" ? value : Number(value);

/** A scalar gets no axes, and nested lists one for each level. */
export function arrayOf(given: Value | undefined): Numbers {
  const value = given === undefined ? given : known(given);
  if (holdsNumbers(value)) return value;
  if (isScalar(value)) {
    const kind = typeof value === "bigint" ? "int" : typeof value === "boolean" ? "bool" : "float";
    return new NdArray([], [entryOf(value)], kind);
  }
  if (!(value instanceof List)) throw needs("a number or a matrix", value);
  spend(value.items.length);
  if (value.items.every((item) => typeof item === "number" || typeof item === "bigint")) {
    const isWhole = value.items.length > 0 && value.items.every((item) => typeof item === "bigint");
    return new NdArray<Entry>(
      [value.items.length],
      value.items.map(Number),
      isWhole ? "int" : "float",
    );
  }
  const parts = value.items.map(arrayOf);
  // Older NumPy takes an array of one entry among numbers as that entry.
  const isRagged = parts.some(({ rank }) => rank === 0) && parts.every(({ size }) => size === 1);
  return joined(
    parts.map((part) => part.view(isRagged ? [1] : [1, ...part.shape])),
    0,
  ).flavoured(undefined);
}

/** With two axes. A list of numbers is a row. */
export function gridOf(value: Value | undefined): Numbers {
  const array = arrayOf(value).padded(2, true);
  if (array.rank > 2) throw needs("a matrix", array);
  return array;
}

export const hasSymbols = (array: Numbers): boolean =>
  array.items.some((entry) => entry instanceof Formula);

function scalarsIn(array: Numbers): readonly Scalar[] {
  if (!hasSymbols(array)) return array.items as Scalar[];
  throw new InputError(`the symbol ${symbolsIn(array.items)[0]} has no value`);
}

export function matrixOf(value: Value | undefined): Matrix {
  const array = gridOf(value);
  const [items, [rows, cols]] = [scalarsIn(array), array.shape];
  return Matrix.build(rows, cols, (i, j) => items[i + j * rows]);
}

export const arrayFrom = (M: Matrix): Numbers =>
  NdArray.grid<Entry>(M.rows, M.cols, (i, j) =>
    M.isComplex && M.entry(i, j).im !== 0 ? M.entry(i, j) : M.get(i, j),
  );

export const complexesOf = (value: Value | undefined): Complex[] =>
  scalarsIn(arrayOf(value)).map(toComplex);

export function numbersOf(value: Value | undefined): number[] {
  const items = scalarsIn(arrayOf(value));
  if (items.some(isComplex)) {
    throw new InputError("a complex number stands where a real one is needed");
  }
  return [...(items as number[])];
}

export function numberOf(value: Value | undefined): number {
  if (typeof value === "number") return value;
  const numbers = numbersOf(value);
  if (numbers.length !== 1) throw needs("one number", value);
  return numbers[0];
}

export function textOf(value: Value | undefined): string {
  if (value !== undefined) known(value);
  if (typeof value !== "string") throw needs("text", value);
  return value;
}

/** A matrix is a static gain. */
export function modelOf(value: Value | undefined): LinearModel {
  return value instanceof System ? value.model : fromGain(matrixOf(value), 0);
}

export function callableOf(value: Value | undefined): Callable {
  if (value !== undefined) known(value);
  if (!(value instanceof Callable)) throw needs("a function", value);
  return value;
}

/** An entry as a value of its own. */
export function lifted({ kind }: NdArray<Value>, item: Value): Value {
  if (typeof item !== "number") return item;
  return kind === "bool"
    ? item !== 0
    : kind === "int" && Number.isInteger(item)
      ? BigInt(item)
      : item;
}

/** The form that a language keeps an array in. */
export function settled(value: Value, isPython: boolean): Value {
  if (!isArray(value)) return typeof value === "bigint" && !isPython ? Number(value) : value;
  if (isPython) return value.rank === 0 ? lifted(value, value.get(0)) : value;
  if (value.kind === "int") value.kind = "float";
  if (value.size === 1 && value.kind !== "cell") return lifted(value, value.get(0));
  if (value.rank > 2 && value.shape.at(-1) === 1) {
    return settled(value.view(value.shape.slice(0, -1)), false);
  }
  return value.padded(2, true);
}

export function truthOf(value: Value): boolean {
  if (typeof value === "boolean") return value;
  if (known(value) instanceof Dict) return (value as Dict).pairs.size > 0;
  if (isEmpty(value)) return false;
  return isScalar(value) || isArray(value)
    ? complexesOf(value).every(({ re, im }) => re !== 0 || im !== 0)
    : true;
}

/** What Python's `for` goes through, and the contents of a cell array. */
export function itemsOf(value: Value | undefined): Value[] {
  if (value !== undefined) known(value);
  if (value instanceof List) return value.items;
  if (value instanceof Dict) return [...value.pairs.values()].map(([key]) => key);
  if (typeof value === "string") return listOf(value.length, (k) => value[k]);
  if (value instanceof Struct && value.parents[0]?.declared) return [...value.fields.values()];
  if (!isArray(value)) throw needs("a sequence", value);
  if (value.kind === "cell") return [...value.items];
  if (value.flavour === "sympy") return [...value.transposed().items];
  const shape = value.flavour ? [1, value.shape[1]] : value.shape.slice(1);
  return indicesTo(value.shape[0]).map((k) => settled(value.along(0, [k]).view(shape), true));
}

export function keyOf(value: Value): string {
  if (known(value) instanceof List) return `(${itemsOf(value).map(keyOf).join()})`;
  if (value instanceof Formula) return `symbol ${value.name}`;
  return typeof value === "string"
    ? `"${value}`
    : value === null
      ? "None"
      : String(numberOf(value));
}

export function dictOf(pairs: Iterable<readonly [Value, Value]>): Dict {
  const dict = new Dict();
  for (const [key, value] of pairs) dict.pairs.set(keyOf(key), [key, value]);
  return dict;
}
