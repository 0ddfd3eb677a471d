/** MATLAB's symbolic functions and SymPy's, as far as they serve to linearize a model. */
import { InputError } from "../../base/errors.ts";
import { boxed } from "../matlab/indexing.ts";
import { firstOf } from "../running/functions.ts";
import type { Scope } from "../running/machine.ts";
import {
  arrayOf,
  callableOf,
  dictOf,
  gridOf,
  hasSymbols,
  holdsNumbers,
  isEmpty,
  isScalar,
  itemsOf,
  matrixOf,
  numberOf,
  settled,
  textOf,
  type Numbers,
} from "../values/coercion.ts";
import { Formula, minus, over, type Entry } from "../values/entries.ts";
import {
  derivativeBy,
  jacobian,
  solveLinear,
  substitution,
  symbolName,
  symbolsIn,
} from "../values/formulas.ts";
import { NdArray, indicesTo, joined } from "../values/nd-array.ts";
import { zipped } from "../values/operators.ts";
import {
  Callable,
  Dict,
  List,
  Struct,
  isArray,
  known,
  tuple,
  type Value,
} from "../values/value.ts";
import { blockDiagonalOf } from "./arrays.ts";
import { builtin, numberOr, pairsFrom, type Builtin, type Run } from "./builtin.ts";

const ASSUMPTION = /^(real|positive|integer|rational|clear)$/;
const ASSUMED = { options: "real positive nonnegative nonzero constant" };

/** The entries of an array, or of all the parts of a cell array or a list. */
function entriesIn(value: Value | undefined): Entry[] {
  const isNested = value instanceof List || (isArray(value) && value.kind === "cell");
  return isNested ? itemsOf(value).flatMap(entriesIn) : [...arrayOf(value).items];
}

function substituted(value: Value, values: ReadonlyMap<string, Entry>): Value {
  const change = substitution(values);
  if (value instanceof List) {
    return new List(
      value.items.map((item) => substituted(item, values)),
      value.isTuple,
    );
  }
  return arrayOf(value).map((entry) => change(entry), "float");
}

function paired(symbols: Entry[], entries: Entry[]): Map<string, Entry> {
  if (symbols.length !== entries.length) {
    throw new InputError(`${symbols.length} symbols get ${entries.length} values`);
  }
  return new Map(symbols.map((symbol, k) => [symbolName(symbol), entries[k]]));
}

/** With each symbol replaced by the variable of its name. */
export function withVariables(value: Value, scope: Scope): Value {
  const values = symbolsIn(arrayOf(value).items).flatMap((name): [string, Entry][] => {
    const variable = scope.find(name);
    return variable !== undefined && isScalar(known(variable))
      ? [[name, arrayOf(variable).get(0)]]
      : [];
  });
  return substituted(value, new Map(values));
}

const subs: Run = ({ args: [value, old, replacement], scope, isPython }) => {
  if (old === undefined) return withVariables(value, scope);
  if (replacement !== undefined) {
    const symbols = typeof old === "string" ? [new Formula(old)] : entriesIn(old);
    const entries = entriesIn(replacement);
    return substituted(
      value,
      paired(symbols, entries.length === 1 && !isPython ? symbols.map(() => entries[0]) : entries),
    );
  }
  const pairs =
    old instanceof Dict
      ? [...old.pairs.values()]
      : old instanceof Struct
        ? [...old.fields]
        : itemsOf(old).map(itemsOf);
  // SymPy replaces one after another.
  return pairs.reduce<Value>(
    (result, [symbol, entry]) =>
      substituted(
        result,
        new Map([[typeof symbol === "string" ? symbol : symbolName(symbol), entriesIn(entry)[0]]]),
      ),
    value,
  );
};

