import { describe, expect, test } from "vitest";
import { modelFrom } from "../../../src-core/models/from-contents.ts";
import { read, valuesIn } from "./helpers.ts";

const evaluated = async (expression) => (await valuesIn(`x = ${expression}`, "plant.m")).x;

describe("MATLAB", () => {
  test("a plant as engineers type it", async () => {
    const source = `%% A mass on a spring
clear; clc; close all
m = 2; k = 8, p.c = 1;  % it's in SI
%{
k = 100;
%}
A = [0 1 ... the first row
     ; -k/m -p.c/m];
B = [0 1/m]';
C = [eye(2); zeros(1, 2)];
C(3, 2) = 5;
disp('A = [1 2]')
sys = ss(A, B, C, 0);`;
    const { A, B, C } = await valuesIn(source, "plant.m");
    expect({ A, B, C }).toEqual({
      A: [
        [0, 1],
        [-4, -0.5],
      ],
      B: [[0], [0.5]],
      C: [
        [1, 0],
        [0, 1],
        [0, 5],
      ],
    });
  });

  test.each([
    ["[1 -2]", [[1, -2]]],
    ["[1 - 2]", [[-1]]],
    ["[1-2, 3 +4]", [[-1, 3, 4]]],
    ["[2 (3 -1)]", [[2, 2]]],
    [
      "[1 2\n 3 4]'",
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "[[1 2]' [3 4]']",
      [
        [1, 3],
        [2, 4],
      ],
    ],
    ["-2^2 + 2^-1 + 2^3^2", [[60.5]]],
    ["2.*[1 2].^2", [[2, 8]]],
    [
      "[1 2; 0 1]^2",
      [
        [1, 4],
        [0, 1],
      ],
    ],
    ["[2 0; 0 4] \\ [2; 2]", [[1], [0.5]]],
    ["[2 2] / [2 0; 0 4]", [[1, 0.5]]],
    [
      "diag([1 2], 1)",
      [
        [0, 1, 0],
        [0, 0, 2],
        [0, 0, 0],
      ],
    ],
    ["diag([1 2; 3 4])", [[1], [4]]],
    [
      "blkdiag(1, [2 3])",
      [
        [1, 0, 0],
        [0, 2, 3],
      ],
    ],
    [
      "kron([1 2], ones(2, 1))",
      [
        [1, 2],
        [1, 2],
      ],
    ],
    ["1:2:5", [[1, 3, 5]]],
    [
      "[1+2i; sqrt(-4)]'",
      [
        [
          [1, -2],
          [0, -2],
        ],
      ],
    ],
    ["1.0D-03 * cos(0)", [[0.001]]],
  ])("%s", async (expression, value) => expect(await evaluated(expression)).toEqual(value));

  test.each([
    ["A = [1 2; 3]", /A cannot be read in line 2: the rows differ in length/],
    ["A = [1 k]", /line 2: k is not defined/],
    ["A = [1 2", /closing bracket/],
    ["A = [1,,2]", /between two commas/],
    ["A = system('rm -rf x')", /system is not defined before it/],
    ["A = 1; if rand > 0.5, A = 2; end", /A cannot be read in line 2: rand is not defined/],
    ["A = eye(2); A = A(3, 3);", /outside the 2×2 matrix/],
    ["A = 1; E = rand(1);", /E cannot be read in line 2: rand is not defined/],
    ["A = zeros(1e5);", /limits are/],
    [`A = ${"(".repeat(500)}1`, /nested more than/],
  ])("what cannot be worked out is never guessed: %j", async (source, words) => {
    const contents = await read(`B = 1;\n${source}`, "plant.m");
    expect(() => modelFrom(contents, "plant", {})).toThrow(words);
  });
});

describe("NumPy", () => {
  test("source", async () => {
    const source = `import numpy as np
m = 2  # kg
A = np.array([[0, 1],
              [-8 / m, -m**-1]], dtype=float)
B = np.array([0, 1 / m])
C = np.block([[np.eye(2)], [np.zeros((1, 2))]])
C[2, 1] = 5
Q = A.T @ A * np.array([[1, 0], [0, 1]])
print(A)`;
    expect(await valuesIn(source)).toMatchObject({
      A: [
        [0, 1],
        [-4, -0.5],
      ],
      B: [[0], [0.5]],
      C: [
        [1, 0],
        [0, 1],
        [0, 5],
      ],
      Q: [
        [16, 0],
        [0, 1.25],
      ],
    });
  });

  test.each([
    "[[ 0.   1. ]\n [-4.  -0.5]]",
    "array([[ 0. ,  1. ],\n       [-4. , -0.5]])",
    "[[0, 1], [-4, -0.5]]",
    ">>> A\narray([[ 0. ,  1. ],\n       [-4. , -0.5]])",
  ])("%j", async (text) => {
    expect(await valuesIn(text)).toEqual({
      M: [
        [0, 1],
        [-4, -0.5],
      ],
    });
  });

  test("printed complex numbers, and a printout with entries left out", async () => {
    expect((await valuesIn("[[1. +2.j  0.5-1.5j]]")).M).toEqual([
      [
        [1, 2],
        [0.5, -1.5],
      ],
    ]);
    await expect(read("[[1. 2. ... 9.]\n [3. 4. ... 9.]]")).rejects.toThrow(/entries left out/);
  });

  test("an array that an unknown function may change is set aside", async () => {
    const { skipped } = await read(
      "import numpy as np\nfrom tools import tweak\nB = 1\nA = np.eye(2)\ntweak(A)\n" +
        "Q = np.eye(2)\nprint(Q)\n",
    );
    expect(skipped.map(({ name }) => name)).toEqual(["tweak", "A"]);
  });
});

describe("console output", () => {
  test("with a common scale factor and batches of columns", async () => {
    const text =
      ">> A\n\nA =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n    0.0011    1.2340\n" +
      "         0   -0.5000\n\n  Column 3\n\n    2.0000\n    0.0070\n\nB =\n\n     1\n" +
      "     2\n\nR = 4\n";
    expect(await valuesIn(text)).toEqual({
      A: [
        [1.1, 1234, 2000],
        [0, -500, 7],
      ],
      B: [[1], [2]],
      R: [[4]],
    });
    expect((await read(text)).notes[0]).toMatch(/only as exact as they were printed/);
  });

  test("with a batch missing", () =>
    expect(read("A =\n Columns 1 through 2\n 1 2\n Column 5\n 3")).rejects.toThrow(
      /column 5, but 2 columns/,
    ));
});
