import { describe, expect, test } from "vitest";
import { InputError } from "../../../src-core/base/errors.ts";
import { toJson } from "../../../src-core/formats/write/json.ts";
import { complex, distance, modulus, type Complex } from "../../../src-core/linalg/complex.ts";
import { eigensystem, eigenvalues } from "../../../src-core/linalg/eigen.ts";
import { LU, scaledCondition } from "../../../src-core/linalg/lu.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { placePoles } from "../../../src-core/linalg/pole-placement.ts";
import { polynomialWithRoots, rootsOf } from "../../../src-core/linalg/polynomials.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { minimizer, range } from "../../../src-core/linalg/scalars.ts";
import { unitaryFrom } from "../../../src-core/linalg/subspaces.ts";
import { UNSTATED_PERIOD, type LinearModel } from "../../../src-core/systems/linear-model.ts";
import {
  modelAppend,
  modelBlocks,
  modelFeedback,
  modelInverse,
  modelLft,
  modelPower,
  modelProduct,
  modelSum,
  modelTranspose,
  withEntries,
} from "../../../src-core/systems/linear-models/algebra.ts";
import {
  continuousModel,
  sampledModel,
} from "../../../src-core/systems/linear-models/conversion.ts";
import {
  padeRatio,
  responseAt,
  withoutDelays,
} from "../../../src-core/systems/linear-models/delays.ts";
import {
  fromGain,
  fromRatios,
  fromStateSpace,
} from "../../../src-core/systems/linear-models/making.ts";
import {
  cancelledUnstable,
  companionForm,
  minimal,
  minimalModel,
  realize,
  transferOf,
} from "../../../src-core/systems/linear-models/realization.ts";
import { polesOf, type StateSpace } from "../../../src-core/systems/state-space.ts";
import { dcGainOf, zerosOf } from "../../../src-core/systems/zeros.ts";
import { analysisTask, analyze } from "../../../src-core/tasks/analysis/analyze.ts";
import { modelOf } from "../designs/helpers.ts";

const { fromRows } = Matrix;
const S = complex(0.3, 0.8);
const reals = (values: number[]): Complex[] => values.map((value) => complex(value));
const withRoots = (...roots: number[]): number[] => polynomialWithRoots(reals(roots));
const tf = (numerator: number[], denominator: number[], sampleTime = 0): LinearModel =>
  fromRatios([[{ numerator, denominator }]], sampleTime);
const ss = (model: LinearModel): LinearModel => fromStateSpace(realize(model));
const gain = (rows: number[][]): LinearModel => fromGain(fromRows(rows), 0);
const late = (model: LinearModel, delays: number[][]): LinearModel => ({ ...model, delays });
const at = (model: LinearModel): Matrix => responseAt(model, S);

function randomSystem(seed: number, n: number, p: number, m: number): StateSpace {
  const random = new RandomSource(seed);
  return {
    A: random.matrix(n, n),
    B: random.matrix(n, m),
    C: random.matrix(p, n),
    D: random.matrix(p, m),
    sampleTime: 0,
  };
}

function rotated({ A, B, C, D, sampleTime }: StateSpace, seed: number): StateSpace {
  const Q = unitaryFrom(new RandomSource(seed).matrix(A.rows, A.rows));
  return { A: Q.adjointTimes(A.times(Q)), B: Q.adjointTimes(B), C: C.times(Q), D, sampleTime };
}

function expectNear(found: Matrix, truth: Matrix, tolerance = 1e-11): void {
  expect(found.minus(truth).norm()).toBeLessThanOrEqual(tolerance * truth.norm());
}

function expectRoots(found: Complex[], truth: Complex[], tolerance = 1e-10): void {
  expect(found).toHaveLength(truth.length);
  for (const root of truth) {
    const nearest = minimizer(found, (other) => distance(other, root));
    expect(distance(nearest, root)).toBeLessThanOrEqual(tolerance * (modulus(root) || 1));
  }
}

const TANK = modelBlocks([
  [tf([1.5], [63, 1]), tf([2.5], [39 * 63, 102, 1])],
  [tf([2.5], [56 * 91, 147, 1]), tf([1.6], [91, 1])],
]);
const FULL = gain([
  [87.8, -86.4],
  [108.2, -109.6],
]);
const RANK_ONE = gain([
  [0.1, 0.3],
  [0.7, 2.1],
]);
const SPREAD = [-1e-6, -1e-4, -1e-2, -1, -1e2, -1e4, -1e6];
const STIFF = tf(withRoots(-3e-5, -3, -3e3), withRoots(...SPREAD));

