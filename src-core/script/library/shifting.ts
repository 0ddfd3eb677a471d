/** Moving an array's entries along an axis, and adding some at its edges or inside. */
import { InputError } from "../../base/errors.ts";
import { arrayOf, gridOf, isEmpty, numberOf, numbersOf, type Numbers } from "../values/coercion.ts";
import type { Entry } from "../values/entries.ts";
import { NdArray, indicesTo, joined } from "../values/nd-array.ts";
import { builtin, numberOr, type Builtin, type Run } from "./builtin.ts";
import { axisOf, flattened } from "./rearranging.ts";

function rolled(array: Numbers, shift: number, axis: number): Numbers {
  const length = array.shape[axis];
  return array
    .along(
      axis,
      indicesTo(length).map((k) => (((k - shift) % length) + length) % length),
    )
    .copy();
}

const roll: Run = ({ args: [value, shift, axis] }) => {
  const array = arrayOf(value);
  if (!isEmpty(axis)) return rolled(array, numberOf(shift), axisOf(array, numberOf(axis)));
  return rolled(flattened(array), numberOf(shift), 0)
    .reshaped(array.shape.toReversed())
    .transposed();
};

const circularShift: Run = ({ args: [value, shifts, axis] }) => {
  const [array, counts] = [gridOf(value), numbersOf(shifts)];
  if (counts.length > 1) {
    return counts.reduce((turned, count, own) => rolled(turned, count, own), array);
  }
  return rolled(array, counts[0], numberOr(axis, array.shape[0] === 1 ? 2 : 1) - 1);
};

/** With zeros, as many before and after as are given for each axis or for all. */
const pad: Run = ({ args: [value, widths, mode = "constant"] }) => {
  if (mode !== "constant") throw new InputError("pad is evaluated with zeros only");
  const array = arrayOf(value);
  const sides = gridOf(widths).stretched([array.rank, 2]);
  return indicesTo(array.rank).reduce((inner, axis) => {
    const zeros = (side: number): Numbers =>
      NdArray.build<Entry>(
        inner.shape.with(axis, numberOf(sides.at(axis, side))),
        () => 0,
        inner.kind,
      );
    return joined([zeros(0), inner, zeros(1)], axis);
  }, array);
};

const insert: Run = ({ args: [value, place, added, along] }) => {
  const array = isEmpty(along) ? flattened(value) : arrayOf(value);
  const axis = axisOf(array, numberOr(along, 0));
  const [all, at, given] = [indicesTo(array.shape[axis]), numberOf(place), arrayOf(added)];
  if (given.rank > 1) throw new InputError("insert is evaluated for a number or a list only");
  const shape = array.shape.with(axis, array.rank === 1 ? given.size : 1);
  const middle =
    given.size === 1 ? given.view(shape.map(() => 1)).stretched(shape) : given.reshaped(shape);
  const kept = middle.map(
    (entry) => (array.kind === "int" ? Math.trunc(numberOf(entry)) : entry),
    array.kind,
  );
  return joined(
    [array.along(axis, all.slice(0, at)), kept, array.along(axis, all.slice(at))],
    axis,
  );
};

export const SHIFTING_FUNCTIONS: Builtin[] = [
  builtin("", "roll", roll, { keywords: "a shift axis" }),
  builtin("circshift", "", circularShift),
  builtin("", "pad", pad, { keywords: "array pad_width mode" }),
  builtin("", "numpy:insert", insert, { keywords: "arr obj values axis" }),
  builtin("", "diag_indices", ({ args }) =>
    [0, 1].map(() => NdArray.build([numberOf(args[0])], (k) => k, "int")),
  ),
];
