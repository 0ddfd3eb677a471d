/**
 * JSON that maps names to arrays of rows, to {"re", "im"}, or to {"rows", "cols", "i", "j",
 * "values"}.
 */
import { InputError, messageOf } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { sparseFrom } from "./arrays.ts";
import { emptyContents, manyDimensions, type Contents, type Variable } from "./contents.ts";
import { checkNesting, checkSize, type Budget } from "./limits.ts";
import { parseScalar } from "./numbers.ts";
import { quote } from "./text.ts";

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const isText = (value: unknown): value is string =>
  typeof value === "string" && parseScalar(value.trim()) === undefined;

function denseOf(name: string, value: unknown): Matrix {
  const list: unknown[] = Array.isArray(value) ? value : [value];
  const rows = list.length === 0 || list.some(Array.isArray) ? list : [list];
  const cols = Array.isArray(rows[0]) ? rows[0].length : 0;
  const uneven = rows.findIndex((row) => !Array.isArray(row) || row.length !== cols);
  if (uneven >= 0) {
    throw new InputError(
      `The rows of ${name || "the matrix"} differ in length: ` +
        `row ${Math.max(2, uneven + 1)} is not like row 1.`,
      { subject: name },
    );
  }
  checkSize(name, rows.length, cols);
  return Matrix.build(rows.length, cols, (i, j) => {
    const entry = (rows[i] as unknown[])[j];
    const number = typeof entry === "string" ? parseScalar(entry.trim()) : entry;
    if (typeof entry === "number" || (typeof entry === "string" && number !== undefined)) {
      return number as number;
    }
    const shown = typeof entry === "object" && entry ? "a list or object" : quote(String(entry));
    throw new InputError(
      `${name || "The matrix"} has ${shown} in row ${i + 1}, column ${j + 1}, which is not a number.`,
      { subject: name },
    );
  });
}

function complexOf(name: string, value: unknown): Matrix {
  if (!isObject(value)) return denseOf(name, value);
  const re = denseOf(name, value.re);
  if (value.im === undefined) return re;
  const im = denseOf(name, value.im);
  if (re.rows === im.rows && re.cols === im.cols && !re.isComplex && !im.isComplex) {
    return Matrix.fromParts(re, im);
  }
  throw new InputError(`The real and imaginary parts of ${name} differ in shape.`, {
    subject: name,
  });
}

function variableOf(name: string, value: unknown, budget: Budget): Variable {
  if (!isObject(value) || "re" in value) {
    const listed = isObject(value) ? value.re : value;
    return {
      name,
      matrix: complexOf(name, value),
      isVector: Array.isArray(listed) && listed.length > 0 && !Array.isArray(listed[0]),
    };
  }
  const i = denseOf(name, value.i);
  const j = denseOf(name, value.j);
  const values = complexOf(name, value.values);
  const parts = {
    re: values.real().data,
    im: values.isComplex ? values.imaginary().data : undefined,
  };
  return {
    name,
    matrix: sparseFrom(
      name,
      [Number(value.rows), Number(value.cols)],
      i.data,
      j.data,
      parts,
      budget,
    ),
  };
}

function collect(
  name: string,
  value: unknown,
  depth: number,
  contents: Contents,
  budget: Budget,
): void {
  checkNesting(depth);
  // Our own exports carry these two beside their matrices.
  if (name === "about" || (value === null && /(^|\.)(Ts|dt)$/.test(name))) return;
  if (name.startsWith("signals.") && Array.isArray(value)) {
    contents.signals = { ...contents.signals, [name.slice("signals.".length)]: value.map(String) };
    return;
  }
  if (isObject(value) && !("re" in value) && !("values" in value && "i" in value)) {
    // The output of `gainsmith inspect` has its matrices under one key.
    const prefix = name === "" || name === "matrices" ? "" : `${name}.`;
    for (const [key, field] of Object.entries(value)) {
      collect(prefix + key.trim(), field, depth + 1, contents, budget);
    }
  } else if (Array.isArray(value) && value.length > 0 && value.every(isText)) {
    contents.skipped.push({ name, reason: `${name || "The file"} is a list of texts.` });
  } else if (Array.isArray(value) && Array.isArray(value[0]) && Array.isArray(value[0][0])) {
    contents.skipped.push(
      manyDimensions(name, [value.length, value[0].length, value[0][0].length]),
    );
  } else if (
    typeof value === "number" ||
    (typeof value === "string" && !isText(value)) ||
    (typeof value === "object" && value !== null && !(Array.isArray(value) && value.some(isObject)))
  ) {
    contents.variables.push(variableOf(name, value, budget));
  } else {
    contents.skipped.push({
      name,
      reason: `${name || "The file"} is not a number or an array of rows of numbers.`,
    });
  }
}

/** Python writes NaN and Infinity bare. As strings they reach the check that names their place. */
const quoteNonFinite = (text: string): string =>
  text.replace(/(?<=[[,:]\s{0,40})(-?Infinity|NaN)(?=\s*[,\]}])/g, '"$1"');

export function readJson(text: string, budget: Budget): Contents {
  let value: unknown;
  try {
    value = JSON.parse(/NaN|Infinity/.test(text) ? quoteNonFinite(text) : text);
  } catch (error) {
    throw new InputError(`This is not valid JSON: ${messageOf(error)}.`);
  }
  const contents = emptyContents();
  collect("", value, 0, contents, budget);
  return contents;
}
