import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readContents } from "../../src-core/formats/read/index.ts";
import { complex } from "../../src-core/linalg/complex.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { toDense } from "../../src-core/sparse/sparse-matrix.ts";
import { errorOf, rows } from "../core/helpers.ts";
import { shared } from "./shared.ts";

const M = rows([1, 2, 3, 4, 5], [2, 0, 0, 0, 0], [3, 0, 0, 0, 0]);
const theta = Matrix.build(1, 9, (_, k) => (k * Math.PI) / 4);
const constants = rows([Math.SQRT2, Math.E, Math.PI]);
const read = (file) => readContents(readFileSync(shared("matfiles", `${file}.mat`)), file);

test.each([
  ["testmatrix_4.2c_SOL2", { testmatrix: M }],
  ["testsparse_4.2c_SOL2", { testsparse: M }],
  [
    "testvec_4_GLNX86",
    {
      fit_params: rows([1276613640.6170352], [0.007511302558266769]),
      xdot_filt: rows([8.111544747523014e-13], [1.2850403900699359e-11]),
    },
  ],
  ["testmatrix_6.1_SOL2", { testmatrix: M }],
  ["testmatrix_6.5.1_GLNX86", { testmatrix: M }],
  [
    "testsparsecomplex_6.1_SOL2",
    { testsparsecomplex: M.plus(Matrix.build(3, 5, (i, j) => complex(0, Number(i + j === 0)))) },
  ],
  ["testmulti_7.4_GLNX86", { a: M, theta }],
  [
    "testcomplex_7.4_GLNX86",
    {
      testcomplex: Matrix.build(1, 9, (_, k) =>
        complex(Math.cos(theta.data[k]), Math.sin(theta.data[k])),
      ),
    },
  ],
  ["testsparse_7.4_GLNX86", { testsparse: M }],
  [
    "teststruct_7.4_GLNX86",
    {
      "teststruct.doublefield": constants,
      "teststruct.complexfield": constants.scaled(complex(1, 1)),
    },
  ],
  ["testhdf5_7.4_GLNX86", { testdouble: theta }],
])("%s", async (file, expected) => {
  const { variables } = await read(file);
  expect(variables.map(({ name }) => name).sort()).toEqual(Object.keys(expected).sort());
  for (const { name, matrix } of variables) {
    expect(matrix instanceof Matrix).toBe(!file.includes("sparse"));
    expect(errorOf(toDense(matrix), expected[name])).toBeLessThan(2e-16);
  }
});

test("a 3-D array is not flattened", async () => {
  await expect(read("test3dmatrix_7.4_GLNX86")).rejects.toThrow(
    /3-D array \(2×3×4\).*Save each page/,
  );
});

test.each([
  [
    "saved-tf-object/tf-plant.mat",
    "G",
    { dynamics: { entries: [[{ numerator: [10], denominator: [1, 0, -1] }]] } },
  ],
  [
    "saved-ss-object/ss-linsys-small.mat",
    "linsys1",
    { dynamics: { C: rows([0, 1, 0]) }, names: { inputs: ["Step"] } },
  ],
  [
    "saved-linearization/ss-linsys-cubesat.mat",
    "linsys",
    { dynamics: { C: Matrix.identity(6), D: { rows: 6, cols: 3 } } },
  ],
  [
    "saved-workspace/ss-with-plain-ABCD.mat",
    "FWT",
    { dynamics: { B: { rows: 5, cols: 3 } }, names: { outputs: ["Omega (rad/s)", "z (m)"] } },
  ],
])("the object that MATLAB saved in %s", async (file, name, expected) => {
  const { systems } = await readContents(readFileSync(shared("commands", "scripts", file)), file);
  expect(systems.find((found) => found.name === name).system).toMatchObject({
    sampleTime: 0,
    ...expected,
  });
});
