/** Reshaping, joining, repeating and turning arrays. */
import { InputError } from "../../base/errors.ts";
import { boxed } from "../matlab/indexing.ts";
import {
  arrayOf,
  gridOf,
  isEmpty,
  itemsOf,
  numberOf,
  numbersOf,
  type Numbers,
} from "../values/coercion.ts";
import { countOf, indicesTo, joined, listOf } from "../values/nd-array.ts";
import { List, Slice, type Value } from "../values/value.ts";
import type { Run } from "./builtin.ts";

/** NumPy reads and fills by rows. A size of −1 is whatever is left. */
export function reshapedByRows(array: Numbers, sizes: number[], order?: Value): Numbers {
  const shape = sizes.map((size) => (size === -1 ? array.size / -countOf(sizes) : size));
  const result =
    order === "F"
      ? array.reshaped(shape)
      : array.transposed().reshaped(shape.toReversed()).transposed();
  return array.flavour ? result.padded(2, true).flavoured(array.flavour) : result;
}

export const flattened = (value: Value | undefined): Numbers =>
  reshapedByRows(arrayOf(value), [-1]);

export const reshape: Run = ({ args: [value, ...rest], isPython, named }) => {
  if (isPython) return reshapedByRows(arrayOf(value), rest.flatMap(numbersOf), named.get("order"));
  const [array, sizes] = [
    boxed(value),
    rest.flatMap((size) => (isEmpty(size) ? -1 : numbersOf(size))),
  ];
  return array
    .reshaped(sizes.map((size) => (size === -1 ? array.size / -countOf(sizes) : size)))
    .copy();
};

export const axisOf = (array: { rank: number }, axis: number): number =>
  axis < 0 ? axis + array.rank : axis;

export function stackOf(parts: Numbers[], axis: number): Numbers {
  if (parts.length === 0) throw new InputError("there is nothing to join");
  return joined(parts, axisOf(parts[0], axis));
}

export const partsOf = (value: Value | undefined): Numbers[] => itemsOf(value).map(arrayOf);

export function block(value: Value): Numbers {
  if (!(value instanceof List)) return gridOf(value);
  return stackOf(value.items.map(block), value.items[0] instanceof List ? 0 : 1);
}

export function steps(start: number, stop: number, step: number): number[] {
  return listOf(Math.max(0, Math.ceil((stop - start) / step)), (k) => start + k * step);
}

/** np.r_[…] and np.c_[…], which take their parts as an index. */
export const byIndex: Run = ({ args: [index], name }) => {
  const parts = (index instanceof List && index.isTuple ? index.items : [index]).map((part) => {
    const [start = 0, stop = 0, step = 1] = part instanceof Slice ? part.bounds : [];
    return part instanceof Slice ? arrayOf(new List(steps(start, stop, step))) : arrayOf(part);
  });
  return name === "r_"
    ? stackOf(
        parts.map((part) => part.padded(1, true)),
        0,
      )
    : stackOf(
        parts.map((part) => part.padded(2, false)),
        -1,
      );
};

export const tiled: Run = ({ args: [value, ...rest], isPython }) => {
  const given = rest.flatMap(numbersOf);
  const counts = !isPython && given.length === 1 ? [given[0], given[0]] : given;
  const array = (isPython ? arrayOf(value) : boxed(value)).padded(counts.length, isPython);
  const countFor = (axis: number): number =>
    counts[isPython ? axis - array.rank + counts.length : axis] ?? 1;
  return array.stretched(array.shape.map((size, axis) => size * countFor(axis))).copy();
};

export const flipped: Run = ({ args, name, isPython }) => {
  const array = arrayOf(args[0]);
  const usual = isPython
    ? indicesTo(array.rank)
    : [
        Math.max(
          0,
          array.shape.findIndex((size) => size > 1),
        ),
      ];
  const axes =
    name !== "flip"
      ? [Number(name === "fliplr")]
      : isEmpty(args[1])
        ? usual
        : [axisOf(array, numberOf(args[1]) - Number(!isPython))];
  return axes
    .reduce((turned, axis) => turned.along(axis, indicesTo(array.shape[axis]).reverse()), array)
    .copy();
};

export const transposed: Run = ({ args: [value, ...axes], isPython, machine, written }) => {
  const array = arrayOf(value);
  const result =
    axes.length > 0
      ? array.permuted(axes.flatMap(numbersOf))
      : isPython
        ? array.transposed()
        : array.transposed().copy();
  if (!written?.get(0)?.includes("[")) machine.transposes.add(result);
  return result;
};
