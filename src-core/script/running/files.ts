/** The scripts, functions and modules beside a script. Nothing outside its folder can be named. */
import { InputError } from "../../base/errors.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import type { Imported, Statement } from "../tree.ts";
import { Callable, Library, Struct, known, type Value } from "../values/value.ts";
import { functionFrom } from "./functions.ts";
import { Raised, Scope, type Machine, type ScriptFile } from "./machine.ts";

/** Libraries whose functions are looked up in ours. */
const EVALUATED =
  /^(numpy|scipy|math|cmath|control|sympy|pylab|jax|autograd|copy|dataclasses|types|functools|sys|os|pathlib|json)$/;
/** Libraries that only show things, or that leave their arguments as they are. */
const HARMLESS =
  /^(matplotlib|mpl_toolkits|seaborn|plotly|pandas|time|logging|warnings|typing|IPython|tqdm|pygame|__future__)$/;

/** @throws InputError if it leads out of the script's folder. */
export function pathWithin(path: string): string {
  const parts: string[] = [];
  const outside = new InputError(
    `${path.slice(0, 200)} lies outside the script's folder, and only files in or below it are read`,
  );
  if (/^([/\\~]|\w+:)|\0/.test(path)) throw outside;
  for (const part of path.split(/[/\\]/)) {
    if (part === ".." && parts.pop() === undefined) throw outside;
    if (!/^\.{0,2}$/.test(part)) parts.push(part);
  }
  return parts.join("/");
}

/** Makes the local functions of a MATLAB file known, wherever they stand in it. */
export function hoist(machine: Machine, statements: readonly Statement[], scope: Scope): void {
  for (const statement of statements) {
    if (statement.type !== "function") continue;
    const { definition, line } = statement;
    scope.file.functions.set(definition.name, functionFrom(machine, definition, scope, line));
  }
}

/** Runs the statements of a MATLAB script among the caller's variables. */
export function runIn(
  machine: Machine,
  statements: readonly Statement[],
  scope: Scope,
  file: ScriptFile,
): void {
  if (machine.stack.filter(({ line }) => line === 0).length >= SCRIPT_LIMITS.callDepth) {
    throw new Raised(
      machine.unknown(
        `scripts run each other more than ${SCRIPT_LIMITS.callDepth} levels deep`,
        scope,
        1,
      ),
    );
  }
  const outer = scope.file;
  scope.file = file;
  machine.stack.push({ line: 0 });
  try {
    machine.execute(statements, scope);
  } finally {
    machine.stack.pop();
    scope.file = outer;
  }
}

/** The function or script in NAME.m. A script runs in the scope that names it. */
export function matlabFile(machine: Machine, name: string, scope: Scope): Callable | undefined {
  for (const folder of machine.folders) {
    const path = folder ? pathWithin(`${folder}/${name}.m`) : `${name}.m`;
    const text = machine.setup.surroundings.textOf(path);
    if (text === undefined) continue;
    const cached = machine.modules.get(path);
    if (cached instanceof Callable) return cached;
    const statements = machine.setup.parse(text);
    const file: ScriptFile = { path, functions: new Map() };
    hoist(machine, statements, new Scope(file));
    const first = statements.at(0);
    if (first?.type !== "function") {
      return new Callable(name, () => (runIn(machine, statements, scope, file), []));
    }
    machine.modules.set(path, file.functions.get(first.definition.name));
    return file.functions.get(first.definition.name);
  }
  return undefined;
}

function pythonFile(machine: Machine, stem: string): Value | undefined {
  for (const path of [`${stem}.py`, `${stem}/__init__.py`].map(pathWithin)) {
    if (machine.modules.has(path)) return machine.modules.get(path);
    const text = machine.setup.surroundings.textOf(path);
    if (text === undefined) continue;
    const scope = new Scope({ path, functions: new Map() });
    scope.variables.set("__name__", stem);
    const module = new Struct(scope.variables);
    machine.modules.set(path, module);
    // A module is the same whoever imports it, so no trial under way can spoil it.
    const { trials } = machine;
    machine.trials = [];
    try {
      machine.execute(machine.setup.parse(text), scope);
    } finally {
      machine.trials = trials;
    }
    for (const opened of scope.opened) if (opened instanceof Struct) module.parents.push(opened);
    return module;
  }
  return undefined;
}

function besideScript(machine: Machine, dotted: string, scope: Scope): Value | undefined {
  const [, points, name] = /^(\.*)(.*)$/s.exec(dotted) ?? [];
  const here = scope.file.path?.replace(/[^/]*$/, "") ?? "";
  const folders = points ? [here + "../".repeat(points.length - 1)] : [...machine.folders, here];
  // In `package.model`, the package may be the folder that the script itself lies in.
  const names =
    EVALUATED.test(name.split(".")[0]) || HARMLESS.test(name.split(".")[0])
      ? [name]
      : [name, name.replace(/^\w+\./, "")];
  for (const path of names.flatMap((own) =>
    folders.map((folder) => `./${folder}/${own.replaceAll(".", "/")}`),
  )) {
    const module = pythonFile(machine, path);
    if (module) return module;
  }
  return undefined;
}

function moduleNamed(machine: Machine, dotted: string, scope: Scope, line: number): Value {
  const [root] = dotted.split(".");
  if (EVALUATED.test(root)) return besideScript(machine, dotted, scope) ?? new Library(dotted);
  const reason = `the module ${dotted} is neither beside the script nor one that Gainsmith evaluates`;
  return (
    besideScript(machine, dotted, scope) ??
    Object.assign(machine.unknown(reason, scope, line, true), { isHarmless: HARMLESS.test(root) })
  );
}

/** The name that an import sets, with its value. */
export function imported(
  machine: Machine,
  { module, member, alias }: Imported,
  scope: Scope,
  line: number,
): Value {
  if (member && member !== "*") {
    const submodule = EVALUATED.test(module)
      ? undefined
      : besideScript(machine, `${module.replace(/(?<=\w)$/, ".")}${member}`, scope);
    const owner = submodule ?? known(moduleNamed(machine, module, scope, line));
    const found =
      submodule ??
      (owner instanceof Struct ? owner.find(member) : machine.builtin(member, scope, line, module));
    if (found === undefined) throw new InputError(`${module} has no ${member}`);
    return found;
  }
  const whole = moduleNamed(machine, module, scope, line);
  if (member || alias) return whole;
  const [root, ...below] = module.split(".");
  if (whole instanceof Library) return new Library(root);
  return whole instanceof Struct
    ? below.reduceRight((inner, name) => new Struct([[name, inner]]), whole)
    : whole;
}
