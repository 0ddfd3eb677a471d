/** The quick routes of larger plants give what closed forms and the plain routes give. */
import { describe, expect, test, vi } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { buildExample } from "../../../src-core/examples/index.ts";
import { gramianFactors } from "../../../src-core/equations/lyapunov/hammarling.ts";
import { bracket } from "../../../src-core/equations/riccati/gamma-bracket.ts";
import { searchLeastGamma } from "../../../src-core/equations/riccati/gamma-search.ts";
import { spectralParts } from "../../../src-core/linalg/decoupling.ts";
import { upperTriangle } from "../../../src-core/linalg/entrywise.ts";
import {
  isWorthThreads,
  limitThreads,
  threadedCaller,
} from "../../../src-core/linalg/lapack/threads.ts";
import { Matrix, blockDiagonal } from "../../../src-core/linalg/matrix.ts";
import { solvePlainSylvester } from "../../../src-core/linalg/plain-sylvester.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { range } from "../../../src-core/linalg/scalars.ts";
import { schur } from "../../../src-core/linalg/schur.ts";
import { adjointForm, triangularForm } from "../../../src-core/linalg/triangular-form.ts";
import { analyze } from "../../../src-core/tasks/analysis/analyze.ts";
import { glanceAt, runTask } from "../../../src-core/tasks/table.ts";
import { designed, modelOf } from "../designs/helpers.ts";
import { errorOf, ones, relativeGap, rows } from "../helpers.ts";

const stable = (n, seed = n) =>
  new RandomSource(seed)
    .matrix(n, n)
    .scaled(1 / Math.sqrt(n))
    .shifted(-1);

test("a triangular form from the real one is a Schur form, and so is its adjoint", () => {
  const A = stable(23);
  const form = triangularForm(A);
  expect(triangularForm(A.copy())).toBe(form);
  for (const [M, { U, T, eigenvalues }] of [
    [A, form],
    [A.adjoint(), adjointForm(form)],
  ]) {
    expect(errorOf(U.times(upperTriangle(T)).timesAdjoint(U), M)).toBeLessThan(1e-14);
    expect(errorOf(U.adjointTimes(U), Matrix.identity(23))).toBeLessThan(1e-14);
    expect(T.diagonalEntries()).toEqual(
      eigenvalues.map(({ re, im }) => ({ re, im: expect.closeTo(im, 14) })),
    );
  }
});

test.each(["continuous", "discrete"])(
  "thin Gramian factors solve their equations in %s time",
  (time) => {
    const n = 90;
    const A = time === "continuous" ? stable(n).shifted(-2) : stable(n).shifted(1).scaled(0.3);
    const [B, C] = [ones(n, 1), new RandomSource().matrix(1, n)];
    const [P, Q] = gramianFactors(time, { A, B, C }, new Float64Array(n).fill(2), 1e-18);
    for (const [M, Z, F] of [
      [A, P, B],
      [A.adjoint(), Q, C.adjoint()],
    ]) {
      const X = Z.timesAdjoint(Z);
      const left =
        time === "continuous"
          ? M.times(X).plus(X.timesAdjoint(M))
          : M.times(X).timesAdjoint(M).minus(X);
      expect(errorOf(left.negated(), F.timesAdjoint(F))).toBeLessThan(1e-13);
      expect(Z.cols).toBeLessThan(n);
    }
  },
);

test("a triangular Sylvester equation keeps sums of eigenvalues far below its norm", () => {
  const rates = range(40).map((k) => (k % 2 ? -1e-20 : -1));
  const Y = solvePlainSylvester(Matrix.diagonal(rates), Matrix.diagonal(rates), ones(40, 40), true);
  expect([Y.get(1, 3), Y.get(39, 1), Y.get(0, 2)]).toEqual([-5e19, -5e19, -0.5]);

  const [A, B] = [70, 45].map((n) => schur(stable(n)).T);
  const X = new RandomSource().matrix(70, 45);
  expect(
    errorOf(solvePlainSylvester(A, B, A.times(X).plus(X.timesAdjoint(B)), false), X),
  ).toBeLessThan(1e-13);
});

