/** What follows a point: fields, attributes and methods. */
import { InputError } from "../../base/errors.ts";
import { describe } from "../values/coercion.ts";
import { Callable, Library, Struct, known, type Value } from "../values/value.ts";
import { boundTo, firstOf, plainCall } from "./functions.ts";
import type { Machine, Scope } from "./machine.ts";

/** The library holds attributes and methods as functions of their object, in modules of these names. */
export const [ATTRIBUTES, SETTERS, METHODS] = ["attribute", "setter", "method"];

export function memberOf(
  machine: Machine,
  owner: Value,
  name: string,
  scope: Scope,
  line: number,
): Value {
  known(owner);
  if (owner instanceof Library) {
    const found = machine.builtin(name, scope, line, owner.path);
    return found === undefined ? new Library(`${owner.path}.${name}`) : found;
  }
  if (owner instanceof Struct) {
    const field = owner.find(name);
    if (field === undefined) {
      throw scope.outermost.missing ?? new InputError(`there is no field ${name}`);
    }
    return (machine.isPython && !owner.fields.has(name)) || owner.isClass
      ? boundTo(owner, field)
      : field;
  }
  const attribute = machine.builtin(
    machine.isPython ? name : name.toLowerCase(),
    scope,
    line,
    ATTRIBUTES,
  );
  if (attribute instanceof Callable) return firstOf(attribute.call(plainCall(owner)), true);
  const method = machine.isPython && machine.builtin(name, scope, line, METHODS);
  if (method instanceof Callable) {
    return new Callable(name, (given) => method.call({ ...given, args: [owner, ...given.args] }));
  }
  throw new InputError(`.${name} of ${describe(owner)} is not evaluated`);
}

/** A system with one of its properties set. */
export function withProperty(
  machine: Machine,
  owner: Value,
  name: string,
  value: Value,
  scope: Scope,
  line: number,
): Value {
  const setter = machine.builtin("set", scope, line, SETTERS);
  if (!(setter instanceof Callable)) throw new InputError(`.${name} cannot be set`);
  return firstOf(setter.call(plainCall(owner, name, value)), false);
}
