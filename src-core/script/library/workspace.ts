/** What acts on the script's own variables and files, and what only shows things and is passed over. */
import { InputError } from "../../base/errors.ts";
import { reserve, spend } from "../limits.ts";
import { matlabFile, pathWithin, runIn } from "../running/files.ts";
import { plainCall } from "../running/functions.ts";
import { Raised, type Datum } from "../running/machine.ts";
import { parameterValue } from "../running/parameters.ts";
import {
  arrayFrom,
  dictOf,
  gridOf,
  numberOf,
  numbersOf,
  settled,
  textOf,
} from "../values/coercion.ts";
import { Library, List, Struct, System, Unknown, type Value } from "../values/value.ts";
import {
  builtin,
  constant,
  pairsFrom,
  type Builtin,
  type Invocation,
  type Run,
} from "./builtin.ts";
import { withVariables } from "./symbols.ts";

const SHOWING =
  "clc close clf cla figure hold grid box axis axes subplot tiledlayout nexttile plot plot3 stairs stem semilogx semilogy loglog " +
  "scatter surf mesh bar line patch fill rectangle text title sgtitle xlabel ylabel zlabel legend xlim ylim zlim xline yline " +
  "yyaxis gca gcf drawnow pause disp display fprintf printf sprintf pretty format warning echo more diary tic toc beep shg " +
  "who whos pkg rng save saveas print savefig exportgraphics assume assert open_system step impulse initial lsim stepinfo " +
  "bode bodemag bodeplot sigma sigmaplot nyquist nichols margin allmargin rlocus pzmap damp sgrid zgrid stepplot sim " +
  "ode45 ode23 ode15s hinfsynOptions bodeoptions odeset";

const passedOver: Run = ({ machine, name, scope, line }) =>
  machine.unknown(`${name} is not carried out, so its result is not known`, scope, line, true);

function valueOf(datum: Datum, { machine, scope, line, isPython }: Invocation): Value {
  if ("system" in datum) return new System(datum.system);
  if ("reason" in datum) return machine.unknown(datum.reason, scope, line, true);
  const { matrix, isVector } = datum;
  reserve(matrix.rows * matrix.cols);
  return settled(
    isPython && isVector ? arrayFrom(matrix).view([matrix.rows * matrix.cols]) : arrayFrom(matrix),
    isPython,
  );
}

/** The variables of a file. A name with points is a field of a struct. */
function loaded(call: Invocation, path: string): Struct {
  const { folders, setup } = call.machine;
  const names = /\.\w+$/.test(path) ? [path] : [`${path}.mat`, path];
  const candidates = folders.flatMap((folder) =>
    names.map((name) => pathWithin(`./${folder}/${pathWithin(name)}`)),
  );
  const data = candidates.map((candidate) => setup.surroundings.dataOf(candidate)).find(Boolean);
  if (!data) throw new InputError(`the file ${names[0]} is not beside the script`);
  const all = new Struct();
  for (const [name, datum] of data) {
    const parts = name.split(".");
    const owner = parts.slice(0, -1).reduce((struct, part) => {
      const inner = struct.fields.get(part);
      return (
        inner instanceof Struct ? inner : struct.fields.set(part, new Struct()).get(part)
      ) as Struct;
    }, all);
    owner.fields.set(parts[parts.length - 1], valueOf(datum, call));
  }
  return all;
}

const load: Run = (call) => {
  const { args, machine, scope, outputs, name, isPython } = call;
  const words =
    isPython || name !== "load"
      ? [textOf(args[0])]
      : args.map(textOf).filter((word) => !word.startsWith("-"));
  const { fields } = loaded(call, words[0]);
  const only = fields.size === 1 ? fields.get("") : undefined;
  if (isPython) return only ?? dictOf(fields);
  if (only !== undefined && outputs > 0) return only;
  const chosen = [...fields].filter(([own]) => words.length === 1 || words.includes(own, 1));
  if (outputs > 0) return new Struct(chosen);
  for (const [own, value] of chosen) {
    const variable = own || words[0].replace(/^.*[/\\]|\.\w+$/g, "");
    machine.store(scope.holderOf(variable), variable, value);
  }
  return [];
};

function fromJson(data: unknown): Value {
  spend(1);
  if (Array.isArray(data)) return new List(data.map(fromJson));
  if (typeof data !== "object" || data === null) return data as Value;
  return dictOf(Object.entries(data).map(([key, item]) => [key, fromJson(item)]));
}

const loadJson: Run = ({ args: [file], machine }) => {
  const path = textOf(file instanceof Struct ? file.find("name") : file);
  const text = machine.setup.surroundings.textOf(pathWithin(path));
  if (text === undefined) throw new InputError(`the file ${path} is not beside the script`);
  try {
    return fromJson(JSON.parse(text));
  } catch (error) {
    throw error instanceof SyntaxError ? new InputError(`${path} is not JSON`) : error;
  }
};

const clear: Run = ({ args, scope, machine }) => {
  const words = args
    .map(textOf)
    .filter((word) => !/^(-?all|variables|-?global|clc|close)$/.test(word));
  const exception = words.indexOf("-except");
  const [named, kept] =
    exception < 0 ? [words, []] : [words.slice(0, exception), words.slice(exception + 1)];
  const matches = (patterns: string[], name: string): boolean =>
    patterns.some((pattern) =>
      pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern,
    );
  for (const name of [...scope.variables.keys()]) {
    if ((named.length > 0 && !matches(named, name)) || matches(kept, name)) continue;
    scope.variables.delete(name);
    machine.noteWrite(scope.variables, name);
  }
  return [];
};

