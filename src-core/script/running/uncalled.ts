import { dottedName, nodesIn, type Expression, type Statement } from "../tree.ts";
import { Callable, Struct, type Value } from "../values/value.ts";
import { boundTo, holdsPlant, tryCalling } from "./functions.ts";
import { Machine, Scope } from "./machine.ts";

/** Functions and classes that a script defines and does not call itself. */
const MOST_TRIED = 30;
const DESIGN_FUNCTION =
  /(^|\.)(d?lq[re]|lqr[dy]|lqi|kalman|i?[cd]are|solve_\w+_are|mixsyn|hinfsyn|h2syn|ncfsyn)$/;

/** The first call of a design function in this code, whether it runs or not. */
export function designCallIn(code: unknown): Expression | undefined {
  for (const node of nodesIn(code)) {
    if (node.type === "call" && DESIGN_FUNCTION.test(dottedName(node.target) ?? "")) return node;
    const inside =
      node.type === "function"
        ? designCallIn(node.definition.body)
        : node.type === "class"
          ? designCallIn(node.body)
          : undefined;
    if (inside) return inside;
  }
  return undefined;
}

/** Runs them until one makes a design call. One whose arguments nobody gives does not count. */
function tryEach(machine: Machine, callees: readonly (Value | undefined)[]): Struct[] {
  const objects: Struct[] = [];
  for (const callee of callees.slice(0, MOST_TRIED)) {
    if (machine.calls.size > 0) break;
    const result =
      callee instanceof Callable || callee instanceof Struct ? tryCalling(callee) : undefined;
    if (result instanceof Struct) objects.push(result);
    for (const [key, { unknown }] of machine.calls) {
      if (unknown?.fault.reason.endsWith("nothing gives it a value")) machine.calls.delete(key);
    }
  }
  return objects;
}

/**
 * Looks for the design call, or else the plant, in what the script has not run: a function file's
 * first function, and functions, classes and methods that hold a design call or need no arguments.
 *
 * @returns The fields of an object that holds a plant.
 */
export function runUncalled(
  machine: Machine,
  statements: readonly Statement[],
  top: Scope,
): Map<string, Value> | undefined {
  const lacksPlant = !holdsPlant(top.variables) && !machine.plantScope;
  const seeksCall = designCallIn(statements) !== undefined;
  const callees = statements.flatMap((statement, k) => {
    const name =
      statement.type === "function"
        ? statement.definition.name
        : statement.type === "class"
          ? statement.name
          : "";
    const callee = machine.isPython ? top.find(name) : top.file.functions.get(name);
    const start = callee instanceof Struct ? callee.find("__init__") : callee;
    const needsNothing = start instanceof Callable ? start.needsNothing : callee instanceof Struct;
    const isWanted =
      (k === 0 && !machine.isPython) ||
      (needsNothing && (lacksPlant || seeksCall)) ||
      designCallIn(statement);
    return callee !== undefined && isWanted ? [callee] : [];
  });
  const objects = [
    ...tryEach(machine, callees),
    ...[...top.variables.values()].filter((value) => value instanceof Struct),
  ];
  const methods = objects.flatMap((object) =>
    [...(object.parents.at(0)?.fields ?? [])].flatMap(([name, field]) =>
      seeksCall &&
      !object.isClass &&
      field instanceof Callable &&
      field.binds === "object" &&
      !name.startsWith("__")
        ? boundTo(object, field)
        : [],
    ),
  );
  tryEach(machine, methods);
  return lacksPlant
    ? objects.find(
        ({ fields }) => holdsPlant(fields) && !fields.has("__name__") && machine.isPython,
      )?.fields
    : undefined;
}