const diff: Run = ({ args: [value, ...by], isPython, module }) => {
  const array = arrayOf(value);
  if (
    isPython
      ? module.startsWith("numpy")
      : !hasSymbols(array) && !by.some((part) => part instanceof Formula)
  ) {
    if (by.length > 0) throw new InputError("only first differences are evaluated");
    const axis = isPython ? array.rank - 1 : Number(array.shape[0] === 1);
    const earlier = indicesTo(array.shape[axis] - 1);
    return zipped(
      array.along(
        axis,
        earlier.map((k) => k + 1),
      ),
      array.along(axis, earlier),
      isPython,
      minus,
    );
  }
  const free = [
    ...new Set(symbolsIn(array.items).map((name) => /\((\w+)\)/.exec(name)?.[1] ?? name)),
  ];
  if (!(by[0] instanceof Formula) && free.length > 1) {
    throw new InputError("diff does not say by which symbol");
  }
  const parts = by[0] instanceof Formula ? by : [new Formula(free.at(0) ?? "x"), ...by];
  const symbols = parts.flatMap((part, k) =>
    part instanceof Formula
      ? part
      : indicesTo(Math.min(20, numberOf(part) - 1)).map(() => parts[k - 1]),
  );
  return symbols
    .map((symbol) => derivativeBy(symbolName(symbol)))
    .reduce<Numbers>(
      (result, derivative) => result.map((entry) => derivative(entry), "float"),
      array,
    );
};

const syms: Run = ({ args, machine, scope }) => {
  for (const word of args.map(textOf).filter((text) => !ASSUMPTION.test(text))) {
    const [, name, variable] = /^(\w+)(?:\((\w+)\))?$/.exec(word) ?? [];
    if (!name) throw new InputError(`the symbol ${word} is not evaluated`);
    if (variable) machine.store(scope.holderOf(variable), variable, new Formula(variable));
    machine.store(scope.holderOf(name), name, new Formula(word, [], variable));
  }
  return [];
};

const sym: Run = ({ args: [name, size] }) => {
  if (typeof name !== "string") return name;
  if (!/^[a-z]\w*$/i.test(name)) throw new InputError("a formula in text is not evaluated");
  if (size === undefined || typeof size === "string") {
    return name === "pi" ? Math.PI : new Formula(name);
  }
  const [rows, cols = rows] = entriesIn(size).map(numberOf);
  return NdArray.grid(
    rows,
    cols,
    (i, j) =>
      new Formula(Math.min(rows, cols) === 1 ? `${name}${i + j + 1}` : `${name}${i + 1}_${j + 1}`),
  );
};

const symbols: Run = ({ args, name }) => {
  const names = textOf(args[0])
    .split(/[\s,]+/)
    .filter(Boolean)
    .flatMap((word) => {
      const [, stem, from, to] = /^(.*?)(\d*):(\d{1,3})$/.exec(word) ?? [];
      return to
        ? indicesTo(Number(to))
            .slice(Number(from))
            .map((k) => `${stem}${k}`)
        : word;
    });
  const made = names.map((own) =>
    name === "dynamicsymbols" ? new Formula(`${own}(t)`, [], "t") : new Formula(own),
  );
  return made.length === 1 ? made[0] : tuple(made);
};

const solveFor: Run = ({ args, isPython, outputs, named }) => {
  // MATLAB lists equations and then symbols, in arrays or one by one.
  const all = args.flatMap(entriesIn);
  const unknowns =
    args.length === 1
      ? symbolsIn(all).map((name) => new Formula(name))
      : all.splice(all.length / 2);
  const solution = solveLinear(
    all.filter((equation) => equation !== 0),
    unknowns,
  );
  const pairs = unknowns.map((symbol, k): [Entry, Value] => [symbol, solution[k]]);
  if (isPython) {
    return named.get("dict") === true
      ? new List([dictOf(pairs)])
      : isScalar(args[0])
        ? new List(solution)
        : dictOf(pairs);
  }
  return outputs > 1 || solution.length === 1
    ? solution
    : new Struct(pairs.map(([symbol, entry]) => [symbolName(symbol), entry]));
};

function functionOf(value: Value, formals: Value[], isPython: boolean): Callable {
  return new Callable("the function of symbols", ({ args }) => {
    const result = substituted(value, paired(formals.flatMap(entriesIn), args.flatMap(entriesIn)));
    return settled(isArray(result) ? result.flavoured(undefined) : result, isPython);
  });
}

const matlabFunction: Run = ({ args }) => {
  const given = pairsFrom(args, 1).get("vars");
  return functionOf(
    args[0],
    given ? [given] : symbolsIn(entriesIn(args[0])).map((name) => new Formula(name)),
    false,
  );
};

const sympyMatrix: Run = ({ args }) => {
  if (args.length === 3) {
    return arrayOf(args[2])
      .reshaped([numberOf(args[1]), numberOf(args[0])])
      .transposed()
      .flavoured("sympy");
  }
  const parts = args[0] instanceof List ? args[0].items : [];
  const array =
    parts.length > 0 && parts.every(holdsNumbers) ? joined(parts.map(gridOf), 0) : arrayOf(args[0]);
  return array
    .padded(2, false)
    .map((entry) => entry, "float")
    .flavoured("sympy");
};

