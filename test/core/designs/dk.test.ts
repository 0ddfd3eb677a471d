import { expect, test } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { resolveOptions } from "../../../src-core/base/options.ts";
import { dkDesign } from "../../../src-core/designs/dk.ts";
import { reducedSynthesis } from "../../../src-core/designs/parts/controller-reduction.ts";
import { plantFor } from "../../../src-core/designs/running/loops.ts";
import { runDesign } from "../../../src-core/designs/running/run-design.ts";
import {
  add,
  complex,
  divide,
  modulus,
  multiply,
  subtract,
} from "../../../src-core/linalg/complex.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { range } from "../../../src-core/linalg/scalars.ts";
import { isStable } from "../../../src-core/linalg/stability.ts";
import { FrequencyResponse } from "../../../src-core/systems/frequency-response.ts";
import { fromRatios } from "../../../src-core/systems/linear-models/making.ts";
import { fitMagnitude } from "../../../src-core/systems/magnitude-fit.ts";
import { controlChannel } from "../../../src-core/systems/plant.ts";
import { muPeaks } from "../../../src-core/systems/robustness.ts";
import { polesOf, reviveSystem, timeOf } from "../../../src-core/systems/state-space.ts";
import { zerosOf } from "../../../src-core/systems/zeros.ts";
import { rows } from "../helpers.ts";

const ratio = (numerator, denominator) => fromRatios([[{ numerator, denominator }]], 0);
const modelOf = (matrices, systems) => ({
  kind: "plant",
  matrices,
  sampleTime: 0,
  signals: {},
  systems,
});
const logSpace = (from, to, count) =>
  range(count + 1).map((k) => from * (to / from) ** (k / count));

test.each([0, 0.01])(
  "a fit finds the minimum-phase system of a gain, with Ts = %d",
  (sampleTime) => {
    // |(s − 3)(s + 0.1)/(s² + 0.6s + 1)|
    const gain = (w) => (Math.hypot(w, 3) * Math.hypot(w, 0.1)) / Math.hypot(1 - w * w, 0.6 * w);
    const frequencies = logSpace(0.01, 100, 80);
    const samples = frequencies.map((w) => ({
      frequency: w,
      logGain: Math.log(gain(w)),
      weight: 3,
    }));
    const fit = fitMagnitude(samples, 4, [0.01, 100], sampleTime);
    expect(fit.A.rows).toBe(2);
    expect(isStable(timeOf(fit), [...polesOf(fit), ...zerosOf(fit)])).toBe(true);
    const response = new FrequencyResponse(fit);
    for (const w of frequencies) expect(response.at(w).norm() / gain(w)).toBeCloseTo(1, 2);
  },
);

test("the distillation column gets near its least μ, and loses little with ten states", () => {
  const I = Matrix.identity(2);
  const model = modelOf(
    { A: I.scaled(-1 / 75), B2: I.scaled(1 / 75), C: rows([87.8, -86.4], [108.2, -109.6]) },
    { WI: ratio([1, 0.2], [0.5, 1]), W1: ratio([0.5, 0.05], [1, 1e-6]) },
  );
  const options = resolveOptions(dkDesign.optionsFor(model), { rounds: 2, order: 10 }, "dk");
  const plant = plantFor(model, options);
  const brief = { model, plant, options, monitor: new Monitor() };
  const full = dkDesign.synthesize(brief);
  // The H∞ design for D = I has a peak of 1.182, here with the margin on γ.
  expect(brief.monitor.history[0]).toBeCloseTo(1.185, 2);
  const cases = [
    [full, 1.05],
    [reducedSynthesis(brief, full), 1.07],
  ];
  for (const [{ controller, gamma }, most] of cases) {
    const feedback = { controller, measures: "outputs" };
    const { robustPerformance } = muPeaks({ plant, feedback }, dkDesign.weights(brief));
    expect(robustPerformance).toBeLessThan(Math.min(gamma, most));
  }
});

const integrator = { A: rows([0, 1], [0, -2]), B2: rows([0], [100]), C: rows([1, 0]) };

test.each([
  ["specifications", {}, { bandwidth: 1 }],
  ["a sampled plant", {}, { bandwidth: 1, sampleTime: 0.02 }],
  ["a singular problem", { WI: ratio([0.3], [0.01, 1]) }, { bandwidth: 1 }],
])("with an integrator and %s, γ bounds |WI·T| + |W1·S|", (_, systems, given) => {
  const model = modelOf(integrator, systems);
  const result = runDesign(dkDesign, model, { options: { ...given, rounds: 3 } });
  expect(result.status).toBe("solved");
  const posed = { model, plant: plantFor(model, result.options), options: result.options };
  const { WI, W1 } = dkDesign.weights(posed);
  const responses = [controlChannel(posed.plant), reviveSystem(result.controller), WI, W1].map(
    (system) => new FrequencyResponse(system),
  );
  const sums = logSpace(1e-3, 150, 300).map((w) => {
    const [G, K, wi, w1] = responses.map((response) => response.at(w).entry(0, 0));
    const S = divide(complex(1), subtract(complex(1), multiply(G, K)));
    return modulus(multiply(wi, add(S, complex(-1)))) + modulus(multiply(w1, S));
  });
  expect(Math.max(...sums)).toBeLessThan(Math.min(result.gamma, 1));
  expect(Math.max(...sums) / Math.min(...result.history)).toBeCloseTo(1, 1);
});

test("the uncertainty of the options has the sizes that they state", () => {
  const model = modelOf(integrator, {});
  const given = { uncertaintyLow: 0.1, uncertaintyHigh: 5, uncertaintyCrossover: 7 };
  const options = resolveOptions(dkDesign.optionsFor(model), given, "dk");
  const response = new FrequencyResponse(
    dkDesign.weights({ model, plant: plantFor(model, options), options }).WI,
  );
  expect([0, 7, Infinity].map((w) => response.at(w).norm())).toEqual(
    [0.1, 1, 5].map((x) => expect.closeTo(x, 9)),
  );
  expect(dkDesign.explain(model, options).join(" ")).toMatch(
    /10 % at low frequency, 100 % at 7 rad/,
  );
});
