/** The flag --out, and those that say what goes into the file. */
import { extname } from "node:path";
import { InputError } from "../../src-core/base/errors.ts";
import { formatList } from "../../src-core/base/wording.ts";
import type { ExportOptions } from "../../src-core/views/bundles.ts";
import { checkDestination } from "../store/files.ts";
import { listOf } from "./inputs.ts";

export interface OutputFlags {
  out?: string;
  only?: string[];
  sampleTime?: string;
  discretization?: ExportOptions["discretization"];
  json?: boolean;
}

/** The format that the file's extension names. @throws InputError if it cannot be written. */
export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((known) => known === extname(path).slice(1).toLowerCase());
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

export function exportOptionsOf({ only, sampleTime, discretization }: OutputFlags): ExportOptions {
  return {
    only: listOf(only),
    sampleTime: sampleTime === undefined ? undefined : positiveNumber("--sample-time", sampleTime),
    discretization,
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
  return given.flatMap((flag) =>
    flag
      ? `${flag} has no effect: it is for the step function of a .c file. ` +
        "To design in discrete time, use --set sampleTime=SECONDS."
      : [],
  );
}
