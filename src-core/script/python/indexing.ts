/** Python's square brackets, with NumPy's views, masks and lists of indices. */
import { InputError } from "../../base/errors.ts";
import { modelEntries } from "../../systems/linear-models/algebra.ts";
import { sizeOf } from "../../systems/linear-models/making.ts";
import {
  arrayOf,
  isScalar,
  itemsOf,
  keyOf,
  needs,
  numberOf,
  numbersOf,
  settled,
} from "../values/coercion.ts";
import {
  NdArray,
  broadcast,
  crossed,
  indicesTo,
  listOf,
  shapeText,
  stridesOf,
} from "../values/nd-array.ts";
import {
  Dict,
  List,
  Slice,
  Struct,
  System,
  isArray,
  isComplex,
  known,
  type Value,
} from "../values/value.ts";

function position(index: number, length: number): number {
  if (Number.isInteger(index) && index >= -length && index < length) {
    return index < 0 ? index + length : index;
  }
  throw new InputError(`the index ${index} lies outside an axis of length ${length}`);
}

function sliced({ bounds: [start, stop, step = 1] }: Slice, length: number): number[] {
  if (![start ?? 0, stop ?? 0, step].every(Number.isInteger) || step === 0) {
    throw new InputError("a slice needs whole numbers");
  }
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number): number =>
    Math.min(high, Math.max(low, bound < 0 ? bound + length : bound));
  const first = start === undefined ? (step > 0 ? low : high) : clamp(start);
  const last = stop === undefined ? (step > 0 ? high : low) : clamp(stop);
  return listOf(Math.max(0, Math.ceil((last - first) / step)), (k) => first + k * step);
}

const positions = (index: Value, length: number): number[] =>
  index instanceof Slice ? sliced(index, length) : numbersOf(index).map((k) => position(k, length));

const indicesIn = (index: Value): Value[] =>
  index instanceof List && index.isTuple ? index.items : [index];

/** A mask as one list of indices for each of its axes. */
export function whereTrue(mask: NdArray<Value>): NdArray<Value>[] {
  const byRows = mask.transposed();
  const strides = stridesOf(byRows.shape).reverse();
  const hits = indicesTo(mask.size).filter((k) => byRows.get(k) !== 0);
  return mask.shape.map(
    (size, axis) =>
      new NdArray<Value>(
        [hits.length],
        hits.map((k) => Math.floor(k / strides[axis]) % size),
        "int",
      ),
  );
}

/** The entries that an index means, and whether NumPy would hand out a copy of them. */
function selected(array: NdArray<Value>, index: Value): [NdArray<Value>, boolean] {
  if (array.flavour === "sympy" && indicesIn(index).length === 1) {
    return selected(array.transposed().view([array.size]), index);
  }
  const indices = indicesIn(index).flatMap((part): Value[] => {
    if (part === null || part instanceof Slice || isScalar(part)) return [part];
    return arrayOf(part).kind === "bool" ? whereTrue(arrayOf(part)) : [arrayOf(part)];
  });
  const missing = array.rank - indices.filter((part) => part !== null).length;
  if (missing < 0) {
    throw new InputError(`there are too many indices for a ${shapeText(array.shape)} array`);
  }
  indices.push(...listOf(missing, () => new Slice()));
  const strides = stridesOf(array.shape);
  const isFancy = indices.some(isArray);
  const axes: { shape: readonly number[]; offsets: readonly number[] }[] = [];
  let listed: NdArray<number> | undefined;
  let [axis, listedAt, isAdjacent] = [0, -1, true];
  for (const part of indices) {
    const offsets =
      part === null ? [0] : positions(part, array.shape[axis]).map((k) => k * strides[axis]);
    if (part !== null) axis++;
    if (part === null || part instanceof Slice) axes.push({ shape: [offsets.length], offsets });
    else if (!isFancy) axes.push({ shape: array.flavour ? [1] : [], offsets });
    else {
      const [sum, next] = broadcast(
        listed ?? new NdArray([], [0]),
        new NdArray(arrayOf(part).shape, offsets),
        true,
      );
      isAdjacent &&= !listed || listedAt === axes.length;
      [listed, listedAt] = [sum.map((offset, k) => offset + next.get(k)), axes.length];
    }
  }
  if (listed) {
    axes.splice(isAdjacent ? listedAt : 0, 0, { shape: listed.shape, offsets: listed.items });
  }
  const shape = indices.every(isScalar) ? [] : axes.flatMap((own) => own.shape);
  const view = array.view(shape, crossed(axes.map(({ offsets }) => offsets)));
  return [
    array.flavour && view.rank === 1 ? view.padded(2, true).flavoured(array.flavour) : view,
    isFancy,
  ];
}

export function subscripted(value: Value, index: Value): Value {
  known(index);
  if (known(value) instanceof Dict) {
    const pair = (value as Dict).pairs.get(keyOf(index));
    if (!pair) throw new InputError(`the dict has no key ${keyOf(index).replace(/^"/, "")}`);
    return pair[1];
  }
  if (isArray(value)) {
    const [entries, isCopy] = selected(value, index);
    return settled(isCopy || value.flavour === "sympy" ? entries.copy() : entries, true);
  }
  if (value instanceof System) {
    const [rows, cols] = sizeOf(value.model).map((count, axis) =>
      positions(indicesIn(index)[axis], count),
    );
    return new System(modelEntries(value.model, rows, cols));
  }
  if (!(value instanceof List || value instanceof Struct) && typeof value !== "string") {
    throw needs("a sequence", value);
  }
  const items = itemsOf(value);
  if (!(index instanceof Slice)) return items[position(numberOf(index), items.length)];
  const part = sliced(index, items.length).map((k) => items[k]);
  return typeof value === "string"
    ? (part as string[]).join("")
    : new List(part, value instanceof List && value.isTuple);
}

/** Changes a list, a dict or an array in place. Returns whether integers cut a fraction off. */
export function setSubscript(owner: Value, index: Value, value: Value): boolean {
  known(index);
  if (known(owner) instanceof Dict) (owner as Dict).pairs.set(keyOf(index), [index, value]);
  else if (owner instanceof List) {
    const places = positions(index, owner.items.length);
    const items = index instanceof Slice ? [...itemsOf(value)] : [value];
    if (items.length !== places.length) {
      throw new InputError("a list changes its length through a slice");
    }
    places.forEach((place, k) => (owner.items[place] = items[k]));
  } else if (isArray(owner)) return fill(selected(owner, index)[0], value);
  else throw needs("a list, a dict or an array", owner);
  return false;
}

/** Returns whether integers cut a fraction off. */
export function fill(target: NdArray<Value>, value: Value): boolean {
  let source = arrayOf(value).copy();
  while (source.rank > target.rank && source.shape[0] === 1) {
    source = source.view(source.shape.slice(1));
  }
  const [places, entries] = broadcast<Value>(target, source, true);
  if (places.size !== target.size) {
    throw new InputError(
      `${shapeText(source.shape)} values do not fit ${shapeText(target.shape)} places`,
    );
  }
  const isWhole = target.kind === "int" || target.kind === "bool";
  if (isWhole && entries.items.some(isComplex)) {
    throw new InputError("an array of integers cannot hold a complex number");
  }
  const kept = isWhole
    ? numbersOf(entries).map(target.kind === "int" ? Math.trunc : (x) => Number(x !== 0))
    : entries.items;
  kept.forEach((entry, k) => target.set(k, entry));
  return isWhole && kept.some((entry, k) => entry !== entries.get(k));
}