const run: Run = ({ args, machine, scope }) => {
  const script = matlabFile(machine, pathWithin(textOf(args[0])).replace(/\.m$/, ""), scope);
  if (!script) throw new InputError(`the script ${textOf(args[0])} is not beside this one`);
  return script.call(plainCall());
};

const evaluateText: Run = ({ args: [text], machine, scope, outputs }) => {
  if (typeof text !== "string") return withVariables(text, scope);
  const statements = machine.setup.parse(text);
  if (outputs > 0 && statements[0]?.type === "expression") {
    return machine.evaluate(statements[0].value, scope);
  }
  runIn(machine, statements, scope, scope.file);
  return [];
};

/** An uncertain number is its nominal value, and a parameter with a range. */
const uncertain: Run = ({ args, machine, line }) => {
  const [name, nominal, options] = [textOf(args[0]), numberOf(args[1]), [...pairsFrom(args, 2)]];
  const option = (start: string): number[] | undefined =>
    options.flatMap(([key, value]) => (key.startsWith(start) ? [numbersOf(value)] : [])).at(0);
  const around = (spread: number[], unit: number): number[] => [
    nominal - unit * Math.abs(spread[0]),
    nominal + unit * Math.abs(spread[spread.length - 1]),
  ];
  const percent = option("pe");
  const [low, high] =
    option("r") ??
    (percent ? around(percent, Math.abs(nominal) / 100) : around(option("pl") ?? [1], 1));
  const site =
    [...machine.parameters].find(([, other]) => other.name === name && other.line === line)?.[0] ??
    {};
  return parameterValue(machine, site, name, nominal, line, [low, high]);
};

const addFolders: Run = ({ args, machine }) => {
  for (const folder of args) {
    const isInside = typeof folder === "string" && !/^([/\\~]|\w+:)|\.\./.test(folder);
    if (isInside && machine.folders.length < 20 && !machine.folders.includes(folder)) {
      machine.folders.push(folder);
    }
  }
  return [];
};

const exists: Run = ({ args, scope }) => {
  const value = scope.find(textOf(args[0]));
  if (value === undefined && scope.missing) throw scope.missing;
  const isUnset =
    value instanceof Unknown && value.fault.reason.includes("nothing gives it a value");
  if (value === undefined && args[1] !== "var") {
    throw new InputError("whether a file or a function exists is not evaluated");
  }
  return Number(value !== undefined && !isUnset);
};

export const WORKSPACE_FUNCTIONS: Builtin[] = [
  builtin(SHOWING, "builtins:print builtins:format method:format", passedOver, {
    takesUnknown: true,
    options: "*",
  }),
  builtin("load csvread dlmread readmatrix", "load loadmat", load, { options: "allow_pickle" }),
  builtin(
    "",
    "loadtxt genfromtxt",
    (call) => {
      const array = gridOf(loaded(call, textOf(call.args[0])).fields.values().next().value);
      return array.view(array.shape.filter((size) => size !== 1));
    },
    { options: "delimiter dtype" },
  ),
  builtin("clear clearvars", "", clear),
  builtin("run", "", run),
  builtin("eval", "", evaluateText),
  builtin("ureal", "", uncertain),
  builtin("getNominal", "attribute:nominalvalue attribute:nominal", ({ args }) => args[0]),
  builtin("ultidyn", "", ({ args }) => {
    const [rows, cols = rows] = numbersOf(args.at(1) ?? 1);
    return settled(gridOf(0).stretched([rows, cols]).copy(), false);
  }),
  builtin("addpath", "", addFolders, { takesUnknown: true }),
  builtin("mfilename", "", ({ scope }) => `./${scope.file.path?.replace(/\.m$/, "") ?? "script"}`),
  builtin(
    "fileparts",
    "",
    ({ args }) =>
      /^(?:(.*)[/\\])?(.*?)(\.\w+)?$/s
        .exec(textOf(args[0]))
        ?.slice(1)
        .map((part?: string) => part ?? "") ?? [],
  ),
  builtin(
    "",
    "builtins:open",
    ({ args }) => {
      if (!/^r?[tb]?$/.test(textOf(args[1] ?? "r"))) {
        throw new InputError("a script writes no file");
      }
      return new Struct([["name", pathWithin(textOf(args[0]))]]);
    },
    { keywords: "file mode", options: "encoding" },
  ),
  builtin("", "json:load", loadJson),
  builtin("genpath", "", ({ args }) => args[0]),
  builtin("fullfile", "os:join", ({ args }) => args.map(textOf).filter(Boolean).join("/")),
  constant("pwd", "builtins:__file__", "."),
  builtin("", "os:dirname os:abspath os:realpath", ({ args }) => args[0]),
  constant("", "os:path", new Library("os.path")),
  builtin("exist", "", exists),
  builtin(
    "nargin nargout",
    "",
    ({ scope, name }) => scope.frame?.[name === "nargin" ? "given" : "outputs"] ?? 0,
  ),
  builtin(
    "error",
    "sys:exit builtins:exit builtins:quit",
    ({ machine, scope, line, name }) => {
      throw new Raised(machine.unknown(`the script stops there with ${name}`, scope, line, true));
    },
    { takesUnknown: true },
  ),
];
