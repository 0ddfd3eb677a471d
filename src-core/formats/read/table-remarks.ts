/** Tells remarks after the numbers from entries that were never worked out, such as "k/m". */
import { isText } from "./table-grid.ts";
import { isLabel, isNumeric, type Locator, type Row } from "./table-rows.ts";

const REMARK_HEAD =
  /^(?:remark|comment|note|descr|unit|meaning|source|bemerkung|kommentar|einheit)/i;
/** Shorter words are as likely to be symbols. */
const PLAIN_WORD = /^\p{L}{4,}[.!?]?$/u;

/** Text with two words in a row, which no formula has. */
export const isPhrase = (text: string): boolean =>
  isLabel(text) && /\p{L}{2}[.,:;]? [\p{L}\d(]|[\p{L}\d] \p{L}{2}/u.test(text);

/** @param heads What stands above the texts in their column. */
export const areRemarks = (texts: string[], heads: string[]): boolean =>
  heads.some((head) => REMARK_HEAD.test(head)) ||
  texts.some((text) => isPhrase(text) || PLAIN_WORD.test(text));

export const remarksNote = (place: string): string =>
  `The text after the numbers, from ${place}, was taken for remarks and left out.`;

/** Rows with numbers, and the rows of text above them. */
function sectionsOf(rows: Row[]): { heads: Row[]; body: Row[] }[] {
  const sections: { heads: Row[]; body: Row[] }[] = [];
  for (const row of rows) {
    const hasNumbers = row.cells.some(isNumeric);
    const last = sections.at(-1);
    if (!last || (!hasNumbers && last.body.length > 0)) sections.push({ heads: [], body: [] });
    sections[sections.length - 1][hasNumbers ? "body" : "heads"].push(row);
  }
  return sections;
}

/** The rows without the columns of text that follow all the numbers of a matrix. */
export function withoutRemarks(rows: Row[], locate: Locator): { rows: Row[]; notes: string[] } {
  const notes: string[] = [];
  const kept = sectionsOf(rows).flatMap(({ heads, body }) => {
    const all = [...heads, ...body];
    const width = body.reduce(
      (most, { cells }) => Math.max(most, 1 + cells.findLastIndex(isNumeric)),
      0,
    );
    const remarked = body.filter(({ cells }) => cells.length > width);
    const textsAfter = (some: Row[]): string[] =>
      some.map(({ cells }) => String(cells[width] ?? "")).filter(Boolean);
    const [texts, above] = [textsAfter(remarked), textsAfter(heads)];
    // One word at the end of a lone row is as likely to be an entry.
    const isLoneWord = rows.length === 1 && !texts.some(isPhrase);
    const isSetApart = texts.length === 0;
    const isAccepted =
      isSetApart ||
      (areRemarks(texts, above) && !isLoneWord && (texts.every(isText) || areRemarks([], above)));
    if (remarked.length === 0 || !isAccepted) return all;
    const [{ line, cells }] = remarked;
    notes.push(
      remarksNote(
        locate(
          line,
          cells.findIndex((cell, k) => k >= width && cell !== ""),
        ),
      ),
    );
    return all.map((row) => ({ line: row.line, cells: row.cells.slice(0, width) }));
  });
  return { rows: kept, notes };
}
