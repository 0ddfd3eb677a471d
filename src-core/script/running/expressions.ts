/** The value of an expression. */
import { InputError } from "../../base/errors.ts";
import { complex } from "../../linalg/complex.ts";
import { spend } from "../limits.ts";
import {
  boxed,
  cellOf,
  concatenated,
  extentsFor,
  indexed,
  rangeOf,
  shapeOf,
} from "../matlab/indexing.ts";
import { subscripted } from "../python/indexing.ts";
import type { Argument, Clause, Expression, Of } from "../tree.ts";
import {
  arrayOf,
  callableOf,
  dictOf,
  holdsNumbers,
  itemsOf,
  needs,
  numberOf,
  settled,
  textOf,
  truthOf,
} from "../values/coercion.ts";
import { Formula } from "../values/entries.ts";
import { symbolsIn } from "../values/formulas.ts";
import { binary, unary } from "../values/operators.ts";
import {
  Callable,
  Dict,
  Library,
  List,
  Slice,
  Struct,
  isArray,
  known,
  tuple,
  type Arguments,
  type Value,
} from "../values/value.ts";
import { boundTo, firstOf, functionFrom, instanceOf, plainCall } from "./functions.ts";
import { Scope, type Machine } from "./machine.ts";
import { memberOf } from "./members.ts";
import { meaningOf } from "./names.ts";

/** The indices of MATLAB's brackets, in which `end` is the size of the value. */
export function indicesFor(
  machine: Machine,
  value: Value,
  nodes: readonly Expression[],
  scope: Scope,
): Value[] {
  return nodes.flatMap((node, axis) => {
    machine.ends.push(() => extentsFor(shapeOf(value), nodes.length)[axis]);
    try {
      return listFrom(machine, [node], scope);
    } finally {
      machine.ends.pop();
    }
  });
}

/** The values of a list of expressions, in which `c{:}` and `*items` stand for several. */
function listFrom(machine: Machine, nodes: readonly Expression[], scope: Scope): Value[] {
  if (nodes.every((node) => node.type === "literal")) return nodes.map(({ value }) => value);
  return nodes.flatMap((node) => {
    if (node.type === "starred") return itemsOf(machine.evaluate(node.operand, scope));
    return !machine.isPython && node.type === "index"
      ? resultsOf(machine, node, scope, 1)
      : [machine.evaluate(node, scope)];
  });
}

function argumentsFrom(
  machine: Machine,
  nodes: readonly Argument[],
  scope: Scope,
  outputs: number,
): Arguments {
  const [args, named, written] = [
    [] as Value[],
    new Map<string, Value>(),
    new Map<number | string, string>(),
  ];
  for (const { value: node, name, spread, text } of nodes) {
    written.set(name ?? args.length, text);
    if (!name && !spread) args.push(...listFrom(machine, [node], scope));
    else {
      const value = machine.evaluate(node, scope);
      if (name) named.set(name, value);
      else if (spread === "*") args.push(...itemsOf(value));
      else for (const key of itemsOf(value)) named.set(textOf(key), subscripted(value, key));
    }
  }
  return { args, named, outputs, written };
}

/** A discrete Riccati solver that a script writes out as a loop is known by its name. */
function withOwnSolver(
  machine: Machine,
  callee: Callable,
  given: Arguments,
  scope: Scope,
  line: number,
): Value | Value[] {
  const before = machine.callCount;
  const results = callee.call(given);
  if (
    machine.callCount > before ||
    given.args.length !== 4 ||
    !/^_?(solve_?|my_?)?(dlqr|dare)$/i.test(callee.name)
  ) {
    return results;
  }
  const earlier = new Set(machine.calls.keys());
  try {
    callableOf(machine.builtin("dlqr", scope, line, machine.isPython ? "control" : undefined)).call(
      given,
    );
  } catch (error) {
    machine.fromError(error, scope, line);
  }
  for (const [, { call }] of [...machine.calls].filter(([key]) => !earlier.has(key))) {
    call.text = call.text.replace("dlqr", callee.name);
    call.warnings.push(
      `${callee.name} is the script's own function. By its name it is taken to solve the discrete Riccati equation, and its gain may be less exact.`,
    );
  }
  return results;
}

function called(
  machine: Machine,
  { target, args, line }: Of<Expression, "call">,
  scope: Scope,
  outputs: number,
): Value | Value[] {
  const callee =
    target.type === "name"
      ? meaningOf(machine, target.name, scope, line)
      : machine.evaluate(target, scope);
  if (!machine.isPython && !(callee instanceof Callable)) {
    // x(t) is the function x itself.
    const time =
      args.length === 1 && args[0].value.type === "name"
        ? scope.find(args[0].value.name)
        : undefined;
    if (
      time instanceof Formula &&
      holdsNumbers(boxed(callee)) &&
      symbolsIn(arrayOf(callee).items).some((name) => name.includes(`(${time.name})`))
    ) {
      return callee;
    }
    return indexed(
      known(callee),
      indicesFor(
        machine,
        callee,
        args.map(({ value }) => value),
        scope,
      ),
    );
  }
  const given = argumentsFrom(machine, args, scope, outputs);
  if (callee instanceof Library) {
    return machine.unknown(
      `${callee.path} is not a function that Gainsmith evaluates`,
      scope,
      line,
      true,
    );
  }
  machine.stack.push({ line });
  try {
    if (!(callee instanceof Struct)) {
      return withOwnSolver(machine, callableOf(callee), given, scope, line);
    }
    return callee.isClass
      ? instanceOf(callee, given)
      : callableOf(boundTo(callee, callee.find("__call__") ?? callee)).call(given);
  } finally {
    machine.stack.pop();
  }
}

