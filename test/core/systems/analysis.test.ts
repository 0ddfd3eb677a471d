import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { spectralNorm } from "../../../src-core/linalg/factorizations.ts";
import { LU } from "../../../src-core/linalg/lu.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { geometricShifts } from "../../../src-core/shifts/interval.ts";
import { FrequencyResponse } from "../../../src-core/systems/frequency-response.ts";
import { marginsOf } from "../../../src-core/systems/margins/margins.ts";
import { h2Norm, hinfNorm } from "../../../src-core/systems/norms.ts";
import { discretize } from "../../../src-core/systems/sampling.ts";
import { figuresOf, naturalHorizon, simulate } from "../../../src-core/systems/time-response.ts";
import { analyze } from "../../../src-core/tasks/analysis/analyze.ts";
import { reduce } from "../../../src-core/tasks/analysis/reduce.ts";
import { thinned } from "../../../src-core/views/thinning.ts";
import { modelOf } from "../designs/helpers.ts";
import { errorOf, relativeGap, rows, scalar, seeded } from "../helpers.ts";

const system = (A, B, C, D = Matrix.zeros(C.rows, B.cols), sampleTime = 0) => ({
  A,
  B,
  C,
  D,
  sampleTime,
});

/** ω² / (s² + 2ζωs + ω²). */
const oscillator = (zeta, omega) =>
  system(rows([0, 1], [-(omega ** 2), -2 * zeta * omega]), rows([0], [omega ** 2]), rows([1, 0]));

describe("norms", () => {
  test.each([0.5, 0.05, 1e-6])("of an oscillator with damping %d", (zeta) => {
    const { norm, frequency } = hinfNorm(oscillator(zeta, 7));
    expect(relativeGap(norm, 1 / (2 * zeta * Math.sqrt(1 - zeta ** 2)))).toBeLessThan(1e-8);
    expect(relativeGap(frequency, 7 * Math.sqrt(1 - 2 * zeta ** 2))).toBeLessThan(1e-5);
    expect(relativeGap(h2Norm(oscillator(zeta, 7)), Math.sqrt(7 / (4 * zeta)))).toBeLessThan(1e-9);
  });

  test("in discrete time, and with a feedthrough", () => {
    const lag = system(scalar(-0.5), scalar(1), scalar(1), scalar(0), 0.1);
    expect(hinfNorm(lag).norm).toBeCloseTo(2, 9);
    expect(hinfNorm(lag).frequency).toBeCloseTo(Math.PI / 0.1, 3);
    expect(h2Norm(lag)).toBeCloseTo(Math.sqrt(4 / 3), 13);
    expect(h2Norm(system(scalar(-1), scalar(1), scalar(1), scalar(1)))).toBe(Infinity);
  });

  test("no frequency of a grid has a higher gain than the level-set method finds", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new RandomSource(seed);
      const W = random.matrix(8, 8).scaled(5);
      const G = system(
        W.minus(W.adjoint()).shifted(-0.2),
        random.matrix(8, 2),
        random.matrix(3, 8),
        random.matrix(3, 2).scaled(3),
      );
      const response = new FrequencyResponse(G);
      const { norm, frequency } = hinfNorm(G);
      const gains = geometricShifts([0.01, 100], 400).map((omega) =>
        spectralNorm(response.at(omega)),
      );
      expect(Math.max(...gains)).toBeLessThanOrEqual(norm * (1 + 1e-8));
      expect(relativeGap(spectralNorm(response.at(frequency)), norm)).toBeLessThan(1e-12);
    });
    fc.assert(property, seeded(20));
  });
});

