/**
 * Matrices as MATLAB and Octave print them, with a common scale factor and in batches of columns.
 */
import { InputError } from "../../base/errors.ts";
import { scale, type Scalar } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { emptyContents, type Contents } from "./contents.ts";
import { joinComplex, parseScalar, words } from "./numbers.ts";
import { quote } from "./text.ts";

const HEADING = /^([A-Za-z_][\w.]*) ?= ?(\S.*)?$/;
const SCALE_FACTOR = /^1(?:\.0*)?e([+-]?\d+) *\*$/i;
const COLUMN_BATCH = /^Columns? (\d+)(?: (?:through|and) \d+)?:?$/;
const IGNORED = /^(>>|octave:\d+>|Diagonal Matrix$|\d+×\d+ \w+ (?:matrix|vector)$|$)/;

export function isConsoleOutput(text: string): boolean {
  const lines = text
    .slice(0, 20_000)
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => !IGNORED.test(line));
  const isPrinted = (line: string, k: number): boolean =>
    /^[A-Za-z_][\w.]* =$/.test(line) &&
    /^[+-]?[\d.]/.test(lines[k + 1] ?? "") &&
    !/[,;]/.test(lines[k + 1]);
  if (lines.some((line) => SCALE_FACTOR.test(line) || COLUMN_BATCH.test(line))) return true;
  // No console puts commas or semicolons between numbers, or prints a name without its equals sign.
  return (
    lines.some(isPrinted) && !lines.some((line) => /^[+-]?[\d.].*[,;]|^[A-Z]\d{0,2}$/.test(line))
  );
}

/**
 * Moves the decimal point in the text, so that the value is the double nearest to what was printed.
 */
function scaled(value: Scalar, exponent: number): Scalar {
  if (typeof value !== "number") {
    return exponent === 0
      ? scale(value, 1)
      : { re: scaled(value.re, exponent) as number, im: scaled(value.im, exponent) as number };
  }
  const [digits, power] = value.toExponential().split("e");
  return exponent === 0 || !Number.isFinite(value)
    ? value
    : Number(`${digits}e${Number(power) + exponent}`);
}

interface Printed {
  name: string;
  exponent: number;
  batches: Scalar[][][];
  /** The columns of all batches but the last. */
  columnsBefore: number;
}

function matrixOf({ name, batches }: Printed): Matrix {
  const blocks = batches.filter((rows) => rows.length > 0);
  if (
    blocks.some(
      (rows) =>
        rows.length !== blocks[0].length || rows.some((row) => row.length !== rows[0].length),
    )
  ) {
    throw new InputError(
      `The printed rows of ${name || "the matrix"} differ in ` +
        `length, or its batches of columns in height.`,
    );
  }
  return blocks.length > 0
    ? Matrix.blocks([blocks.map((rows) => Matrix.fromRows(rows))])
    : Matrix.zeros(0);
}

export function readConsoleOutput(text: string): Contents {
  const printed: Printed[] = [{ name: "", exponent: 0, batches: [[]], columnsBefore: 0 }];
  for (const [index, whole] of text.split("\n").entries()) {
    const [, name, rest = ""] = HEADING.exec(whole.trim()) ?? [];
    if (name) printed.push({ name, exponent: 0, batches: [[]], columnsBefore: 0 });
    const line = name ? rest : whole.trim();
    const current = printed[printed.length - 1];
    const factor = SCALE_FACTOR.exec(line);
    const batch = COLUMN_BATCH.exec(line);
    if (factor) current.exponent = Number(factor[1]);
    else if (batch) {
      const before = (current.columnsBefore += current.batches.at(-1)?.at(0)?.length ?? 0);
      if (Number(batch[1]) !== before + 1) {
        throw new InputError(
          `Line ${index + 1} goes on at column ${batch[1]}, but ${before} columns came before it.`,
        );
      }
      current.batches.push([]);
    } else if (!IGNORED.test(line)) {
      const row = words(joinComplex(line)).map((word) => {
        const value = parseScalar(word);
        if (value === undefined) {
          throw new InputError(`${quote(word)} in line ${index + 1} is not a number.`);
        }
        return scaled(value, current.exponent);
      });
      current.batches[current.batches.length - 1].push(row);
    }
  }
  const variables = printed
    .map((entry) => ({ name: entry.name === "ans" ? "" : entry.name, matrix: matrixOf(entry) }))
    .filter(({ matrix }) => matrix.rows > 0);
  const notes = /\.\d{4}\b/.test(text)
    ? [
        "The numbers are only as exact as they were printed, which seems " +
          "to be four decimals. A saved file keeps every digit.",
      ]
    : [];
  return {
    ...emptyContents(),
    variables: [...new Map(variables.map((variable) => [variable.name, variable])).values()],
    notes,
  };
}
