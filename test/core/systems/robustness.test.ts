import { expect, test } from "vitest";
import { modulus } from "../../../src-core/linalg/complex.ts";
import { spectralNorm } from "../../../src-core/linalg/factorizations.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { range, total } from "../../../src-core/linalg/scalars.ts";
import { merged, scaledBy, series } from "../../../src-core/systems/connections.ts";
import { companionForm } from "../../../src-core/systems/linear-models/realization.ts";
import { stateFeedback } from "../../../src-core/systems/loops/loop.ts";
import { muLowerBound } from "../../../src-core/systems/margins/mu-lower-bound.ts";
import {
  muUpperBound,
  scalarBlocks,
} from "../../../src-core/systems/margins/structured-singular-value.ts";
import { muCurves, muPeaks } from "../../../src-core/systems/robustness.ts";
import { discretize } from "../../../src-core/systems/sampling.ts";
import { identitySystem, staticGain } from "../../../src-core/systems/state-space.ts";
import { widened } from "../../../src-core/systems/weighted-plant.ts";

const M = Matrix.fromRows;
const I = Matrix.identity(2);
const twice = (numerator, denominator) =>
  widened("W", { ...companionForm({ numerator, denominator }), sampleTime: 0 }, 2);
const plantOf = ({ A, B, C, D, sampleTime }) => ({
  ...{ A, B1: B, B2: B, C1: C, C2: C, D11: D, D12: D, D21: D, D22: D, sampleTime },
});
const under = (G, K) => ({
  plant: plantOf(G),
  feedback: { controller: scaledBy(K, -1), measures: "outputs" },
});

// Skogestad and Postlethwaite, chapter 8.
const G0 = M([
  [87.8, -86.4],
  [108.2, -109.6],
]);
const inverse = M([
  [-109.6, 86.4],
  [-108.2, 87.8],
]).scaled(1 / (86.4 * 108.2 - 87.8 * 109.6));
const column = [
  series(twice([1], [75, 1]), G0),
  series(twice([52.5, 0.7], [1, 0]), inverse),
  twice([1, 0.2], [0.5, 1]),
  twice([0.5, 0.05], [1, 1e-6]),
];
const satellite = {
  A: M([
    [0, 10],
    [-10, 0],
  ]),
  B: I,
  C: M([
    [1, 10],
    [-10, 1],
  ]),
  D: I.scaled(0),
  sampleTime: 0,
};

// Tustin's rule only warps the frequency axis, so it keeps every peak.
test.each([0, 0.5])("the distillation column has its published μ, with Ts = %d", (sampleTime) => {
  const [G, K, WI, W1] = column.map((system) =>
    sampleTime ? discretize(system, sampleTime, "tustin") : system,
  );
  const peaks = muPeaks(under(G, K), { WI, W1 });
  expect(peaks.robustStability).toBeCloseTo(0.526158, 5);
  expect(peaks.robustPerformance).toBeCloseTo(5.781828, 4);

  const { frequencies, robustPerformance } = muCurves(under(G, K), { WI, W1 });
  const { upper, lower } = robustPerformance;
  expect(frequencies.length).toBeLessThan(500);
  expect(Math.max(...upper) / 5.781828).toBeCloseTo(1, 2);
  // The bounds meet for three blocks.
  for (const k of range(upper.length)) expect(lower[k] / upper[k]).toBeCloseTo(1, 2);
});

test("a peak at frequency 0 is found, whatever the controller measures", () => {
  const WI = identitySystem(2, 0);
  const plant = plantOf(satellite);
  const tracking = { controller: merged(I.negated(), I), measures: "outputs", tracked: [0, 1] };
  expect(muPeaks({ plant, feedback: tracking }, { WI }).robustStability).toBeCloseTo(101 ** 0.5, 6);
  expect(muPeaks({ plant, feedback: stateFeedback(satellite.C, 0) }, { WI, W1: WI })).toEqual({
    robustStability: expect.closeTo(101 ** 0.5, 6),
  });
});

test("for one loop μ is |WI·T| + |W1·S|, here highest at infinity", () => {
  const gain = (value) => staticGain(M([[value]]), 0);
  const G = { A: M([[-1]]), B: M([[1]]), C: M([[1]]), D: M([[0]]), sampleTime: 0 };
  const weights = { WI: gain(0.01), W1: gain(2) };
  const { frequencies, robustPerformance } = muCurves(under(G, gain(1)), weights);
  frequencies.forEach((w, k) => {
    const exact = (0.01 + 2 * Math.hypot(1, w)) / Math.hypot(2, w);
    expect(robustPerformance.upper[k]).toBeCloseTo(exact, 9);
  });
  expect(muPeaks(under(G, gain(1)), { ...weights, WI: gain(1e-9) }).robustPerformance).toBeCloseTo(
    2,
    8,
  );
  expect(muPeaks(under(G, gain(-2)), weights).robustStability).toBe(Infinity);
});

test("the lower bound is exact for rank one, and close to the upper for six blocks", () => {
  const random = new RandomSource(4);
  const blocks = scalarBlocks(6);
  const [a, b] = [random.matrix(6, 1, true), random.matrix(6, 1, true)];
  const product = a.timesAdjoint(b);
  const unscaled = { bound: spectralNorm(product), scales: Matrix.zeros(6, 1), right: b };
  expect(muLowerBound(product, blocks, unscaled)).toBeCloseTo(
    total(product.diagonalEntries().map(modulus)),
    8,
  );
  for (const N of range(8).map(() => random.matrix(6, 6, true))) {
    const upper = muUpperBound(N, blocks);
    expect(muLowerBound(N, blocks, upper) / upper.bound).toBeGreaterThan(0.95);
  }
});
