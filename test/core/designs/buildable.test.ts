import { describe, expect, test } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { BUILD_BOUNDS, withinBounds } from "../../../src-core/designs/parts/buildable.ts";
import { fastestPole, withoutFastPoles } from "../../../src-core/designs/parts/fast-poles.ts";
import { hinfSynthesis } from "../../../src-core/designs/parts/hinf-synthesis.ts";
import { buildExample } from "../../../src-core/examples/index.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { simplexSearch } from "../../../src-core/linalg/simplex.ts";
import { plantOf } from "../../../src-core/models/plant-of.ts";
import { assess } from "../../../src-core/systems/loops/assessment.ts";
import { closeLoop } from "../../../src-core/systems/loops/loop.ts";
import { densePlant, discretizePlant, wholeSystem } from "../../../src-core/systems/plant.ts";
import { continuousEquivalent, discretize } from "../../../src-core/systems/sampling.ts";
import { reviveSystem } from "../../../src-core/systems/state-space.ts";
import { dcGainOf } from "../../../src-core/systems/zeros.ts";
import { design, designed, modelOf } from "./helpers.ts";

const plantWith = (rows) =>
  modelOf(Object.fromEntries(Object.entries(rows).map(([role, M]) => [role, Matrix.fromRows(M)])));

/** The LQG loop with no guaranteed margin (Doyle, IEEE TAC 23, 1978). */
// prettier-ignore
const fragile = plantWith({
  A: [[1, 1], [0, 1]], B1: [[8, 0], [8, 0]], B2: [[0], [1]],
  C1: [[8, 8], [0, 0]], C: [[1, 0]], D12: [[0], [1]], D21: [[0, 1]],
});
const poleOf = ({ controller }) => fastestPole(reviveSystem(controller));
const marginOf = ({ closedLoop }) => closedLoop.margins.disk.size;

describe.each([
  ["hinf-output", "hinfNorm"],
  ["h2", "h2Norm"],
])("%s", (id, norm) => {
  test("meets both bounds, and says what they cost", () => {
    const free = designed(id, fragile);
    const bounds = { minDiskMargin: 0.3, maxPole: 40 };
    expect(marginOf(free)).toBeLessThan(bounds.minDiskMargin);
    const result = designed(id, fragile, bounds);
    expect(marginOf(result)).toBeGreaterThanOrEqual(bounds.minDiskMargin);
    expect(poleOf(result)).toBeLessThanOrEqual(bounds.maxPole);
    expect(result.closedLoop[norm]).toBeLessThan(result.gamma ?? Infinity);
    expect(result.gammaOptimal).toBe(free.gammaOptimal);
    expect(result.warnings.join()).toMatch(/Within minDiskMargin = 0.3 and maxPole = 40, the H/);
  });

  test("keeps a design that meets the bounds anyway", () => {
    const result = designed(id, fragile, { minDiskMargin: 1e-3, maxPole: 1e6 });
    expect(result.controller).toEqual(designed(id, fragile).controller);
  });
});

test("an automatic margin that a zero beside an unstable pole forbids is dropped", () => {
  const model = plantWith({
    A: [
      [1, 0],
      [0, -2],
    ],
    B2: [[1], [1]],
    C: [[-0.01, 3.01]],
  });
  const result = designed("h2", model, { minDiskMargin: "auto" });
  expect(result.options.minDiskMargin).toBe("off");
  expect(result.warnings.join()).toMatch(/The nearest has.*has been turned off/);
});

test("bounds that are out of reach are refused with the nearest", () => {
  const options = { minDiskMargin: 1.9, maxPole: 5 };
  const result = design({ design: "h2", model: fragile, options });
  expect(result.status).toBe("failed");
  expect(result.message).toMatch(/The nearest has a disk margin of \d/);
});

test("a numeric γ is met, or refused", () => {
  const { gammaOptimal } = designed("hinf-output", fragile);
  const at = (gamma) =>
    design({ design: "hinf-output", model: fragile, options: { gamma, maxPole: 6 } });
  const loose = at(10 * gammaOptimal);
  expect([loose.status, loose.gamma]).toEqual(["solved", 10 * gammaOptimal]);
  expect(poleOf(loose)).toBeLessThanOrEqual(6);
  expect(at(1.0001 * gammaOptimal).message).toMatch(/The least H∞ norm found within the bounds/);
  expect(at(0.9 * gammaOptimal).status).toBe("no-solution");
});

