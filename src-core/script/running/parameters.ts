/** The scalars that a script sets to plain numbers, and the values that replace them. */
import { dottedName, nodesIn, type Expression } from "../tree.ts";
import type { Value } from "../values/value.ts";
import type { Machine, Scope } from "./machine.ts";

const MOST_PARAMETERS = 200;
const CONSTANT = /^(pi|np|numpy|math|sqrt|deg2rad)$/;

const isConstant = (source: Expression): boolean =>
  !["matrix", "list", "tuple"].includes(source.type) &&
  nodesIn(source).every((node) => node.type !== "name" || CONSTANT.test(node.name));

/**
 * Enters a parameter, and gives the value to use. A name that is set a second time, in another line,
 * is listed as NAME@LINE.
 */
export function parameterValue(
  machine: Machine,
  site: object,
  label: string,
  written: number,
  line: number,
  range?: [number, number],
): number {
  const { parameters, setup } = machine;
  const entered = parameters.get(site);
  const isTaken = [...parameters.values()].some((other) => other.name === label);
  const name = entered?.name ?? (isTaken ? `${label}@${line}` : label);
  const value = Object.hasOwn(setup.parameters, name) ? setup.parameters[name] : written;
  if (!entered && parameters.size < MOST_PARAMETERS) {
    parameters.set(site, { name, value, written, line, range });
  }
  if (!entered && isTaken && Object.hasOwn(setup.parameters, label) && value === written) {
    machine.notes.add(
      `Line ${line} sets ${label} again, to ${written}. That value is the parameter ${name}.`,
    );
  }
  return value;
}

/** The value for an assignment, which is another than the script's if it sets a replaced parameter. */
export function withParameter(
  machine: Machine,
  target: Expression,
  source: Expression,
  value: Value,
  scope: Scope,
): Value {
  if ((typeof value !== "number" && typeof value !== "bigint") || !Number.isFinite(Number(value))) {
    return value;
  }
  const name = dottedName(target)?.replace(/^self\./, "");
  if (!name || (machine.loopDepth > 0 && !machine.parameters.has(target) && !scope.frame)) {
    return value;
  }
  const isAsked =
    Object.hasOwn(machine.setup.parameters, name) &&
    ![...machine.parameters.values()].some((other) => other.name === name);
  if (
    !machine.parameters.has(target) &&
    !isConstant(source) &&
    !(isAsked && source.type !== "call" && source.type !== "name")
  ) {
    return value;
  }
  const used = parameterValue(machine, target, name, Number(value), target.line);
  return typeof value === "bigint" && Number.isInteger(used) ? BigInt(used) : used;
}
