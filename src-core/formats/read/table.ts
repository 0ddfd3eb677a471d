/** Finds the matrices in a table of cells, by choosing between the ways to lay them out. */
import { InputError } from "../../base/errors.ts";
import { attempt } from "./attempt.ts";
import type { Contents, ReadOptions } from "./contents.ts";
import { Grid } from "./table-grid.ts";
import { Layout } from "./table-layout.ts";
import { withoutRemarks } from "./table-remarks.ts";
import { isLabel, type Locator, type Row } from "./table-rows.ts";
import { readStack } from "./table-stack.ts";

export interface TableOptions extends ReadOptions {
  /** The name of the sheet. */
  title?: string;
  /** Whether empty cells leave no trace, as between spaces, so that columns mean nothing. */
  isUnaligned?: boolean;
}

const trimmed = (rows: Row[]): Row[] =>
  rows
    .map(({ line, cells }) => ({
      line,
      cells: cells.slice(0, 1 + cells.findLastIndex((cell) => cell !== "")),
    }))
    .filter(({ cells }) => cells.length > 0);

function isSameSingleMatrix(stack: Contents, laidOut: Contents, { blocks }: Layout): boolean {
  if (stack.variables.length !== 1 || blocks.length !== 1) return false;
  const [one, other] = [stack, laidOut].map(({ variables }) => variables[0].matrix);
  return one.rows === other.rows && one.cols === other.cols;
}

/** @throws InputError that names the cell at which the table is broken or ambiguous. */
export function readTable(given: Row[], locate: Locator, options: TableOptions): Contents {
  const rows = trimmed(given);
  if (options.isUnaligned || !rows.some(({ cells }) => cells.some(isLabel))) {
    return readStack(rows, locate, options);
  }
  const stack = attempt(() => readStack(rows, locate, options));
  const layout = new Layout(new Grid(rows, locate), options.title ?? "");
  if (layout.isEvident) {
    if (stack instanceof InputError) return layout.read(options);
    // A number in a title looks like a parameter, and a lone matrix is better off without it.
    const laidOut = attempt(() => layout.read(options));
    if (laidOut instanceof InputError) return stack;
    return isSameSingleMatrix(stack, laidOut, layout) ? stack : laidOut;
  }
  if (!(stack instanceof InputError)) return stack;

  const bare = withoutRemarks(rows, locate);
  const remarked =
    bare.notes.length > 0 ? attempt(() => readStack(trimmed(bare.rows), locate, options)) : stack;
  if (!(remarked instanceof InputError)) {
    return { ...remarked, notes: [...bare.notes, ...remarked.notes] };
  }
  const laidOut = layout.blocks.length > 1 ? attempt(() => layout.read(options)) : remarked;
  if (laidOut instanceof InputError) throw remarked;
  return laidOut;
}
