/** Python's own functions, its lists and dicts, and MATLAB's structs, cells and texts. */
import { InputError } from "../../base/errors.ts";
import { reserve, spend } from "../limits.ts";
import { boxed, cellOf, concatenated } from "../matlab/indexing.ts";
import { fill } from "../python/indexing.ts";
import { Factory, boundTo, firstOf, plainCall } from "../running/functions.ts";
import {
  arrayOf,
  callableOf,
  dictOf,
  holdsNumbers,
  isScalar,
  itemsOf,
  keyOf,
  lifted,
  needs,
  numberOf,
  textOf,
  truthOf,
} from "../values/coercion.ts";
import { listOf } from "../values/nd-array.ts";
import { binary } from "../values/operators.ts";
import {
  Callable,
  Dict,
  List,
  Struct,
  System,
  isArray,
  known,
  tuple,
  type Value,
} from "../values/value.ts";
import { builtin, numberOr, type Builtin, type Run } from "./builtin.ts";
import { steps } from "./rearranging.ts";

const ANY = { takesUnknown: true, options: "*" };

function copied(value: Value, isDeep: boolean): Value {
  spend(1);
  const part = (item: Value): Value => (isDeep ? copied(item, true) : item);
  if (isArray(known(value))) return arrayOf(value).copy();
  if (value instanceof List) {
    return new List(
      listOf(value.items.length, (k) => part(value.items[k])),
      value.isTuple,
    );
  }
  if (value instanceof Dict) {
    return dictOf([...value.pairs.values()].map(([key, item]) => [key, part(item)]));
  }
  if (!(value instanceof Struct)) return value;
  return Object.assign(
    new Struct([...value.fields].map(([name, item]): [string, Value] => [name, part(item)])),
    { parents: value.parents },
  );
}

function asLists(value: Value): Value {
  return isArray(value)
    ? new List(itemsOf(value.view(value.shape).flavoured(undefined)).map(asLists))
    : value;
}

const changing =
  (change: (list: Value[], args: Value[]) => Value | undefined): Run =>
  ({ args: [list, ...args], machine }) => {
    if (!(known(list) instanceof List)) throw needs("a list", list);
    machine.noteWrite(list as List);
    return change((list as List).items, args) ?? null;
  };

function pairsOf(value: Value): [Value, Value][] {
  if (!(value instanceof Dict)) throw needs("a dict", value);
  return [...value.pairs.values()];
}

const valuesGiven = (args: Value[]): Value[] => (args.length === 1 ? itemsOf(args[0]) : args);

const range: Run = ({ args }) => {
  const [start, stop, step = 1] = args.length === 1 ? [0, numberOf(args[0])] : args.map(numberOf);
  return new List(steps(start, stop, step).map(BigInt));
};

function isInstance(value: Value, type: Value): boolean {
  if (type instanceof List) return type.items.some((one) => isInstance(value, one));
  if (type instanceof Struct) {
    return (
      value instanceof Struct &&
      value.parents.some((parent) => parent === type || isInstance(parent, type))
    );
  }
  const name =
    type instanceof Callable
      ? type.name
      : ((type as { path?: string } | null)?.path ?? "").split(".").at(-1);
  const tests: Partial<Record<string, boolean>> = {
    float: typeof value === "number",
    int: typeof value === "bigint",
    str: typeof value === "string",
    dict: value instanceof Dict,
    list: value instanceof List && !value.isTuple,
    tuple: value instanceof List && value.isTuple,
    ndarray: isArray(value),
  };
  const answer = tests[name ?? ""];
  if (typeof answer !== "boolean") {
    throw new InputError(`whether a value is a ${name} is not evaluated`);
  }
  return answer;
}

/** What super() stands for: the object, with the methods of its class's bases. */
const superOf: Run = ({ scope }) => {
  const { definition, owner } = scope.frame ?? {};
  const object = definition && scope.find(definition.formals[0].name);
  if (!owner || !(object instanceof Struct)) {
    throw new InputError("super() stands outside a method");
  }
  const inherited = (type: Struct): [string, Value][] => [
    ...type.parents.flatMap(inherited),
    ...type.fields,
  ];
  const methods = owner.parents
    .flatMap(inherited)
    .filter(([, field]) => field instanceof Callable && field.binds !== "property");
  return new Struct([
    ["__init__", new Callable("__init__", () => null)],
    ...methods.map(([name, field]): [string, Value] => [name, boundTo(object, field)]),
  ]);
};