describe("margins", () => {
  /** T for the loop k / (s + 1)³. */
  const cubic = (k) =>
    system(rows([0, 1, 0], [0, 0, 1], [-1 - k, -3, -3]), rows([0], [0], [1]), rows([k, 0, 0]));

  test("of three equal lags", () => {
    const [{ gainRange, phase, crossover }] = marginsOf(cubic(4)).loops;
    const omega = Math.sqrt(4 ** (2 / 3) - 1);
    expect(gainRange[0]).toBe(0);
    expect(gainRange[1]).toBeCloseTo(2, 9);
    expect(crossover).toBeCloseTo(omega, 9);
    expect(phase).toBeCloseTo(180 - (540 * Math.atan(omega)) / Math.PI, 7);
  });

  test(
    "of an unstable plant, which has a least gain, and of " +
      "an integrator, whose disk is the half plane",
    () => {
      const [unstable] = marginsOf(system(scalar(-2), scalar(1), scalar(3))).loops;
      expect(unstable.gainRange).toEqual([expect.closeTo(1 / 3, 12), Infinity]);
      expect(unstable.phase).toBeCloseTo((Math.acos(1 / 3) * 180) / Math.PI, 7);
      expect(marginsOf(system(scalar(-1), scalar(1), scalar(1))).disk).toMatchObject({
        size: expect.closeTo(2, 7),
        phase: expect.closeTo(90, 5),
        gainRange: [0, Infinity],
      });
    },
  );

  test("of a sampled integrator, whose limit lies at the Nyquist frequency", () => {
    const [{ gainRange, phase }] = marginsOf(
      system(scalar(0.5), scalar(1), scalar(0.5), scalar(0), 1),
    ).loops;
    expect(gainRange).toEqual([0, expect.closeTo(4, 10)]);
    expect(phase).toBeCloseTo(90 - (Math.asin(0.25) * 180) / Math.PI, 7);
  });
});

describe("responses", () => {
  const [zeta, omega] = [0.3, 2];
  const G = oscillator(zeta, omega);
  const damped = omega * Math.sqrt(1 - zeta ** 2);
  const decay = (t) => Math.exp(-zeta * omega * t);

  test.each([
    [
      "step",
      (t) =>
        1 - decay(t) * (Math.cos(damped * t) + ((zeta * omega) / damped) * Math.sin(damped * t)),
    ],
    ["impulse", (t) => (omega ** 2 / damped) * decay(t) * Math.sin(damped * t)],
    [rows([0], [1]), (t) => (decay(t) * Math.sin(damped * t)) / damped],
  ])("%# matches its closed form", (stimulus, exact) => {
    const { times, values } = simulate(G, stimulus, naturalHorizon(G));
    expect(Math.max(...times.map((t, k) => Math.abs(values[0][k] - exact(t))))).toBeLessThan(1e-12);
  });

  test("overshoot and settling time", () => {
    const step = simulate(G, "step", naturalHorizon(G));
    expect(
      figuresOf({ times: step.times, values: step.values[0], isSampled: false }, 1).overshoot,
    ).toBeCloseTo(100 * Math.exp((-Math.PI * zeta * omega) / damped), 2);
    const lag = simulate(system(scalar(-2), scalar(2), scalar(1)), "step", 5);
    expect(
      figuresOf({ times: lag.times, values: lag.values[0], isSampled: false }, 1),
    ).toMatchObject({
      overshoot: 0,
      settlingTime: expect.closeTo(Math.log(50) / 2, 4),
    });
  });

  test(
    "a hold keeps the step response at the samples, and " + "Tustin's rule the frequency response",
    () => {
      const { times, values } = simulate(
        discretize(system(scalar(-2), scalar(2), scalar(1)), 0.1, "zoh"),
        "step",
        1,
      );
      times.forEach((t, k) => expect(values[0][k]).toBeCloseTo(1 - Math.exp(-2 * t), 13));
      const warped = (2 / 0.1) * Math.tan((3 * 0.1) / 2);
      expect(
        errorOf(
          new FrequencyResponse(discretize(G, 0.1, "tustin")).at(3),
          new FrequencyResponse(G).at(warped),
        ),
      ).toBeLessThan(1e-13);
    },
  );
});

describe("a plant's analysis", () => {
  test("has the Gramians and Hankel value of a lag with a mass", () => {
    const result = analyze(modelOf({ A: scalar(-6), E: scalar(2), B2: scalar(4), C: scalar(3) }));
    expect(result).toMatchObject({
      stable: true,
      hankelSingularValues: [expect.closeTo(1, 14)],
      hinfNorm: expect.closeTo(2, 12),
    });
    expect([result.matrices.Wc.data[0], result.matrices.Wo.data[0]]).toEqual([
      expect.closeTo(16 / 24, 14),
      expect.closeTo(9 / 24, 14),
    ]);
  });

  test("tells the hidden modes from the others", () => {
    const { poles, ...verdicts } = analyze(
      modelOf({ A: Matrix.diagonal([2, -1, -3]), B2: rows([0], [1], [1]), C: rows([1, 1, 0]) }),
    );
    expect(poles.map(({ re, controllable, observable }) => [re, controllable, observable])).toEqual(
      [
        [2, false, true],
        [-1, true, true],
        [-3, true, false],
      ],
    );
    expect(verdicts).toMatchObject({ stable: false, stabilizable: false, detectable: true });
    expect(
      analyze(modelOf({ A: Matrix.identity(2), B2: rows([1], [1]), C: Matrix.identity(2) }))
        .stabilizable,
    ).toBe(false);
  });

  test("finds the published Dutch roll of the aircraft", () => {
    const roll = analyze(buildExample("aircraft")).poles.find(({ im }) => im > 0);
    expect(roll).toMatchObject({
      damping: expect.closeTo(0.0348, 4),
      frequency: expect.closeTo(0.947, 3),
    });
  });
});

