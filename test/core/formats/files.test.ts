import { deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../src-core/base/errors.ts";
import { readContents } from "../../../src-core/formats/read/index.ts";
import { EXPORT_EXTENSIONS, writeBundle } from "../../../src-core/formats/write/index.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { modelFrom } from "../../../src-core/models/from-contents.ts";
import { SparseMatrix, toDense } from "../../../src-core/sparse/sparse-matrix.ts";
import { rows, seeded } from "../helpers.ts";
import { bytesOf, read, valuesIn } from "./helpers.ts";

const bundleOf = (matrices, about = ["A test."]) => ({
  about,
  matrices,
  principal: Object.keys(matrices),
});
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer);

const SAMPLE = {
  A: rows([0.1, -2e-7], [3, 4e21]),
  B: rows([{ re: 1, im: -2 }], [0.5]),
  E: SparseMatrix.toeplitz(2, { 0: 2, 1: -1 }),
};
const MAT = Buffer.from(writeBundle("mat", bundleOf(SAMPLE)));
const MAT_HEADER = MAT.subarray(0, 128);
const FIRST_VARIABLE = MAT.subarray(128, 136 + MAT.readUInt32LE(132));

const element = (type, ...parts) => {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(type, body.length), body, Buffer.alloc((8 - (body.length % 8)) % 8)]);
};
const compressed = (bytes) =>
  Buffer.concat([words(15, deflateSync(bytes).length), deflateSync(bytes)]);
const array = (kind, sizes, name, ...rest) =>
  element(
    14,
    element(6, words(kind, 0)),
    ...(sizes ? [element(5, words(...sizes))] : []),
    element(1, Buffer.from(name)),
    ...rest,
  );
const struct = (name, field, value) =>
  array(
    2,
    [1, 1],
    name,
    element(5, words(8)),
    element(1, Buffer.from(field.padEnd(8, "\0"))),
    value,
  );
const mat = (...variables) => Buffer.concat([MAT_HEADER, ...variables]);

const npy = (dictionary, data) =>
  Buffer.concat([
    Buffer.from(
      `\x93NUMPY\x01\0${String.fromCharCode(dictionary.length)}\0${dictionary}`,
      "latin1",
    ),
    data,
  ]);

const FILES = {
  "compressed.mat": [
    mat(compressed(FIRST_VARIABLE)),
    {
      A: [
        [0.1, -2e-7],
        [3, 4e21],
      ],
    },
  ],
  "struct.mat": [
    mat(
      struct(
        "plant",
        "A",
        array(6, [1, 2], "", element(3, Buffer.from(Int16Array.of(-3, 7).buffer))),
      ),
    ),
    { "plant.A": [[-3, 7]] },
  ],
  "level4.mat": [
    Buffer.concat([words(0, 2, 1, 0, 2), Buffer.from("B\0"), doubles(1.5, -2)]),
    { B: [[1.5], [-2]] },
  ],
  "A.npy": [
    npy(
      "{'descr': '>i2', 'fortran_order': False, 'shape': (2, 2), }",
      Buffer.of(0, 1, 0, 2, 0, 3, 255, 255),
    ),
    {
      A: [
        [1, 2],
        [3, -1],
      ],
    },
  ],
  "B.npy": [
    npy("{'descr': '<f8', 'fortran_order': False, 'shape': (2,), }", doubles(1, 2)),
    { B: [[1], [2]] },
  ],
  "rail.E": [
    "%%MatrixMarket matrix coordinate real symmetric\n% a comment\n2 2 2\n1 1 4.0\n2 1 -1e0\n",
    {
      E: [
        [4, -1],
        [-1, 0],
      ],
    },
  ],
  "A.mtx.gz": [
    gzipSync("%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 3\n4 0\n"),
    {
      A: [
        [
          [1, 0],
          [2, -3],
        ],
        [
          [2, 3],
          [4, 0],
        ],
      ],
    },
  ],
  "A.mtx": [
    "%%MatrixMarket matrix array real skew-symmetric\n2 2\n5\n",
    {
      A: [
        [0, -5],
        [5, 0],
      ],
    },
  ],
  "octave.txt": [
    "# Created by Octave\n# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n" +
      " 3 4\n\n# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n" +
      "# name: E\n# type: sparse complex matrix\n# nnz: 1\n# rows: 1\n# columns: 2\n" +
      "1 2 (5,6)\n\n# name: R\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n7\n8\n",
    {
      A: [
        [1, 2],
        [3, 4],
      ],
      "s.E": [
        [
          [0, 0],
          [5, 6],
        ],
      ],
      R: [
        [7, 0],
        [0, 8],
      ],
    },
  ],
  "plant.json": [
    '{"note": "x", "A": [[1, 2]], "B": [3, 4], "R": 5, "Q": {"re": [[1]], "im": [[2]]}}',
    { A: [[1, 2]], B: [[3], [4]], R: [[5]], Q: [[[1, 2]]] },
  ],
  "printed.txt": ["A =\n\n   1.0e+03 *\n\n  Column 1\n\n    0.0010\n", { A: [[1]] }],
};

test.each(Object.entries(FILES))("%s", async (fileName, [content, values]) =>
  expect(await valuesIn(content, fileName)).toEqual(values),
);

