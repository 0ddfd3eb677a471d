/** The Matrix Market exchange format, in coordinate and array form. */
import { InputError } from "../../base/errors.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import { sparseFrom } from "./arrays.ts";
import { emptyContents, type Contents } from "./contents.ts";
import { checkSize, type Budget } from "./limits.ts";
import { parseReal, words } from "./numbers.ts";
import { quote } from "./text.ts";

const BANNER = /^\s*%%?MatrixMarket\b(.*)/i;
const KNOWN =
  /^matrix (coordinate|array) (real|double|integer|complex|pattern) (general|symmetric|skew-symmetric|hermitian)$/;

export const isMatrixMarket = (text: string): boolean => BANNER.test(text.slice(0, 1000));

/** The lines that hold data, as numbers. */
function* dataLines(text: string): Generator<{ line: number; values: number[] }> {
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = (text.indexOf("\n", start) + 1 || text.length + 1) - 1;
    const parts = words(text.slice(start, end));
    start = end + 1;
    if (parts.length === 0 || parts[0].startsWith("%")) continue;
    const values = parts.map((part) => {
      const value = parseReal(part);
      if (value === undefined) {
        throw new InputError(`${quote(part)} in line ${line} is not a number.`);
      }
      return value;
    });
    yield { line, values };
  }
}

export function readMatrixMarket(text: string, budget: Budget): Contents {
  const banner = words(BANNER.exec(text.slice(0, 1000))?.[1] ?? "")
    .join(" ")
    .toLowerCase();
  const [, form, field, symmetry] = KNOWN.exec(banner) ?? [];
  if (!symmetry) {
    throw new InputError(`${quote(banner)} is no kind of Matrix Market file that holds a matrix.`);
  }
  const lines = dataLines(text);
  const isArray = form === "array";
  const isGeneral = symmetry === "general";
  const [rows, cols, listed] =
    (lines.next().value as { values: number[] } | undefined)?.values ?? [];
  const belowDiagonal = Number(symmetry === "skew-symmetric");
  const count = isArray
    ? isGeneral
      ? rows * cols
      : (rows * (rows + 1)) / 2 - belowDiagonal * rows
    : listed;
  checkSize("", rows, cols, count ?? NaN);
  if (!isGeneral && rows !== cols) {
    throw new InputError(`A ${symmetry} matrix must be square, but this one is ${rows}×${cols}.`);
  }

  const width = (isArray ? 0 : 2) + (field === "pattern" ? 0 : field === "complex" ? 2 : 1);
  const [rowIndices, colIndices, re, im]: number[][] = [[], [], [], []];
  const add = (...entry: number[]): void =>
    [rowIndices, colIndices, re, im].forEach((list, k) => list.push(entry[k]));
  let found = 0;
  let i = isGeneral ? 0 : belowDiagonal;
  let j = 0;
  let side = 0;
  for (const { line, values } of lines) {
    if (values.length !== width) {
      throw new InputError(`Line ${line} has ${values.length} numbers, where ${width} belong.`);
    }
    if (++found > count) {
      throw new InputError(`The file announces ${count} entries, but goes on in line ${line}.`);
    }
    if (!isArray) [i, j] = [values[0] - 1, values[1] - 1];
    const [real = 1, imaginary = 0] = values.slice(isArray ? 0 : 2);
    add(i, j, real, imaginary);
    if (!isGeneral && i !== j) {
      if (side * (i - j) < 0) {
        throw new InputError(
          `A ${symmetry} file stores one triangle, but line ${line} has an entry of the other.`,
        );
      }
      side = i - j;
      add(j, i, belowDiagonal ? -real : real, symmetry === "symmetric" ? imaginary : -imaginary);
    }
    if (isArray && ++i === rows) [i, j] = [isGeneral ? 0 : j + 1 + belowDiagonal, j + 1];
  }
  if (found < count) {
    throw new InputError(`The file announces ${count} entries, but ends after ${found}.`);
  }
  const values = {
    re: Float64Array.from(re),
    im: field === "complex" ? Float64Array.from(im) : undefined,
  };
  const matrix = sparseFrom("", [rows, cols], rowIndices, colIndices, values, budget);
  return {
    ...emptyContents(),
    variables: [{ name: "", matrix: isArray ? toDense(matrix) : matrix }],
  };
}
