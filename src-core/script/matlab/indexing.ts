/** MATLAB's brackets: joining, indexing from 1, and growth by assignment. */
import { InputError } from "../../base/errors.ts";
import { modelBlocks, modelEntries, withEntries } from "../../systems/linear-models/algebra.ts";
import { sizeOf } from "../../systems/linear-models/making.ts";
import { SCRIPT_LIMITS, reserve } from "../limits.ts";
import {
  arrayOf,
  emptyArray,
  isScalar,
  modelOf,
  needs,
  numbersOf,
  settled,
} from "../values/coercion.ts";
import {
  NdArray,
  commonKind,
  countOf,
  indicesTo,
  joined,
  listOf,
  placesIn,
  shapeText,
} from "../values/nd-array.ts";
import { Slice, Struct, System, isArray, known, type Value } from "../values/value.ts";

/** Any value as an array with at least two axes. */
export function boxed(value: Value): NdArray<Value> {
  if (isArray(known(value))) return value as NdArray<Value>;
  if (value instanceof Struct) return new NdArray<Value>([1, 1], [value], "struct");
  if (typeof value === "string") throw needs("an array", value);
  return isScalar(value)
    ? arrayOf(value).padded(2, true)
    : new NdArray<Value>([1, 1], [value], "cell");
}

export function shapeOf(value: Value): readonly number[] {
  if (value instanceof System) return sizeOf(value.model);
  return typeof value === "string" ? [Math.sign(value.length), value.length] : boxed(value).shape;
}

export const cellOf = (items: Value[]): NdArray<Value> =>
  new NdArray([1, items.length], items, "cell");

/** @param axis 0 joins downward. Empty parts are left out. */
export function concatenated(values: readonly Value[], axis: number): Value {
  const parts = values.filter(
    (value) => !isArray(known(value)) || (value as NdArray<Value>).size > 0,
  );
  if (parts.length <= 1) return parts.at(0) ?? values.at(0) ?? emptyArray();
  if (axis === 1 && parts.every((part) => typeof part === "number")) {
    return new NdArray([1, parts.length], parts);
  }
  const isCell = (part: Value): boolean => isArray(part) && part.kind === "cell";
  if (parts.some(isCell)) {
    return joined(
      parts.map((part) => (isCell(part) ? boxed(part) : cellOf([part]))),
      axis,
    );
  }
  if (parts.some((part) => part instanceof System)) {
    const models = parts.map(modelOf);
    return new System(modelBlocks(axis === 0 ? models.map((model) => [model]) : [models]));
  }
  if (parts.every((part) => typeof part === "string")) {
    reserve(parts.reduce((length, part) => length + part.length, 0));
    return axis === 1 ? parts.join("") : cellOf(parts).transposed();
  }
  const arrays = parts.map(boxed);
  const rank = arrays.reduce((most, array) => Math.max(most, array.rank), axis + 1);
  return joined(
    arrays.map((array) => array.padded(rank, false)),
    axis,
  );
}

export function rangeOf(start: number, step: number, stop: number): NdArray<Value> {
  const count = step === 0 ? 0 : Math.max(0, Math.floor((stop - start) / step + 1e-10) + 1);
  return NdArray.build<Value>([1, count], (k) => start + k * step);
}

/** The lengths of the axes as that many indices see them. */
export function extentsFor(shape: readonly number[], count: number): number[] {
  return listOf(count, (axis) =>
    axis < count - 1 ? (shape.at(axis) ?? 1) : countOf(shape.slice(axis)),
  );
}

function positions(index: Value, extent: number): number[] {
  if (index instanceof Slice || index === ":") return indicesTo(extent);
  const numbers = numbersOf(index);
  if (arrayOf(index).kind === "bool") return indicesTo(numbers.length).filter((k) => numbers[k]);
  const odd = numbers.find((number) => !(Number.isInteger(number) && number >= 1));
  if (odd !== undefined) throw new InputError(`${odd} is no index: they count from 1`);
  return numbers.map((number) => number - 1);
}

function selection(shape: readonly number[], indices: readonly Value[]): number[][] {
  const extents = extentsFor(shape, indices.length);
  return indices.map((index, axis) => {
    const list = positions(index, extents[axis]);
    const outside = list.find((position) => position >= extents[axis]);
    if (outside === undefined) return list;
    throw new InputError(`the index ${outside + 1} lies outside the ${shapeText(shape)} matrix`);
  });
}

/** The rows and columns of a system that one or two indices mean. */
function channels([outputs]: readonly number[], lists: number[][]): [number[], number[]] {
  if (lists.length === 2) return [lists[0], lists[1]];
  if (lists.length !== 1) throw new InputError("arrays of systems are not evaluated");
  return outputs === 1 ? [[0], lists[0]] : [lists[0], [0]];
}

