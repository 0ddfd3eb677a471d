import { expect, test } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { checkSampling } from "../../../src-core/views/sampling-check.ts";
import { errorOf, scalar } from "../helpers.ts";
import { designed, modelOf } from "./helpers.ts";

function shown(id, model, options = {}) {
  const task = { id, method: "auto", options };
  return { label: "", model, task, result: runTask(task, model) };
}

const integrator = modelOf({ A: scalar(0), B2: scalar(1), C: scalar(1) });
const cart = buildExample("cart-pendulum");

test.each(["lqr", "care"])(
  "a gain k on an integrator tolerates sample times below 2/k: %s",
  (id) => {
    const run = shown(id, {
      ...integrator,
      matrices: { ...integrator.matrices, R: scalar(1 / 9) },
    });
    expect(checkSampling(run, {}).longestSampleTime).toBe(0.666);
    const { loop, warnings } = checkSampling(run, { sampleTime: 0.1 });
    expect([loop.spectralRadius, loop.margins.loops[0].gainRange[1], warnings]).toEqual([
      expect.closeTo(0.7, 14),
      expect.closeTo(2 / 0.3, 10),
      [],
    ]);
    expect(checkSampling(run, { sampleTime: 0.6 }).warnings.join()).toMatch(/much worse/);
    expect(() => checkSampling(run, { sampleTime: 0.7 })).toThrow(/radius is 1\.1\..*0\.666 s/);
  },
);

test("a continuous gain states its longest sample time and its delay margin", () => {
  const { longestSampleTime, closedLoop } = designed("lqr", integrator, { r: 1 / 9 });
  expect(longestSampleTime).toBe(0.666);
  expect(closedLoop.margins.loops[0].delay).toBeCloseTo(Math.PI / 6, 10);
});

test("the loop of a large sparse plant is sampled through its stand-in", () => {
  const [small, large] = [50, 1200].map((nodes) =>
    designed("lqr", buildExample("heated-rod", { nodes }), { r: 1e-4 }),
  );
  expect(large.standIns).toBeDefined();
  expect(small.longestSampleTime).toBeLessThan(Infinity);
  expect(large.longestSampleTime / small.longestSampleTime).toBeGreaterThan(0.1);
  expect(large.longestSampleTime / small.longestSampleTime).toBeLessThan(10);
});

test("by Tustin's rule, LQR in the plant's own states is the continuous gain", () => {
  const continuous = designed("lqr", cart);
  const { matrices } = designed("lqr", cart, { sampleTime: 0.05, discretization: "tustin" });
  expect(errorOf(matrices.K, Matrix.from(continuous.matrices.K))).toBeLessThan(1e-11);
  const { result } = shown("lqr", cart, { sampleTime: 0.4, discretization: "tustin" });
  expect(result.status).toBe("failed");
  const [, longest] = /stable is ([\d.]+) s/.exec(result.message);
  expect(Number(longest)).toBeCloseTo(continuous.longestSampleTime, 2);
});

test("a design for a long sample time is compared with the continuous one", () => {
  expect(designed("lqr", cart, { sampleTime: 0.4 }).warnings.join()).toMatch(/much worse/);
  expect(designed("lqr", cart, { sampleTime: 0.005 }).warnings).toEqual([]);
});
