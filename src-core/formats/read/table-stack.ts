/** Reads matrices that stand one below the other, among titles, headers, labels and blank rows. */
import { InputError } from "../../base/errors.ts";
import type { Scalar } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { emptyContents, type Contents, type ReadOptions, type Variable } from "./contents.ts";
import { decimalMarkOf, type PlacedText } from "./decimal-mark.ts";
import { checkSize } from "./limits.ts";
import {
  filled,
  isLabel,
  linesUpWith,
  numberIn,
  splitIntoBlocks,
  type Block,
  type Cell,
  type Locator,
  type Row,
} from "./table-rows.ts";
import { quote } from "./text.ts";

const MATRIX_NAME = /^(?:matrix\s+)?([A-Za-z_][\w.]*)\s*[:=]?$/i;

const countsUp = (cells: Cell[]): boolean =>
  [0, 1].some((first) => cells.every((cell, k) => String(cell) === String(first + k)));

class BlockReader {
  private readonly locate: Locator;
  private readonly above: Row[];
  private readonly rows: Row[];
  private first: number;
  private readonly hasLabels: boolean;

  constructor({ above, rows }: Block, locate: Locator, notes: string[]) {
    this.locate = locate;
    this.above = [...above];
    this.rows = [...rows];
    const startOf = ({ cells }: Row): number => cells.findIndex((cell) => cell !== "");
    const [top, next] = rows as (Row | undefined)[];
    if (top && next) {
      const isTitle =
        isLabel(filled(top)[0]) &&
        !isLabel(filled(next)[0]) &&
        !linesUpWith(top, next) &&
        filled(top).length !== filled(next).length;
      // A data frame writes its column numbers over an index column whose head is empty.
      const index = rows.slice(1).map(({ cells }) => cells[startOf(next)]);
      const isNumberedHeader =
        startOf(top) === startOf(next) + 1 &&
        countsUp(filled(top)) &&
        (index.every(isLabel) || (countsUp(index) && String(index[0]) === String(filled(top)[0])));
      if (isTitle || isNumberedHeader) this.above.push(...this.rows.splice(0, 1));
      if (isTitle) notes.push(`Line ${top.line} was taken for a title.`);
    }
    this.first = this.rows.reduce((least, row) => Math.min(least, startOf(row)), Infinity);
    const leading = this.rows.map(({ cells }) => cells[this.first]);
    const header = this.above.at(-1);
    const isIndex =
      header !== undefined &&
      /^(|index|row|#)$/i.test(String(header.cells[this.first])) &&
      header.cells.length === this.rows[0].cells.length &&
      countsUp(leading);
    this.hasLabels =
      this.rows[0].cells.length > this.first + 1 && (isIndex || leading.every(isLabel));
    if (this.hasLabels && /^(total|sum)/i.test(String(leading.at(-1)))) {
      notes.push(`The last row, ${quote(String(leading.at(-1)))}, was read as part of the matrix.`);
    }
    if (this.hasLabels) this.first++;
  }

  *texts(): Generator<PlacedText> {
    for (const { line, cells } of this.rows) {
      for (let j = this.first; j < cells.length; j++) {
        const text = cells[j];
        if (typeof text === "string") yield { text, place: () => this.locate(line, j) };
      }
    }
  }

  read(mark: "point" | "comma"): Variable {
    const { rows, first, locate } = this;
    const width = rows[0].cells.length;
    const uneven = rows.find(({ cells }) => cells.length !== width);
    if (uneven) {
      const [short, long] = uneven.cells.length < width ? [uneven, rows[0]] : [rows[0], uneven];
      throw new InputError(
        `The rows differ in length: line ${long.line} has ${long.cells.length - first} ` +
          `entries, and line ${short.line} has ${short.cells.length - first}.`,
        {
          hint:
            `Fill in ${locate(short.line, short.cells.length)}, with 0 if that is meant. ` +
            `If commas are decimal marks, set --decimal comma.`,
        },
      );
    }
    checkSize("", rows.length, width - first);
    const entry = (i: number, j: number): Scalar =>
      numberIn(rows[i].cells[first + j], mark, () => locate(rows[i].line, first + j));
    const matrix = Matrix.build(rows.length, width - first, entry);
    return {
      ...this.headings(matrix.cols),
      matrix,
      rowLabels: this.labelsOf(this.hasLabels ? rows.map(({ cells }) => cells[first - 1]) : []),
    };
  }

  private labelsOf(cells: Cell[]): string[] | undefined {
    return cells.length > 0 && cells.every(isLabel) ? cells.map(String) : undefined;
  }

  private headings(cols: number): Pick<Variable, "name" | "columnLabels"> {
    const lines = this.above.map(filled);
    const nameIn = (cells: Cell[]): string | undefined =>
      cells.length === 1 ? MATRIX_NAME.exec(String(cells[0]))?.[1] : undefined;
    const header = lines.findLast(
      (cells) =>
        !cells.includes("-") &&
        (cells.length === cols || (this.hasLabels && cells.length === cols + 1)),
    );
    const name = lines.map(nameIn).find(Boolean) ?? "";
    // Over one column, a lone word is the column's label unless it looks like the name of a matrix.
    const isOnlyName =
      header !== undefined && nameIn(header) === name && /^[A-Z]\d{0,2}$/.test(name);
    return {
      name,
      columnLabels: header && !isOnlyName ? this.labelsOf(header.slice(-cols)) : undefined,
    };
  }
}

/** One matrix, or several that each stand under their name. */
export function readStack(rows: Row[], locate: Locator, { decimal }: ReadOptions): Contents {
  const contents = emptyContents();
  const blocks = splitIntoBlocks(rows, contents.notes);
  const readers = blocks.map((block) => new BlockReader(block, locate, contents.notes));
  function* texts(): Generator<PlacedText> {
    for (const reader of readers) yield* reader.texts();
  }
  const mark = decimal ?? decimalMarkOf(texts());
  contents.variables = readers.map((reader) => reader.read(mark));
  if (blocks.length === 1) {
    return {
      ...contents,
      variables: [
        {
          ...contents.variables[0],
          name: /^[A-Z]\d{0,2}$/.test(contents.variables[0].name) ? contents.variables[0].name : "",
        },
      ],
    };
  }
  const nameless = contents.variables.findIndex(({ name }) => name === "");
  if (nameless < 0) return contents;
  const { line, cells } = blocks[Math.max(1, nameless)].above[0];
  const column = cells.findIndex((cell) => cell !== "");
  throw new InputError(
    `${quote(String(cells[column]))} in ${locate(line, column)} is not a number.`,
    {
      hint: "Several matrices in one table each need their name alone on a line above them.",
    },
  );
}