const evaluated: Run = ({ args }) => {
  if (!isEmpty(args[0]) && arrayOf(args[0]).rank <= 2) matrixOf(args[0]);
  return arrayOf(args[0]).map((entry) => entry, "float");
};

/** The Jacobian of a function by one of its arguments, as JAX and Autograd make it. */
const differentiated: Run = ({ args: [f, which] }) =>
  new Callable("the Jacobian", (given) => {
    const place = numberOr(which, 0);
    const point = arrayOf(given.args[place]);
    const unknowns = point.map((_, k): Entry => new Formula(`argument ${k}`), "float");
    const values = arrayOf(
      firstOf(
        callableOf(f).call({ ...given, args: given.args.with(place, settled(unknowns, true)) }),
        true,
      ),
    );
    const slopes = jacobian(values.items, unknowns.items).reshaped([
      ...values.shape,
      ...point.shape,
    ]);
    return settled(substituted(slopes, paired([...unknowns.items], [...point.items])), true);
  });

const equationsToMatrix: Run = ({ args }) => {
  const [equations, unknowns] = [entriesIn(args[0]), entriesIn(args[1])];
  const atZero = substitution(
    paired(
      unknowns,
      unknowns.map(() => 0),
    ),
  );
  return [
    jacobian(equations, unknowns),
    NdArray.grid(equations.length, 1, (i) => minus(0, atZero(equations[i]))),
  ];
};

export const SYMBOL_FUNCTIONS: Builtin[] = [
  builtin("", "jacfwd jacrev autograd:jacobian jax:jacobian", differentiated, {
    keywords: "fun argnums|argnum",
  }),
  builtin("equationsToMatrix", "linear_eq_to_matrix", equationsToMatrix),
  builtin("gradient", "", ({ args }) =>
    jacobian([arrayOf(args[0]).get(0)], entriesIn(args[1])).transposed(),
  ),
  builtin("hessian", "", ({ args }) =>
    jacobian(jacobian(entriesIn(args[0]), entriesIn(args[1])).items, entriesIn(args[1])),
  ),
  builtin("syms", "", syms),
  builtin("sym", "", sym),
  builtin("", "symbols Symbol dynamicsymbols", symbols, ASSUMED),
  builtin(
    "",
    "sympy:Function",
    ({ args }) =>
      new Callable(
        "the function",
        ({ args: [variable] }) =>
          new Formula(`${textOf(args[0])}(${symbolName(variable)})`, [], symbolName(variable)),
      ),
    ASSUMED,
  ),
  builtin("", "sympy:Matrix sympy:ImmutableMatrix", sympyMatrix),
  builtin("", "sympy:diag", ({ args }) => blockDiagonalOf(args).flavoured("sympy")),
  builtin("", "sympy:Rational", ({ args }) => over(numberOf(args[0]), numberOf(args.at(1) ?? 1))),
  builtin("", "sympy:Eq", ({ args }) => zipped(args[0], args[1], true, minus)),
  builtin("subs", "method:subs method:xreplace", subs),
  builtin("diff", "diff Derivative method:diff", diff),
  builtin("jacobian", "method:jacobian", ({ args, isPython }) =>
    jacobian(entriesIn(args[0]), entriesIn(args[1])).flavoured(isPython ? "sympy" : undefined),
  ),
  builtin("solve", "sympy:solve", solveFor, { options: "dict" }),
  builtin("matlabFunction", "", matlabFunction),
  builtin("", "lambdify", ({ args }) => functionOf(args[1], [args[0]], true), {
    options: "modules",
  }),
  builtin(
    "simplify expand collect vpa formula",
    "simplify expand trigsimp nsimplify sympify sympy:N method:simplify method:expand method:doit method:evalf",
    ({ args }) => args[0],
  ),
  builtin("double single full sparse", "", (call) => {
    if (call.args.length > 1) {
      throw new InputError(`${call.name} is evaluated with one argument only`);
    }
    return evaluated({ ...call, args: [boxed(call.args[0])] });
  }),
  builtin(
    "",
    "float64 float32 double float_ complex128 matrix2numpy",
    (call) => (evaluated(call) as Numbers).flavoured(undefined),
    { options: "dtype" },
  ),
];
