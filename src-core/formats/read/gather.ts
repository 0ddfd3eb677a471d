/** Several files as one set of named matrices. */
import { InputError } from "../../base/errors.ts";
import { formatList } from "../../base/wording.ts";
import {
  assignRoles,
  proposeRoles,
  type RoleChoices,
  type RoleTable,
} from "../../equations/problem/roles.ts";
import type { NamedMatrices } from "../../equations/problem/shapes.ts";
import {
  emptyContents,
  type Contents,
  type FileAccess,
  type ReadOptions,
  type Variable,
} from "./contents.ts";
import { readContents } from "./index.ts";
import { oriented } from "./orientation.ts";

export interface Source {
  /** Without its folder; empty for pasted text. */
  fileName: string;
  bytes: Uint8Array;
  /** The name for its one matrix. */
  name?: string;
  /** Whether it was only found in a folder, and may be something else than matrices. */
  isIncidental?: boolean;
  /** What a script may read, beside the other sources. */
  beside?: FileAccess;
}

const ROLE_NAME = /^[A-GQRSUVW]\d{0,2}$/;

/** A.csv, plant_A.csv and rail.A all hold A. */
function nameFromFile(fileName: string): string {
  const parts = fileName.replace(/\.gz$/i, "").split(".");
  const extension = parts.length > 1 ? (parts.pop() ?? "") : "";
  if (ROLE_NAME.test(extension)) return extension;
  const stem = parts.join(".").trim();
  const marked = stem.split(/[-_. ]/).filter((part) => ROLE_NAME.test(part));
  return marked.length === 1 ? marked[0] : stem || "M";
}

function namedVariables({ fileName, name }: Source, { variables, skipped }: Contents): Variable[] {
  if (name === undefined) {
    const ofFile = nameFromFile(fileName);
    // A header over a single column is a poorer clue than a file that is named after a role.
    const isTable =
      /\.(csv|tsv|txt|dat)$/i.test(fileName) && variables.length === 1 && ROLE_NAME.test(ofFile);
    return variables.map((variable) => ({
      ...variable,
      name: isTable ? ofFile : variable.name || ofFile,
    }));
  }
  const unreadable = skipped.find((entry) => entry.name === name || entry.name === "");
  if (unreadable) throw new InputError(`${fileName}: ${unreadable.reason}`, { subject: name });
  const chosen =
    variables.length === 1
      ? variables[0]
      : variables.find((variable) => variable.name === name || variable.name === "");
  if (chosen) return [{ ...chosen, name }];
  const names = formatList(variables.slice(0, 20).map((variable) => variable.name));
  throw new InputError(
    `${fileName || "The text"} holds several matrices (${names}), and none is called ${name}.`,
    { subject: name, hint: `Give the file by itself, and add --use ${name}=VARIABLE.` },
  );
}