describe("realization", () => {
  const lag = tf([1], [1, 1]);
  test.each<[string, LinearModel, number]>([
    ["the quadruple tank", TANK, 4],
    ["a distillation column", modelProduct(tf([1], [75, 1]), FULL), 2],
    ["a stiff system", STIFF, 7],
    ["a stiff system of rank one", modelProduct(STIFF, RANK_ONE), 7],
    ["a stiff system of rank two", modelProduct(STIFF, FULL), 14],
    ["a fivefold pole", modelProduct(modelPower(tf([1], [3, 1]), 5), RANK_ONE), 5],
    ["a double resonance", modelProduct(modelPower(tf([1, 0.3], [1, 0, 2]), 2), RANK_ONE), 4],
    [
      "integrators",
      modelBlocks([
        [tf([1], [1, 0, 0]), tf([1], [1, 0])],
        [tf([1], [1, 0]), tf([1], [1, 1, 0])],
      ]),
      4,
    ],
    ["a row of powers", modelBlocks([[lag, modelPower(lag, 2), modelPower(lag, 3)]]), 3],
    ["an exact cancellation", tf(withRoots(0.1, -0.7), withRoots(0.1, -0.7, -0.7, -3)), 2],
    ["a near cancellation", tf(withRoots(1 + 1e-11), withRoots(1, -2)), 2],
    ["a moving average", tf(range(40).fill(1), [1, ...range(39).fill(0)], 1), 39],
    [
      "poles near z = 1",
      modelProduct(tf([1, -0.5], withRoots(1, 0.999, 0.998), 0.001), RANK_ONE),
      3,
    ],
    ["a Padé approximant", fromRatios([[padeRatio(2, 10)]], 0), 10],
    ["a gain", FULL, 0],
    [
      "a dense transfer matrix",
      fromRatios(transferOf(fromStateSpace(randomSystem(1, 4, 2, 3))), 0),
      4,
    ],
  ])("%s is minimal and keeps its response", (_, model, order) => {
    const system = realize(model);
    expect(system.A.rows).toBe(order);
    const points = model.sampleTime
      ? [0.1, 1, 3].map((w) => complex(Math.cos(w), Math.sin(w)))
      : range(15).map((k) => complex(0, 10 ** (k - 7)));
    for (const s of points) {
      expectNear(responseAt(fromStateSpace(system), s), responseAt(model, s), 1e-9);
    }
  });

  test("keeps poles and zeros over twelve decades", () => {
    expectRoots(rootsOf(withRoots(...SPREAD, 0)), reals([...SPREAD, 0]), 1e-13);
    expectRoots(polesOf(realize(STIFF)), reals(SPREAD), 1e-13);
    expectRoots(zerosOf(realize(STIFF)), reals([-3e-5, -3, -3e3]), 1e-8);
  });

  test("keeps zeros that are far slower than the poles", () => {
    const system = realize(tf(withRoots(-1e-5, -1e-4), withRoots(-1e3, -1e4, -1e5)));
    expectRoots(zerosOf(system), reals([-1e-5, -1e-4]), 1e-8);
    expectNear(dcGainOf(system), fromRows([[1e-21]]), 1e-8);
  });

  test("reports, removes or refuses what it cannot keep", () => {
    const hidden = tf([1, -1], [1, 1, -2]);
    expectRoots(cancelledUnstable(hidden), reals([1]));
    expectRoots(rootsOf(transferOf(minimalModel(hidden))[0][0].denominator), reals([-2]));
    expect(() => realize(tf([1, 0], [1]))).toThrow(InputError);
    const G = fromStateSpace(randomSystem(2, 4, 2, 2));
    expect(minimal(rotated(realize(modelSum(G, G)), 1)).A.rows).toBe(4);
    expect(minimal(realize(STIFF)).A.rows).toBe(7);
    expectNear(
      companionForm({ numerator: [2, 0, 2], denominator: [2, 6, 4] }).C,
      fromRows([[-3, -1]]),
    );
  });

  test.each<[number[][], number]>([
    [
      [
        [1, 2],
        [1, 2],
      ],
      4 + 16,
    ],
    [
      [
        [1, 1],
        [0, 0],
      ],
      4 + 8,
    ],
    [
      [
        [1, 3],
        [0, 2],
      ],
      4 + 16,
    ],
    [
      [
        [1, 3],
        [2, 1],
      ],
      4 + 32,
    ],
  ])("the delays %j take few states", (delays, order) => {
    for (const model of [late(TANK, delays), late(ss(TANK), delays)]) {
      expect(realize(model, 8).A.rows).toBe(order);
      expectNear(at(withoutDelays(model, 8)), at(model), 1e-9);
      expectNear(at(fromStateSpace(realize(model, 8))), at(model), 1e-9);
    }
  });
});

