import { describe, expect, test, vi } from "vitest";
import { solve } from "../../../src-core/equations/solve.ts";
import { Matrix, blockDiagonal } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { SparseMatrix, toDense, toSparse } from "../../../src-core/sparse/sparse-matrix.ts";
import { analyze } from "../../../src-core/tasks/analysis/analyze.ts";
import { modelOf } from "../designs/helpers.ts";
import { errorOf, ones, relativeGap, rows, solved } from "../helpers.ts";
import { convectionDiffusion } from "../sparse/plants.ts";

/** 441 states: just past the order up to which factors are also judged in full. */
const plant = convectionDiffusion(21);
const n = plant.A.rows;
const E = SparseMatrix.toeplitz(n, { [-1]: 0.1, 0: 1, 1: 0.2 });
const unstable = (A, shift) => A.plus(SparseMatrix.identity(A.rows), shift);

const denseResults = new Map();
function expectDenseAnswer(equation, matrices, method, options = {}, tolerance = 1e-8) {
  const result = solved(equation, matrices, method, options);
  if (!denseResults.has(matrices)) {
    denseResults.set(
      matrices,
      solved(equation, matrices, "auto", options.gamma ? { gamma: options.gamma } : {}),
    );
  }
  const { X, K } = denseResults.get(matrices).matrices;
  const Z = Matrix.from(result.matrices.Z);
  expect(result.rank).toBe(Z.cols);
  expect(Z.isComplex).toBe(X.isComplex);
  expect(errorOf(Z.timesAdjoint(Z), Matrix.from(X))).toBeLessThan(tolerance);
  if (K) expect(errorOf(result.matrices.K, Matrix.from(K))).toBeLessThan(tolerance);
  return result;
}

describe("a Gramian with a mass matrix", () => {
  const matrices = { A: plant.A, B: plant.B, E };

  test.each([
    ["lr-adi", { shifts: "projection" }],
    ["lr-adi", { shifts: "wachspress" }],
    ["lr-adi", { shifts: "penzl" }],
    ["cyclic-smith", {}],
    ["r-gadi", {}],
    ["r2-adi", {}],
  ])("by %s %o, with its true residual", (method, options) => {
    const result = expectDenseAnswer("lyap", matrices, method, options);
    const Z = Matrix.from(result.matrices.Z);
    const half = plant.A.times(Z).timesAdjoint(E.times(Z));
    const Q = plant.B.timesAdjoint(plant.B);
    expect(
      Math.abs(half.plus(half.adjoint()).plus(Q).norm() / Q.norm() - result.residual),
    ).toBeLessThan(1e-13);
    expect(result.matrices.X).toBeUndefined();
    expect(result.rank).toBeLessThan(70);
  });
});

