/**
 * An Excel workbook with a sheet for each matrix. Text is stored as inline strings, which are never
 * formulas.
 */
import { strToU8, zipSync } from "fflate";
import { InputError } from "../../base/errors.ts";
import { ABOUT_SHEET, columnName } from "../read/xlsx.ts";
import { commentLines, denseEntries, entryText, floatText, rowsOf, type Bundle } from "./bundle.ts";
import { escapeMarkup } from "./markup.ts";

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const SHEET_LIMIT = { rows: 1_048_576, cols: 16_384 };

function sheet(rows: (string | number)[][]): string {
  const cell = (value: string | number, place: string): string =>
    typeof value === "number"
      ? `<c r="${place}"><v>${floatText(value)}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${escapeMarkup(value)}</t></is></c>`;
  const lines = rows.map(
    (row, i) =>
      `<row ` +
      `r="${i + 1}">${row.map((value, j) => cell(value, `${columnName(j)}${i + 1}`)).join("")}</row>`,
  );
  return `<worksheet xmlns="${MAIN}"><sheetData>${lines.join("")}</sheetData></worksheet>`;
}

function relationships(type: string, targets: string[]): string {
  const items = targets.map(
    (target, k) => `<Relationship Id="rId${k + 1}" Type="${RELATION}/${type}" Target="${target}"/>`,
  );
  return (
    `<Relationships ` +
    `xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`
  );
}

export function writeXlsx(bundle: Bundle): Uint8Array {
  const sheets = denseEntries(bundle, "text").map(([name, M]) => {
    if (M.rows > SHEET_LIMIT.rows || M.cols > SHEET_LIMIT.cols) {
      throw new InputError(
        `${name} is ${M.rows}×${M.cols}, and a sheet holds ${SHEET_LIMIT.rows}×${SHEET_LIMIT.cols}.`,
        { hint: "Use .mat or .npz." },
      );
    }
    return {
      name,
      xml: sheet(rowsOf(M, (i, j) => (M.isComplex ? entryText(M, i, j) : M.get(i, j)))),
    };
  });
  sheets.push({ name: ABOUT_SHEET, xml: sheet(commentLines(bundle).map((line) => [line])) });
  const paths = sheets.map((_, k) => `worksheets/sheet${k + 1}.xml`);
  const overrides = [
    ["workbook.xml", "sheet.main"],
    ...paths.map((path) => [path, "worksheet"]),
  ].map(
    ([path, type]) => `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`,
  );
  const listed = sheets.map(
    ({ name }, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="rId${k + 1}"/>`,
  );
  const parts = {
    "[Content_Types].xml":
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      `<Default Extension="rels" ` +
      `ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${overrides.join("")}</Types>`,
    "_rels/.rels": relationships("officeDocument", ["xl/workbook.xml"]),
    "xl/workbook.xml":
      `<workbook xmlns="${MAIN}" xmlns:r="${RELATION}">` +
      `<sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships("worksheet", paths),
    ...Object.fromEntries(sheets.map(({ xml }, k) => [`xl/${paths[k]}`, xml])),
  };
  const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
  return zipSync(
    Object.fromEntries(
      Object.entries(parts).map(([path, xml]) => [path, strToU8(declaration + xml)]),
    ),
  );
}