describe("a modal plant", () => {
  const mode = (w, z) => rows([0, 1], [-w * w, -2 * z * w]);
  const frequencies = range(60).map((k) => 1 + k);

  test("is cut where its blocks share no eigenvalue", () => {
    const A = blockDiagonal([mode(1, 0.1), mode(2, 0.1), mode(1, 0.1), rows([-3])]);
    expect(spectralParts(A)).toEqual([[0, 1, 4, 5], [2, 3], [6]]);
  });

  test("has a hidden mode where two equal ones share their only sensor, and nowhere else", () => {
    const A = blockDiagonal([...frequencies, 7].map((w) => mode(w, 0.01)));
    const B2 = Matrix.build(122, 2, (i, j) => (i % 2) * (j === 0 ? 1 : i));
    const C = Matrix.build(1, 122, (_, j) => (j % 2 === 0 && j !== 20 ? 1 : 0));
    const { poles } = analyze(modelOf({ A, B2, C }));
    const unseen = poles
      .filter(({ observable }) => !observable)
      .map(({ frequency }) => Math.round(frequency));
    expect([...new Set(unseen)].sort((a, b) => a - b)).toEqual([7, 11]);
    expect(poles.every(({ controllable }) => controllable)).toBe(true);
  });

  test("has the norm of its highest resonance, with a rival a millionth lower", () => {
    // Each mode has an input and an output of its own, and peaks at gain/(2ζ√(1 − ζ²)).
    const gains = frequencies.map((w) => ({ 3: 1 - 1e-6, 40: 1 })[w] ?? 1e-7);
    const A = blockDiagonal(frequencies.map((w) => mode(w, 0.2)));
    const B2 = blockDiagonal(frequencies.map((w) => rows([0], [w * w])));
    const C = blockDiagonal(gains.map((gain) => rows([gain, 0])));
    const { hinfNorm, peakFrequency } = analyze(modelOf({ A, B2, C }));
    expect(relativeGap(hinfNorm, 1 / (0.4 * Math.sqrt(0.96)))).toBeLessThan(1e-10);
    expect(peakFrequency).toBeCloseTo(40 * Math.sqrt(0.92), 3);
  });
});

test("a large loop has the margins and the longest sample time of the small one that it hides", () => {
  const small = buildExample("cart-pendulum").matrices;
  const [A, B2, C] = ["A", "B2", "C"].map((role) => Matrix.from(small[role]));
  const n = 130;
  const U = schur(stable(n, 5)).U;
  const rotated = {
    A: U.times(blockDiagonal([A, stable(n - 4)])).timesAdjoint(U),
    B2: U.times(Matrix.blocks([[B2], [Matrix.zeros(n - 4, 1)]])),
    C: Matrix.blocks([[C, Matrix.zeros(2, n - 4)]]).timesAdjoint(U),
  };
  const [truth, found] = [{ A, B2, C }, rotated].map((matrices) =>
    designed("lqr", modelOf(matrices)),
  );
  const figures = ({ closedLoop: { margins, hinfNorm, h2Norm }, longestSampleTime }) => {
    const [{ gainRange, phase, delay }] = margins.loops;
    return [gainRange[0], phase, delay, margins.disk.size, hinfNorm, h2Norm, longestSampleTime];
  };
  expect(figures(found)).toEqual(figures(truth).map((value) => expect.closeTo(value, 7)));
});

