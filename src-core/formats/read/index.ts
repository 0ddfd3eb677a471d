/** The one reader. */
import { InputError } from "../../base/errors.ts";
import type { Contents, FileAccess, ReadOptions } from "./contents.ts";
import { LIMITS } from "./limits.ts";
import { readRecognized } from "./recognition.ts";

/**
 * The matrices and systems in a file or in pasted text. There is at least one, or a design call.
 *
 * @param beside The files that a script may read.
 * @throws InputError that names the file, the place and the cause.
 */
export async function readContents(
  bytes: Uint8Array,
  fileName: string,
  options: ReadOptions = {},
  beside?: FileAccess,
): Promise<Contents> {
  try {
    const contents = await readRecognized(bytes, fileName, options, async (text, language) => {
      const { readScript, languageOf } = await import("./script.ts");
      const { parameters = {} } = options;
      return readScript(
        { fileName, language: language ?? languageOf(text, fileName), text, parameters },
        beside,
      );
    });
    const { variables, systems = [], skipped, script } = contents;
    if (variables.length > LIMITS.variables) {
      throw new InputError(`It has more than ${LIMITS.variables} variables.`);
    }
    if (variables.length + systems.length + (script?.calls.length ?? 0) > 0) return contents;
    const fault = script?.faults.at(0);
    const reasons = skipped.slice(0, script ? 1 : 3).map(({ reason }) => reason);
    throw new InputError(
      reasons.join(" ") ||
        `It holds no matrix.${fault ? ` In line ${fault.line}, ${fault.reason}.` : ""}`,
    );
  } catch (error) {
    if (!(error instanceof InputError) || fileName === "") throw error;
    const { message, ...details } = error.explanation;
    throw new InputError(`${fileName}: ${message}`, details);
  }
}