describe("LQR", () => {
  const R = rows([2, 0.5], [0.5, 1]);
  const general = { ...plant, E, R, S: plant.C.adjointTimes(rows([0.3, 0], [0, 0.2], [0.1, 0.1])) };
  const withModes = { ...plant, A: unstable(plant.A, 90) };

  test.each([
    ["radi", {}],
    ["radi", { shifts: "penzl" }],
    ["newton-adi", {}],
  ])("with E, R and S by %s %o", (method, options) => {
    const { stabilityCheck, stabilityMargin } = expectDenseAnswer("care", general, method, options);
    expect(stabilityCheck).toMatch(/Of the 441 closed-loop poles/);
    expect(relativeGap(stabilityMargin, denseResults.get(general).stabilityMargin)).toBeLessThan(
      1e-4,
    );
  });

  test.each(["radi", "newton-adi"])("with three unstable modes by %s", (method) => {
    expectDenseAnswer("care", withModes, method, {}, 1e-7);
  });

  test("and by newton-rgadi, whose many inner steps are taken on a coarser mesh", () => {
    const coarse = convectionDiffusion(9);
    const matrices = { ...coarse, A: unstable(coarse.A, 90) };
    expectDenseAnswer("care", matrices, "newton-rgadi", { shifts: "cycled" }, 1e-7);
  });

  test("with an unstable mode that the cost does not see, and one that no input reaches", () => {
    const diagonal = Float64Array.from({ length: n }, (_, k) => (k === 7 ? 2.5 : -1 - k));
    const blind = ones(1, n);
    blind.set(0, 7, 0);
    const A = SparseMatrix.diagonal(diagonal);
    expectDenseAnswer("care", { A, B: ones(n, 1), C: blind }, "radi");
    const refusal = solve({
      equation: "care",
      method: "radi",
      matrices: { A, B: blind.adjoint(), C: ones(1, n) },
    });
    expect(refusal).toMatchObject({ status: "no-solution", reason: "not-stabilizable" });
    expect(refusal.message).toContain("2.5");
  });

  test("with complex data", () => {
    const small = convectionDiffusion(8);
    expectDenseAnswer(
      "care",
      { ...small, A: toDense(small.A).shifted({ re: 60, im: 30 }) },
      "radi",
    );
  });

  test("auto takes the low-rank path for a large sparse plant, if memory allows", () => {
    const large = convectionDiffusion(40);
    expect(solved("care", large)).toMatchObject({
      rank: expect.any(Number),
      matrices: { K: { rows: 2, cols: 1600 } },
    });
    vi.stubEnv("GAINSMITH_MEMORY_GB", "0.001");
    expect(() => solve({ equation: "care", matrices: large })).toThrow(
      /1600 states would need about 0.0064 GB/,
    );
    vi.unstubAllEnvs();
  });
});

describe.each([
  [0, [0, 1]],
  [60, [1]],
])("H∞ with the spectrum moved right by %i", (shift, outputs) => {
  // States that take no part bring it to the order n, and leave the dense solver a small truth.
  const { A, B, C: sensors } = convectionDiffusion(14);
  const C = sensors.pickRows(outputs);
  const core = { A: unstable(A, shift), B1: ones(A.rows, 1).scaled(20), B2: B, C };
  const padded = (M) => Matrix.blocks([[M], [Matrix.zeros(n - M.rows, M.cols)]]);
  const idle = Matrix.identity(n - A.rows).scaled(-100);
  const matrices = {
    A: toSparse(blockDiagonal([toDense(core.A), idle])),
    B1: padded(core.B1),
    B2: padded(B),
    C: padded(C.adjoint()).adjoint(),
  };

  test("finds the least γ, agrees with the dense solver above it, and refuses below it", () => {
    const { gammaOptimal } = solved("hinf", matrices, "radi", {
      gamma: "optimal",
      gammaMargin: 0.2,
    });
    const above = { gamma: 1.02 * gammaOptimal };
    const { matrices: found, rank } = solved("hinf", matrices, "radi", above);
    const { X, K } = solved("hinf", core, "auto", above).matrices;
    const Z = Matrix.from(found.Z);
    expect([Z.cols, Z.isComplex]).toEqual([rank, false]);
    expect(errorOf(Z.timesAdjoint(Z), padded(padded(Matrix.from(X)).adjoint()))).toBeLessThan(1e-6);
    expect(errorOf(found.K, padded(Matrix.from(K).adjoint()).adjoint())).toBeLessThan(1e-6);
    const options = { gamma: 0.98 * gammaOptimal };
    const refusal = solve({ equation: "hinf", matrices, method: "radi", options });
    expect(refusal.status).toBe("no-solution");
    expect(refusal.message).toMatch(/too small.*least γ that works/);
    expect(solve({ equation: "hinf", matrices: core, method: "schur", options }).status).toBe(
      "no-solution",
    );
  });
});

test("a full indefinite Q is solved in low-rank parts", () => {
  const matrices = {
    A: convectionDiffusion(6).A,
    Q: new RandomSource().matrix(36, 36).hermitianPart(),
  };
  const result = solved("lyap", matrices, "lr-adi");
  expect(result.stages.length).toBe(4);
  expect(errorOf(result.matrices.X, Matrix.from(solved("lyap", matrices).matrices.X))).toBeLessThan(
    1e-9,
  );
});