describe("every export that can be read again keeps its bits", () => {
  const entry = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer({ min: -999, max: 999 }),
    fc.constant(-0),
  );
  const matrix = fc
    .tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 3 }), fc.boolean())
    .chain(([height, width, isComplex]) => {
      const length = height * width * (isComplex ? 2 : 1);
      return fc
        .array(entry, { minLength: length, maxLength: length })
        .map((values) => new Matrix(height, width, isComplex, Float64Array.from(values)));
    });

  test.each(["csv", "json", "mat", "npz", "xlsx", "m", "py"])("%s", async (format) => {
    const property = fc.asyncProperty(
      fc.array(matrix, { minLength: 1, maxLength: 2 }),
      async (list) => {
        const matrices = Object.fromEntries(list.map((M, k) => [["A", "B2"][k], M]));
        const { variables } = await read(
          writeBundle(format, bundleOf(matrices, ["Run 12, of 2024", "3"])),
          `A.${format}`,
        );
        expect(
          Object.fromEntries(variables.map(({ name, matrix: M }) => [name, toDense(M)])),
        ).toEqual(matrices);
      },
    );
    await fc.assert(property, seeded(60));
  });
});

describe("a damaged file gives an error, and never a crash or a hang", () => {
  const exported = EXPORT_EXTENSIONS.filter((format) => !["tex", "c"].includes(format)).map(
    (format) => [`plant.${format}`, writeBundle(format, bundleOf(SAMPLE))],
  );
  const edits = fc.record({
    keep: fc.double({ min: 0, max: 2, noNaN: true }),
    changes: fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 127, 44, 57, 10))),
      { maxLength: 4 },
    ),
  });
  const damage = (original, { keep, changes }) => {
    const bytes = Uint8Array.from(original);
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    return bytes.subarray(0, Math.ceil(keep * bytes.length));
  };
  const expectAnswer = async (bytes, fileName) => {
    await readContents(bytes, fileName).then(
      ({ variables }) => expect(variables.length).toBeGreaterThan(0),
      (error) => expect(error, error.stack).toBeInstanceOf(InputError),
    );
  };

  test.each([
    ...exported,
    ...Object.entries(FILES).map(([name, [content]]) => [name, bytesOf(content)]),
  ])("%s", async (fileName, original) => {
    await fc.assert(
      fc.asyncProperty(edits, (edit) => expectAnswer(damage(original, edit), fileName)),
      seeded(400),
    );
  });

  test.each(["xlsx", "npz"])("a part inside an intact %s archive", async (format) => {
    const parts = Object.entries(unzipSync(writeBundle(format, bundleOf(SAMPLE))));
    const property = fc.asyncProperty(fc.nat(parts.length - 1), edits, (k, edit) =>
      expectAnswer(
        zipSync(
          { ...Object.fromEntries(parts), [parts[k][0]]: damage(parts[k][1], edit) },
          { level: 0 },
        ),
        `plant.${format}`,
      ),
    );
    await fc.assert(property, seeded(400));
  });
});

describe("refusals that say what to do", () => {
  const nested = Array.from({ length: 40 }).reduce(
    (inner) => struct("s", "s", inner),
    array(6, [1, 1], "", element(9, doubles(1))),
  );

  test.each([
    [
      "an ss object",
      mat(
        array(17, undefined, "sys", element(1, Buffer.from("MCOS")), element(1, Buffer.from("ss"))),
      ),
      /MATLAB ss object.*ssdata\(sys\)/,
    ],
    [
      "a 3-D array",
      npy("{'descr': '<f8', 'fortran_order': False, 'shape': (1, 2, 1), }", doubles(1, 2)),
      /3-D array \(1×2×1\)/,
    ],
    [
      "a huge declared size",
      mat(array(6, [1e6, 1e6], "A", element(9, doubles(1)))),
      /1000000×1000000\. The limits/,
    ],
    [
      "a huge declared unpacked size",
      mat(compressed(words(14, 4e9))),
      /4 GB, and the limit is 1\.5 GB/,
    ],
    [
      "more packed data than declared",
      mat(compressed(Buffer.concat([words(14, 8), Buffer.alloc(1e6)]))),
      /more than they declare/,
    ],
    ["deep nesting", mat(nested), /nested more than 32/],
    ["a cut file", MAT.subarray(0, 170), /cut short/],
    [
      "a huge sparse size",
      "%%MatrixMarket matrix coordinate real general\n9000000000 2 1\n1 1 1",
      /The limits/,
    ],
    [
      "missing entries",
      "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1",
      /announces 3 entries, but ends after 1/,
    ],
    ["ragged JSON", '{"A": [[1, 2], [3]]}', /rows of A differ in length/],
    ["null in JSON", '{"A": [[1, null]]}', /A has "null" in row 1, column 2/],
    ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), /old Excel/],
  ])("%s", (_, content, message) => expect(read(content, "plant")).rejects.toThrow(message));

  test("a number that Excel has turned into a date", async () => {
    const parts = unzipSync(writeBundle("xlsx", bundleOf({ A: rows([45000]), B: rows([1]) })));
    parts["xl/styles.xml"] = strToU8(
      '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>',
    );
    parts["xl/worksheets/sheet1.xml"] = strToU8(
      '<worksheet><sheetData><row r="2"><c r="C2" s="1"><v>45000</v></c></row></sheetData></worksheet>',
    );
    const contents = await read(zipSync(parts), "plant.xlsx");
    expect(() => modelFrom(contents, "plant", {})).toThrow(/Sheet A: "#DATE!" in cell C2/);
  });
});