describe("the search for γ", () => {
  const probesFor = (slackAt) => {
    let count = 0;
    const probe = (gamma) => (count++, { passes: gamma > Math.PI, slacks: [slackAt(gamma)] });
    const [low, high] = bracket(probe, 1, 1, () => 1e-9);
    expect([low <= Math.PI, high > Math.PI, high - low < 4e-9]).toEqual([true, true, true]);
    return count;
  };

  test("takes a few steps with a smooth slack, and is not misled by a wrong one", () => {
    const bisections = probesFor(() => undefined);
    expect(probesFor((gamma) => Math.log(gamma / Math.PI))).toBeLessThan(12);
    expect(probesFor((gamma) => gamma - 3.2)).toBeLessThan(2 * bisections);
    expect(probesFor((gamma) => Math.sin(1e7 * gamma))).toBeLessThan(2 * bisections);
  });

  test("goes by the careful test where the quick one is wrong", () => {
    const refused = { refusal: { status: "no-solution" } };
    const tests = {
      probe: (gamma) => ({ passes: gamma > 2, slacks: [gamma - 2] }),
      obstacleAt: (gamma) => (gamma > 3 ? undefined : refused),
    };
    expect(searchLeastGamma(tests, 1, 1e-6, new Monitor()).value).toBeCloseTo(3, 4);
  });

  test("by doubling finds the closed form of lags that are hidden in a rotation", () => {
    // Each ẋ = −ax + w + u with z = (x, u) and y = x + v has the least γ of the slowest.
    const lags = (rates, U) => {
      const [I, O] = [Matrix.identity(rates.length), Matrix.zeros(rates.length)];
      const A = U.times(Matrix.diagonal(rates)).timesAdjoint(U);
      const [wide, tall] = [
        (...row) => Matrix.blocks([row]),
        (...column) => Matrix.blocks(column.map((M) => [M])),
      ];
      return modelOf({
        A,
        B1: wide(I, O),
        B2: I,
        C1: tall(I, O),
        C: I,
        D12: tall(O, I),
        D21: wide(O, I),
      });
    };
    const model = lags(
      range(64).map((k) => 1 - k),
      schur(stable(64)).U,
    );
    // For ẋ = x + w + u, X = Y = γ solves 2X + 1 = (1 − γ⁻²)X² at γ = 1 + √3.
    expect(relativeGap(designed("hinf-output", model).gammaOptimal, 1 + Math.sqrt(3))).toBeLessThan(
      3e-6,
    );
  });
});

test.each(["lqr", "lqg", "h2", "hinf-state", "hinf-output", "mixsyn", "loop-shaping", "place"])(
  "a first look at %s is the controller of the whole design",
  (id) => {
    const [model, options] = [
      buildExample("dc-motor"),
      id === "hinf-state" ? { gamma: "optimal" } : {},
    ];
    const task = { id, method: "auto", options };
    const whole = runTask(task, model);
    const first = glanceAt(task, model, whole);
    expect([first.isGlance, first.closedLoop.stable, first.closedLoop.margins]).toEqual([
      true,
      true,
      undefined,
    ]);
    const gainOf = ({ matrices, controller }) => Matrix.from(matrices.K ?? controller.C);
    // The least γ is known to a tenth of the margin above it.
    expect(errorOf(gainOf(first), gainOf(whole))).toBeLessThan(
      "gamma" in whole.options && id !== "loop-shaping" ? 0.1 : 1e-12,
    );
  },
);

test("threads go to large calls only, and rest while the other cores are taken", () => {
  const product = (n) => ["dgemm", ["N", "N", n, n, n]];
  expect([100, 1000].map((n) => isWorthThreads(...product(n)))).toEqual([false, true]);
  expect([270, 2000].map((n) => isWorthThreads("dgees", ["V", "N", 0, n]))).toEqual([false, true]);

  let [threads, clock, cpu] = [4, 0, 0];
  vi.spyOn(performance, "now").mockImplementation(() => clock);
  vi.spyOn(process, "cpuUsage").mockImplementation(() => ({ user: cpu, system: 0 }));
  const call = threadedCaller(4, (count) => (threads = count));
  const usedFor = (n, cores) => {
    cpu = 100_000 * cores;
    return call(...product(n), () => ((clock += 100), threads));
  };
  expect([usedFor(100, 1), usedFor(1000, 4), usedFor(1000, 1), usedFor(1000, 1)]).toEqual([
    1, 4, 4, 1,
  ]);
  clock += 1000;
  limitThreads(2);
  expect(usedFor(1000, 2)).toBe(2);
  limitThreads(Infinity);
});
