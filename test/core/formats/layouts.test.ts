import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readContents } from "../../../src-core/formats/read/index.ts";
import { columnName } from "../../../src-core/formats/read/xlsx.ts";
import { writeBundle } from "../../../src-core/formats/write/index.ts";
import { rows } from "../helpers.ts";
import { bytesOf, listed } from "./helpers.ts";

const A = [
  [0, 1],
  [-6, -0.8],
];
const PLANT = { A, B: [[0], [2]], C: [[1, 0]] };
const PARAMETERS = { m: [[0.5]], k: [[3]] };
const BOTH = { ...PLANT, ...PARAMETERS };
const STACKED = "A|0,1|-6,-0.8||B|0|2||C|1,0";

/** Sheets are written with a bar between the lines and a comma between the cells. */
const cellsOf = (sheet) => sheet.split("|").map((line) => line.split(","));

function workbook(sheet) {
  const cell = (text, i, j) => {
    const place = `r="${columnName(j)}${i + 1}"`;
    if (text === "") return "";
    return Number.isNaN(Number(text))
      ? `<c ${place} t="inlineStr"><is><t>${text}</t></is></c>`
      : `<c ${place}><v>${text}</v></c>`;
  };
  const lines = cellsOf(sheet).map(
    (cells, i) => `<row r="${i + 1}">${cells.map((text, j) => cell(text, i, j)).join("")}</row>`,
  );
  const parts = unzipSync(
    writeBundle("xlsx", { about: [], matrices: { Sheet1: rows([1]) }, principal: [] }),
  );
  parts["xl/worksheets/sheet1.xml"] = strToU8(
    `<worksheet><sheetData>${lines.join("")}</sheetData></worksheet>`,
  );
  return zipSync(parts);
}

const joined = (sheet, delimiter) =>
  cellsOf(sheet)
    .map((cells) => cells.join(delimiter))
    .join("\n");
const FORMATS = {
  workbook: (sheet) => readContents(workbook(sheet), "plant.xlsx"),
  commas: (sheet) => readContents(bytesOf(joined(sheet, ",")), "plant.csv"),
  semicolons: (sheet) =>
    readContents(bytesOf(joined(sheet, ";").replace(/(?<=\d)\./g, ",")), "plant.csv"),
};
const valuesOf = ({ variables }) =>
  Object.fromEntries(variables.map(({ name, matrix }) => [name, listed(matrix)]));
const shifted = (sheet) => `||,,${sheet.replaceAll("|", "|,,")}`;

