/**
 * Text with one row on each line, and commas, semicolons, tabs, bars or spaces between the cells.
 */
import Papa from "papaparse";
import { InputError } from "../../base/errors.ts";
import { minimizer, total } from "../../linalg/scalars.ts";
import type { Contents, ReadOptions } from "./contents.ts";
import { DECIMAL_HINT } from "./decimal-mark.ts";
import { joinComplex } from "./numbers.ts";
import { readTable } from "./table.ts";
import { isText } from "./table-grid.ts";
import { isLabel, isNumeric, type Row } from "./table-rows.ts";
import { quote } from "./text.ts";

const DELIMITERS = ["\t", ";", ",", "|", " "];
const SAMPLE = { lines: 200, characters: 200_000 };
const COMMENT = /^[ \t]*(?:#(?![A-Z/0]+[!?]|N\/A)|%|\/\/)/;

function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === " ") {
    return (joinComplex(line).match(/"[^"]*"|[^ \t]+/g) ?? []).map((cell) =>
      cell.replace(/^"(.*)"$/, "$1").trim(),
    );
  }
  const cells = line.includes('"')
    ? (Papa.parse<string[]>(line, { delimiter, newline: "\n" }).data[0] ?? [])
    : line.split(delimiter);
  // A spreadsheet writes ="1.5" to keep a value as it is.
  return cells.map((cell) => cell.trim().replace(/^=?"(.*)"$/, "$1"));
}

/** The numbers in the lines that this delimiter makes into numbers and labels. */
function scoreOf(lines: string[], delimiter: string): number {
  const numbersIn = (line: string): number => {
    const cells = cellsOf(line, delimiter).filter((cell) => cell !== "");
    const numbers = cells.slice(cells.length > 0 && isLabel(cells[0]) ? 1 : 0);
    // Spaces would cut the numbers out of any sentence.
    const fits = (cell: string): boolean => isNumeric(cell) || (delimiter !== " " && isText(cell));
    return numbers.every(fits) ? numbers.filter(isNumeric).length : 0;
  };
  return total(lines.map(numbersIn));
}

function detectDelimiter(lines: string[], { decimal }: ReadOptions): string {
  const sample: string[] = [];
  for (
    let length = 0;
    sample.length < Math.min(SAMPLE.lines, lines.length) && length < SAMPLE.characters;
    length += lines[sample.length - 1].length
  ) {
    sample.push(lines[sample.length]);
  }
  const occurring = DELIMITERS.filter((delimiter) =>
    sample.some((line) => line.includes(delimiter)),
  );
  const isQuoted = sample.some((line) => line.includes('","'));
  const candidates = occurring.filter(
    (delimiter) => delimiter !== "," || decimal !== "comma" || isQuoted,
  );
  return minimizer([...candidates, "\t"], (delimiter) => -scoreOf(sample, delimiter));
}

/** Refuses commas that separate cells but may as well be decimal marks or thousands separators. */
function checkCommas(rows: Row[], lines: string[], notes: string[]): void {
  const numeric = rows.filter(({ cells }) => cells.some(isNumeric));
  const refuse = ({ line }: Row): never => {
    throw new InputError(
      `${quote(lines[line - 1].trim())} in line ${line} is ambiguous: ` +
        `a comma there may separate two numbers or be part of one.`,
      { hint: DECIMAL_HINT },
    );
  };
  const withLeadingZero = numeric.find(({ line }) =>
    /(?:^|,)[+-]?\d+,0\d+(?:e[+-]?\d+)?(?:,|$)/i.test(lines[line - 1].trim()),
  );
  if (withLeadingZero) refuse(withLeadingZero);
  const texts = numeric.map(({ line }) => lines[line - 1].trim());
  const isTwoColumnHeader = rows.some(({ cells }) => cells.length >= 2 && cells.every(isLabel));
  if (
    texts.length === 0 ||
    isTwoColumnHeader ||
    !texts.every((text) =>
      /^[+-]?\d+,\d*[1-9](?:e[+-]?\d+)?$|^[+-]?[1-9]\d{0,2},\d{3}$/i.test(text),
    )
  ) {
    return;
  }
  const isThousands = texts.every((text) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text));
  if (
    isThousands ||
    texts.some((text) => text.startsWith("-0,") || (texts.length !== 2 && /,\d\d/.test(text)))
  ) {
    refuse(numeric[0]);
  }
  if (texts.length !== 2) {
    notes.push(
      "The commas were read as separators, which gives two columns. " +
        "If they are decimal marks, set --decimal comma.",
    );
  }
}

/** In "1,2;3,4" the semicolons may end MATLAB's rows, or separate numbers with decimal commas. */
function checkSemicolons(rows: Row[], lines: string[]): void {
  const numeric = rows.filter(({ cells }) => cells.some(isNumeric));
  const isPair = (cell: string | number): boolean =>
    cell === "" || /^[+-]?\d+,\d$/.test(String(cell));
  const isOneCellEach = numeric.every(({ cells }) => cells.length === 2 && cells[1] === "");
  if (
    numeric.length === 0 ||
    (numeric.length > 1 && !isOneCellEach) ||
    !numeric.every(({ cells }) => cells.every(isPair))
  ) {
    return;
  }
  if (numeric.length * numeric[0].cells.filter((cell) => cell !== "").length !== 2) return;
  throw new InputError(
    `${quote(lines[numeric[0].line - 1].trim())} is ambiguous: ` +
      `it may be a 2×2 matrix, or two numbers with decimal commas.`,
    {
      hint: "Put a matrix in square brackets, or set --decimal comma.",
    },
  );
}

export function readDelimited(text: string, options: ReadOptions): Contents {
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  // A quoted cell may hold a line break, which matters only to a label.
  const joined = text.includes('"')
    ? text.replace(/"[^"]*"/g, (cell) =>
        cell.length < 200 && /^"\p{L}/u.test(cell) && !/\n[+-]?\d/.test(cell)
          ? cell.replaceAll("\n", " ")
          : cell,
      )
    : text;
  const lines = joined
    .split("\n")
    .map((line, k) => (COMMENT.test(line) || (declared && k === 0) ? "" : line));
  const delimiter =
    declared ??
    detectDelimiter(
      lines.filter((line) => line.trim() !== ""),
      options,
    );
  const rows = lines.map((line, k) => ({ line: k + 1, cells: cellsOf(line, delimiter) }));
  const notes: string[] = [];
  if (!options.decimal && !declared && delimiter === ",") checkCommas(rows, lines, notes);
  if (!options.decimal && !declared && delimiter === ";") checkSemicolons(rows, lines);
  const contents = readTable(rows, (line, column) => `line ${line}, column ${column + 1}`, {
    ...options,
    isUnaligned: delimiter === " ",
  });
  return { ...contents, notes: [...notes, ...contents.notes] };
}