describe.each(["transfer", "state-space"])("algebra in %s form", (form) => {
  const made = (seed: number, p: number, m: number): LinearModel => {
    const model = fromStateSpace(randomSystem(seed, 2, p, m));
    return form === "transfer" ? fromRatios(transferOf(model), 0) : model;
  };
  const [G, H, g, wide] = [made(1, 2, 2), made(2, 2, 2), made(3, 1, 1), made(4, 2, 3)];

  test("agrees with the algebra of the responses", () => {
    expectNear(at(modelSum(G, g)), at(G).plus(Matrix.build(2, 2, () => at(g).entry(0, 0))));
    expectNear(at(modelProduct(G, wide)), at(G).times(at(wide)));
    expectNear(at(modelProduct(wide, g)), at(wide).scaled(at(g).entry(0, 0)));
    expectNear(at(modelPower(G, -2)), new LU(at(G).times(at(G))).inverse(), 1e-9);
    expectNear(
      at(modelFeedback(G, H, -1)),
      new LU(at(G).times(at(H)).shifted(1)).solve(at(G)),
      1e-9,
    );
    expect(distance(at(modelTranspose(wide)).entry(2, 1), at(wide).entry(1, 2))).toBeLessThan(
      1e-13,
    );
    const P = modelBlocks([
      [gain([[0]]), gain([[1]])],
      [g, modelProduct(gain([[-1]]), g)],
    ]);
    expectNear(at(modelLft(P, gain([[1]]))), at(modelFeedback(g, gain([[1]]), -1)), 1e-9);
    const truth = Matrix.build(3, 2, (i, j) =>
      i !== 1 && j === 1 ? at(g).entry(0, 0) : i < 2 ? at(G).entry(i, j) : 0,
    );
    expectNear(at(withEntries(G, [0, 2], [1], g)), truth);
    expectNear(at(modelProduct(g, tf([1, 2], [1]))), at(g).scaled(complex(2.3, 0.8)));
  });

  test("keeps the delays that it can", () => {
    const delayed = modelProduct(G, modelAppend([late(g, [[1]]), late(g, [[2]])]));
    expect(delayed.delays).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect(() => modelSum(delayed, G)).toThrow(InputError);
    expect(() => modelFeedback(delayed, G, -1)).toThrow(InputError);
  });

  test("sampling is undone by its inverse", () => {
    for (const rule of ["zoh", "tustin"] as const) {
      expectNear(at(continuousModel(sampledModel(G, 0.3, rule), rule)), at(G), 1e-9);
    }
    const z = complex(Math.cos(0.6), Math.sin(0.6));
    expectNear(responseAt(sampledModel(G, 0.3, "tustin", 2), z), responseAt(G, complex(0, 2)));
  });
});

test("orders states and time bases as MATLAB does", () => {
  const { A } = realize(modelProduct(ss(tf([1], [1, 1])), tf([1], [1, 2])));
  expect([A.get(0, 0), A.get(1, 1), A.get(1, 0)]).toEqual([-1, -2, 0]);
  expect(modelSum(tf([1], [1, 0], UNSTATED_PERIOD), tf([1], [1, 0], 0.1)).sampleTime).toBe(0.1);
  expect(() => modelSum(tf([1], [1, 0]), tf([1], [1, 0], 0.1))).toThrow(InputError);
  expectNear(at(modelInverse(TANK)), new LU(at(TANK)).inverse());
  expect(() => modelInverse(modelProduct(tf([1], [3, 1]), RANK_ONE))).toThrow(InputError);
});

test("samples an integrator as the closed forms say", () => {
  const z = complex(2);
  for (const G of [tf([1], [1, 0]), ss(tf([1], [1, 0]))]) {
    const values = { zoh: 0.5, euler: 0.5, matched: 0.5, tustin: 0.75, foh: 0.75, backward: 1 };
    for (const rule of ["zoh", "euler", "matched", "tustin", "foh", "backward"] as const) {
      expectNear(responseAt(sampledModel(G, 0.5, rule), z), fromRows([[values[rule]]]));
    }
    expectNear(
      responseAt(sampledModel(late(G, [[0.6]]), 0.5, "zoh"), z),
      fromRows([[(0.4 * 2 + 0.1) / 4]]),
    );
  }
});

