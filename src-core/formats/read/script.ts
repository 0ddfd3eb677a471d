/** A MATLAB or Python script as contents, with the files beside it that it reads. */
import { InputError } from "../../base/errors.ts";
import { evaluateScript, parserFor, type Findings } from "../../script/evaluate.ts";
import type { Language, ScriptSource } from "../../script/findings.ts";
import { SCRIPT_LIMITS } from "../../script/limits.ts";
import type { Datum } from "../../script/running/machine.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import { oriented } from "./orientation.ts";
import { emptyContents, type Contents, type FileAccess } from "./contents.ts";
import { readRecognized } from "./recognition.ts";
import { decodeText } from "./text.ts";

export function languageOf(text: string, fileName: string): Language {
  if (/\.m$/i.test(fileName)) return "matlab";
  if (/\.py$/i.test(fileName) || /\b(?:np|numpy)\.|\barray\(|^(import|def|from) /m.test(text)) {
    return "python";
  }
  // To MATLAB [[1, 2], [3, 4]] is one row, but nobody writes a row so.
  return /\[\s{0,80}\[/.test(text) && !/[;%']/.test(text.replace(/\];[ \t]{0,80}$/gm, ""))
    ? "python"
    : "matlab";
}

/** An array as NumPy prints it, with the commas that it lacks. */
function withCommas(text: string): string {
  if (
    /\d\.?\s+\.\.\.,?\s+-?\d|^\s*\.\.\.,?$/m.test(text) &&
    /\[\s*\[|array\(/.test(text) &&
    !text.includes("import ")
  ) {
    throw new InputError("The printout has entries left out (...).", {
      hint: "Save the array with numpy.save instead.",
    });
  }
  if (/[,(]/.test(text) || !text.includes("[")) return text;
  return (
    text
      // NumPy pads the real part of a complex number.
      .replace(/(?<=[\d.]) {1,20}(?=[+-][\d.]{1,40}(?:e[+-]\d+)?j)/g, "")
      .replace(/(?<=[\d.\]jfn])(?=\s{1,200}(?:[-+]?(?:[\d.]|inf|nan)|\[))/g, ",")
  );
}

/** Reading a data file may take a while, so the evaluation stops for it and begins again. */
class Awaited extends Error {
  readonly path: string;

  constructor(path: string) {
    super(path);
    this.path = path;
  }
}

async function dataIn(bytes: Uint8Array, path: string): Promise<Map<string, Datum>> {
  const {
    variables,
    systems = [],
    skipped,
  } = await readRecognized(bytes, path, {}, () => {
    throw new InputError("It holds code, not data.");
  });
  return new Map<string, Datum>([
    ...skipped.map(({ name, reason }) => [name, { reason }] as const),
    ...variables.map(({ name, matrix, isVector }): [string, Datum] => [
      name,
      matrix.rows * matrix.cols > SCRIPT_LIMITS.entries
        ? { reason: `${name} is too large for a script; give its file by itself` }
        : { matrix: toDense(matrix), isVector },
    ]),
    ...systems.map(({ name, system }) => [name, { system }] as const),
  ]);
}

function contentsOf({ data, notes, ...found }: Findings, source: ScriptSource): Contents {
  const contents = {
    ...emptyContents(),
    systems: [] as NonNullable<Contents["systems"]>,
    notes,
    script: { source, ...found },
  };
  for (const [name, datum] of data) {
    if ("matrix" in datum) contents.variables.push({ name, ...datum });
    else if ("system" in datum) contents.systems.push({ name, ...datum });
    else contents.skipped.push({ name, ...datum });
  }
  return contents;
}

/** What a script holds, and the same for other values of its parameters, without waiting. */
export interface Evaluated {
  contents: Contents;
  /** @throws InputError if it then reads a file that it did not read before. */
  again: (parameters: Record<string, number>) => Contents;
}

async function evaluated(
  given: Omit<ScriptSource, "companions">,
  beside: FileAccess,
): Promise<Evaluated> {
  const { language, text } = given;
  const script = {
    ...given,
    text: language === "python" ? withCommas(text) : text,
    parse: await parserFor(language),
  };
  const files = new Map<string, Uint8Array | undefined>();
  const texts = new Map<string, string>();
  const data = new Map<string, Map<string, Datum> | InputError>();
  const companions = (): [string, Uint8Array][] =>
    [...files].flatMap(([path, bytes]) => (bytes ? [[path, bytes] as [string, Uint8Array]] : []));
  const bytesOf = (path: string): Uint8Array | undefined => {
    if (files.has(path) || path === given.fileName) return files.get(path);
    const bytes = beside(path);
    if (bytes && companions().length >= SCRIPT_LIMITS.files) {
      throw new InputError(`it reads more than ${SCRIPT_LIMITS.files} files`);
    }
    return files.set(path, bytes).get(path);
  };
  const textOf = (path: string): string | undefined => {
    const bytes = bytesOf(path);
    if (bytes && !texts.has(path)) texts.set(path, decodeText(bytes));
    return texts.get(path);
  };
  const dataOf = (path: string): Map<string, Datum> | undefined => {
    const found = data.get(path);
    if (found instanceof InputError) throw new InputError(`${path}: ${found.message}`);
    if (!found && bytesOf(path)) throw new Awaited(path);
    return found;
  };
  const contentsWith = (parameters: Record<string, number>): Contents => {
    const findings = evaluateScript({ ...script, parameters }, { textOf, dataOf });
    return contentsOf(findings, {
      ...given,
      parameters,
      companions: Object.fromEntries(companions()),
    });
  };
  const again: Evaluated["again"] = (parameters) => {
    try {
      return contentsWith({ ...given.parameters, ...parameters });
    } catch (error) {
      throw error instanceof Awaited ? new InputError(`It then reads ${error.path} too.`) : error;
    }
  };
  for (;;) {
    try {
      return { contents: contentsWith(given.parameters), again };
    } catch (error) {
      if (!(error instanceof Awaited)) throw error;
      const read = await dataIn(files.get(error.path) ?? new Uint8Array(), error.path).catch(
        (failure: unknown) => {
          if (failure instanceof InputError) return failure;
          throw failure;
        },
      );
      data.set(error.path, read);
    }
  }
}

export const readScript = async (
  given: Omit<ScriptSource, "companions">,
  beside: FileAccess = () => undefined,
): Promise<Contents> => (await evaluated(given, beside)).contents;

/** Evaluates a stored script again. Its faults are in the contents, and are not thrown. */
export async function evaluateSource({
  fileName,
  language,
  text,
  parameters,
  companions,
}: ScriptSource): Promise<Evaluated> {
  const { contents, again } = await evaluated({ fileName, language, text, parameters }, (path) =>
    Object.hasOwn(companions, path) ? companions[path] : undefined,
  );
  const asRead = (own: Contents): Contents => ({ ...own, variables: own.variables.map(oriented) });
  return { contents: asRead(contents), again: (others) => asRead(again(others)) };
}

export const readSource = async (source: ScriptSource): Promise<Contents> =>
  (await evaluateSource(source)).contents;