function comprehended(
  machine: Machine,
  { key, element, clauses }: Of<Expression, "comprehension">,
  scope: Scope,
): Value {
  const local = new Scope(scope.file, scope);
  const pairs: [Value, Value][] = [];
  const visit = ([clause, ...rest]: (Clause | undefined)[]): void => {
    if (!clause) {
      pairs.push([key ? machine.evaluate(key, local) : null, machine.evaluate(element, local)]);
    } else if ("test" in clause) {
      if (truthOf(machine.evaluate(clause.test, local))) visit(rest);
    } else {
      for (const item of itemsOf(machine.evaluate(clause.over, local))) {
        machine.assign(clause.target, item, local);
        visit(rest);
      }
    }
  };
  visit(clauses);
  return key ? dictOf(pairs) : new List(pairs.map(([, value]) => value));
}

/** So that a regulator's equation for Aᵀ and Cᵀ is known as a filter's. */
function markTransposed(machine: Machine, value: Value, operand: Expression): Value {
  if (isArray(value) && operand.type !== "matrix") machine.transposes.add(value);
  return value;
}

function computed(
  machine: Machine,
  node: Expression,
  scope: Scope,
  outputs: number,
): Value | Value[] {
  const { isPython } = machine;
  const valueOf = (part: Expression): Value => machine.evaluate(part, scope);
  const bound = (part?: Expression): number | undefined => {
    const value = part ? valueOf(part) : null;
    return value === null ? undefined : numberOf(value);
  };
  switch (node.type) {
    case "literal":
      return node.value;
    case "imaginary":
      return node.value === 0 ? 0 : complex(0, node.value);
    case "name": {
      const value = meaningOf(machine, node.name, scope, node.line);
      if (isArray(value)) machine.owned.delete(value);
      const isCall = !isPython && value instanceof Callable && scope.find(node.name) === undefined;
      return isCall ? value.call({ ...plainCall(), outputs }) : value;
    }
    case "unary": {
      const value = unary(node.operator, valueOf(node.operand), isPython);
      return node.operator.endsWith("'") ? markTransposed(machine, value, node.operand) : value;
    }
    case "binary":
      return binary(node.operator, valueOf(node.left), valueOf(node.right), isPython);
    case "logical": {
      const left = valueOf(node.left);
      const result = truthOf(left) === (node.operator === "or") ? left : valueOf(node.right);
      return isPython ? result : truthOf(result);
    }
    case "conditional":
      return valueOf(truthOf(valueOf(node.test)) ? node.yes : node.no);
    case "range":
      return settled(
        rangeOf(bound(node.start) ?? 0, bound(node.step) ?? 1, bound(node.stop) ?? 0),
        false,
      );
    case "slice":
      return new Slice([bound(node.start), bound(node.stop), bound(node.step)]);
    case "end": {
      const extent = machine.ends.at(-1);
      if (!extent) throw new InputError("end stands outside an index");
      return extent();
    }
    case "matrix":
      return settled(
        concatenated(
          node.rows.map((row) => concatenated(listFrom(machine, row, scope), 1)),
          0,
        ),
        false,
      );
    case "cell":
      return node.rows.length === 0
        ? cellOf([])
        : concatenated(
            node.rows.map((row) => cellOf(listFrom(machine, row, scope))),
            0,
          );
    case "list":
    case "tuple":
      return new List(listFrom(machine, node.items, scope), node.type === "tuple");
    case "dict":
      return dictOf(
        node.entries.flatMap(([key, entry]): [Value, Value][] => {
          const value = valueOf(entry);
          if (key) return [[valueOf(key), value]];
          if (!(known(value) instanceof Dict)) throw needs("a dict", value);
          return [...(value as Dict).pairs.values()];
        }),
      );
    case "comprehension":
      return comprehended(machine, node, scope);
    case "call":
      return called(machine, node, scope, outputs);
    case "index": {
      const owner = known(valueOf(node.target));
      if (owner instanceof Callable && /^[rc]_$/.test(owner.name)) {
        return owner.call(plainCall(valueOf(node.args[0])));
      }
      if (isPython) return subscripted(owner, valueOf(node.args[0]));
      if (!isArray(owner) || owner.kind !== "cell") throw needs("a cell array", owner);
      return itemsOf(indexed(owner, indicesFor(machine, owner, node.args, scope)));
    }
    case "member": {
      const name = typeof node.name === "string" ? node.name : textOf(valueOf(node.name));
      const value = memberOf(machine, valueOf(node.target), name, scope, node.line);
      return name === "T" && node.target.type !== "call"
        ? markTransposed(machine, value, node.target)
        : value;
    }
    case "lambda":
      return functionFrom(machine, node.definition, scope, node.line);
    case "handle":
      return meaningOf(machine, node.name, scope, node.line);
    case "starred":
      return tuple(itemsOf(valueOf(node.operand)));
    case "unreadable":
      throw new InputError(node.reason);
  }
}

/** The results of an expression of which MATLAB asks for that many. One Unknown stands for all. */
export function resultsOf(
  machine: Machine,
  node: Expression,
  scope: Scope,
  outputs: number,
): Value[] {
  try {
    spend(1);
    const results = computed(machine, node, scope, outputs);
    return Array.isArray(results) && !machine.isPython ? results : [firstOf(results, true)];
  } catch (error) {
    return [machine.fromError(error, scope, node.line)];
  }
}

export function evaluate(machine: Machine, node: Expression, scope: Scope): Value {
  if (node.type === "literal") return node.value;
  const results = resultsOf(machine, node, scope, 1);
  return results.length > 0 ? results[0] : machine.unknown("it gives no value", scope, node.line);
}
