import { expect, test } from "vitest";
import { besselPoles } from "../../../src-core/designs/parts/pole-patterns.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { systemWithPoles } from "../../../src-core/models/wanted-poles.ts";
import { definitionOf } from "../../../src-core/tasks/table.ts";
import { errorOf, ones, rows } from "../helpers.ts";
import { design, designed, generalPlant, modelOf } from "./helpers.ts";

function wanting(matrices, re, im = re.map(() => 0), sampleTime = 0) {
  const poles = systemWithPoles(Matrix.fromParts(rows(re), rows(im)));
  return modelOf(matrices, { systems: { poles }, sampleTime });
}

const chain = (n) => ({
  A: Matrix.build(n, n, (i, j) => Number(j === i + 1)),
  B2: Matrix.build(n, 1, (i) => Number(i === n - 1)),
});
const placed = (model, options = {}) => design({ design: "place", model, options });

test("the pendulum gets the gain of Ackermann's formula", () => {
  const A = rows([0, 1, 0, 0], [0, 0, -1.962, 0], [0, 0, 0, 1], [0, 0, 23.544, 0]);
  const model = wanting({ A, B2: rows([0], [1], [0], [-2]) }, [-2, -2, -5, -6], [2, -2, 0, 0]);
  const truth = rows([-12.232415902, -10.601427115, -58.888207951, -12.800713558]);
  expect(errorOf(designed("place", model).matrices.K, truth)).toBeLessThan(1e-10);
});

test("a chain of integrators gets the pattern's coefficients", () => {
  const model = modelOf(chain(3));
  const result = designed("place", model, { pattern: "butterworth", bandwidth: 2 });
  expect(errorOf(result.matrices.K, rows([8, 8, 4]))).toBeLessThan(1e-12);
  expect(definitionOf("place").understood(model, result).join()).toMatch(/Butterworth.* 2 rad/);
  // s³ + 6s² + 15s + 15 is 3 dB down at 1.755672 rad/s.
  const { K } = designed("place", model, { bandwidth: 1.755672 }).matrices;
  expect(errorOf(K, rows([15, 15, 6]))).toBeLessThan(1e-5);
  expect(designed("place", model).options.bandwidth).toBe(1);
  expect(besselPoles(20).filter(({ re }) => re < 0)).toHaveLength(20);
});

test("sampling maps the poles, with several inputs and a mass matrix", () => {
  const E = Matrix.diagonal(Float64Array.of(1, 2, 3, 4));
  const model = wanting({ ...generalPlant(1).matrices, E }, [-1, -2, -3, -4]);
  const { poles } = designed("place", model, { sampleTime: 0.1 }).closedLoop;
  expect(poles.map(({ re }) => re)).toEqual(
    [1, 2, 3, 4].map((rate) => expect.closeTo(Math.exp(-0.1 * rate), 10)),
  );
  expect(() => placed(model, { sampleTime: 0.1, discretization: "tustin" })).toThrow(/held input/);
});

test("the poles of a discrete plant are in z, and may repeat", () => {
  const matrices = { A: rows([1, 1], [0, 1]), B2: rows([0.5], [1]) };
  const { K } = designed("place", wanting(matrices, [0, 0], [0, 0], 1)).matrices;
  expect(errorOf(K, rows([1, 1.5]))).toBeLessThan(1e-12);
  expect(() => placed(wanting(matrices, [-2, -3], [0, 0], 1))).toThrow(/-2 is not stable/);
  expect(() => placed(wanting(matrices, [-2]))).toThrow(/2 states/);
});

test("a mode out of reach rules a gain out, unless it is wanted where it is", () => {
  const plant = (mode) => ({ A: rows([mode, 0], [0, 1]), B2: rows([0], [1]) });
  for (const options of [{}, { sampleTime: 0.1 }]) {
    expect(placed(wanting(plant(2), [-1, -2]), options).reason).toBe("not-stabilizable");
    expect(placed(wanting(plant(-3), [-1, -2]), options)).toMatchObject({
      status: "no-solution",
      reason: "hidden-mode",
    });
    expect(placed(wanting(plant(-1), [-1, -2]), options).status).toBe("failed");
  }
});

test("sensitive poles get a warning, and those that rounding scatters fail", () => {
  const mirrored = (n) => {
    const rates = Array.from({ length: n }, (_, k) => k + 1);
    const A = Matrix.diagonal(Float64Array.from(rates));
    return wanting(
      { A, B2: ones(n, 1) },
      rates.map((rate) => -rate),
    );
  };
  expect(designed("place", mirrored(6)).warnings.join()).toMatch(/sensitive/);
  expect(placed(mirrored(20)).status).toBe("failed");
});
