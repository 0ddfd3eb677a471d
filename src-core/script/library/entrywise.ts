/** Constants, functions of each entry, and sums and the like along an axis. */
import { InputError } from "../../base/errors.ts";
import { complex } from "../../linalg/complex.ts";
import type { EntryOperator } from "../tree.ts";
import {
  arrayOf,
  isEmpty,
  itemsOf,
  numberOf,
  numbersOf,
  type Numbers,
} from "../values/coercion.ts";
import {
  ELEMENTARY,
  arcTangent,
  combine,
  elementary,
  minus,
  over,
  plus,
  times,
  type Entry,
} from "../values/entries.ts";
import { NdArray, countOf, indicesTo, joined, listOf } from "../values/nd-array.ts";
import { areEqual, entrywise, zipped } from "../values/operators.ts";
import { System, isComplex, type Value } from "../values/value.ts";
import { builtin, constant, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import { exponentialOf } from "./making-systems.ts";
import { axisOf, flattened } from "./rearranging.ts";

const DEGREE = Math.PI / 180;

const each =
  (f: (entry: Entry) => Entry): Run =>
  ({ args }) =>
    arrayOf(args[0]).map((entry) => f(entry), "float");
const named = (name: string): Run => each((entry) => elementary(name, entry));
const test =
  (f: (x: number) => boolean): Run =>
  ({ args }) =>
    arrayOf(args[0]).map((entry) => Number(f(numberOf(elementary("abs", entry)))), "bool");
const pairwise =
  (f: (a: Entry, b: Entry) => Entry): Run =>
  ({ args, isPython }) =>
    zipped(args[0], args[1], isPython, f);
const operation =
  (operator: EntryOperator): Run =>
  ({ args, isPython }) =>
    entrywise(operator, args[0], args[1], isPython);

/** Exact at the multiples of 90°. */
function ofDegrees(name: string, angle: Entry): Entry {
  const value = elementary(name, times(angle, DEGREE));
  return typeof angle === "number" && angle % 90 === 0 ? Math.round(numberOf(value)) + 0 : value;
}

/** Applies a function to each line of entries along an axis, or along all of them. */
function byLines(
  { isPython, named: options }: Invocation,
  value: Value,
  given: Value | undefined,
  f: (line: Entry[]) => Entry[],
  keepsAxis = false,
): Numbers {
  const isWhole = given === "all" || (isPython && isEmpty(given));
  const array = isWhole
    ? flattened(arrayOf(value).copy().flavoured(undefined))
    : arrayOf(value).padded(1, true);
  const first = Math.max(
    0,
    array.shape.findIndex((size) => size !== 1),
  );
  const axis = isWhole
    ? 0
    : isEmpty(given)
      ? first
      : axisOf(array, numberOf(given) - Number(!isPython));
  const whole = array.padded(axis + 1, false);
  const order = [axis, ...indicesTo(whole.rank).filter((own) => own !== axis)];
  const turned = whole.permuted(order);
  const [length, ...others] = turned.shape;
  const lines = listOf(countOf(others), (k) =>
    f(listOf(length, (i) => turned.get(i + k * length))),
  );
  const result = new NdArray([lines.at(0)?.length ?? 0, ...others], lines.flat()).permuted(
    indicesTo(whole.rank).map((own) => order.indexOf(own)),
  );
  const isKept = !isPython || keepsAxis || options.get("keepdims") === true || array.flavour;
  return isKept ? result.flavoured(array.flavour) : result.view(result.shape.toSpliced(axis, 1));
}

const ALONG = { keywords: "a axis", options: "keepdims" };

const reduction =
  (f: (line: Entry[]) => Entry, kind?: "bool" | "int"): Run =>
  (call) =>
    Object.assign(
      byLines(call, call.args[0], call.args[1], (line) => [f(line)]),
      { kind: kind ?? "float" },
    );

/** Complex numbers go by their modulus in MATLAB, and by their real part in NumPy. */
function rankings(line: Entry[], isPython: boolean): number[] {
  const measure = line.some(isComplex) && !isPython ? "abs" : "real";
  const [keys, ties] = [measure, "imag"].map((name) =>
    line.map((entry) => numberOf(elementary(name, entry))),
  );
  return indicesTo(line.length).sort((a, b) => keys[a] - keys[b] || ties[a] - ties[b]);
}

const extreme: Run = (call) => {
  const { args, name, isPython } = call;
  const isMax = name.includes("max");
  if ((!isPython && !isEmpty(args[1])) || name.endsWith("imum")) {
    return zipped(args[0], args[1], isPython, (a, b) =>
      combine(">", a, b) === Number(isMax) ? a : b,
    );
  }
  const placeIn = (line: Entry[]): number => {
    if (line.length === 0) throw new InputError(`${name} is given nothing`);
    return line.indexOf(line[rankings(line, isPython).at(isMax ? -1 : 0) ?? 0]);
  };
  const along = (f: (line: Entry[]) => Entry): Numbers =>
    byLines(call, args[0], args[isPython ? 1 : 2], (line) => [f(line)]);
  if (name.startsWith("arg")) return Object.assign(along(placeIn), { kind: "int" as const });
  const values = along((line) => line[placeIn(line)]);
  return isPython ? values : [values, along((line) => placeIn(line) + 1)];
};

const sorted: Run = (call) => {
  const { args, isPython } = call;
  const order = (line: Entry[]): number[] =>
    args.includes("descend") ? rankings(line, isPython).reverse() : rankings(line, isPython);
  const axis =
    typeof args[1] === "string" ? undefined : (args.at(1) ?? (isPython ? -1 : undefined));
  const values = byLines(call, args[0], axis, (line) => order(line).map((k) => line[k]), true);
  return isPython
    ? values
    : [values, byLines(call, args[0], axis, (line) => order(line).map((k) => k + 1))];
};

const sum = (line: Entry[]): Entry => line.reduce(plus, 0);

const rounded: Run = ({ args, isPython, module }) => {
  const scale = 10 ** numberOr(args[1], 0);
  if (args.length > 2) throw new InputError("rounding to significant digits is not evaluated");
  const kind = module === "builtins" && args.length === 1 ? "int" : "float";
  return arrayOf(args[0]).map(
    (entry) => over(elementary(isPython ? "rint" : "round", times(entry, scale)), scale),
    kind,
  );
};

const CLOSE = { keywords: "a b rtol atol" };

function areClose({ args }: Invocation): Numbers {
  const size = (entry: Entry): number => numberOf(elementary("abs", entry));
  const isClose = (a: Entry, b: Entry): number =>
    Number(size(minus(a, b)) <= numberOr(args[3], 1e-8) + numberOr(args[2], 1e-5) * size(b));
  return Object.assign(zipped(args[0], args[1], true, isClose), { kind: "bool" as const });
}

const OWN_NAMES = Object.keys(ELEMENTARY).filter((name) => !["exp", "round", "log"].includes(name));

export const ENTRYWISE_FUNCTIONS: Builtin[] = [
  constant("pi", "pi", Math.PI),
  constant("e", "e sympy:E", Math.E),
  constant("eps", "", Number.EPSILON),
  constant("i j", "sympy:I", complex(0, 1)),
  constant("", "inf Inf infty", Infinity),
  constant("", "nan NaN", NaN),
  constant("", "newaxis", null),
  constant("", "scipy:g", 9.80665),
  ...OWN_NAMES.map((name) =>
    builtin(name, `${name} ${name.replace(/^a(?=sin|cos|tan)/, "arc")}`, named(name)),
  ),
  builtin("exp", "exp", (call) =>
    call.args[0] instanceof System ? exponentialOf(call.args[0]) : named("exp")(call),
  ),
  builtin("log", "log", ({ args }) =>
    arrayOf(args[0]).map(
      (entry) => over(elementary("log", entry), Math.log(numberOr(args[1], Math.E))),
      "float",
    ),
  ),
  builtin("", "builtins:abs absolute fabs Abs", named("abs")),
  builtin("", "attribute:real", named("real")),
  builtin("", "attribute:imag", named("imag")),
  builtin("", "conjugate method:conj method:conjugate", named("conj")),
  builtin("", "math:floor math:ceil", ({ args, name }) =>
    BigInt(numberOf(elementary(name, numberOf(args[0])))),
  ),
  builtin("round", "round around builtins:round method:round", rounded, { keywords: "a decimals" }),
  ...["sin", "cos"].map((name) =>
    builtin(
      `${name}d`,
      "",
      each((angle) => ofDegrees(name, angle)),
    ),
  ),
  builtin(
    "tand",
    "",
    each((angle) => over(ofDegrees("sin", angle), ofDegrees("cos", angle))),
  ),
  ...["asin", "acos", "atan"].map((name) =>
    builtin(
      `${name}d`,
      "",
      each((x) => over(elementary(name, x), DEGREE)),
    ),
  ),
  builtin(
    "sec",
    "sec",
    each((x) => over(1, elementary("cos", x))),
  ),
  builtin(
    "cot",
    "cot",
    each((x) => over(1, elementary("tan", x))),
  ),
  builtin(
    "deg2rad",
    "deg2rad radians",
    each((x) => times(x, DEGREE)),
  ),
  builtin(
    "rad2deg",
    "rad2deg degrees",
    each((x) => over(x, DEGREE)),
  ),
  builtin(
    "db2mag",
    "db2mag",
    each((x) => combine(".^", 10, over(x, 20))),
  ),
  builtin(
    "mag2db",
    "mag2db",
    each((x) => times(20, elementary("log10", x))),
  ),
  builtin(
    "factorial",
    "factorial",
    each((x) => indicesTo(Math.min(171, numberOf(x))).reduce((whole, k) => whole * (k + 1), 1)),
  ),
  builtin(
    "",
    "square",
    each((x) => times(x, x)),
  ),
  builtin(
    "",
    "reciprocal",
    each((x) => over(1, x)),
  ),
  builtin(
    "",
    "negative",
    each((x) => minus(0, x)),
  ),
  builtin("isnan", "isnan", test(Number.isNaN)),
  builtin(
    "isinf",
    "isinf",
    test((x) => x === Infinity),
  ),
  builtin("isfinite", "isfinite", test(Number.isFinite)),
  builtin(
    "logical",
    "",
    test((x) => x !== 0),
  ),
  builtin(
    "not",
    "logical_not",
    test((x) => x === 0),
  ),
  builtin("isreal", "", ({ args }) => !arrayOf(args[0]).items.some(isComplex)),
  builtin("atan2", "atan2 arctan2", pairwise(arcTangent)),
  builtin(
    "hypot",
    "hypot",
    pairwise((a, b) => elementary("sqrt", plus(times(a, a), times(b, b)))),
  ),
  builtin("complex", "builtins:complex", ({ args, isPython }) =>
    zipped(args[0], args.at(1) ?? 0, isPython, (re, im) => complex(numberOf(re), numberOf(im))),
  ),
  builtin(
    "rem",
    "fmod",
    pairwise((a, b) => numberOf(a) % numberOf(b)),
  ),
  builtin(
    "nthroot",
    "",
    pairwise(
      (x, n) =>
        (numberOf(n) % 2 === 1 && numberOf(x) < 0 ? -1 : 1) *
        numberOf(combine(".^", numberOf(n) % 2 === 1 ? Math.abs(numberOf(x)) : x, 1 / numberOf(n))),
    ),
  ),
  builtin("mod", "mod", operation("%")),
  builtin("power", "power pow builtins:pow", operation(".^")),
  builtin("times", "multiply", operation(".*")),
  builtin("rdivide", "divide", operation("./")),
  builtin("plus", "add", operation("+")),
  builtin("minus", "subtract", operation("-")),
  builtin("and", "logical_and", operation("&")),
  builtin("or", "logical_or", operation("|")),
  builtin("eq", "equal", operation("==")),
  builtin("isequal", "array_equal", ({ args }) => areEqual(args[0], args[1])),
  builtin("", "numpy:isclose", areClose, CLOSE),
  builtin("", "allclose", (call) => numbersOf(areClose(call)).every(Boolean), CLOSE),
  builtin("", "clip", ({ args }) =>
    zipped(
      zipped(args[0], args[1] ?? -Infinity, true, (a, b) => Math.max(numberOf(a), numberOf(b))),
      args[2] ?? Infinity,
      true,
      (a, b) => Math.min(numberOf(a), numberOf(b)),
    ),
  ),
  builtin("sum", "sum method:sum", reduction(sum), ALONG),
  builtin(
    "prod",
    "prod method:prod",
    reduction((line) => line.reduce(times, 1)),
    ALONG,
  ),
  builtin(
    "mean",
    "mean method:mean",
    reduction((line) => over(sum(line), line.length)),
    ALONG,
  ),
  builtin(
    "all",
    "all method:all",
    reduction((line) => Number(line.every((entry) => entry !== 0)), "bool"),
    ALONG,
  ),
  builtin(
    "any",
    "any method:any",
    reduction((line) => Number(line.some((entry) => entry !== 0)), "bool"),
    ALONG,
  ),
  builtin("nnz", "count_nonzero", ({ args }) =>
    BigInt(arrayOf(args[0]).items.filter((entry) => entry !== 0).length),
  ),
  builtin(
    "cumsum",
    "cumsum method:cumsum",
    (call) =>
      byLines(
        call,
        call.args[0],
        call.args[1],
        (line) => {
          let total: Entry = 0;
          return line.map((entry) => (total = plus(total, entry)));
        },
        true,
      ),
    ALONG,
  ),
  builtin(
    "max min",
    "max min amax amin maximum minimum argmax argmin method:max method:min",
    extreme,
    ALONG,
  ),
  builtin("sort", "sort", sorted, ALONG),
  builtin("cross", "cross", ({ args }) => {
    const [a, b] = [arrayOf(args[0]), arrayOf(args[1])];
    if (a.size !== 3 || b.size !== 3) {
      throw new InputError("a cross product needs two vectors of length 3");
    }
    return a.map(
      (_, k) =>
        minus(
          times(a.get((k + 1) % 3), b.get((k + 2) % 3)),
          times(a.get((k + 2) % 3), b.get((k + 1) % 3)),
        ),
      "float",
    );
  }),
  builtin("", "repeat", ({ args }) =>
    joined(
      itemsOf(flattened(args[0])).map((entry) =>
        arrayOf(entry)
          .padded(1, true)
          .stretched([numberOf(args[1])]),
      ),
      0,
    ),
  ),
];
