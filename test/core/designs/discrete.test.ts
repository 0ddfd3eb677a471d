import { describe, expect, test } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { hinfSynthesis } from "../../../src-core/designs/parts/hinf-synthesis.ts";
import { buildExample } from "../../../src-core/examples/index.ts";
import { reportToMarkdown } from "../../../src-core/formats/report/markdown.ts";
import { writeBundle } from "../../../src-core/formats/write/index.ts";
import { eigenvalues } from "../../../src-core/linalg/eigen.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { discretize } from "../../../src-core/systems/sampling.ts";
import { staticGain } from "../../../src-core/systems/state-space.ts";
import { weightedPlant } from "../../../src-core/systems/weighted-plant.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { resultBundle } from "../../../src-core/views/bundles.ts";
import { draw, plotChoices } from "../../../src-core/views/plots.ts";
import { reportOf } from "../../../src-core/views/report.ts";
import { relativeGap, rows, scalar } from "../helpers.ts";
import { design, designed, generalPlant, modelOf } from "./helpers.ts";

const OPTIMAL = { gamma: "optimal" };
const discrete = (matrices) => modelOf(matrices, { sampleTime: 1 });

const twoMass = {
  A: rows([0, 0, 1, 0], [0, 0, 0, 1], [-1, 1, 0, 0], [1, -1, 0, 0]),
  B1: rows([0, 0], [0, 0], [0, 0], [1, 0]),
  B2: rows([0], [0], [1], [0]),
  C: rows([0, 1, 0, 0]),
  D21: rows([0, 0.1]),
};

describe("against values from NumPy", () => {
  test("H2 uses the present measurement", () => {
    const { closedLoop } = designed("h2", modelOf(twoMass), { sampleTime: 0.5 });
    expect(closedLoop.h2Norm).toBeCloseTo(1.26876906, 7);
  });

  test("state feedback does not see the present disturbance", () => {
    const model = modelOf(twoMass);
    const { gammaOptimal } = designed("hinf-state", model, { ...OPTIMAL, sampleTime: 0.5 });
    expect(gammaOptimal).toBeCloseTo(1.813658, 4);
    const options = { gamma: 1.7, sampleTime: 0.5 };
    expect(design({ design: "hinf-state", model, options })).toMatchObject({
      status: "no-solution",
      message: expect.stringMatching(/least γ that works is 1\.813/),
    });
  });

  test("a weighted plant with a pole at 0.99998 needs no model", () => {
    const G = {
      A: rows([-0.1, 0, 0], [20, -20, 0], [0, 20, -20]),
      B: rows([20], [0], [0]),
      C: rows([0, 0, 1]),
      D: scalar(0),
    };
    const W1 = { A: scalar(-0.001), B: scalar(1), C: scalar(10 - 0.001 / 1.5), D: scalar(1 / 1.5) };
    const { A, B, C, D } = weightedPlant(discretize(G, 0.02, "zoh"), {
      W1: discretize(W1, 0.02, "tustin"),
      W2: staticGain(scalar(1), 0.02),
    });
    const plant = {
      A,
      B1: B.columns(0, 1),
      B2: B.columns(1, 1),
      C1: C.block(0, 0, 2, 4),
      C2: C.block(2, 0, 1, 4),
      D11: D.block(0, 0, 2, 1),
      D12: D.block(0, 1, 2, 1),
      D21: D.block(2, 0, 1, 1),
      D22: D.block(2, 1, 1, 1),
      sampleTime: 0.02,
    };
    const brief = { options: { ...OPTIMAL, gammaMargin: 0.01 }, monitor: new Monitor() };
    const { gammaOptimal, controller, regularization } = hinfSynthesis(brief, plant);
    expect(gammaOptimal).toBeCloseTo(1.427046, 4);
    expect([controller.sampleTime, regularization]).toEqual([0.02, undefined]);
  });
});

describe.each([-1, -1 + 1e-9, 0, 1, 2])("x⁺ = %s x + w + u", (a) => {
  const plain = { A: scalar(a), B1: scalar(1), B2: scalar(1), C: scalar(1) };

  test("with z = x, the best control is deadbeat and leaves w itself", () => {
    const model = discrete({ ...plain, D12: scalar(0) });
    expect(designed("h2", model).closedLoop.h2Norm).toBeCloseTo(1, 9);
    for (const id of ["hinf-state", "hinf-output"]) {
      expect(designed(id, model, OPTIMAL).gammaOptimal).toBeCloseTo(1, 4);
    }
  });

  test("with z = (x, u), the least γ is that of deadbeat control", () => {
    const { gammaOptimal } = designed("hinf-state", discrete(plain), OPTIMAL);
    expect(gammaOptimal).toBeCloseTo(Math.hypot(1, a), 4);
  });
});

