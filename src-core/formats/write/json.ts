import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { AnyMatrixData } from "../../sparse/sparse-data.ts";
import { revive, toDense } from "../../sparse/sparse-matrix.ts";
import { exactText, rowsOf, type Bundle } from "./bundle.ts";

/** A sparse matrix with more places than this is listed by its entries. */
const MOST_SPELLED_OUT = 4e6;
const MOST_NUMBERS = 2e7;

const isMatrix = (value: object): value is AnyMatrixData =>
  "data" in value && value.data instanceof Float64Array;

/** JSON has no infinity and no NaN. */
const numberText = (value: number): string =>
  Number.isFinite(value) ? exactText(value).replace(/^-0$/, "-0.0") : "null";

function partsText(M: Matrix, text: (part: Matrix) => string): string {
  return M.isComplex ? `{"re":${text(M.real())},"im":${text(M.imaginary())}}` : text(M);
}

function matrixText(data: AnyMatrixData): string {
  const M = revive(data);
  if (M.data.length > MOST_NUMBERS) {
    throw new InputError(`A matrix with ${M.data.length} numbers is too large for JSON.`, {
      hint: "Use .mat or .npz.",
    });
  }
  if (M instanceof Matrix || M.rows * M.cols <= MOST_SPELLED_OUT) {
    return partsText(
      toDense(M),
      (part) =>
        `[${rowsOf(part, (i, j) => numberText(part.get(i, j)))
          .map((row) => `[${row.join(",")}]`)
          .join(",")}]`,
    );
  }
  const values = partsText(
    M.values(),
    (part) => `[${Array.from(part.data, numberText).join(",")}]`,
  );
  const places = `"i":[${M.rowIndices.join(",")}],"j":[${M.colIndices().join(",")}]`;
  return `{"rows":${M.rows},"cols":${M.cols},${places},"values":${values}}`;
}

/** JSON at full precision, with matrices as arrays of rows or as {"re", "im"}. */
export function toJson(value: unknown): string {
  if (typeof value === "number") return numberText(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(toJson).join(",")}]`;
  if (isMatrix(value)) return matrixText(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${toJson(field)}`).join(",")}}`;
}

export function writeJson({ about, signals, matrices }: Bundle): string {
  const fields = Object.entries({ about, signals, ...matrices }).filter(
    ([, value]) => value !== undefined,
  );
  return `{\n${fields.map(([key, value]) => `  "${key}": ${toJson(value)}`).join(",\n")}\n}\n`;
}
