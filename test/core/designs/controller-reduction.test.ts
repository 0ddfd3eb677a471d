import { expect, test } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { reducedSynthesis } from "../../../src-core/designs/parts/controller-reduction.ts";
import { hinfSynthesis } from "../../../src-core/designs/parts/hinf-synthesis.ts";
import { modulus } from "../../../src-core/linalg/complex.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { range } from "../../../src-core/linalg/scalars.ts";
import { lft, series, sum } from "../../../src-core/systems/connections.ts";
import { h2Norm, hinfNorm } from "../../../src-core/systems/norms.ts";
import { discretizePlant, wholeSystem } from "../../../src-core/systems/plant.ts";
import { discretize } from "../../../src-core/systems/sampling.ts";
import { polesOf } from "../../../src-core/systems/state-space.ts";

const M = Matrix.fromRows;
const briefFor = (plant, options) => ({ plant, options, monitor: new Monitor() });
const lag = (pole, gain) => ({
  A: M([[pole]]),
  B: M([[1]]),
  C: M([[gain]]),
  D: M([[0]]),
  sampleTime: 0,
});

/** Enns' four disks. */
const top = [-0.161, -6.004, -0.58215, -9.9835, -0.40727, -3.982, 0, 0];
const disks = {
  A: Matrix.build(8, 8, (i, j) => (i === 0 ? top[j] : Number(i === j + 1))),
  B1: Matrix.build(8, 2, (i, j) => Number(i + j === 0)),
  B2: Matrix.build(8, 1, (i) => Number(i === 0)),
  C1: M([[0, 0, 0, 0, 0.55, 11, 1.32, 18], range(8).fill(0)]).scaled(1e-3),
  C2: M([[0, 0, 6.4432e-3, 2.3196e-3, 7.1252e-2, 1.0002, 0.10455, 0.99551]]),
  D11: Matrix.zeros(2),
  D12: M([[0], [1]]),
  D21: M([[0, 1]]),
  D22: M([[0]]),
  sampleTime: 0,
};
const full = hinfSynthesis(briefFor(disks, { gamma: 1.2 }), disks);
const reduced = (plant, order, synthesis = full) =>
  reducedSynthesis(briefFor(plant, { order }), synthesis);

test.each([0, 0.1])("four states do for the four disks, with Ts = %d", (sampleTime) => {
  const plant = sampleTime ? discretizePlant(disks, sampleTime, "tustin") : disks;
  const given = sampleTime ? discretize(full.controller, sampleTime, "tustin") : full.controller;
  const { controller, gamma, orders, remarks } = reduced(plant, 4, { ...full, controller: given });
  const { norm } = hinfNorm(lft(wholeSystem(plant), controller));
  expect(controller.A.rows).toBe(4);
  expect(norm).toBeLessThan(Math.min(gamma, 1.21));
  expect(orders.points.map(({ order }) => order)).toEqual(range(9));
  expect(orders.points[4].norm).toBeCloseTo(norm, 6);
  expect(remarks.at(-1)).toMatch(/from 8 to 4 states.*γ/);
});

test("an order that is not lower changes nothing, and one that is too low names the others", () => {
  for (const order of ["full", 8, 20]) expect(reduced(disks, order)).toBe(full);
  expect(() => reduced(disks, 2)).toThrow(/order 2 .* 4 \(1\.\d+\)/);
});

test("without a γ the H2 norm decides, and the gains go", () => {
  const { controller, gamma, matrices, orders } = reduced(disks, 6, {
    ...full,
    gamma: undefined,
    matrices: { K: M([[1]]) },
  });
  expect([gamma, matrices]).toEqual([undefined, {}]);
  expect(orders.points[6].norm).toBeCloseTo(h2Norm(lft(wholeSystem(disks), controller)), 8);
});

const simple = {
  ...disks,
  A: M([[-3]]),
  B1: M([[1, 0]]),
  B2: M([[1]]),
  C1: M([[1], [0]]),
  C2: M([[1]]),
};

test("an unstable controller loses the state that does nothing", () => {
  const controller = sum(lag(1, -20), lag(-50, 1e-7));
  const { controller: found, orders } = reduced(simple, 1, { ...full, controller, gamma: 100 });
  expect(polesOf(found)[0].re).toBeCloseTo(1, 4);
  expect(orders.points[1].norm).toBeCloseTo(orders.points[2].norm, 5);
});

test("the order counts the states that an objective adds", () => {
  const core = sum(lag(-1, -2), lag(-1.1, -1));
  const assemble = (part) => series(part, lag(-100, 100));
  const objective = { core, assemble, plantAround: () => simple };
  const synthesis = { ...full, objective, controller: assemble(core) };
  const found = reduced(simple, 2, synthesis);
  expect([found.objective.core.A.rows, found.controller.A.rows]).toEqual([1, 2]);
  expect(() => reduced(simple, 0, synthesis)).toThrow(/too low/);
});

test("a reduction within maxPole is preferred", () => {
  const fastest = ({ controller }) => Math.max(...polesOf(controller).map(modulus));
  const maxPole = 0.99 * fastest(reduced(disks, 5));
  const bounded = reducedSynthesis(briefFor(disks, { order: 5, maxPole }), full);
  expect(fastest(bounded)).toBeLessThanOrEqual(maxPole);
});