describe.each(Object.entries(FORMATS))("%s", (_, read) => {
  test.each([
    ["names above", "A,,,B,,C|0,1,,0,,1,0|-6,-0.8,,2", PLANT],
    [
      "assignments above, under a title",
      "Valve model 2||A =,,,B =,,C =|0,1,,0,,1,0|-6,-0.8,,2",
      PLANT,
    ],
    ["no gaps", "A,,B,C|0,1,0,1,0|-6,-0.8,2", PLANT],
    ["a blank line under the names", "A,,,B,,C||0,1,,0,,1,0|-6,-0.8,,2", PLANT],
    ["names over the last column", ",A,,B,,,C|0,1,,0,,1,0|-6,-0.8,,2", PLANT],
    ["names above and one to the left", "A,,,B,,C|,0,1,,0,,1,0|,-6,-0.8,,2", PLANT],
    ["names among words", "State matrix A,,,B (2x1),,Matrix C:|0,1,,0,,1,0|-6,-0.8,,2", PLANT],
    ["two bands", "A,,,B|0,1,,0|-6,-0.8,,2|C,,,D|1,0,,0", { ...PLANT, D: [[0]] }],
    ["staggered blocks", "A|0,1,,B|-6,-0.8,,0,,C|,,,2,,1,0", PLANT],
    ["headers and labels", "A,,,,B,,,C|,x,v,,,F,,,x,v|x,0,1,,x,0,,y,1,0|v,-6,-0.8,,v,2", PLANT],
    ["names in the corners", "A,x,v,,B,u,,C,x,v|x,0,1,,x,0,,y,1,0|v,-6,-0.8,,v,2", PLANT],
    ["names at the left", "A =,0,1,,B =,0,,C =,1,0,,D =,0|,-6,-0.8,,,2", { ...PLANT, D: [[0]] }],
    ["names at the left, without gaps", "A,0,1,B,0,C,1,0|,-6,-0.8,,2", PLANT],
    ["the sign in its own cell", "A,=,0,1,,B,=,0,,C,=,1,0|,,-6,-0.8,,,,2", PLANT],
    ["names at the left of a stack", "A,0,1|,-6,-0.8|B,0|,2|C,1,0", PLANT],
    ["one matrix with its name at the left", "A =,0,1|,-6,-0.8", { A }],
    ["words as names", "drift,,,input|0,1,,0|-6,-0.8,,2", { drift: A, input: PLANT.B }],
    ["parameters above", `Valve model||m,0.5,kg|k,3,N/m||${STACKED}`, BOTH],
    ["parameters right above", `m,0.5|k,3|${STACKED}`, BOTH],
    ["parameters under a heading", `Parameters|m,0.5|k,3||${STACKED}`, BOTH],
    ["parameters below", `${STACKED}||m =,0.5,-|k =,3,1/s`, BOTH],
    [
      "parameters with a header",
      `Description,Symbol,Value,Unit,Remark|moving mass,m,0.5,kg,weighed twice|spring,k,3,N/m||${STACKED}`,
      BOTH,
    ],
    ["units before the values", `Name,Unit,Value|m,kg,0.5|k,N,3||${STACKED}`, BOTH],
    [
      "parameters at the right",
      "A,,,name,value,unit|0,1,,m,0.5,kg|-6,-0.8,,k,3,N||B|0|2||C|1,0",
      BOTH,
    ],
    ["parameters at the left", ",,,,A,,,B,,C|m,0.5,kg,,0,1,,0,,1,0|k,3,N,,-6,-0.8,,2", BOTH],
    ["parameters alone", "Parameter,Value,Unit|m,0.5,kg|k,3,N/m", PARAMETERS],
    ["a parameter with a matrix's name", `m,0.5,kg|k,3,N|C,0.1,F||${STACKED}`, BOTH],
    ["a date among the parameters", `Date,2024-03-12|m,0.5|k,3||${STACKED}`, BOTH],
    ["a labelled column among matrices", "A|0,1|-6,-0.8|B|x,0|v,2|C|y,1,0", PLANT],
    ["remarks in a stack", "A|0,1,kinematics|-6,-0.8||B|0|2,from the data sheet||C|1,0", PLANT],
    ["remarks beside blocks", "A,,,,B,,C|0,1,kinematics,,0,,1,0|-6,-0.8,,,2", PLANT],
  ])("%s", async (_, sheet, expected) => {
    expect(valuesOf(await read(sheet))).toEqual(expected);
    expect(valuesOf(await read(shifted(sheet)))).toEqual(expected);
  });

  test.each([
    ["state,x,v,remark|x,0,1,kinematics|v,-6,-0.8,measured", A],
    ["0,1|-6,-0.8,fitted to run 3", A],
    ["0,1,,a||-6,-0.8,,b", A],
    ["x,v,unit,note|0,1,m/s,ok|-6,-0.8,-", A],
    [",0,1,note|0,0,1,exact|1,-6,-0.8,fitted", A],
    ["state,force,remark|x,0,kinematics|v,2,measured", PLANT.B],
  ])("a column of remarks: %s", async (sheet, expected) => {
    const contents = await read(sheet);
    expect(Object.values(valuesOf(contents))).toEqual([expected]);
    expect(contents.notes.join()).toMatch(/taken for remarks/);
  });

  test("a data frame's only row keeps its label", async () => {
    expect(Object.values(valuesOf(await read(",0,1|C,1,0")))).toEqual([PLANT.C]);
  });

  test("labels stay with their block", async () => {
    const { variables } = await read("A,,,,B|,x,v,,,force|x,0,1,,x,0|v,-6,-0.8,,v,2");
    expect(variables).toMatchObject([
      { name: "A", rowLabels: ["x", "v"], columnLabels: ["x", "v"] },
      { name: "B", rowLabels: ["x", "v"], columnLabels: ["force"] },
    ]);
  });

  test.each([
    ["A|0,1,,0|-6,-0.8,,2", /(D2|line 2, column 4) have no name/],
    ["A,,,B|0,,,0|-6,-0.8,,2", /(B2|line 2, column 2) is empty/],
    ["A,,,B|0,1,,0|-6,-0.8,,k/m", /"k\/m" in (cell D3|line 3, column 4) is not a number/],
    ["A,,,B|0,1,,1/m|-6,-0.8,,2", /"1\/m" in (cell D2|line 2, column 4) is not a number/],
    ["A,,,B|0,1,,0|#REF!,#REF!,,2", /"#REF!" in (cell A3|line 3, column 1)/],
    ["A,,,A|0,1,,0|-6,-0.8,,2", /(D1|line 1, column 4) name two matrices alike/],
    [",A,,B|0,1,2,3|4,5,6,7", /unclear which numbers belong to "A"/],
    [",B,,,C|A,0,1,,1|,2,3", /may be named by "A" .* or by "B"/],
    ["0,1,k|2,3,-b/m", /"k" in (cell C1|line 1, column 3) is not a number/],
    ["0,1,measured|2,3,4", /"measured" in (cell C1|line 1, column 3) is not a number/],
    [`m,1,kg|m,2,kg||${STACKED}`, /name two values alike/],
  ])("refused: %s", (sheet, message) => expect(read(sheet)).rejects.toThrow(message));
});