const struct: Run = ({ args }) =>
  new Struct(
    listOf(Math.floor(args.length / 2), (k): [string, Value] => {
      const value = args[2 * k + 1];
      const isCell = isArray(value) && value.kind === "cell";
      if (isCell && value.size !== 1) {
        throw new InputError("struct is evaluated for single values only");
      }
      return [textOf(args[2 * k]), isCell ? value.get(0) : value];
    }),
  );

const mapped: Run = ({ args: [f, ...rest] }) => {
  const option = rest.findIndex((arg) => typeof arg === "string");
  const arrays = rest.slice(0, option < 0 ? undefined : option).map(boxed);
  const results = arrays[0].map(
    (_, k) => firstOf(callableOf(f).call(plainCall(...arrays.map((array) => array.get(k)))), false),
    "cell",
  );
  return option >= 0 && !truthOf(rest[option + 1])
    ? results
    : results.map((result) => arrayOf(result).get(0), "float");
};

const shown = (value: Value): string =>
  typeof value === "string" ? value : String(Number(numberOf(value).toPrecision(5)));

export const CONTAINER_FUNCTIONS: Builtin[] = [
  builtin("", "builtins:range builtins:xrange", range),
  builtin("", "builtins:len", ({ args: [value] }) =>
    BigInt(isArray(value) && value.flavour !== "sympy" ? value.shape[0] : itemsOf(value).length),
  ),
  builtin("", "builtins:float", ({ args: [value] }) =>
    typeof value === "string" ? Number(value.replace("inf", "Infinity")) : numberOf(value),
  ),
  builtin("", "builtins:int int64 int32", ({ args: [value] }) =>
    BigInt(Math.trunc(typeof value === "string" ? Number(value) : numberOf(value))),
  ),
  builtin("", "builtins:bool", ({ args }) => truthOf(args[0])),
  builtin("num2str int2str char string", "builtins:str", ({ args }) => shown(args[0])),
  builtin(
    "",
    "builtins:list builtins:tuple",
    ({ args, name }) => new List(args.length > 0 ? [...itemsOf(args[0])] : [], name === "tuple"),
  ),
  builtin(
    "",
    "builtins:dict",
    ({ args: [from], named }) =>
      dictOf([
        ...(from === undefined
          ? []
          : from instanceof Dict
            ? pairsOf(from)
            : (itemsOf(from).map(itemsOf) as [Value, Value][])),
        ...named,
      ]),
    ANY,
  ),
  builtin("", "builtins:zip", ({ args }) => {
    const lists = args.map(itemsOf);
    return new List(
      listOf(Math.min(...lists.map(({ length }) => length)), (k) =>
        tuple(lists.map((list) => list[k])),
      ),
    );
  }),
  builtin(
    "",
    "builtins:enumerate",
    ({ args }) =>
      new List(itemsOf(args[0]).map((item, k) => tuple([BigInt(k + numberOr(args[1], 0)), item]))),
    { keywords: "iterable start" },
  ),
  builtin("", "builtins:reversed", ({ args }) => new List(itemsOf(args[0]).toReversed())),
  builtin(
    "",
    "builtins:sorted",
    ({ args }) => new List(itemsOf(args[0]).toSorted((a, b) => numberOf(a) - numberOf(b))),
  ),
  builtin(
    "",
    "builtins:map",
    ({ args }) =>
      new List(
        itemsOf(args[1]).map((item) => firstOf(callableOf(args[0]).call(plainCall(item)), true)),
      ),
  ),
  builtin("", "builtins:sum", ({ args }) =>
    itemsOf(args[0]).reduce((sum, item) => binary("+", sum, item, true), args.at(1) ?? 0n),
  ),
  builtin("", "builtins:max builtins:min", ({ args, name }) =>
    valuesGiven(args).reduce((best, item) =>
      truthOf(binary(name === "max" ? ">" : "<", item, best, true)) ? item : best,
    ),
  ),
  builtin("", "builtins:all builtins:any", ({ args, name }) =>
    itemsOf(args[0])[name === "all" ? "every" : "some"](truthOf),
  ),
  builtin("", "builtins:isinstance", ({ args }) => isInstance(args[0], args[1])),
  builtin("", "builtins:super", superOf),
  builtin("", "builtins:object", () => new Struct()),
  builtin("", "SimpleNamespace", ({ named }) => new Struct(new Map(named)), ANY),
  builtin(
    "",
    "dataclasses:field",
    ({ named }) => {
      const make = named.get("default_factory");
      return make === undefined
        ? (named.get("default") ?? null)
        : new Factory("the default", callableOf(make).call);
    },
    ANY,
  ),
  builtin(
    "",
    "partial",
    ({ args: [f, ...first], named }) =>
      new Callable("partial", (given) =>
        callableOf(f).call({
          ...given,
          args: [...first, ...given.args],
          named: new Map([...named, ...given.named]),
        }),
      ),
    ANY,
  ),
  builtin("", "copy deepcopy method:copy", ({ args, name }) =>
    copied(args[0], name === "deepcopy"),
  ),
  builtin("", "method:tolist", ({ args }) => asLists(args[0])),
  builtin("", "method:item", ({ args }) => {
    const array = arrayOf(args[0]);
    return lifted(
      array,
      args.length > 2
        ? array.at(numberOf(args[1]), numberOf(args[2]))
        : array.transposed().get(numberOr(args[1], 0)),
    );
  }),
  builtin(
    "",
    "method:fill",
    ({ args, machine }) => (
      fill(arrayOf(args[0]), args[1]),
      machine.noteWrite(arrayOf(args[0]).storage),
      null
    ),
  ),
  builtin(
    "",
    "method:append",
    changing((list, [item]) => void list.push(item)),
    ANY,
  ),
  builtin(
    "",
    "method:extend",
    changing(
      (list, [items]) => (
        reserve(list.length),
        void [...itemsOf(items)].forEach((item) => list.push(item))
      ),
    ),
  ),
  builtin(
    "",
    "method:insert",
    changing((list, [place, item]) => void list.splice(numberOf(place), 0, item)),
  ),
  builtin(
    "",
    "method:pop",
    changing((list, [place]) => list.splice(numberOr(place, -1), 1)[0]),
  ),
  builtin(
    "",
    "method:items",
    ({ args }) => new List(pairsOf(args[0]).map((pair) => tuple([...pair]))),
  ),
  builtin(
    "",
    "method:keys method:values",
    ({ args, name }) => new List(pairsOf(args[0]).map((pair) => pair[Number(name === "values")])),
  ),
  builtin(
    "",
    "method:get",
    ({ args: [dict, key, fallback = null] }) =>
      (pairsOf(dict).find(([own]) => keyOf(own) === keyOf(key)) ?? [key, fallback])[1],
  ),
  builtin(
    "",
    "method:update",
    ({ args: [dict, other], named, machine }) => {
      for (const [key, pair] of dictOf([...(other === undefined ? [] : pairsOf(other)), ...named])
        .pairs) {
        (dict as Dict).pairs.set(key, pair);
      }
      machine.noteWrite(dict as Dict);
      return null;
    },
    { options: "*" },
  ),
  builtin("lower upper", "method:lower method:upper", ({ args, name }) =>
    textOf(args[0])[name === "lower" ? "toLowerCase" : "toUpperCase"](),
  ),
  builtin("struct", "", struct, ANY),
  builtin(
    "isfield",
    "builtins:hasattr",
    ({ args }) => args[0] instanceof Struct && args[0].find(textOf(args[1])) !== undefined,
  ),
  builtin("fieldnames", "", ({ args }) =>
    cellOf(args[0] instanceof Struct ? [...args[0].fields.keys()] : []).transposed(),
  ),
  builtin(
    "deal",
    "",
    ({ args, outputs }) => (args.length === 1 ? listOf(outputs, () => args[0]) : args),
    ANY,
  ),
  builtin("num2cell", "", ({ args }) => boxed(args[0]).map((item) => item, "cell")),
  builtin("cell2mat", "", ({ args }) => {
    const cells = boxed(args[0]);
    return concatenated(
      listOf(cells.shape[0], (i) => concatenated(cells.along(0, [i]).items, 1)),
      0,
    );
  }),
  builtin("arrayfun cellfun", "", mapped),
  builtin("feval", "", (call) =>
    callableOf(call.args[0]).call({ ...call, args: call.args.slice(1) }),
  ),
  builtin("strcat", "", ({ args }) => concatenated(args.map(textOf), 1)),
  builtin("strcmp", "", ({ args }) => typeof args[0] === "string" && args[0] === args[1]),
  builtin(
    "strcmpi",
    "",
    ({ args }) => textOf(args[0]).toLowerCase() === textOf(args[1]).toLowerCase(),
  ),
  builtin("ischar", "", ({ args }) => typeof args[0] === "string"),
  builtin("isstruct", "", ({ args }) => args[0] instanceof Struct),
  builtin(
    "isnumeric",
    "",
    ({ args: [value] }) => !(value instanceof System) && (isScalar(value) || holdsNumbers(value)),
  ),
];