describe("zeros and DC gain", () => {
  test("of the quadruple tank do not depend on units", () => {
    const { A, B, C, D } = rotated(realize(TANK), 3);
    const [states, inverse, signals] = [
      Float64Array.of(1e-5, 1, 1e5, 10),
      Float64Array.of(1e5, 1, 1e-5, 0.1),
      Float64Array.of(1e-9, 1e7),
    ];
    const scaled = {
      A: A.rescaled(inverse, states),
      B: B.rescaled(inverse, signals),
      C: C.rescaled(signals, states),
      D,
      sampleTime: 0,
    };
    expectRoots(zerosOf(scaled), reals([-0.05649863407, 0.01300046557]), 1e-9);
  });

  test.each(range(40))("survive a change of states, seed %i", (seed) => {
    const G = tf([1, 7], withRoots(-1, -2, -3, -4, -5, -6));
    expectRoots(zerosOf(rotated(realize(G), seed)), reals([-7]), 1e-6);
    const tall = modelProduct(fromStateSpace(randomSystem(seed, 3, 3, 1)), tf([1, -2], [1, 3, 1]));
    expectRoots(zerosOf(rotated(realize(tall), seed)), reals([2]), 1e-7);
    expectRoots(zerosOf(rotated(realize(modelTranspose(tall)), seed)), reals([2]), 1e-7);
    const mixed = modelBlocks([
      [tf([-1], [1, 0, 0]), tf([3], [1, 2])],
      [tf([1], [1, 1]), tf([1], [1, 1, 0])],
    ]);
    for (const model of [ss(mixed), sampledModel(ss(mixed), 0.01, "zoh")]) {
      const dc = dcGainOf(rotated(realize(model), seed));
      expect([...dc.data].map((value) => Number(value.toPrecision(8)))).toEqual([
        -Infinity,
        1,
        1.5,
        Infinity,
      ]);
    }
  });

  test("tell a slow pole from an integrator", () => {
    expectNear(dcGainOf(realize(STIFF)), fromRows([[0.27]]));
    expect(dcGainOf(realize(modelProduct(STIFF, tf([1], [1, 0])))).get(0, 0)).toBe(Infinity);
    expect(dcGainOf(realize(modelProduct(ss(STIFF), tf([1], [1, 0])))).get(0, 0)).toBe(Infinity);
  });

  test("are in the analysis and its JSON", () => {
    const { A, B, C } = realize(TANK);
    const result = analyze(modelOf({ A, B2: B, C }));
    const { zeros, dcGain } = JSON.parse(toJson(analysisTask.json(result)));
    expectRoots(zeros, reals([-0.05649863407, 0.01300046557]), 1e-9);
    expectNear(
      fromRows(dcGain),
      fromRows([
        [1.5, 2.5],
        [2.5, 1.6],
      ]),
    );
  });
});

describe("pole placement", () => {
  const poles = [
    ...reals([-1, -2]),
    complex(-1, 1),
    complex(-1, -1),
    complex(-3, 2),
    complex(-3, -2),
  ];
  test.each([1, 2, 3, 6])("with %i inputs", (m) => {
    const { A, B } = randomSystem(m, 6, 1, m);
    const closed = A.minus(B.times(placePoles(A, B, poles)));
    expectRoots(eigenvalues(closed), poles, 1e-8);
    if (m === 6) expect(scaledCondition(eigensystem(closed).vectors)).toBeLessThan(10);
    const deadbeat = A.minus(B.times(placePoles(A, B, reals(range(6).fill(0)))));
    expect(
      range(5)
        .reduce((M) => M.times(deadbeat), deadbeat)
        .norm(),
    ).toBeLessThan(1e-8);
  });

  test("gives the known gain and refuses what has none", () => {
    const [A, B] = [
      fromRows([
        [0, 1],
        [0, 0],
      ]),
      fromRows([[0], [1]]),
    ];
    expectNear(placePoles(A, B, reals([-2, -2])), fromRows([[4, 4]]));
    expect(() => placePoles(A, B, reals([-1]))).toThrow(InputError);
    expect(() => placePoles(A, B, [complex(-1, 1), complex(-1)])).toThrow(InputError);
    expect(() => placePoles(A.adjoint(), B, reals([-1, -2]))).toThrow(/do not reach/);
  });
});
