/** The one library of both languages. It holds nothing that can write, or start a process. */
import { InputError } from "../../base/errors.ts";
import { spend } from "../limits.ts";
import type { Machine, Scope } from "../running/machine.ts";
import { settled } from "../values/coercion.ts";
import { Callable, Library, known, type Arguments, type Value } from "../values/value.ts";
import { ALGEBRA_FUNCTIONS } from "./algebra.ts";
import { ARRAY_FUNCTIONS } from "./arrays.ts";
import type { Builtin, Invocation } from "./builtin.ts";
import { CONTAINER_FUNCTIONS } from "./containers.ts";
import { DESIGN_FUNCTIONS } from "./designs.ts";
import { ENTRYWISE_FUNCTIONS } from "./entrywise.ts";
import { INTERCONNECTION_FUNCTIONS } from "./interconnections.ts";
import { PROPERTY_FUNCTIONS } from "./properties.ts";
import { SHIFTING_FUNCTIONS } from "./shifting.ts";
import { SYMBOL_FUNCTIONS } from "./symbols.ts";
import { SYSTEM_FUNCTIONS } from "./systems.ts";
import { WORKSPACE_FUNCTIONS } from "./workspace.ts";

const ALL = [
  ARRAY_FUNCTIONS,
  SHIFTING_FUNCTIONS,
  ENTRYWISE_FUNCTIONS,
  ALGEBRA_FUNCTIONS,
  SYMBOL_FUNCTIONS,
  CONTAINER_FUNCTIONS,
  SYSTEM_FUNCTIONS,
  PROPERTY_FUNCTIONS,
  INTERCONNECTION_FUNCTIONS,
  DESIGN_FUNCTIONS,
  WORKSPACE_FUNCTIONS,
].flat();

const byName = (language: "matlab" | "python"): Map<string, Builtin> =>
  new Map(
    ALL.flatMap((entry) =>
      entry[language]
        .split(" ")
        .filter(Boolean)
        .map((name) => [name, entry]),
    ),
  );

const CALL_STEPS = 20;
const [MATLAB, PYTHON] = [byName("matlab"), byName("python")];
/** Modules that have only the functions that are listed for them. */
const CLOSED = /^(builtins|method|attribute|setter|os|sys|pathlib|json)$/;

function pythonEntry(name: string, module: string): Builtin | undefined {
  const [root] = module.split(".");
  if (module.includes("random") || module.includes("sparse")) return undefined;
  const own =
    PYTHON.get(`${root}:${name}`) ??
    (/^(jax|autograd|pylab)$/.test(root) ? PYTHON.get(`numpy:${name}`) : undefined);
  return own ?? (CLOSED.test(root) ? undefined : PYTHON.get(name));
}

/** Keywords go to their positions. One that is not known may change the result, and is refused. */
function positioned(
  { keywords = "", options = "" }: Builtin,
  name: string,
  given: Arguments,
): Arguments {
  if (given.named.size === 0) return given;
  const [args, written] = [[...given.args], new Map(given.written)];
  for (const [keyword, value] of given.named) {
    const place = keywords.split(" ").findIndex((names) => names.split("|").includes(keyword));
    if (place < 0 && options !== "*" && !options.split(" ").includes(keyword)) {
      throw new InputError(`${name} is not evaluated with ${keyword}=`);
    }
    while (args.length < place) args.push(null);
    if (place >= 0) [args[place]] = [value, written.set(place, written.get(keyword) ?? keyword)];
  }
  return { ...given, args, written };
}

function invoked(
  entry: Builtin,
  site: Omit<Invocation, keyof Arguments>,
  given: Arguments,
): Value | Value[] {
  spend(CALL_STEPS);
  const call = { ...positioned(entry, site.name, given), ...site };
  if (!entry.takesUnknown) [...call.args, ...call.named.values()].forEach(known);
  try {
    const results = entry.run(call) as Value | Value[] | undefined;
    if (results === undefined) throw new TypeError();
    return Array.isArray(results)
      ? results.map((value) => settled(value, site.isPython))
      : settled(results, site.isPython);
  } catch (error) {
    // A function meets a missing argument, or one of a kind that it has no use for.
    if (error instanceof TypeError) {
      throw new InputError(`${site.name} is not evaluated with these arguments`);
    }
    throw error;
  }
}

/** @param module Ends in `.*` where the name was not asked of it outright. */
export function libraryValue(
  machine: Machine,
  name: string,
  scope: Scope,
  line: number,
  module?: string,
): Value | undefined {
  const entry = module === undefined ? MATLAB.get(name) : pythonEntry(name, module);
  if (!entry) {
    const isSubmodule =
      module &&
      !CLOSED.test(module) &&
      (!module.endsWith("*") || /^(linalg|signal|random)$/.test(name));
    return isSubmodule ? new Library(`${module.replace(".*", "")}.${name}`) : undefined;
  }
  const site = { name, module: module ?? "", isPython: machine.isPython, machine, scope, line };
  const callable = new Callable(name, (given) => invoked(entry, site, given));
  return entry.isConstant
    ? (callable.call({ args: [], named: new Map(), outputs: 1 }) as Value)
    : callable;
}
