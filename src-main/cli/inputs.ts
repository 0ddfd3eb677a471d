/** INPUT arguments, and the flags that say how to read them. */
import { existsSync, readFileSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import type { Contents, FileAccess, ReadOptions } from "../../src-core/formats/read/contents.ts";
import { gather, type Source } from "../../src-core/formats/read/gather.ts";
import { LIMITS, checkBytes } from "../../src-core/formats/read/limits.ts";
import type { PlantChoices, Ranges } from "../../src-core/models/model.ts";
import { warn } from "./terminal.ts";

export interface InputFlags extends Pick<ReadOptions, "decimal"> {
  call?: string;
  param?: string[];
  vary?: string[];
  pade?: string;
  use?: string[];
  ignore?: string[];
}

/** In a folder, only these are read: the known extensions, and those that are a matrix's name. */
const READABLE =
  /\.(?:[Mm][Aa][Tt]|npy|npz|mtx|mm|xlsx|[Cc][Ss][Vv]|tsv|[Tt][Xx][Tt]|dat|json|m|py|[A-GQRS]\d{0,2})(?:\.gz)?$/;

/** Reads plain files in or below a folder, and follows no link out of it. */
function filesIn(folder: string): FileAccess {
  return (path) => {
    const file = join(folder, path);
    if (!existsSync(file)) return undefined;
    const inside = relative(realpathSync(folder), realpathSync(file));
    if (inside.split(sep)[0] === ".." || isAbsolute(inside)) {
      throw new InputError(
        `${path} leads out of the script's folder, and only files in or below it are read`,
      );
    }
    return statSync(file).isFile() ? readFile(file).bytes : undefined;
  };
}

export function readFile(path: string): Source {
  try {
    if (path === "-") return { fileName: "", bytes: readFileSync(process.stdin.fd) };
    checkBytes(path, statSync(path).size, LIMITS.fileBytes);
    return { fileName: basename(path), bytes: readFileSync(path), beside: filesIn(dirname(path)) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const causes: Partial<Record<string, string>> = {
      ENOENT: "there is no such file",
      EACCES: "permission is denied",
      EISDIR: "it is a folder",
    };
    throw new InputError(
      `${path} cannot be read: ` +
        `${causes[String((error as { code?: string }).code)] ?? messageOf(error)}.`,
    );
  }
}

function sourcesOf(input: string): Source[] {
  const [, name, path] = (!existsSync(input) && /^([A-Za-z_][\w.]*)=(.+)$/s.exec(input)) || [];
  if (name) return [{ ...readFile(path), name }];
  if (input === "-" || !existsSync(input) || !statSync(input).isDirectory()) {
    return [readFile(input)];
  }
  const files = readdirSync(input).filter(
    (file) =>
      READABLE.test(file) && !/^(\.|~\$)/.test(file) && statSync(join(input, file)).isFile(),
  );
  if (files.length === 0) throw new InputError(`The folder ${input} holds no file of matrices.`);
  return files.sort().map((file) => ({ ...readFile(join(input, file)), isIncidental: true }));
}

export function numberIn(flag: string, text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`${flag} needs a number, not "${text}".`);
}

export async function readInputs(
  inputs: string[],
  { decimal, param }: InputFlags,
): Promise<Contents> {
  const parameters = Object.fromEntries(
    Object.entries(pairsOf("--param", param)).map(([name, text]) => [
      name,
      numberIn(`--param ${name}`, text),
    ]),
  );
  const contents = await gather(inputs.flatMap(sourcesOf), { decimal, parameters });
  if (
    contents.variables.length + (contents.systems?.length ?? 0) === 0 &&
    !contents.script?.calls.length
  ) {
    throw new InputError(contents.skipped.map(({ reason }) => reason).join(" "));
  }
  for (const note of contents.notes) warn(`Note: ${note}`);
  return contents;
}

/** KEY=VALUE arguments as an object. */
export function pairsOf(flag: string, texts: string[] = []): Record<string, string> {
  return Object.fromEntries(
    texts.map((text) => {
      const at = flag === "--set" ? text.lastIndexOf("=") : text.indexOf("=");
      if (at <= 0) {
        throw new InputError(
          `${flag} takes ${{ "--set": "KEY=VALUE", "--use": "ROLE=VARIABLE", "--vary": "NAME=LOW:HIGH" }[flag] ?? "NAME=VALUE"}, not "${text}".`,
        );
      }
      return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
    }),
  );
}

export const listOf = (texts: string[] = []): string[] =>
  texts
    .flatMap((text) => text.split(","))
    .map((name) => name.trim())
    .filter(Boolean);

function rangeIn(name: string, text: string): [low: number, high: number] {
  const ends = text.split(":");
  if (ends.length !== 2) {
    throw new InputError(`--vary takes NAME=LOW:HIGH, not "${name}=${text}".`);
  }
  return [numberIn(`--vary ${name}`, ends[0]), numberIn(`--vary ${name}`, ends[1])];
}

const rangesOf = (texts: string[]): Ranges =>
  Object.fromEntries(
    Object.entries(pairsOf("--vary", texts)).map(([name, text]) => [name, rangeIn(name, text)]),
  );

export const choicesOf = ({ use, ignore, call, pade, vary }: InputFlags): PlantChoices => ({
  ...(vary && { ranges: rangesOf(vary) }),
  ...(call !== undefined && { call: numberIn("--call", call) }),
  ...(pade !== undefined && { padeOrder: numberIn("--pade", pade) }),
  use: pairsOf("--use", listOf(use)),
  ignore: listOf(ignore),
});

/** What a plant from these inputs is called in a project. */
export function plantNameOf([first]: string[]): string {
  const path = existsSync(first) ? first : first.replace(/^[\w.]+=/, "");
  const stem = basename(resolve(path)).replace(/\.[^.]*$/, "");
  // A file that is named after its matrix says less than its folder does.
  return (
    (/^[A-Z]\d{0,2}$/.test(stem) ? basename(resolve(path, "..")) : stem).slice(0, 200).trim() ||
    "plant"
  );
}