test("the options on record reproduce a run with the suggested bounds", () => {
  const suggested = Object.entries(BUILD_BOUNDS).map(([key, option]) => [key, option.suggested]);
  const result = designed("hinf-output", fragile, Object.fromEntries(suggested));
  expect(result.options).toMatchObject({ minDiskMargin: 0.1, maxPole: 100 });
  expect(designed("hinf-output", fragile, result.options).controller).toEqual(result.controller);
});

test("without bounds, an extreme controller gets a warning that names them", () => {
  const warningsAt = (gammaMargin) => designed("hinf-output", fragile, { gammaMargin }).warnings;
  expect(warningsAt(1e-5).join()).toMatch(/hard to build.*maxPole and minDiskMargin/);
  expect(warningsAt(0.1).join()).not.toMatch(/hard to build/);
});

test("a discrete plant is designed for within the bounds", () => {
  const sampleTime = 0.01;
  const plant = discretizePlant(densePlant(plantOf(fragile)), sampleTime, "zoh");
  const byBilinearMap = (brief, given) => {
    const { A, B, C, D } = continuousEquivalent(wholeSystem(given));
    const [r, q, n] = [given.D11.rows, given.D11.cols, A.rows];
    const synthesis = hinfSynthesis(brief, {
      ...{ A, B1: B.columns(0, q), B2: B.columns(q, 1), sampleTime: 0 },
      ...{ C1: C.block(0, 0, r, n), D11: D.block(0, 0, r, q), D12: D.block(0, q, r, 1) },
      ...{ C2: C.block(r, 0, 1, n), D21: D.block(r, 0, 1, q), D22: D.block(r, q, 1, 1) },
    });
    const controller = { ...discretize(synthesis.controller, 2, "tustin"), sampleTime };
    return { ...synthesis, controller };
  };
  const options = { gamma: "optimal", gammaMargin: 0.01, minDiskMargin: 0.2, maxPole: 40 };
  const brief = { options, monitor: new Monitor() };
  const { controller, gamma } = withinBounds(brief, plant, byBilinearMap);
  const loop = assess(closeLoop(plant, { controller, measures: "outputs" }));
  expect(loop.margins.disk.size).toBeGreaterThanOrEqual(0.2);
  expect(loop.hinfNorm).toBeLessThanOrEqual(gamma);
  expect(fastestPole(controller)).toBeLessThanOrEqual(40);
});

test.each([0, 0.01])("fast poles go and the DC gain stays, at a sample time of %d", (step) => {
  // prettier-ignore
  const [A, B, C, D] = [[[-1, 5, 2], [0, -200, 90], [0, -90, -200]], [[1], [2], [300]], [[1, 4, 2]], [[0]]]
    .map((rows) => Matrix.fromRows(rows));
  const continuous = { A, B, C, D, sampleTime: 0 };
  const controller = step > 0 ? discretize(continuous, step, "zoh") : continuous;
  const slower = withoutFastPoles(controller, 20);
  expect(slower.map((system) => system.A.rows)).toEqual([3, 1]);
  for (const system of slower) {
    expect(fastestPole(system)).toBeLessThanOrEqual(20);
    expect(dcGainOf(system).minus(dcGainOf(controller)).norm()).toBeLessThan(1e-10);
  }
});

test("the simplex search finds a minimum beside a region without values", () => {
  const f = ([x, y]) => (x < 0.5 ? Infinity : (x - 1) ** 2 + 10 * (y + x) ** 2);
  const start = { at: [3, 3], value: f([3, 3]) };
  const { at } = simplexSearch(f, start, [-3, 1], (spread) => spread < 1e-12);
  expect(Math.hypot(at[0] - 1, at[1] + 1)).toBeLessThan(1e-4);
});

test("a state feedback keeps a disk margin that its design without bounds lacks", () => {
  const marginWith = (options) =>
    design({
      design: "hinf-state",
      model: buildExample("cart-pendulum"),
      options: { gamma: "optimal", ...options },
    }).closedLoop.margins.disk.size;
  const free = marginWith({});
  const wanted = (free + 2) / 2;
  expect(marginWith({ minDiskMargin: wanted })).toBeGreaterThanOrEqual(wanted);
});
