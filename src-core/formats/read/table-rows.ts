/** Tells the rows of numbers in a table from its titles, headers and footers. */
import { InputError } from "../../base/errors.ts";
import type { Scalar } from "../../linalg/complex.ts";
import { isNumber, parseWith } from "./decimal-mark.ts";
import { quote } from "./text.ts";

export type Cell = string | number;

export interface Row {
  /** As a person counts. */
  line: number;
  /** Text is trimmed, and an empty cell is "". */
  cells: Cell[];
}

/** Where a cell is, in the words of the format. */
export type Locator = (line: number, column: number) => string;

/** Rows of numbers, with the rows of text above them. */
export interface Block {
  above: Row[];
  rows: Row[];
}

const MISSING_VALUE = /^(#[A-Z/0]+[!?]?|n\/?a|null|none|true|false|[-?]+)$/i;

export const isNumeric = (cell: Cell): boolean => typeof cell === "number" || isNumber(cell);

export function numberIn(cell: Cell, mark: "point" | "comma", place: () => string): Scalar {
  const value = typeof cell === "number" ? cell : parseWith(mark, cell);
  if (value !== undefined) return value;
  if (cell === "") {
    throw new InputError(`The cell in ${place()} is empty.`, {
      hint: "Write 0 there if that is meant.",
    });
  }
  throw new InputError(`${quote(String(cell))} in ${place()} is not a number.`);
}

/** Text that is meant as text, and is not a number gone wrong. */
export function isLabel(cell: Cell): boolean {
  if (
    typeof cell === "number" ||
    !/\p{L}/u.test(cell) ||
    MISSING_VALUE.test(cell) ||
    isNumber(cell)
  ) {
    return false;
  }
  return /^[+-]?[.,]?\d/.test(cell)
    ? /\p{L}{3}/u.test(cell) || cell.split(" ").length > 2
    : !/^[OoIl][.,]?\d+$/.test(cell) || /^[Il]\d$/.test(cell);
}

export const filled = ({ cells }: Row): Cell[] => cells.filter((cell) => cell !== "");

const isUnit = (cell: Cell): boolean => cell === "-" || isLabel(cell);

/**
 * Whether a row with words in it has its numbers where the next has them, and so is data gone
 * wrong.
 */
export function linesUpWith(row: Row, next: Row | undefined): boolean {
  const cells = filled(row);
  const below = next ? filled(next) : [];
  const numbers = below.filter(isNumeric).length;
  if (numbers === 0) return false;
  const hasSameLabel = cells.length === below.length && isLabel(below[0]) && cells.some(isNumeric);
  return (
    hasSameLabel || (numbers >= 2 && cells.slice(-numbers).filter(isNumeric).length === numbers)
  );
}

/** A row of text has no numbers, or a few among words, as a title with a date has. */
function isTextRow(row: Row, next: Row | undefined, isUnderText: boolean): boolean {
  const cells = filled(row);
  if (isUnderText && cells.length > 1 && cells.every(isUnit)) return true;
  if (!isLabel(cells[0])) return false;
  if (!cells.some(isNumeric)) return true;
  const isWordy = 2 * cells.filter(isLabel).length >= cells.length && isLabel(cells[1]);
  return isWordy && !linesUpWith(row, next);
}

/**
 * A lone word under the numbers, or one in each column, may be a number gone wrong, and is no
 * footer.
 */
function isFooter(row: Row, { rows }: Block): boolean {
  const cells = filled(row).map(String);
  const fillsTheColumns = cells.length === filled(rows[0]).length;
  if (linesUpWith(row, rows[0])) return false;
  return cells.some((cell) => /\s/.test(cell)) || (cells.length > 1 && !fillsTheColumns);
}

export function splitIntoBlocks(rows: Row[], notes: string[]): Block[] {
  const blocks: Block[] = [];
  let above: Row[] = [];
  for (const [k, row] of rows.entries()) {
    const last = blocks.at(-1);
    if (isTextRow(row, rows.at(k + 1), above.length > 0)) above.push(row);
    else if (last && above.length === 0) last.rows.push(row);
    else {
      blocks.push({ above, rows: [row] });
      above = [];
    }
  }
  for (const row of blocks.length > 0 ? above : []) {
    const last = blocks[blocks.length - 1];
    if (isFooter(row, last)) {
      notes.push(`The text in line ${row.line}, below the numbers, was left out.`);
    } else last.rows.push(row);
  }
  return blocks;
}
