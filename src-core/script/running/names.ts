/** What a name stands for: a variable, a function of the script, or one of the library. */
import { InputError } from "../../base/errors.ts";
import { fromRatios } from "../../systems/linear-models/making.ts";
import { spend } from "../limits.ts";
import { Library, Struct, System, Unknown, type Value } from "../values/value.ts";
import { matlabFile } from "./files.ts";
import { Scope, type Machine } from "./machine.ts";

const SEARCH_STEPS = 10;
/** Text that is pasted from a console lacks its imports. */
const USUAL_ALIASES: Partial<Record<string, string>> = {
  np: "numpy",
  numpy: "numpy",
  math: "math",
  scipy: "scipy",
  ct: "control",
  control: "control",
};

function pythonGlobal(
  machine: Machine,
  name: string,
  scope: Scope,
  line: number,
): Value | undefined {
  const { opened } = scope.outermost;
  for (const module of opened.toReversed()) {
    const found =
      module instanceof Struct
        ? module.find(name)
        : module instanceof Library
          ? machine.builtin(name, scope, line, `${module.path}.*`)
          : undefined;
    if (found !== undefined) return found;
  }
  const alias = Object.hasOwn(USUAL_ALIASES, name) && new Library(USUAL_ALIASES[name] ?? "");
  return (
    machine.builtin(name, scope, line, "builtins") ??
    (alias || opened.find((module) => module instanceof Unknown && !module.isHarmless)) ??
    machine.builtin(name, scope, line, "numpy.*")
  );
}

/** What a name stands for, without calling it. */
export function meaningOf(machine: Machine, name: string, scope: Scope, line: number): Value {
  const variable = scope.find(name);
  if (variable !== undefined) return variable;
  spend(SEARCH_STEPS);
  const found = machine.isPython
    ? pythonGlobal(machine, name, scope, line)
    : (scope.file.functions.get(name) ??
      matlabFile(machine, name, scope) ??
      machine.builtin(name, scope, line));
  if (found !== undefined) return found;
  if (name === "s" && !scope.missing) {
    machine.notes.add("s is not defined, and is taken as the Laplace variable.");
    return new System(fromRatios([[{ numerator: [1, 0], denominator: [1] }]], 0));
  }
  throw (
    scope.missing ??
    new InputError(`${name} is not defined before it, nor a function that Gainsmith evaluates`)
  );
}
