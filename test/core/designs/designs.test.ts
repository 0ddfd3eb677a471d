import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EXAMPLES, buildExample } from "../../../src-core/examples/index.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { toDense } from "../../../src-core/sparse/sparse-matrix.ts";
import { subsystem } from "../../../src-core/systems/state-space.ts";
import { finalValues } from "../../../src-core/systems/time-response.ts";
import { tasksFor } from "../../../src-core/tasks/forms.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { draw, plotChoices } from "../../../src-core/views/plots.ts";
import { errorOf, relativeGap, rows, scalar, seeded } from "../helpers.ts";
import { closedLoopOf, design, designed, generalPlant, modelOf } from "./helpers.ts";

const integrators = modelOf(
  { A: rows([0, 1], [0, 0]), B1: rows([0], [1]), B2: rows([0], [1]), C: rows([1, 0]) },
  { signals: { states: ["x", "v"], inputs: ["f"], outputs: ["y"] } },
);

describe("LQR", () => {
  test("of the double integrator, with the cost as its H2 norm", () => {
    const { matrices, closedLoop } = designed("lqr", integrators);
    expect(errorOf(matrices.K, rows([1, Math.SQRT2]))).toBeLessThan(1e-15);
    expect(closedLoop.h2Norm).toBeCloseTo(2 ** 0.25, 12);
    expect(closedLoop.margins.loops[0].phase).toBeCloseTo(65.530199, 5);
  });

  test("takes weights by name, and by Bryson's rule", () => {
    const K = rows([4, Math.sqrt(2 * 4 + 9)]);
    expect(
      errorOf(designed("lqr", integrators, { "weight.y": 16, "weight.v": 9 }).matrices.K, K),
    ).toBeLessThan(1e-15);
    expect(
      errorOf(
        designed("lqr", integrators, { "max.y": 0.5, "max.v": 2 / 3, "max.f": 2 }).matrices.K,
        K,
      ),
    ).toBeLessThan(1e-15);
    expect(() => designed("lqr", integrators, { "weight.z": 1 })).toThrow('no option "weight.z"');
  });

  test.each([0, 0.05])("keeps a prescribed decay rate (sample time %d)", (sampleTime) => {
    const { poles } = designed("lqr", buildExample("mass-spring"), {
      decay: 1.5,
      sampleTime,
    }).closedLoop;
    expect(Math.min(...poles.map(({ frequency, damping }) => frequency * damping))).toBeGreaterThan(
      1.5,
    );
  });

  test("of a discrete integrator is the golden ratio's", () => {
    const model = modelOf({ A: scalar(1), B2: scalar(1), C: scalar(1) });
    for (const result of [
      designed("lqr", { ...model, sampleTime: 1 }),
      designed("lqr", model, { sampleTime: 1, discretization: "none" }),
    ]) {
      expect(result.matrices.K.data[0]).toBeCloseTo((Math.sqrt(5) - 1) / 2, 15);
    }
  });

  test("of a large sparse plant is measured as the dense plant would be", () => {
    const model = buildExample("heated-rod", { nodes: 1200 });
    const { matrices, closedLoop, standIns } = designed("lqr", model);
    const Z = Matrix.from(matrices.Z);
    expect(standIns.closed.system.A.rows).toBeLessThan(100);
    expect(relativeGap(closedLoop.h2Norm, Z.adjointTimes(model.matrices.B1).norm())).toBeLessThan(
      1e-7,
    );
  });
});

test.each([{}, { sampleTime: 0.01 }, { sampleTime: 0.01, discretization: "tustin" }])(
  "LQI follows a reference and rejects a load: %o",
  (options) => {
    const model = buildExample("dc-motor");
    const result = designed("lqi", model, options);
    const { system, measured, references, disturbances } = closedLoopOf("lqi", model, result);
    expect(finalValues(subsystem(system, measured, references))[0]).toBeCloseTo(1, 9);
    expect(finalValues(subsystem(system, measured, disturbances))[0]).toBeCloseTo(0, 9);
  },
);

describe("the Kalman filter", () => {
  test("of the double integrator, with the error variance as its H2 norm", () => {
    const { matrices, closedLoop } = designed("kalman", integrators);
    expect(errorOf(matrices.L, rows([Math.SQRT2], [1]))).toBeLessThan(1e-15);
    expect(closedLoop.h2Norm ** 2).toBeCloseTo(matrices.Y.data[0], 12);
  });

  test("names the mode that the sensors miss", () => {
    const result = design({
      design: "kalman",
      model: modelOf({ A: Matrix.diagonal([3, -1]), B1: rows([1], [1]), C: rows([0, 1]) }),
    });
    expect(result).toMatchObject({
      status: "no-solution",
      message: expect.stringMatching(/not detectable.*mode at 3/),
    });
  });
});

test.each([{}, { sampleTime: 0.02 }])(
  "LQG has the poles of the regulator and of the filter: %o",
  (options) => {
    const { A, B1, B2, C } = buildExample("cart-pendulum").matrices;
    const E = rows([2, 1, 0, 0], [0, 1, 0, 0], [0, 0, 3, 0], [1, 0, 0, 1]);
    const model = modelOf({
      A: E.times(A),
      B1: E.times(B1),
      B2: E.times(B2),
      C,
      E,
      D22: rows([0.1], [0]),
    });
    const [both, ...parts] = ["lqg", "lqr", "kalman"].map((id) =>
      designed(id, model, options).closedLoop.poles.map(({ re }) => re),
    );
    parts
      .flat()
      .sort((a, b) => b - a)
      .forEach((re, k) => expect(both.toSorted((a, b) => b - a)[k]).toBeCloseTo(re, 5));
  },
);