/** With round brackets. */
export function indexed(value: Value, indices: readonly Value[]): Value {
  if (indices.length === 0) return value;
  const lists = selection(shapeOf(value), indices);
  if (value instanceof System) {
    return new System(modelEntries(value.model, ...channels(shapeOf(value), lists)));
  }
  if (typeof value === "string") return lists[lists.length - 1].map((k) => value[k]).join("");
  const array = boxed(value);
  let shape: readonly number[] = lists.map(({ length }) => length);
  if (indices.length === 1) {
    const [[index], [count]] = [indices, shape];
    const own = isArray(index) && index.kind !== "bool" ? index.shape : [count, 1];
    const followsArray =
      array.isVector && array.size > 1 && !(index instanceof Slice) && own.includes(1);
    shape = !followsArray ? own : array.shape[0] === 1 ? [1, count] : [count, 1];
  }
  return settled(
    array.view(shape, placesIn(extentsFor(array.shape, indices.length), lists)).copy(),
    false,
  );
}

function deleted(array: NdArray<Value>, indices: readonly Value[]): Value {
  const lists = selection(array.shape, indices);
  const extents = extentsFor(array.shape, indices.length);
  const axis = Math.max(
    0,
    indices.findIndex((index) => !(index instanceof Slice)),
  );
  const gone = new Set(lists[axis]);
  const kept = indicesTo(extents[axis]).filter((k) => !gone.has(k));
  if (indices.length > 1) return settled(array.view(extents).along(axis, kept).copy(), false);
  return settled(
    array.view(array.shape[1] === 1 ? [kept.length, 1] : [1, kept.length], kept).copy(),
    false,
  );
}

function grown(
  array: NdArray<Value>,
  shape: readonly number[],
  kind: NdArray<Value>["kind"],
  isOwned: boolean,
): NdArray<Value> {
  const filler = kind === "cell" ? emptyArray() : kind === "struct" ? new Struct() : 0;
  const axis = shape.findLastIndex((size) => size > 1);
  if (isOwned && shape.slice(0, axis).every((size, own) => size === array.shape[own])) {
    // Growth along the last axis only adds entries at the end.
    const { items } = array.storage;
    reserve(
      countOf(shape) > SCRIPT_LIMITS.entries ? countOf(shape) : countOf(shape) - items.length,
    );
    while (items.length < countOf(shape)) items.push(filler);
    return new NdArray(shape, items, kind);
  }
  const larger = NdArray.build<Value>(shape, () => filler, kind);
  const places =
    array.size > 0 ? placesIn(shape, extentsFor(array.shape, shape.length).map(indicesTo)) : [];
  places.forEach((place, k) => larger.set(place, array.get(k)));
  return larger;
}

/**
 * The old value with other entries at those indices.
 *
 * @param isOwned Whether nothing else holds the old array, so that it may be changed in place.
 */
export function withIndexed(
  old: Value,
  indices: readonly Value[],
  value: Value,
  isOwned: boolean,
): Value {
  if (indices.length === 0) throw new InputError("an index is missing");
  const isCell = isArray(old) && old.kind === "cell";
  if (!isCell && (old instanceof System || value instanceof System)) {
    const lists = indices.map((index, axis) =>
      positions(index, extentsFor(shapeOf(old), indices.length)[axis]),
    );
    if (lists.flat().some((position) => position > 1000)) {
      throw new InputError("the system would have over 1000 channels");
    }
    const base = isArray(old) && old.size === 0 ? 0 : old;
    return new System(
      withEntries(modelOf(base), ...channels(shapeOf(base), lists), modelOf(value)),
    );
  }
  const array = boxed(old);
  if (isArray(value) && value.kind === "float" && value.shape.every((size) => size === 0)) {
    return deleted(array, indices);
  }
  const source =
    isCell && !(isArray(value) && value.kind === "cell") ? cellOf([value]) : boxed(value);
  const extents = extentsFor(array.shape, indices.length);
  // A colon on an axis that does not exist yet takes its length from the value.
  const spare = source.shape.filter(
    (size) => size > 1 || source.rank === indices.filter((index) => !isScalar(index)).length,
  );
  const lists = indices.map((index, axis) => {
    const length = isScalar(index) ? 1 : (spare.shift() ?? 1);
    return positions(index, array.size === 0 && extents[axis] <= 1 ? length : extents[axis]);
  });
  const sides = lists.map(({ length }) => length);
  const long = (shape: readonly number[]): string => shapeText(shape.filter((size) => size !== 1));
  if (
    source.size !== 1 &&
    (lists.length > 1 ? long(sides) !== long(source.shape) : sides[0] !== source.size)
  ) {
    throw new InputError(`${shapeText(source.shape)} values do not fit ${shapeText(sides)} places`);
  }
  const needed = lists.map((list, axis) =>
    list.reduce((most, position) => Math.max(most, position + 1), extents[axis]),
  );
  const kind = commonKind(array.size > 0 || isCell ? [array, source] : [source]);
  let target = array;
  if (countOf(needed) !== array.size) {
    if (indices.length < array.rank && !array.isVector && array.size > 0) {
      throw new InputError(`a ${shapeText(array.shape)} array cannot grow by so few indices`);
    }
    const asVector = array.shape[0] > 1 ? [needed[0], 1] : [1, needed[0]];
    target = grown(array, indices.length === 1 ? asVector : needed, kind, isOwned);
  } else if (!isOwned) target = array.copy();
  target.kind = kind;
  placesIn(needed, lists).forEach((place, k) =>
    target.set(place, source.get(source.size === 1 ? 0 : k)),
  );
  return settled(target, false);
}
