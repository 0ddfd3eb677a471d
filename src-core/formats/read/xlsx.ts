/** Excel workbooks, with one matrix or several on each sheet. */
import { SaxesParser } from "saxes";
import { InputError, messageOf } from "../../base/errors.ts";
import { emptyContents, type Contents, type ReadOptions } from "./contents.ts";
import { LIMITS, checkBytes, type Budget } from "./limits.ts";
import { readTable } from "./table.ts";
import type { Cell, Row } from "./table-rows.ts";
import { tidy } from "./text.ts";

type Attributes = Partial<Record<string, string>>;
/**
 * Called as an element closes, with its name without the prefix, its attributes and its own text.
 */
type Visitor = (name: string, attributes: Attributes, text: string, parent: string) => void;

const MAX_COLUMNS = 16_384;
const BUILT_IN_DATES = /^(1[4-9]|2[0-2]|4[5-7])$/;

export const WORKBOOK = "xl/workbook.xml";
/** Where our own exports say what they hold. */
export const ABOUT_SHEET = "About";

function visitXml(bytes: Uint8Array | undefined, visit: Visitor): void {
  if (!bytes) return;
  checkBytes("A part of the workbook", bytes.length, LIMITS.textBytes);
  const parser = new SaxesParser();
  const open: { name: string; text: string }[] = [];
  parser.on("opentag", ({ name }) => open.push({ name: name.replace(/^.*:/, ""), text: "" }));
  parser.on("text", (text) => open.slice(-1).forEach((element) => (element.text += text)));
  parser.on("closetag", ({ attributes }) => {
    const { name = "", text = "" } = open.pop() ?? {};
    visit(name, attributes as Attributes, text, open.at(-1)?.name ?? "");
  });
  try {
    parser.write(new TextDecoder().decode(bytes)).close();
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`The workbook is damaged: ${messageOf(error)}`);
  }
}

export function columnName(index: number): string {
  return (
    (index >= 26 ? columnName(Math.floor(index / 26) - 1) : "") +
    String.fromCharCode(65 + (index % 26))
  );
}

function sharedStrings(bytes: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  let pending = "";
  visitXml(bytes, (name, _, text, parent) => {
    if (name === "t" && parent !== "rPh") pending += text;
    if (name === "si") [strings[strings.length], pending] = [pending, ""];
  });
  return strings;
}

/**
 * For each cell style, whether it shows a date. Excel turns entries such as 1.5 into dates unasked.
 */
function dateStyles(bytes: Uint8Array | undefined): boolean[] {
  const custom = new Set<string | undefined>();
  const styles: boolean[] = [];
  visitXml(bytes, (name, { numFmtId = "", formatCode = "" }, _, parent) => {
    if (
      name === "numFmt" &&
      /[dy]|mmm|h:/i.test(formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, ""))
    ) {
      custom.add(numFmtId);
    }
    if (name === "xf" && parent === "cellXfs") {
      styles.push(BUILT_IN_DATES.test(numFmtId) || custom.has(numFmtId));
    }
  });
  return styles;
}

function rowsOf(
  bytes: Uint8Array | undefined,
  strings: string[],
  dates: boolean[],
  budget: Budget,
): Row[] {
  const rows: Row[] = [];
  let cells: Cell[] = [];
  let value = "";
  let hasFormula = false;
  const cellOf = ({ t: type = "n", s: style }: Attributes): Cell => {
    if (value === "") return hasFormula ? "#UNCALCULATED!" : "";
    if (type === "n") {
      return dates[Number(style)] || !Number.isFinite(Number(value)) ? "#DATE!" : Number(value);
    }
    return type === "b"
      ? String(value === "1")
      : tidy(type === "s" ? (strings[Number(value)] ?? "#REF!") : value).trim();
  };
  visitXml(bytes, (name, attributes, text) => {
    if (name === "v" || name === "t") value += text;
    else if (name === "f") hasFormula = true;
    else if (name === "c") {
      const letters = /^[A-Z]{1,3}/.exec(attributes.r ?? "")?.[0].split("");
      const column = letters
        ? letters.reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0) - 1
        : cells.length;
      const cell = cellOf(attributes);
      [value, hasFormula] = ["", false];
      if (column >= MAX_COLUMNS || (cell === "" && letters)) return;
      budget.spend(8 * Math.max(1, column - cells.length));
      while (cells.length < column) cells.push("");
      cells[column] = cell;
    } else if (name === "row") {
      rows.push({ line: Number(attributes.r) || (rows.at(-1)?.line ?? 0) + 1, cells });
      cells = [];
    }
  });
  return rows;
}

export function readXlsx(
  files: Map<string, Uint8Array>,
  options: ReadOptions,
  budget: Budget,
): Contents {
  const targets = new Map<string | undefined, string>();
  const sheets: Attributes[] = [];
  visitXml(files.get("xl/_rels/workbook.xml.rels"), (_, { Id, Target = "" }) =>
    targets.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`),
  );
  visitXml(files.get(WORKBOOK), (name, attributes) => name === "sheet" && sheets.push(attributes));
  const strings = sharedStrings(files.get("xl/sharedStrings.xml"));
  const dates = dateStyles(files.get("xl/styles.xml"));
  const contents = emptyContents();
  for (const sheet of sheets.slice(0, LIMITS.variables)) {
    const name = sheet.name?.trim() ?? "";
    if (name === ABOUT_SHEET && sheets.length > 1) continue;
    const part = files.get(
      targets.get(sheet[Object.keys(sheet).find((key) => key.endsWith(":id")) ?? ""]) ?? "",
    );
    budget.spend(part?.length ?? 0);
    const rows = rowsOf(part, strings, dates, budget);
    try {
      const { variables, skipped, notes } = readTable(
        rows,
        (line, column) => `cell ${columnName(column)}${line}`,
        { ...options, title: name },
      );
      const isDefaultName = /^(sheet|tabelle|feuil|hoja|foglio|blad)\s?\d*$/i.test(name);
      const named = variables.map((variable) =>
        (variables.length > 1 && variable.name) ||
        (isDefaultName && (variable.name || sheets.length === 1))
          ? variable
          : { ...variable, name },
      );
      contents.variables.push(...named);
      contents.skipped.push(
        ...skipped.map((entry) => ({ ...entry, reason: `Sheet ${name}: ${entry.reason}` })),
      );
      contents.notes.push(...notes.map((note) => `Sheet ${name}: ${note}`));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      contents.skipped.push({
        name,
        reason: `Sheet ${name}: ${error.message} ${error.explanation.hint ?? ""}`.trim(),
      });
    }
  }
  return contents;
}
