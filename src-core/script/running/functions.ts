/** The script's own functions and classes. */
import { InputError } from "../../base/errors.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import { cellOf } from "../matlab/indexing.ts";
import { nodesIn, type Definition, type Of, type Statement } from "../tree.ts";
import { callableOf, dictOf, itemsOf } from "../values/coercion.ts";
import {
  Callable,
  Struct,
  System,
  Unknown,
  tuple,
  type Arguments,
  type Value,
} from "../values/value.ts";
import { Raised, Scope, type Machine } from "./machine.ts";

/** Unwinds a recursion at once, to the call that began it. */
class TooDeep extends Error {
  readonly definition: Definition;

  constructor(definition: Definition) {
    super();
    this.definition = definition;
  }
}

/** The default of a dataclass's field that is made anew for each object. */
export class Factory extends Callable {}

export const plainCall = (...args: Value[]): Arguments => ({ args, named: new Map(), outputs: 1 });

export function firstOf(results: Value | Value[], isPython: boolean): Value {
  if (!Array.isArray(results)) return results;
  if (isPython) return tuple(results);
  if (results.length === 0) throw new InputError("it gives no value");
  return results[0];
}

export const holdsPlant = (variables: ReadonlyMap<string, Value>): boolean =>
  variables.has("A") || [...variables.values()].some((value) => value instanceof System);

function bind(
  { formals, name }: Definition,
  given: Arguments,
  defaults: (Value | undefined)[],
  local: Scope,
  isPython: boolean,
): string[] {
  const [args, named] = [[...given.args], new Map(given.named)];
  const unbound = formals.flatMap((formal, k) => {
    let value: Value | undefined;
    if (formal.spread === "*") value = (isPython ? tuple : cellOf)(args.splice(0));
    else if (formal.spread) value = dictOf(named);
    else {
      value =
        args.length > 0
          ? args.shift()
          : named.has(formal.name)
            ? named.get(formal.name)
            : defaults[k];
    }
    named.delete(formal.name);
    if (value === undefined) return formal.name;
    local.variables.set(formal.name, value);
    return [];
  });
  if (args.length > 0) throw new InputError(`${name} is given too many arguments`);
  return unbound;
}

function outputsOf(
  machine: Machine,
  { outputs = [], name }: Definition,
  local: Scope,
  line: number,
): Value[] {
  return outputs.slice(0, Math.max(1, local.frame?.outputs ?? 1)).flatMap((output) => {
    const value =
      local.doubt ??
      local.find(output) ??
      machine.unknown(`${name} does not set ${output}`, local, line, true);
    return output === "varargout" && !local.doubt ? itemsOf(value) : [value];
  });
}

function runBody(
  machine: Machine,
  definition: Definition,
  local: Scope,
  line: number,
): Value | Value[] {
  const { body } = definition;
  if (!Array.isArray(body)) return machine.evaluate(body, local);
  const jump = machine.execute(body, local);
  if (!machine.isPython) return outputsOf(machine, definition, local, line);
  return local.doubt ?? (jump?.kind === "return" ? jump.value : null);
}

/** What an anonymous function of MATLAB sees: the variables as they were when it was made. */
function captured(machine: Machine, { body }: Definition, scope: Scope): Scope {
  const frozen = new Scope(scope.file);
  for (const node of nodesIn(body)) {
    if (node.type === "name" && scope.find(node.name) !== undefined) {
      frozen.variables.set(node.name, machine.evaluate(node, scope));
    }
  }
  return frozen;
}

