import { formatComplex } from "../../base/wording.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range } from "../../linalg/scalars.ts";
import type { Block, Table } from "./document.ts";

/** The columns that fit across a page. */
const PAGE_COLUMNS = 7;

/** A matrix to six digits, in batches of columns, with its name in the corner. */
export function matrixTables({
  name,
  matrix,
  rowLabels,
  columnLabels,
}: Extract<Block, { kind: "matrix" }>): Table[] {
  const M = Matrix.from(matrix);
  const width = M.isComplex ? PAGE_COLUMNS >> 1 : PAGE_COLUMNS;
  return range(Math.ceil(M.cols / width)).map((batch) => {
    const cols = range(M.cols).slice(batch * width, (batch + 1) * width);
    return {
      header: [name, ...cols.map((j) => columnLabels?.[j] ?? String(j + 1))],
      rows: range(M.rows).map((i) => [
        rowLabels?.[i] ?? String(i + 1),
        ...cols.map((j) => formatComplex(M.entry(i, j))),
      ]),
    };
  });
}