/** Each source's contents, without the files that a script among them reads by itself. */
async function readEach(
  sources: readonly Source[],
  options: ReadOptions,
): Promise<[Source, Contents | InputError][]> {
  const read: [Source, Contents | InputError][] = [];
  const given = (path: string): Uint8Array | undefined =>
    sources.find(({ fileName }) => fileName === path.replace(/.*\//, ""))?.bytes;
  for (const source of sources) {
    const beside: FileAccess = (path) => source.beside?.(path) ?? given(path);
    const contents = await readContents(source.bytes, source.fileName, options, beside).catch(
      (error: unknown) => {
        if (error instanceof InputError) return error;
        throw error;
      },
    );
    read.push([source, contents]);
  }
  const companions = read.flatMap(([, contents]) =>
    contents instanceof InputError ? [] : Object.keys(contents.script?.source.companions ?? {}),
  );
  const own = read.filter(
    ([{ fileName, name }]) =>
      name !== undefined || !companions.some((path) => path.replace(/.*\//, "") === fileName),
  );
  return own.length > 0 ? own : read;
}

/** @throws InputError if a parameter is none of the script's, since it would change nothing. */
function checkParameters({ script }: Contents, { parameters = {} }: ReadOptions): void {
  const names = script?.parameters.map(({ name }) => name) ?? [];
  const stray = Object.keys(parameters).find((name) => !names.includes(name));
  if (stray === undefined) return;
  throw new InputError(
    script
      ? `The script sets no scalar "${stray}".`
      : `Only a script has parameters such as "${stray}".`,
    {
      hint: names.length > 0 ? `Its parameters are ${formatList(names.slice(0, 60))}.` : undefined,
    },
  );
}

/** A matrix given as NAME=FILE takes the place of one of that name from another file. */
export async function gather(
  sources: readonly Source[],
  options: ReadOptions = {},
): Promise<Contents> {
  const all = emptyContents();
  const found = new Map<string, { variable: Variable; source: Source }>();
  const read = await readEach(sources, options);
  for (const [source, contents] of read) {
    if (contents instanceof InputError) {
      if (!source.isIncidental) throw contents;
      all.skipped.push({ name: nameFromFile(source.fileName), reason: contents.message });
      all.notes.push(`Left out ${contents.message}`);
      continue;
    }
    const { script, systems = [] } = source.name === undefined ? contents : emptyContents();
    if (systems.length > 0) all.systems = [...(all.systems ?? []), ...systems];
    if (
      script &&
      !all.script?.calls.length &&
      !contents.variables.some(({ name }) => name === "")
    ) {
      all.script = { ...script, isPartial: read.length > 1 };
    }
    for (const variable of namedVariables(source, contents)) {
      const earlier = found.get(variable.name)?.source;
      if (earlier && (earlier.name === undefined) === (source.name === undefined)) {
        throw new InputError(
          `${variable.name} is defined twice, in ${earlier.fileName} and in ${source.fileName}.`,
          { subject: variable.name, hint: "Give only the files that belong together." },
        );
      }
      if (earlier?.name === undefined) found.set(variable.name, { variable, source });
    }
    if (source.name === undefined) all.skipped.push(...contents.skipped);
    all.notes.push(
      ...contents.notes.map((note) => (source.fileName ? `${source.fileName}: ${note}` : note)),
    );
    all.signals ??= contents.signals;
  }
  all.variables = [...found.values()].map(({ variable }) => oriented(variable));
  checkParameters(all, options);
  const given = [...found.values()].flatMap(({ source }) => source.name ?? []);
  if (given.length > 0) all.given = given;
  return { ...all, skipped: all.skipped.filter(({ name }) => !found.has(name)) };
}

/**
 * The matrices for the roles of a table.
 *
 * @throws InputError also if something with a role's name could not be read, since leaving it out
 *   would solve another problem.
 */
export function matricesForRoles(
  table: RoleTable,
  { variables, skipped }: Contents,
  choices: RoleChoices,
): NamedMatrices {
  const { use = {}, ignore = [] } = choices;
  const names = [...variables, ...skipped]
    .map(({ name }) => name)
    .filter((name) => !ignore.includes(name));
  const wanted = Object.values({ ...proposeRoles(table, names), ...use });
  const unreadable = skipped
    .filter(({ name }) => wanted.includes(name))
    .sort((a, b) => (a.fault?.line ?? 0) - (b.fault?.line ?? 0))
    .at(0);
  if (unreadable) {
    throw new InputError(unreadable.reason, {
      subject: unreadable.name,
      line: unreadable.fault?.fileName ? undefined : unreadable.fault?.line,
      hint: /^(A|B2?)$/.test(unreadable.name)
        ? undefined
        : `If it means something else, add --ignore ${unreadable.name}. The design is then made without it.`,
    });
  }
  const explained =
    wanted.length === 0 &&
    skipped.find(({ reason }) => /ssdata|is a MATLAB .* object|-D array/.test(reason));
  if (explained) throw new InputError(explained.reason);
  return assignRoles(table, new Map(variables.map(({ name, matrix }) => [name, matrix])), choices);
}