test.each(["h2", "hinf-state", "hinf-output"])("%s is the same after z → −z", (id) => {
  const general = generalPlant(3).matrices;
  for (const poles of [
    [-1, 0.5, 0.2, 1.1],
    [-1, 1, -0.99999, 0.3],
  ]) {
    const matrices = { ...general, A: Matrix.diagonal(Float64Array.from(poles)) };
    const mirrored = ["A", "B1", "B2"].map((role) => [role, matrices[role].negated()]);
    const [first, second] = [matrices, { ...matrices, ...Object.fromEntries(mirrored) }]
      .map((given) => designed(id, discrete(given), id === "h2" ? {} : OPTIMAL))
      .map((result) => result.gammaOptimal ?? result.closedLoop.h2Norm);
    expect(relativeGap(first, second)).toBeLessThan(1e-5);
  }
});

test.each([1, -1])("a zero at z = %s is regularized", (zero) => {
  // z = (1 − zero/z)u + w/z cannot be changed at the zero, where its gain is 1.
  const model = discrete({
    A: scalar(0),
    B1: scalar(1),
    B2: scalar(-zero),
    C: scalar(1),
    D12: scalar(1),
  });
  for (const id of ["hinf-state", "hinf-output"]) {
    const { regularization, closedLoop } = designed(id, model, OPTIMAL);
    expect(regularization).toMatch(zero > 0 ? /unit circle/ : /z = −1/);
    expect(closedLoop.hinfNorm).toBeGreaterThan(1 - 1e-9);
    expect(closedLoop.hinfNorm).toBeLessThan(1.03);
  }
  expect(designed("h2", model).closedLoop.h2Norm).toBeLessThan(0.05);
});

test("fast sampling comes near to the continuous design", () => {
  const [continuous, sampled] = [0, 1e-4].map(
    (sampleTime) => designed("hinf-output", modelOf(twoMass), { sampleTime }).gammaOptimal,
  );
  expect(relativeGap(sampled, continuous)).toBeLessThan(1e-3);
});

test("a ringing pole is removed near the least γ", () => {
  const options = { sampleTime: 0.5, gammaMargin: 1e-3 };
  const { controller, closedLoop, gamma } = designed("hinf-output", modelOf(twoMass), options);
  expect(controller.A.rows).toBe(3);
  expect(eigenvalues(controller.A).every(({ re }) => re > -0.9)).toBe(true);
  expect(closedLoop.hinfNorm).toBeLessThan(gamma);
});

test.each(["h2", "hinf-state", "hinf-output"])("%s refuses what cannot hold", (id) => {
  const options = { sampleTime: 0.01, discretization: "tustin" };
  expect(() => design({ design: id, model: buildExample("cart-pendulum"), options })).toThrow(
    /do not take discretization=tustin/,
  );
  const model = discrete({ A: rows([-1, 0], [0, 0.5]), B2: rows([0], [1]), C: rows([1, 1]) });
  expect(design({ design: id, model }).reason).toBe("not-stabilizable");
});

test.each([
  ["h2", {}, /sampling instants/],
  ["hinf-state", { gamma: 3 }, /sampling instants/],
  ["hinf-output", {}, /sampling instants/],
  ["place", {}, /Bessel pattern/],
])("a sampled %s has plots, a report and checked code", (id, options, explanation) => {
  const model = modelOf(twoMass);
  const task = { id, method: "auto", options: { ...options, sampleTime: 0.5 } };
  const run = { label: "run", model, task, result: runTask(task, model) };
  for (const { kind } of plotChoices(run)) {
    for (const { series } of draw([run], { kind, input: 0, output: -1 }).plots) {
      expect(series[0].y.some(Number.isFinite), kind).toBe(true);
    }
  }
  const report = reportOf([{ ...run, plantName: "Masses", notes: "", provenance: "" }]);
  expect(reportToMarkdown(report)).toMatch(explanation);
  const code = new TextDecoder().decode(writeBundle("c", resultBundle(run, [], {})));
  expect(code).toMatch(/is stable[^]*void gainsmith_step/);
});