/** @param owner The class that it is a method of. */
export function functionFrom(
  machine: Machine,
  definition: Definition,
  scope: Scope,
  line: number,
  owner?: Struct,
): Callable {
  const { name, formals, outputs = [], body, decorators = [] } = definition;
  const { isPython, stack } = machine;
  const defaults = formals.map(({ fallback }) => fallback && machine.evaluate(fallback, scope));
  const isNested = !isPython && Array.isArray(body) && scope.frame !== undefined;
  const ofMatlab = Array.isArray(body) ? undefined : captured(machine, definition, scope);
  const parent = isPython ? (owner ? scope.parent : scope) : ofMatlab;
  const { file } = scope;
  const callable = new Callable(name, (given) => {
    const running = stack.flatMap((frame) => frame.definition ?? []);
    if (running.length >= SCRIPT_LIMITS.callDepth) {
      throw new TooDeep(running.find((other, k) => running.includes(other, k + 1)) ?? running[0]);
    }
    const local = new Scope(file, parent);
    local.frame = { definition, given: given.args.length, outputs: given.outputs, owner };
    const unbound = bind(definition, given, defaults, local, isPython);
    for (const formal of unbound) {
      local.variables.set(
        formal,
        machine.unknown(
          `${formal} is an argument of ${name}, and nothing gives it a value`,
          local,
          line,
          true,
        ),
      );
    }
    for (const variable of isNested ? scope.variables.keys() : []) {
      if (!local.variables.has(variable) && !outputs.includes(variable)) {
        local.shared.set(variable, scope);
      }
    }
    const isFirst = !running.includes(definition);
    stack.push({ definition, line });
    try {
      return runBody(machine, definition, local, line);
    } catch (error) {
      if (!(error instanceof TooDeep && error.definition === definition && isFirst)) throw error;
      return machine.unknown(
        `${name} calls itself more than ${SCRIPT_LIMITS.callDepth} levels deep`,
        local,
        line,
      );
    } finally {
      stack.pop();
      const isOwn = file.path === undefined && !formals.some((formal) => formal.name === "A");
      if (isOwn && holdsPlant(local.variables)) machine.plantScope ??= local;
    }
  });
  const has = (decorator: string): boolean => decorators.some((text) => text.includes(decorator));
  if (owner && !has("staticmethod")) {
    callable.binds = has("property") ? "property" : has("classmethod") ? "class" : "object";
  }
  callable.needsNothing = formals
    .slice(owner ? 1 : 0)
    .every(({ fallback, spread }) => fallback ?? spread);
  return callable;
}

/** A field as it is read from an object: a method has the object as its first argument. */
export function boundTo(object: Struct, field: Value): Value {
  if (!(field instanceof Callable) || !field.binds || (object.isClass && field.binds !== "class")) {
    return field;
  }
  if (field.binds === "property") return firstOf(field.call(plainCall(object)), true);
  const first = field.binds === "class" && !object.isClass ? object.parents[0] : object;
  return new Callable(field.name, (given) =>
    field.call({ ...given, args: [first, ...given.args] }),
  );
}

export function classFrom(
  machine: Machine,
  statement: Of<Statement, "class">,
  scope: Scope,
): Struct {
  const local = new Scope(scope.file, scope);
  const type = Object.assign(new Struct(local.variables), { isClass: true });
  type.parents = statement.bases
    .map((base) => machine.evaluate(base, scope))
    .filter((base) => base instanceof Struct);
  const declared = new Set(type.parents.flatMap((parent) => parent.declared ?? []));
  for (const part of statement.body) {
    if (part.type === "function") {
      // A property's setter has the name of its getter.
      if (part.definition.decorators?.some((text) => text.includes(".setter"))) continue;
      local.variables.set(
        part.definition.name,
        functionFrom(machine, part.definition, local, part.line, type),
      );
    } else machine.execute([part], local);
    const target = part.type === "assign" ? part.targets[0] : part;
    if (target.type === "declare" || target.type === "name") declared.add(target.name);
  }
  if (statement.isDataclass) type.declared = [...declared];
  return type;
}

export function instanceOf(type: Struct, given: Arguments): Struct {
  const object = Object.assign(new Struct(), { parents: [type] });
  type.declared?.forEach((name, k) => {
    const value =
      k < given.args.length
        ? given.args[k]
        : given.named.has(name)
          ? given.named.get(name)
          : type.find(name);
    if (value !== undefined) {
      object.fields.set(
        name,
        value instanceof Factory ? firstOf(value.call(plainCall()), true) : value,
      );
    }
  });
  const start = type.find(type.declared ? "__post_init__" : "__init__");
  if (start !== undefined) {
    callableOf(boundTo(object, start)).call(type.declared ? plainCall() : given);
  }
  return object;
}

/** Calls what the script has not called itself. An error that it raises ends only that call. */
export function tryCalling(callee: Callable | Struct): Value | Value[] | undefined {
  try {
    return callee instanceof Struct
      ? instanceOf(callee, plainCall())
      : callee.call({ ...plainCall(), outputs: Infinity });
  } catch (error) {
    if ([Raised, Unknown, InputError, RangeError].some((kind) => error instanceof kind)) {
      return undefined;
    }
    throw error;
  }
}