describe("H2 and H∞", () => {
  const noisy = modelOf({ ...integrators.matrices, B1: rows([0, 0], [1, 0]), D21: rows([0, 1]) });

  test("H2 is LQG, with the norm of the closed form", () => {
    const h2 = designed("h2", noisy);
    const lqg = designed("lqg", noisy);
    expect(h2.closedLoop.h2Norm ** 2).toBeCloseTo(6 * Math.SQRT2, 10);
    expect(lqg.closedLoop.h2Norm).toBeCloseTo(h2.closedLoop.h2Norm, 10);
  });

  test("the least γ of a first-order plant", () => {
    const model = modelOf({
      A: scalar(1),
      B1: rows([1, 0]),
      B2: scalar(1),
      C: scalar(1),
      D21: rows([0, 1]),
    });
    expect(designed("hinf-output", model).gammaOptimal).toBeCloseTo(1 + Math.sqrt(3), 5);
    const refusal = design({ design: "hinf-output", model, options: { gamma: 2.5 } });
    expect(refusal).toMatchObject({
      status: "no-solution",
      message: expect.stringMatching(/spectral radius.*least γ that works is 2\.73205/),
    });
  });

  test.each(["hinf-output", "hinf-state"])(
    "%s with full feedthroughs is tight: its norm lies between the least γ and γ",
    (id) => {
      const property = fc.property(fc.nat(), (seed) => {
        const { closedLoop, gamma, gammaOptimal } = designed(id, generalPlant(seed), {
          gamma: "optimal",
        });
        expect(closedLoop.hinfNorm).toBeLessThanOrEqual(gamma);
        expect(closedLoop.hinfNorm).toBeGreaterThan(gammaOptimal * (1 - 1e-5));
        expect(gamma / gammaOptimal).toBeCloseTo(1.01, 9);
      });
      fc.assert(property, seeded(15));
    },
  );

  test("state feedback in the simple and the general form agree", () => {
    const simple = buildExample("aircraft");
    const { C, B2 } = simple.matrices;
    const general = modelOf({
      ...simple.matrices,
      C1: Matrix.blocks([[C], [Matrix.zeros(2, 4)]]),
      D12: Matrix.blocks([[Matrix.zeros(2)], [Matrix.identity(B2.cols).scaled(2)]]),
    });
    expect(
      errorOf(
        designed("hinf-state", simple, { gamma: 30, r: 4 }).matrices.K,
        Matrix.from(designed("hinf-state", general, { gamma: 30 }).matrices.K),
      ),
    ).toBeLessThan(1e-12);
  });

  test.each(["h2", "hinf-output"])(
    "%s regularizes a plant without sensor noise or with a zero on the axis, and says by how much",
    (id) => {
      expect(designed(id, integrators).regularization).toMatch(
        /D21 lacks full row rank.*noise of \d/,
      );
      const undriven = modelOf({
        A: Matrix.diagonal([0, -1]),
        B1: rows([0, 0], [1, 0]),
        B2: rows([1], [1]),
        C: rows([1, 1]),
        D21: rows([0, 1]),
      });
      expect(designed(id, undriven)).toMatchObject({
        regularization: expect.stringMatching(/zero on the axis/),
        closedLoop: { stable: true },
      });
    },
  );

  test("an unstabilizable plant is refused by every design", () => {
    const model = modelOf({
      A: Matrix.diagonal([2, -1]),
      B1: rows([1], [1]),
      B2: rows([0], [1]),
      C: rows([1, 1]),
    });
    for (const id of ["lqr", "lqi", "lqg", "h2", "hinf-state", "hinf-output"]) {
      expect(design({ design: id, model })).toMatchObject({
        status: "no-solution",
        message: expect.stringMatching(/not stabilizable.*mode at 2/),
      });
    }
  });
});

test.each(EXAMPLES.map(({ id }) => id))(
  "the example %s solves its first task, and every plot of that can be drawn",
  (id) => {
    const model = buildExample(id, id === "thermal-plate" ? { cells: 8 } : {});
    const task = { id: tasksFor(model)[0].id, method: "auto", options: {} };
    const run = { label: "run", model, task, result: runTask(task, model) };
    expect(run.result.status, run.result.message).toBe("solved");
    expect(toDense(model.matrices.A).norm()).toBeGreaterThan(0);
    for (const { kind } of plotChoices(run)) {
      const { plots } = draw([run], { kind, input: 0, output: -1 });
      expect(plots.length, kind).toBeGreaterThan(0);
      for (const { series } of plots) expect(series[0].y.some(Number.isFinite), kind).toBe(true);
    }
  },
);

test("a loop with next to no margin is called fragile, and a sound one is not", () => {
  const aircraft = buildExample("aircraft");
  expect(designed("hinf-output", aircraft).warnings.join()).toMatch(/fragile/);
  const { B1, B2 } = aircraft.matrices;
  const advised = {
    ...aircraft,
    signals: {},
    matrices: { ...aircraft.matrices, B1: Matrix.blocks([[B1, B2]]) },
  };
  expect(designed("hinf-output", advised).warnings.join()).not.toMatch(/fragile/);
  expect(designed("lqr", aircraft).warnings).toEqual([]);
});
