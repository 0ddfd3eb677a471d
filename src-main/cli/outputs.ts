/** The flag --out, and those that say what goes into the file. */
import { extname } from "node:path";
import { InputError } from "../../src-core/base/errors.ts";
import { formatList } from "../../src-core/base/wording.ts";
import { checkPrefix } from "../../src-core/formats/write/c/syntax.ts";
import type { Limits } from "../../src-core/models/scenario.ts";
import type { ExportOptions } from "../../src-core/views/bundles.ts";
import { checkDestination } from "../store/files.ts";
import { listOf, numberIn, pairsOf } from "./inputs.ts";

export interface OutputFlags {
  out?: string;
  only?: string[];
  sampleTime?: string;
  discretization?: ExportOptions["discretization"];
  precision?: ExportOptions["precision"];
  limit?: string[];
  prefix?: string;
  header?: boolean;
  testVector?: boolean;
  json?: boolean;
}

const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

/** The format that the file's extension names. @throws InputError if it cannot be written. */
export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((known) => known === extensionOf(path).replace(/^h$/, "c"));
  if (!format) {
    throw new InputError(`The format of ${path} is not known from its extension.`, {
      hint: `Use ${formatList(
        formats.map((known) => `.${known}`),
        "or",
      )}.`,
    });
  }
  checkDestination(path);
  return format;
}

export function positiveNumber(flag: string, text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InputError(`${flag} must be a positive number, not "${text}".`);
}

function limitIn(name: string, text: string): Limits[string] {
  const ends = text.split(":").map((end) => numberIn(`--limit ${name}`, end));
  const [low, high] = ends.length === 1 ? [-ends[0], ends[0]] : ends;
  if (ends.length <= 2 && low < high) return [low, high];
  throw new InputError(
    `--limit takes INPUT=MAX with MAX above 0, or INPUT=LOW:HIGH with LOW below HIGH, not "${name}=${text}".`,
  );
}

export function exportOptionsOf(flags: OutputFlags): ExportOptions {
  const { out = "", sampleTime, discretization, precision, prefix } = flags;
  const [only, isHeader] = [listOf(flags.only), extensionOf(out) === "h"];
  if (isHeader && only.length > 0) {
    throw new InputError("A header declares a step function, and --only writes none.", {
      hint: "Write the tables to a .c file.",
    });
  }
  if (prefix !== undefined) checkPrefix(prefix);
  const limits = Object.entries(pairsOf("--limit", flags.limit));
  return {
    only,
    sampleTime: sampleTime === undefined ? undefined : positiveNumber("--sample-time", sampleTime),
    discretization,
    precision,
    limits: Object.fromEntries(limits.map(([name, text]) => [name, limitIn(name, text)])),
    prefix,
    hasHeader: flags.header || isHeader,
    hasTestVector: flags.testVector,
  };
}

export const exportsStepFunction = (format: string | undefined, { only }: ExportOptions): boolean =>
  format === "c" && !only?.length;

/**
 * Warnings on flags that were given and change nothing.
 *
 * @param designedFor The sample time of a discrete result.
 */
export function idleFlags(
  format: string | undefined,
  options: ExportOptions,
  designedFor = 0,
): string[] {
  const { sampleTime, discretization } = options;
  if (exportsStepFunction(format, options)) {
    return designedFor > 0 && discretization
      ? ["--discretization has no effect: the controller is discrete already."]
      : [];
  }
  const given = [
    sampleTime && !designedFor && "--sample-time",
    discretization && "--discretization",
  ];
  const ofCode = [
    options.precision && "--precision",
    Object.keys(options.limits ?? {}).length > 0 && "--limit",
    options.prefix && format !== "c" && "--prefix",
    options.hasHeader && "--header",
    options.hasTestVector && "--test-vector",
  ];
  const idle = (flags: unknown[], advice = ""): string[] =>
    flags
      .filter(Boolean)
      .map((flag) => `${flag} has no effect: it is for the step function of a .c file.${advice}`);
  return [
    ...idle(given, " To design in discrete time, use --set sampleTime=SECONDS."),
    ...idle(ofCode),
  ];
}
