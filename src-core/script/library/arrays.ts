/** Making arrays, and the library's table of the functions on their shape. */
import { InputError } from "../../base/errors.ts";
import { boxed, concatenated, shapeOf } from "../matlab/indexing.ts";
import { fill, whereTrue } from "../python/indexing.ts";
import {
  arrayOf,
  emptyArray,
  gridOf,
  isEmpty,
  isScalar,
  itemsOf,
  numberOf,
  numbersOf,
  truthOf,
  type Numbers,
} from "../values/coercion.ts";
import { times, type Entry } from "../values/entries.ts";
import { NdArray, countOf, indicesTo, joined, listOf, type Kind } from "../values/nd-array.ts";
import { Callable, Library, List, isArray, tuple, type Value } from "../values/value.ts";
import { builtin, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import {
  axisOf,
  block,
  byIndex,
  flattened,
  flipped,
  partsOf,
  reshape,
  reshapedByRows,
  stackOf,
  steps,
  tiled,
  transposed,
} from "./rearranging.ts";

const TYPED = { options: "dtype order copy" };

function kindNamed(dtype: Value | undefined): Kind | undefined {
  const name =
    dtype instanceof Callable ? dtype.name : dtype instanceof Library ? dtype.path : dtype;
  if (typeof name !== "string") return undefined;
  return name.includes("int") ? "int" : name.includes("bool") ? "bool" : "float";
}

/** A copy, with the type of entry that was asked for. */
function typed(array: Numbers, dtype: Value | undefined): Numbers {
  const kind = kindNamed(dtype) ?? array.kind;
  return array.map((entry) => (kind === "int" ? Math.trunc(numberOf(entry)) : entry), kind);
}

const flavourOf = ({ module }: Invocation): Numbers["flavour"] =>
  module.startsWith("sympy") ? "sympy" : module.includes("matlib") ? "numpy" : undefined;

function sizesIn(call: Invocation): number[] {
  const isListed = call.isPython && flavourOf(call) !== "sympy";
  const sizes = (
    isListed ? call.args.slice(0, 1) : call.args.filter((arg) => typeof arg !== "string")
  ).flatMap(numbersOf);
  if (isListed) return flavourOf(call) && sizes.length === 1 ? [1, ...sizes] : sizes;
  return sizes.length > 1
    ? sizes.map((size) => Math.max(0, size))
    : [sizes.at(0) ?? 1, sizes.at(0) ?? 1];
}

const filled =
  (entry: number, kind?: Kind): Run =>
  (call) => {
    const dtype = call.named.get("dtype") ?? (call.isPython ? call.args.at(1) : undefined);
    return NdArray.build(sizesIn(call), () => entry, kindNamed(dtype) ?? kind).flavoured(
      flavourOf(call),
    );
  };

const identity: Run = (call) => {
  const { args, isPython, named } = call;
  const [rows, cols] = isPython
    ? [numberOf(args[0]), numberOr(args[1], numberOf(args[0]))]
    : sizesIn(call);
  const offset = isPython ? numberOr(args[2], 0) : 0;
  return NdArray.grid(
    rows,
    cols,
    (i, j) => Number(j - i === offset),
    kindNamed(named.get("dtype")),
  ).flavoured(flavourOf(call));
};

const diagonal: Run = ({ args, isPython, name }) => {
  const [array, offset] = [arrayOf(args[0]), numberOr(args[1], 0)];
  const [down, right] = [Math.max(0, -offset), Math.max(0, offset)];
  if (isPython ? array.rank === 2 && name !== "diagflat" : !array.isVector) {
    const count = Math.max(0, Math.min(array.shape[0] - down, array.shape[1] - right));
    return NdArray.build(
      isPython ? [count] : [count, 1],
      (k) => array.at(k + down, k + right),
      array.kind,
    );
  }
  const order = array.size + Math.abs(offset);
  return NdArray.grid(
    order,
    order,
    (i, j) => (j - i === offset ? array.get(i - down) : 0),
    array.kind,
  );
};

export function blockDiagonalOf(values: readonly Value[]): Numbers {
  const blocks = values.map(gridOf);
  if (blocks.length === 0) return emptyArray() as Numbers;
  const zeros = (a: Numbers, b: Numbers): Numbers =>
    NdArray.grid<Entry>(a.shape[0], b.shape[1], () => 0, a.kind);
  return joined(
    blocks.map((block, row) =>
      joined(
        blocks.map((other, col) => (row === col ? block : zeros(block, other))),
        1,
      ),
    ),
    0,
  );
}

const kronecker: Run = ({ args }) => {
  const [A, B] = [gridOf(args[0]), gridOf(args[1])];
  const [rows, cols] = B.shape;
  const entry = (i: number, j: number): Entry =>
    times(A.at(Math.floor(i / rows), Math.floor(j / cols)), B.at(i % rows, j % cols));
  const whole = NdArray.grid(A.shape[0] * rows, A.shape[1] * cols, entry);
  return args.every((arg) => arrayOf(arg).rank === 1)
    ? whole.view([whole.size])
    : whole.flavoured(A.flavour ?? B.flavour);
};

function matrixFromText(text: string): Numbers {
  const rows = text
    .replace(/[[\]]/g, "")
    .split(";")
    .map((row) => row.trim().split(/[\s,]+/));
  if (rows.flat().some((word) => Number.isNaN(Number(word)))) {
    throw new InputError("the text of a matrix holds more than numbers");
  }
  return arrayOf(
    new List(
      rows.map(
        (row) => new List(row.map((word) => (/^-?\d+$/.test(word) ? BigInt(word) : Number(word)))),
      ),
    ),
  );
}

const arange: Run = ({ args, named }) => {
  const [start, stop, step = 1] = args.length === 1 ? [0, numberOf(args[0])] : args.map(numberOf);
  const items = steps(start, stop, step);
  return new NdArray(
    [items.length],
    items,
    kindNamed(named.get("dtype")) ??
      (args.every((arg) => typeof arg === "bigint") ? "int" : "float"),
  );
};

const spaced: Run = ({ args, name, isPython }) => {
  const [from, to, count] = [
    numberOf(args[0]),
    numberOf(args[1]),
    Math.floor(numberOr(args[2], isPython || name === "logspace" ? 50 : 100)),
  ];
  const gaps = Math.max(1, args[3] === false ? count : count - 1);
  return NdArray.build([count], (k) =>
    name === "logspace" ? 10 ** (from + (k * (to - from)) / gaps) : from + (k * (to - from)) / gaps,
  );
};

const size: Run = ({ args: [value, axis], outputs }) => {
  const shape = shapeOf(value);
  if (axis !== undefined) return shape.at(numberOf(axis) - 1) ?? 1;
  if (outputs < 2) return new NdArray([1, shape.length], [...shape]);
  return listOf(outputs, (k) => (k < outputs - 1 ? (shape.at(k) ?? 1) : countOf(shape.slice(k))));
};

const like =
  (entry: number): Run =>
  ({ args, named }) =>
    typed(
      arrayOf(args[0]).map(() => entry),
      named.get("dtype"),
    );

export const ARRAY_FUNCTIONS: Builtin[] = [
  builtin("zeros", "zeros empty", filled(0), { ...TYPED, keywords: "shape" }),
  builtin("ones", "ones", filled(1), { ...TYPED, keywords: "shape" }),
  builtin("nan NaN", "", filled(NaN)),
  builtin("inf Inf", "", filled(Infinity)),
  builtin("true", "", filled(1, "bool")),
  builtin("false", "", filled(0, "bool")),
  builtin("cell", "", (call) => NdArray.build<Value>(sizesIn(call), emptyArray, "cell")),
  builtin("eye speye", "eye identity", identity, { ...TYPED, keywords: "N M k" }),
  builtin("", "zeros_like empty_like", like(0), TYPED),
  builtin("", "ones_like", like(1), TYPED),
  builtin(
    "",
    "full",
    ({ args, named }) =>
      typed(
        arrayOf(args[1]).padded(numbersOf(args[0]).length, true).stretched(numbersOf(args[0])),
        named.get("dtype"),
      ),
    { ...TYPED, keywords: "shape fill_value" },
  ),
  builtin(
    "",
    "array",
    ({ args, named }) =>
      typed(arrayOf(args[0]), args[1])
        .padded(numberOr(named.get("ndmin"), 0), true)
        .flavoured(undefined),
    { keywords: "object dtype", options: "ndmin order copy" },
  ),
  builtin(
    "",
    "asarray asfarray ascontiguousarray",
    ({ args }) =>
      (isEmpty(args[1])
        ? arrayOf(args[0]).view(arrayOf(args[0]).shape)
        : typed(arrayOf(args[0]), args[1])
      ).flavoured(undefined),
    { keywords: "a dtype" },
  ),
  builtin(
    "",
    "matrix mat asmatrix",
    ({ args }) =>
      typed(
        typeof args[0] === "string" ? matrixFromText(args[0]) : gridOf(args[0]),
        args[1],
      ).flavoured("numpy"),
    { keywords: "data dtype" },
  ),
  builtin("", "method:astype", ({ args }) => typed(arrayOf(args[0]), args[1])),
  builtin("", "atleast_1d", ({ args }) => arrayOf(args[0]).padded(1, true)),
  builtin("", "atleast_2d", ({ args }) => arrayOf(args[0]).padded(2, true)),
  builtin("diag", "diag diagflat diagonal method:diagonal", diagonal, { keywords: "v k" }),
  builtin("", "block_diag", ({ args }) => blockDiagonalOf(args).flavoured(undefined)),
  builtin("kron", "kron", kronecker),
  builtin("reshape", "reshape method:reshape", reshape, {
    keywords: "a newshape",
    options: "order",
  }),
  builtin("", "ravel method:ravel", ({ args }) => reshapedByRows(arrayOf(args[0]), [-1], args[1]), {
    keywords: "a order",
  }),
  builtin(
    "",
    "method:flatten",
    ({ args }) => reshapedByRows(arrayOf(args[0]), [-1], args[1]).copy(),
    { keywords: "a order" },
  ),
  builtin("", "attribute:A1 attribute:flat", ({ args }) =>
    flattened(arrayOf(args[0]).copy().flavoured(undefined)),
  ),
  builtin(
    "squeeze",
    "squeeze method:squeeze",
    ({ args, isPython }) => {
      const array = arrayOf(args[0]);
      const kept = array.shape.filter(
        (length, axis) =>
          length !== 1 || (!isEmpty(args[1]) && axis !== axisOf(array, numberOf(args[1]))),
      );
      return isPython
        ? array.view(kept)
        : array.rank <= 2
          ? array
          : array.view(kept).padded(2, false);
    },
    { keywords: "a axis" },
  ),
  builtin(
    "",
    "expand_dims",
    ({ args }) =>
      arrayOf(args[0]).view(
        arrayOf(args[0]).shape.toSpliced(
          axisOf({ rank: arrayOf(args[0]).rank + 1 }, numberOf(args[1])),
          0,
          1,
        ),
      ),
    { keywords: "a axis" },
  ),
  builtin("transpose", "transpose method:transpose", transposed),
  builtin("", "attribute:T", ({ args }) => arrayOf(args[0]).transposed()),
  builtin("permute", "", ({ args }) =>
    boxed(args[0])
      .padded(numbersOf(args[1]).length, false)
      .permuted(numbersOf(args[1]).map((axis) => axis - 1))
      .copy(),
  ),
  builtin("vertcat", "", ({ args }) => concatenated(args, 0)),
  builtin("horzcat", "", ({ args }) => concatenated(args, 1)),
  builtin("cat", "", ({ args }) => concatenated(args.slice(1), Math.min(7, numberOf(args[0]) - 1))),
  builtin("", "vstack row_stack", ({ args }) => stackOf(itemsOf(args[0]).map(gridOf), 0)),
  builtin("", "hstack", ({ args }) =>
    stackOf(
      partsOf(args[0]).map((part) => part.padded(1, true)),
      partsOf(args[0])[0].rank > 1 ? 1 : 0,
    ),
  ),
  builtin("", "column_stack", ({ args }) =>
    stackOf(
      partsOf(args[0]).map((part) => part.padded(2, false)),
      1,
    ),
  ),
  builtin("", "concatenate", ({ args }) => stackOf(partsOf(args[0]), numberOr(args[1], 0)), {
    keywords: "arrays axis",
  }),
  builtin(
    "",
    "stack",
    ({ args }) => {
      const axis = axisOf({ rank: partsOf(args[0])[0].rank + 1 }, numberOr(args[1], 0));
      return stackOf(
        partsOf(args[0]).map((part) => part.view(part.shape.toSpliced(axis, 0, 1))),
        axis,
      );
    },
    { keywords: "arrays axis" },
  ),
  builtin(
    "",
    "numpy:append",
    ({ args }) =>
      stackOf(args.slice(0, 2).map(isEmpty(args[2]) ? flattened : arrayOf), numberOr(args[2], 0)),
    { keywords: "arr values axis" },
  ),
  builtin(
    "",
    "delete",
    ({ args }) => {
      const array = isEmpty(args[2]) ? flattened(args[0]) : arrayOf(args[0]);
      const axis = axisOf(array, numberOr(args[2], 0));
      const gone = numbersOf(args[1]).map((index) => axisOf({ rank: array.shape[axis] }, index));
      return array
        .along(
          axis,
          indicesTo(array.shape[axis]).filter((k) => !gone.includes(k)),
        )
        .copy();
    },
    { keywords: "arr obj axis" },
  ),
  builtin("", "block bmat", ({ args, name }) =>
    name === "bmat"
      ? block(args[0]).copy().flavoured("numpy")
      : itemsOf(args[0]).every((part) => !(part instanceof List) && arrayOf(part).rank < 2)
        ? flattened(block(args[0]))
        : block(args[0]),
  ),
  builtin("", "r_ c_", byIndex),
  builtin("", "ix_", ({ args }) =>
    args.map((list, axis) =>
      arrayOf(list).view(args.map((_, own) => (own === axis ? arrayOf(list).size : 1))),
    ),
  ),
  builtin("", "arange", arange, { ...TYPED, keywords: "start stop step" }),
  builtin("linspace logspace", "linspace logspace", spaced, {
    keywords: "start stop num endpoint",
  }),
  builtin("repmat", "tile repmat", tiled),
  builtin("flip fliplr flipud", "flip fliplr flipud", flipped, { keywords: "m axis" }),
  builtin(
    "triu tril",
    "triu tril",
    ({ args, name }) => {
      const [A, sign] = [gridOf(args[0]), name === "triu" ? 1 : -1];
      return NdArray.grid(
        A.shape[0],
        A.shape[1],
        (i, j) => (sign * (j - i - numberOr(args[1], 0)) >= 0 ? A.at(i, j) : 0),
        A.kind,
      );
    },
    { keywords: "m k" },
  ),
  builtin("toeplitz", "toeplitz", ({ args, isPython }) => {
    const [column, row] = [arrayOf(args[0]), arrayOf(args.at(1) ?? args[0])];
    return NdArray.grid(
      column.size,
      row.size,
      (i, j) => (i >= j ? column.get(i - j) : row.get(j - i)),
      isPython ? column.kind : "float",
    );
  }),
  builtin("", "fill_diagonal", ({ args, machine }) => {
    const A = gridOf(args[0]);
    fill(
      A.view(
        [Math.min(...A.shape)],
        listOf(Math.min(...A.shape), (k) => k * (A.shape[0] + 1)),
      ),
      args[1],
    );
    machine.noteWrite(A.storage);
    return null;
  }),
  builtin("find", "", ({ args }) => {
    const array = gridOf(args[0]);
    const hits = indicesTo(array.size)
      .filter((k) => array.get(k) !== 0)
      .slice(0, numberOr(args[1], Infinity));
    if (args.length > 2) throw new InputError("find is evaluated from the first entry only");
    return new NdArray(
      array.shape[0] === 1 ? [1, hits.length] : [hits.length, 1],
      hits.map((k) => k + 1),
    );
  }),
  builtin("", "where nonzero", ({ args }) => {
    const mask = arrayOf(args[0]);
    if (args.length === 1) return whereTrue(mask);
    const [yes, no] = [args[1], args[2]].map((value) =>
      arrayOf(value).padded(mask.rank, true).stretched(mask.shape),
    );
    return mask.map((entry, k) => (truthOf(entry) ? yes : no).get(k), "float");
  }),
  builtin("size", "", size),
  builtin("numel", "", ({ args }) => countOf(shapeOf(args[0]))),
  builtin("length", "", ({ args }) => (isEmpty(args[0]) ? 0 : Math.max(...shapeOf(args[0])))),
  builtin("rows height columns width", "attribute:rows attribute:cols", ({ args, name }) =>
    BigInt(shapeOf(args[0])[Number(!/rows|height/.test(name))]),
  ),
  builtin("ndims", "ndim attribute:ndim", ({ args, isPython }) =>
    BigInt(isPython ? arrayOf(args[0]).rank : shapeOf(args[0]).length),
  ),
  builtin("", "shape attribute:shape", ({ args }) =>
    tuple(
      (isScalar(args[0]) || args[0] instanceof List
        ? arrayOf(args[0]).shape
        : shapeOf(args[0])
      ).map(BigInt),
    ),
  ),
  builtin(
    "",
    "size attribute:size",
    ({ args }) =>
      BigInt(isEmpty(args[1]) ? arrayOf(args[0]).size : arrayOf(args[0]).shape[numberOf(args[1])]),
    { keywords: "a axis" },
  ),
  builtin("isempty", "", ({ args }) => isEmpty(args[0])),
  builtin("isscalar", "isscalar", ({ args }) => isScalar(args[0])),
  builtin(
    "isvector",
    "",
    ({ args }) => isScalar(args[0]) || (isArray(args[0]) && args[0].isVector),
  ),
];
