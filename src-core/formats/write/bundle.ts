/** What an export holds, whatever its format. */
import { InputError } from "../../base/errors.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { toDense, type AnyMatrix } from "../../sparse/sparse-matrix.ts";

export type Range = readonly [low: number, high: number];

/**
 * A controller as it is exported, and as it is simulated. A static gain has no states.
 *
 *     v = Cx + D·input + Dr·r,   output = v within the limits,
 *     x⁺ = Ax + B·input + Br·r + H(output − v).
 */
export interface StepLaw {
  /** In single precision this is A − I, and the last sum is added to x with a carried remainder. */
  A: Matrix;
  B: Matrix;
  C: Matrix;
  D: Matrix;
  sampleTime: number;
  inputs: string[];
  outputs: string[];
  /** Whether it computes in floats. Every coefficient then is one. */
  isSingle?: boolean;
  /** The outputs of the plant that can follow a reference which is not among the inputs. */
  references?: { names: string[]; Br: Matrix; Dr: Matrix };
  /** For each output, unless none has any. */
  limits?: (Range | undefined)[];
  /** The gain against windup, of a law with states and limits. */
  H?: Matrix;
  /** How it was discretized and checked, in words. */
  notes?: string[];
}

/** One call of a step function, and what it must give. */
export interface TestCall {
  state: number[];
  /** The input, and then any added references. */
  given: number[];
  /** The output, and then the next states; in single precision, what was added to them. */
  expected: number[];
  tolerances: number[];
}

export const C_FILES = ["source", "header", "test", "archive"] as const;

/** How C is written, if not as one file with `gainsmith_step` alone. */
export interface CodeForm {
  /** Of every name in it. */
  prefix: string;
  file: (typeof C_FILES)[number];
  testVector?: (law: StepLaw) => TestCall[];
}

export interface Bundle {
  /** The sign convention and the origin, line by line. It may hold any text of the user's. */
  about: string[];
  /** By names that are identifiers in every language. The most wanted comes first. */
  matrices: Record<string, AnyMatrix>;
  /** Those of them that a format with room for one table takes. */
  principal: string[];
  signals?: Partial<Record<string, string[]>>;
  /** Missing if the matrices define no law. @throws InputError if it needs a sample time. */
  law?: () => StepLaw;
  code?: CodeForm;
}

const MOST_BINARY_ENTRIES = 1e8;
/** Text formats take about 25 bytes for each number, and a string holds 500 million. */
const MOST_TEXT_ENTRIES = 1e7;

/** For formats without sparse storage. */
export function denseEntries(
  { matrices }: Pick<Bundle, "matrices">,
  kind: "text" | "binary",
): [string, Matrix][] {
  const entries = Object.entries(matrices);
  const count = entries.reduce((sum, [, M]) => sum + M.rows * M.cols, 0);
  if (count > (kind === "text" ? MOST_TEXT_ENTRIES : MOST_BINARY_ENTRIES)) {
    throw new InputError(
      `This format would have to hold ${count} numbers, which is too many for it.`,
      { hint: "Use .mat, or export only one matrix." },
    );
  }
  return entries.map(([name, M]) => [name, toDense(M)]);
}

/** The shortest text that reads back as the same double, the sign of zero included. */
export const exactText = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

/** With a point or an exponent, so that no language takes it for an integer. */
export const floatText = (value: number): string => exactText(value).replace(/^-?\d+$/, "$&.0");

/** An entry such as 1.5 or 1.5-2i. */
export function entryText(M: Matrix, i: number, j: number, format = exactText): string {
  const { re, im } = M.entry(i, j);
  return M.isComplex
    ? `${format(re)}${im < 0 || Object.is(im, -0) ? "-" : "+"}${format(Math.abs(im))}i`
    : format(re);
}

export const rowsOf = <Cell>(M: Matrix, cell: (i: number, j: number) => Cell): Cell[][] =>
  Array.from({ length: M.rows }, (_, i) => Array.from({ length: M.cols }, (_, j) => cell(i, j)));

/** A user's text on one line, without control or direction characters, fit for a comment. */
export const oneLine = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\ufffe\uffff]+/gu, " ")
    .trim();

/** The lines of `about`, followed by the signals' names. */
export function commentLines({ about, signals = {} }: Bundle): string[] {
  const named = Object.entries(signals).flatMap(([group, names]) =>
    names?.length ? `The ${group} are: ${names.join(", ")}.` : [],
  );
  return [...about, ...named].flatMap((text) => text.split("\n")).map(oneLine);
}