test("a Sylvester equation is solved in factors", () => {
  const matrices = {
    A: plant.A,
    B: convectionDiffusion(7, 40).A,
    U: plant.B,
    V: new RandomSource().matrix(49, 2),
  };
  const { Z, Y } = solved("sylvester", matrices, "factored-adi").matrices;
  const truth = Matrix.from(solved("sylvester", matrices).matrices.X);
  expect(Z.isComplex).toBe(false);
  expect(errorOf(Matrix.from(Z).timesAdjoint(Matrix.from(Y)), truth)).toBeLessThan(1e-8);
});

test("an unstable A has no Gramian, and low-rank ADI says so", () => {
  const result = solve({
    equation: "lyap",
    method: "lr-adi",
    matrices: { A: unstable(plant.A, 60), B: plant.B },
  });
  expect(result).toMatchObject({ status: "failed", reason: "not-applicable" });
  expect(result.message).toMatch(/needs a stable A/);
});

describe("a large plant that is not what the methods need", () => {
  const order = 3500;
  const random = new RandomSource(4);
  const B = random.matrix(order, 1);
  const C = random.matrix(1, order);
  const rod = SparseMatrix.toeplitz(order, { [-1]: 1, 0: -2, 1: 1 });
  const corners = (first, last) =>
    SparseMatrix.identity(order).withData(
      Float64Array.from({ length: order }, (_, k) =>
        k === 0 ? first : k === order - 1 ? last : 0,
      ),
      false,
    );
  const insulated = rod.plus(corners(1, 1));
  const analyzed = (matrices) => analyze(modelOf({ B2: B, C, ...matrices }));

  test("an insulated rod has no Gramian, because of its eigenvalue 0", () => {
    const { message } = solve({ equation: "lyap", matrices: { A: insulated, B } });
    expect(message).toMatch(/needs a stable A, but A has the eigenvalue (0|\S+e-\d\d)\./);
    expect(analyzed({ A: insulated })).toMatchObject({
      stable: false,
      stabilizable: true,
      poles: [{ re: expect.closeTo(0, 12) }],
    });
  });

  test("the analysis finds an unstable mode, and whether it is reached and seen", () => {
    // The mode is (1, 1/4, 1/16, …), with the eigenvalue 4 + 1/4 − 2.
    const A = rod.plus(corners(4, 0));
    const poles = [{ re: expect.closeTo(2.25, 10), im: 0 }];
    expect(analyzed({ A })).toMatchObject({
      status: "solved",
      stable: false,
      stabilizable: true,
      detectable: true,
      poles,
    });
    const farEnd = Matrix.build(order, 1, (i) => Number(i === order - 1));
    expect(analyzed({ A, B2: farEnd })).toMatchObject({
      stabilizable: false,
      detectable: true,
      poles,
    });
  });

  test.each([10, 441])("the analysis lists an unstable pair once, at order %i", (size) => {
    const oscillator = rows([0.5, 2], [-2, 0.5]);
    const A = Matrix.build(size, size, (i, j) =>
      Math.max(i, j) < 2 ? oscillator.get(i, j) : i === j ? -i : 0,
    );
    const model = modelOf({ A, B2: ones(size, 1), C: ones(1, size) });
    const { poles } = analyze(model, { path: "low-rank" });
    expect(poles.toSorted((a, b) => a.im - b.im)).toMatchObject(
      [-2, 2].map((im) => ({ re: expect.closeTo(0.5, 10), im: expect.closeTo(im, 10) })),
    );
  });

  test("a singular E is named", () => {
    const singular = SparseMatrix.identity(order).plus(corners(0, -1));
    expect(() => solve({ equation: "care", matrices: { A: rod, B, C, E: singular } })).toThrow(
      /E is singular/,
    );
    const mesh = convectionDiffusion(60);
    const diagonal = Float64Array.from({ length: 3600 }, (_, k) => Math.sign(k));
    const matrices = { ...mesh, E: SparseMatrix.identity(3600).withData(diagonal, false) };
    expect(() => solve({ equation: "care", matrices })).toThrow(/E is singular/);
    expect(() => analyzed({ A: rod, E: singular })).toThrow(/E is singular/);
  });
});