test.each(["dense", "low-rank"])(
  "balanced truncation by the %s path keeps its error between the bounds",
  (path) => {
    const model = buildExample("heated-rod", { nodes: 60 });
    const { matrices, order, errorBound, hankelSingularValues } = reduce(model, {
      path,
      tol: 1e-2,
    });
    const { A, B1, B2, C } = model.matrices;
    const error = system(
      Matrix.blocks([
        [A.block(0, 0, 60, 60), Matrix.zeros(60, order)],
        [Matrix.zeros(order, 60), matrices.A],
      ]),
      Matrix.blocks([
        [B2, B1],
        [matrices.B2, matrices.B1],
      ]),
      Matrix.blocks([[C, matrices.C.negated()]]),
    );
    expect(errorBound).toBeLessThanOrEqual(1e-2 * hankelSingularValues[0]);
    expect(hinfNorm(error).norm).toBeLessThanOrEqual(errorBound);
    expect(hinfNorm(error).norm).toBeGreaterThanOrEqual(hankelSingularValues[order]);
  },
);

test("a thinned curve has under half the points, and stays so near the whole that no corner shows", () => {
  const x = Array.from({ length: 4000 }, (_, k) => k / 100);
  const y = x.map((t) => 1 - Math.exp(-t / 5) * Math.cos(2 * t));
  const few = thinned(x, y);
  expect(few.x.length).toBeLessThan(x.length / 2);
  expect([few.x[0], few.x.at(-1)]).toEqual([0, x.at(-1)]);
  x.slice(1).forEach((t, k) => {
    const j = few.x.findIndex((end) => end >= t);
    const share = (t - few.x[j - 1]) / (few.x[j] - few.x[j - 1]);
    expect(Math.abs(few.y[j - 1] + share * (few.y[j] - few.y[j - 1]) - y[k + 1])).toBeLessThan(
      5e-5,
    );
  });
});

test("reduction keeps the poles that are not stable, and its error within the bound", () => {
  const random = new RandomSource(3);
  const blocks = Matrix.diagonal([0, 0, 2, -1, -4, -30, -200]);
  blocks.set(0, 1, 1);
  const mixing = random.matrix(7, 7).shifted(3);
  const A = new LU(mixing).solve(blocks.times(mixing));
  const G = system(A, random.matrix(7, 1), random.matrix(1, 7));
  const model = modelOf({ A, B2: G.B, C: G.C });
  const { matrices, unstableOrder, errorBound } = reduce(model, { order: 5 });
  expect(unstableOrder).toBe(3);
  const [full, small] = [G, system(matrices.A, matrices.B2, matrices.C)].map(
    (each) => new FrequencyResponse(each),
  );
  const gaps = geometricShifts([0.05, 1e4], 60).map((w) => full.at(w).minus(small.at(w)).norm());
  expect(Math.max(...gaps)).toBeLessThanOrEqual(errorBound);
  expect(Math.max(...gaps)).toBeGreaterThan(errorBound / 10);
  expect(() => reduce(model, { order: 2 })).toThrow(/order must be at least 3/);
});

test("a response that comes back to near zero has no overshoot", () => {
  const { times, values } = simulate(
    system(rows([-1, 0], [0, -2]), rows([1], [1]), rows([-0.998, 2])),
    "step",
    12,
  );
  const figures = figuresOf({ times, values: values[0], isSampled: false }, 0.002);
  expect([figures.overshoot, figures.finalValue]).toEqual([undefined, 0.002]);
});
