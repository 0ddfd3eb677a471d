import { describe, expect, test } from "vitest";
import { gather } from "../../../src-core/formats/read/gather.ts";
import { modelFrom } from "../../../src-core/models/from-contents.ts";
import { bytesOf, read, valuesIn } from "./helpers.ts";

const A = [
  [0.001, -2.5],
  [30, 4],
];
const CLEAN = "0.001,-2.5\n30,4\n";

describe("a table as people save it gives the same numbers", () => {
  test.each([
    ["clean", CLEAN],
    ["byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16 LE", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["UTF-16 BE without a mark", Buffer.from(CLEAN, "utf16le").swap16()],
    ["Windows code page", Buffer.from("Kühlung,Öl\r\n0.001,\x962.5\r\n30,4\r\n", "latin1")],
    ["old Mac line ends", "0.001,-2.5\r30,4"],
    ["semicolons and decimal commas", "0,001;-2,5\n30;4\n"],
    ["tabs and decimal commas", "0,001\t-2,5\n30\t4\n"],
    ["spaces and decimal commas", "0,001 -2,5\n30 4\n"],
    ["quoted decimal commas", '"0,001","-2,5"\n"30","4"\n'],
    ["a declared separator", "sep=;\n0.001;-2.5\n30;4\n"],
    ["a title with a number", "Plant model of 12 March 2024\n\n0.001 -2.5\n30 4\n"],
    ["a title with a setting", "n = 2\n0.001,-2.5\n30,4\n"],
    ["a header and labels", ",x,v\nx,0.001,-2.5\nv,30,4\n"],
    ["a data frame's numbering", ",0,1\n0,0.001,-2.5\n1,30,4\n"],
    ["R's header, one cell short", '"V1" "V2"\n"a" 0.001 -2.5\n"b" 30 4\n'],
    ["blank rows, padding and trailing separators", "\n,,\n 0.001 , -2.5 ,\n\n30,4,\n,,\n"],
    ["an empty first column", ",0.001,-2.5\n,30,4\n"],
    ["comments and a footer", "# made by hand\n0.001,-2.5\n30,4\nExported from the test rig\n"],
    ["a row of units", "state,x,v\n,-,m/s\nx,0.001,-2.5\nv,30,4\n"],
    ["a label that starts with a number", ',x,v\nx,0.001,-2.5\n"45 °C, 54 µm",30,4\n'],
    ["a Markdown fence", "```csv\n0.001,-2.5\n30,4\n```\n"],
    ["the Unicode minus", "0.001,\u22122.5\n30,4\n"],
    ["Fortran exponents", "  1.0D-03 -2.5D+00\n  3.0D+01  4.0D+00\n"],
    ["MATLAB rows without brackets", "0.001 -2.5; 30 4"],
  ])("%s", async (_, content) => expect(await valuesIn(content, "A.csv")).toEqual({ A }));

  test("complex entries", async () => {
    for (const text of [
      "1+2i,-3j\n4,5 - 0.5i",
      "(1+2j) (0-3j)\n(4+0j) (5-0.5j)",
      "1 + 2i  0 - 3i\n4  5 - 0.5i",
    ]) {
      expect((await valuesIn(text, "A.txt")).A).toEqual([
        [
          [1, 2],
          [0, -3],
        ],
        [
          [4, 0],
          [5, -0.5],
        ],
      ]);
    }
  });

  test("thousands separators, where another number shows what they are", async () => {
    expect((await valuesIn('"1,234","2,000.5"', "C.csv")).C).toEqual([[1234, 2000.5]]);
    expect((await valuesIn("1,234;0,5\n1.000,5;2", "A.csv")).A).toEqual([
      [1.234, 0.5],
      [1000.5, 2],
    ]);
  });

  test("several matrices under their names", async () => {
    expect(await valuesIn("A\n1,2\n3,4\n\nB =\n5\n6\n")).toEqual({
      A: [
        [1, 2],
        [3, 4],
      ],
      B: [[5], [6]],
    });
  });
});

describe("what is ambiguous or broken is refused with its place", () => {
  test.each([
    ["1,234", /"1,234" in line 1 is ambiguous/],
    ["1,234;5\n6;7", /"1,234" in line 1, column 1 is ambiguous/],
    ['1,"1,234"\n2,3', /"1,234" in line 1, column 2 is ambiguous/],
    ["0,5\n-1,25\n3,75", /line 1 is ambiguous/],
    ["1,05\n2,50", /line 1 is ambiguous/],
    ["1,2;3,4", /2×2 matrix, or two numbers/],
    ["0,5;1.25\n1;2", /decimal mark is unclear/],
    ["1,,3\n4,5,6", /line 1, column 2 is empty/],
    ["1,2,3\n,5,6", /line 2, column 1 is empty/],
    [",2,5\n4,5,6", /line 1, column 1 is empty/],
    [",1\n2,3", /line 1, column 1 is empty/],
    ["x,about 1,2\nv,3,4", /"about 1" in line 1, column 2 is not a number/],
    ["x,1,2\nv,about 3,4", /"about 3" in line 2, column 2 is not a number/],
    ["about 1\t2\n3\t4", /line 1/],
    ["1,2,3\n4,5\n", /line 1 has 3 entries, and line 2 has 2/],
    ["1,2\n3,#N/A", /"#N\/A" in line 2, column 2 is not a number/],
    ["abc,2\n3,4", /"abc" in line 1, column 1 is not a number/],
    ["1.O\n2\n3", /"1.O" in line 1, column 1 is not a number/],
    ["1\n2\noops", /"oops" in line 3, column 1 is not a number/],
    ["1,2\nfoo,bar\n3,4", /"foo" in line 2, column 1 is not a number/],
    ["(1.5),2\n3,4", /"\(1.5\)" in line 1, column 1 is not a number/],
    ["", /empty/],
    ["only words", /no matrix/],
  ])("%j", (text, words) => expect(read(text, "A.csv")).rejects.toThrow(words));

  test("the decimal mark settles it", async () => {
    expect(await valuesIn("1,234", "A.csv", { decimal: "comma" })).toEqual({ A: [[1.234]] });
    expect(await valuesIn("1,234", "A.csv", { decimal: "point" })).toEqual({ A: [[1, 234]] });
  });
});

test("headers and labels become the names of signals, and file names the names of matrices", async () => {
  const files = {
    "cart_A.csv": ",x,v\nx,0,1\nv,0,0",
    "b.csv": "force\n0\n1",
    "C.txt": "position 1 0",
  };
  const contents = await gather(
    Object.entries(files).map(([fileName, text]) => ({ fileName, bytes: bytesOf(text) })),
  );
  expect(modelFrom(contents, "plant", {}).signals).toEqual({
    states: ["x", "v"],
    inputs: ["force"],
    outputs: ["position"],
  });
});
