/** C that goes into several files: the source, its header, and its test vector. */
import { existsSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { InputError } from "../../src-core/base/errors.ts";
import { formatList } from "../../src-core/base/wording.ts";
import { C_ENDINGS, C_SIGNATURE, type CFile } from "../../src-core/formats/write/c/files.ts";
import { hasHeader, type ExportOptions } from "../../src-core/views/bundles.ts";
import { checkDestination } from "../store/files.ts";
import { exportsStepFunction } from "./outputs.ts";
import { warn } from "./terminal.ts";

export interface Destination {
  path: string;
  options: ExportOptions;
}

/** A file that was not named is replaced only if it is an earlier export. */
function checkBeside(path: string): void {
  checkDestination(path);
  if (existsSync(path) && !readFileSync(path, "utf8").split("\n", 2)[1]?.includes(C_SIGNATURE)) {
    throw new InputError(`${path} would be replaced, and Gainsmith did not write it.`, {
      hint: "Move it, or give --out another name.",
    });
  }
}

/** The files that an export makes. @throws InputError if one of them cannot be written. */
export function destinationsOf(out: string, format: string, options: ExportOptions): Destination[] {
  if (!exportsStepFunction(format, options) || !hasHeader(options)) return [{ path: out, options }];
  const extension = extname(out);
  const files: CFile[] = options.hasTestVector
    ? ["source", "header", "test"]
    : ["source", "header"];
  return files.map((file) => {
    const isNamed = C_ENDINGS[file] === extension.toLowerCase();
    const path = isNamed ? out : out.slice(0, -extension.length) + C_ENDINGS[file];
    if (!isNamed) checkBeside(path);
    return { path, options: { ...options, file } };
  });
}

export async function writeEach(
  destinations: Destination[],
  write: (destination: Destination) => Promise<unknown>,
): Promise<void> {
  for (const destination of destinations) await write(destination);
  if (destinations.length > 1) warn(`Wrote ${formatList(destinations.map(({ path }) => path))}.`);
}
