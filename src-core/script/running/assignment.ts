/** Setting a variable or a part of one: MATLAB makes a changed copy, and Python changes it in place. */
import { InputError } from "../../base/errors.ts";
import { cellOf, indexed, withIndexed } from "../matlab/indexing.ts";
import { setSubscript } from "../python/indexing.ts";
import type { Expression, Of } from "../tree.ts";
import { emptyArray, isEmpty, itemsOf, needs, textOf } from "../values/coercion.ts";
import {
  Dict,
  Library,
  List,
  Struct,
  System,
  Unknown,
  isArray,
  known,
  type Value,
} from "../values/value.ts";
import { indicesFor } from "./expressions.ts";
import type { Machine, Scope } from "./machine.ts";
import { memberOf, withProperty } from "./members.ts";
import { spoilInside, spoilTarget } from "./trials.ts";

type Step = Of<Expression, "call" | "index" | "member">;

/** The old value, with the part that these steps lead to replaced. */
function updated(
  machine: Machine,
  old: Value,
  [step, ...rest]: Step[],
  value: Value,
  scope: Scope,
): Value {
  known(old);
  const inner = (part: () => Value | undefined): Value =>
    rest.length > 0 ? updated(machine, part() ?? emptyArray(), rest, value, scope) : value;
  if (step.type === "member") {
    const name =
      typeof step.name === "string" ? step.name : textOf(machine.evaluate(step.name, scope));
    if (old instanceof System) {
      return withProperty(
        machine,
        old,
        name,
        inner(() => memberOf(machine, old, name, scope, step.line)),
        scope,
        step.line,
      );
    }
    if (!(old instanceof Struct) && !isEmpty(old)) throw needs("a struct", old);
    const fields = new Map(old instanceof Struct ? old.fields : []);
    let field: Value;
    try {
      field = inner(() => fields.get(name));
    } catch (error) {
      field = machine.fromError(error, scope, step.line);
    }
    return new Struct(fields.set(name, field));
  }
  const indices = indicesFor(
    machine,
    old,
    step.type === "call" ? step.args.map((arg) => arg.value) : step.args,
    scope,
  );
  const part = inner(() => {
    try {
      return step.type === "call" ? indexed(old, indices) : itemsOf(indexed(old, indices))[0];
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
  return withIndexed(
    old,
    indices,
    step.type === "call" ? known(part) : cellOf([part]),
    isArray(old) && machine.owned.has(old),
  );
}

function assignInMatlab(machine: Machine, target: Step, value: Value, scope: Scope): void {
  const steps: Step[] = [];
  let root: Expression = target;
  for (; "target" in root; root = root.target) steps.unshift(root);
  if (root.type !== "name") throw new InputError("nothing can be assigned to that");
  const changed = updated(machine, scope.find(root.name) ?? emptyArray(), steps, value, scope);
  if (isArray(changed) && changed.items === changed.storage.items && steps.length === 1) {
    machine.owned.add(changed);
  }
  machine.store(scope.holderOf(root.name), root.name, changed);
}

export function noteTruncation(machine: Machine, line: number): void {
  machine.notes.add(
    `Line ${line} puts a fraction into an array of integers, which cuts it off as NumPy does.`,
  );
}

function assignInPython(machine: Machine, target: Step, value: Value, scope: Scope): void {
  const owner = machine.evaluate(target.target, scope);
  if (owner instanceof Unknown || owner instanceof Library) return;
  if (target.type === "member" && typeof target.name === "string") {
    if (owner instanceof Struct) machine.store(owner.fields, target.name, value);
    else {
      assign(
        machine,
        target.target,
        withProperty(machine, owner, target.name, value, scope, target.line),
        scope,
      );
    }
    return;
  }
  try {
    if (target.type !== "index") throw new InputError("nothing can be assigned to that");
    if (setSubscript(owner, machine.evaluate(target.args[0], scope), value)) {
      noteTruncation(machine, target.line);
    }
    machine.noteWrite(isArray(owner) ? owner.storage : (owner as List | Dict));
  } catch (error) {
    spoilInside(machine, owner, machine.fromError(error, scope, target.line));
  }
}

function unpack(
  machine: Machine,
  targets: readonly Expression[],
  value: Value,
  scope: Scope,
): void {
  const items: Value[] = [...itemsOf(value)];
  const starred = targets.findIndex(({ type }) => type === "starred");
  if (starred >= 0) {
    items.splice(starred, 0, new List(items.splice(starred, items.length - targets.length + 1)));
  }
  if (machine.isPython && items.length !== targets.length) {
    throw new InputError(`${items.length} values are unpacked into ${targets.length} names`);
  }
  targets.forEach((target, k) => {
    const missing = (): Value =>
      items[0] instanceof Unknown
        ? items[0]
        : machine.unknown(
            `result ${k + 1} of that call is not evaluated`,
            scope,
            target.line,
            true,
          );
    assign(
      machine,
      target.type === "starred" ? target.operand : target,
      k < items.length ? items[k] : missing(),
      scope,
    );
  });
}

export function assign(machine: Machine, target: Expression, value: Value, scope: Scope): void {
  try {
    if (target.type === "name") {
      if (target.name !== "~") machine.store(scope.holderOf(target.name), target.name, value);
    } else if (target.type === "tuple" || target.type === "list") {
      unpack(machine, target.items, value, scope);
    } else if ("target" in target) {
      (machine.isPython ? assignInPython : assignInMatlab)(machine, target, value, scope);
    } else throw new InputError("nothing can be assigned to that");
  } catch (error) {
    spoilTarget(machine, target, machine.fromError(error, scope, target.line), scope);
  }
}
