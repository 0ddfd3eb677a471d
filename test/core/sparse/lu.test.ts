import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { complex, toComplex } from "../../../src-core/linalg/complex.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { ritzPairs, ritzRun } from "../../../src-core/sparse/arnoldi.ts";
import { isShownDefinite } from "../../../src-core/sparse/definiteness.ts";
import { analyzePattern } from "../../../src-core/sparse/fronts.ts";
import { ShiftedPencil } from "../../../src-core/sparse/shifted-pencil.ts";
import { SparseMatrix, TripletList } from "../../../src-core/sparse/sparse-matrix.ts";
import { errorOf, seeded } from "../helpers.ts";
import { convectionDiffusion } from "./plants.ts";

function expectSolves(pencil, shift, columns = 3) {
  const X = new RandomSource(7).matrix(pencil.order, columns);
  const B = pencil.timesA(X).plus(pencil.timesE(X).scaled(shift));
  const solver = pencil.factor(shift);
  for (let pass = 0; pass < 2; pass++) expect(errorOf(solver.solve(B), X)).toBeLessThan(1e-10);
}

const SHIFTS = [-3, complex(-3, 40)];

test.each([0, 30])("a mesh with wind %i is solved at real and complex shifts", (wind) => {
  const { A, B } = convectionDiffusion(70, wind);
  const pencil = ShiftedPencil.of(A, SparseMatrix.toeplitz(A.rows, { [-1]: 1, 0: 4, 1: 1 }));
  for (const shift of SHIFTS) {
    expectSolves(pencil, shift, 1);
    expectSolves(pencil.minus(B, B.scaled(1e-3)), shift, 9);
  }
});

test("one factorization serves the adjoint too, for any number of columns", () => {
  const { A, B } = convectionDiffusion(70, 30);
  const pencil = ShiftedPencil.of(A, SparseMatrix.toeplitz(A.rows, { [-1]: 1, 0: 4, 1: 2 }));
  for (const shift of SHIFTS) {
    pencil.keptFactor(toComplex(shift));
    for (const columns of [1, 2, 7]) expectSolves(pencil.adjoint, shift, columns);
    expectSolves(pencil.minus(B, B.scaled(1e-3)).adjoint, shift);
  }
  expect(pencil.adjoint.keptShifts).toEqual(SHIFTS.map(toComplex));
  expect(pencil.adjoint.adjoint).toBe(pencil);
});

test("a pencil is shared only by the same matrices, and keeps factors only if there is room", () => {
  const { A } = convectionDiffusion(30);
  const pencil = ShiftedPencil.shared(A);
  expect(ShiftedPencil.shared(new SparseMatrix(A))).toBe(pencil);
  expect(ShiftedPencil.shared(A, SparseMatrix.identity(A.rows).scaled(2))).not.toBe(pencil);
  vi.stubEnv("GAINSMITH_MEMORY_GB", "0.001");
  for (const shift of [-1, -2]) pencil.keptFactor(complex(shift));
  vi.unstubAllEnvs();
  expect(pencil.keptShifts).toEqual([]);
});

test("definiteness is told on both sides of a Laplacian's least eigenvalue", () => {
  const side = 40;
  const least = 8 * ((side + 1) * Math.sin(Math.PI / (2 * side + 2))) ** 2;
  const { A } = convectionDiffusion(side, 0);
  const less = (share) => A.scaled(-1).plus(SparseMatrix.identity(A.rows), -share * least);
  expect([1 - 1e-9, 1 + 1e-9, 50].map(less).map(isShownDefinite)).toEqual([true, false, false]);
});

test("symmetry is that of the values, whatever zeros are stored", () => {
  const isSymmetric = (bands) => SparseMatrix.toeplitz(6, bands).isSymmetric();
  expect(isSymmetric({ [-2]: 3, 0: 1, 1: 0, 2: 3 })).toBe(true);
  for (const bands of [{ [-2]: 3, 2: 4 }, { [-1]: 3 }, { 1: 3 }, { [-1]: 0, 1: 3 }]) {
    expect(isSymmetric(bands)).toBe(false);
  }
});

test("a run of Arnoldi's process that is taken further finds what a longer one does", () => {
  const { A } = convectionDiffusion(8, 30);
  const valuesOf = (pairs) => pairs.map(({ value, defect }) => [value, defect]);
  const run = ritzRun((v) => A.times(v), A.rows);
  run(5);
  expect(valuesOf(run(12))).toEqual(valuesOf(ritzPairs((v) => A.times(v), A.rows, 12)));
});

test("a band is solved too", () => {
  const pencil = ShiftedPencil.of(SparseMatrix.toeplitz(500, { [-2]: 1, 0: -5, 1: 2 }));
  for (const shift of SHIFTS) expectSolves(pencil, shift);
});

test("and any pattern: disconnected, with hubs, or without a diagonal", () => {
  const shapes = fc.record({
    seed: fc.nat(),
    n: fc.integer({ min: 120, max: 300 }),
    extra: fc.nat(2),
    hub: fc.boolean(),
    offset: fc.nat(1),
  });
  const property = fc.property(shapes, ({ seed, n, extra, hub, offset }) => {
    const random = new RandomSource(seed);
    const entries = new TripletList();
    const anyNode = () => Math.floor((n * (random.next() + 1)) / 2);
    for (let j = 0; j < n; j++) {
      entries.add((j + 57 * offset) % n, j, 8);
      for (let k = 0; k < extra; k++) entries.add(anyNode(), j, random.next());
      if (hub) entries.add(n >> 1, j, random.next() / n);
      if (j % 9 === 0) entries.add(anyNode(), j, 1);
    }
    const pencil = ShiftedPencil.of(SparseMatrix.fromTriplets(n, n, entries));
    for (const shift of [0, complex(0, 0.5)]) expectSolves(pencil, shift);
  });
  fc.assert(property, seeded(40));
});

test("dissection keeps the fill of a mesh near n log n", () => {
  const { lowerLength } = analyzePattern(convectionDiffusion(128).A);
  expect(lowerLength / 128 ** 2).toBeLessThan(3.5 * Math.log2(128 ** 2));
});

test("factors that would not fit in memory are refused with their size", () => {
  vi.stubEnv("GAINSMITH_MEMORY_GB", "0.001");
  expect(() => ShiftedPencil.of(convectionDiffusion(70).A).factor(-1)).toThrow(
    /need about 0\.00\d+ GB/,
  );
  vi.unstubAllEnvs();
});
