import { describe, expect, test } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { complex } from "../../../src-core/linalg/complex.ts";
import { sideBySide } from "../../../src-core/linalg/low-rank.ts";
import { LU } from "../../../src-core/linalg/lu.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { OrthonormalBasis } from "../../../src-core/linalg/orthonormal-basis.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { plantOf } from "../../../src-core/models/plant-of.ts";
import { BandedLU } from "../../../src-core/sparse/banded.ts";
import { SparseMatrix } from "../../../src-core/sparse/sparse-matrix.ts";
import { largeLoop } from "../../../src-core/systems/loops/large-loop.ts";
import { modelOf } from "../designs/helpers.ts";
import { errorOf, ones, rows, solved } from "../helpers.ts";
import { convectionDiffusion } from "../sparse/plants.ts";

const SIDE = 32;
const n = SIDE ** 2;
const identity = SparseMatrix.identity(n);
/** That of bilinear elements, which row sums do not show to be definite. */
const lineMass = SparseMatrix.toeplitz(SIDE, { [-1]: 1 / 6, 0: 4 / 6, 1: 1 / 6 });
const E = lineMass.kron(lineMass);

/** With two outputs, for which this order is enough to be projected. */
function mesh(wind, shift = 0) {
  const { A, B, C } = convectionDiffusion(SIDE, wind);
  return { A: A.plus(identity, shift), B, C: C.pickRows([0, 1]) };
}

const namesOf = ({ stages }) => stages.map(({ name }) => name);

test("a basis stays orthonormal across its panels, and takes in only what is new", () => {
  const X = new RandomSource().matrix(200, 60);
  const basis = new OrthonormalBasis(200);
  basis.append(X.columns(0, 45));
  const nearlyKnown = X.columns(0, 15).plus(X.columns(45, 15), 1e-9);
  expect(basis.append(sideBySide([nearlyKnown, X.columns(3, 2), Matrix.zeros(200, 1)])).cols).toBe(
    15,
  );
  const V = basis.columnsFrom(0);
  expect(errorOf(V.adjointTimes(V), Matrix.identity(60))).toBeLessThan(1e-14);
  expect(errorOf(basis.times(basis.adjointTimes(nearlyKnown)), nearlyKnown)).toBeLessThan(1e-14);
});

describe("auto solves a mesh by projection", () => {
  test.each([
    ["no wind", mesh(0), /Row sums/],
    ["a strong wind", mesh(150), /Row sums/],
    ["a mass matrix", { ...mesh(10), E, R: rows([2, 0.5], [0.5, 1]) }, /test of definiteness/],
    ["unstable modes", mesh(10, 90), /A search/],
  ])("with %s, to the gain that RADI finds", (_, matrices, check) => {
    const result = solved("care", matrices);
    expect(namesOf(result)).toEqual(["Rational Krylov", "Stability check"]);
    expect(result.residual).toBeLessThan(1e-10);
    expect(result.stabilityCheck).toMatch(check);
    const { K } = solved("care", matrices, "radi", { tol: 1e-12 }).matrices;
    expect(errorOf(result.matrices.K, Matrix.from(K))).toBeLessThan(1e-8);
  });

  test("for a Gramian, with the residual that the full matrices have", () => {
    const { A, B } = mesh(10);
    const result = solved("lyap", { A, B, E });
    const Z = Matrix.from(result.matrices.Z);
    const Q = B.timesAdjoint(B);
    const residual =
      Q.plus(A.times(Z).timesAdjoint(E.times(Z)).hermitianPart(), 2).norm() / Q.norm();
    expect(namesOf(result)).toEqual(["Rational Krylov"]);
    expect(residual).toBeLessThan(1e-10);
    expect(result.residual).toBeCloseTo(residual, 13);
  });

  test("and hands over to RADI if the cost misses an unstable mode", () => {
    // The slowest mode is even about the centre, and this output is odd.
    const { A, B } = mesh(0, 30);
    const C = Matrix.build(1, n, (_, k) => ((k % SIDE) - (SIDE - 1) / 2) / n);
    const result = solved("care", { A, B, C });
    expect(namesOf(result)).toContain("RADI");
    expect(result.stabilityMargin).toBeGreaterThan(0);
    expect(result.residual).toBeLessThan(1e-10);
  });
});

describe("the stand-in of a loop", () => {
  /** From u to y, by a banded solve. */
  function responseOf({ A, B, C, E: M = identity }, K, s) {
    const { data } = M.plus(A, 0).values().scaled(s).minus(M.scaled(0).plus(A).values());
    const X = new BandedLU(M.plus(A).withData(data, s.im !== 0)).solve(B);
    return new LU(K.times(X).shifted(1)).solveFromRight(C.times(X));
  }

  function expectResponses(matrices, K) {
    const { B, ...rest } = matrices;
    const monitor = new Monitor();
    const loop = largeLoop(plantOf(modelOf({ ...rest, B2: B })), K, monitor);
    expect(monitor.history.length).toBeLessThan(40);
    const { system, measured, injections } = loop;
    const size = responseOf(matrices, K, complex(0)).norm();
    for (const s of [0, 7, 90, 1100, 3e4].map((w) => complex(0, w))) {
      const whole = system.C.times(new LU(system.A.negated().shifted(s)).solve(system.B));
      const found = whole.block(measured[0], injections[0], measured[1], injections[1]);
      expect(found.minus(responseOf(matrices, K, s)).norm() / size).toBeLessThan(1e-10);
    }
  }

  const gainFor = (matrices) => Matrix.from(solved("care", matrices).matrices.K);

  test.each([
    ["a wind", mesh(60)],
    ["a mass matrix", { ...mesh(10), E }],
  ])("with %s has the responses of the closed and the open loop", (_, matrices) => {
    const K = gainFor(matrices);
    expectResponses(matrices, K);
    expectResponses(matrices, K.scaled(0));
  });

  test("has them for an unstable plant, and for a gain that no solve has left a space for", () => {
    const unstable = mesh(10, 90);
    expectResponses(unstable, gainFor(unstable));
    const { A, B, C } = mesh(10);
    const narrow = { A, B: B.columns(0, 1), C };
    expectResponses(narrow, ones(1, n).scaled(1 / n));
  });

  test("is refused if the gain makes a stable plant unstable", () => {
    const { A, B, C } = mesh(10);
    const plant = plantOf(modelOf({ A, B2: B.columns(0, 1), C }));
    expect(() => largeLoop(plant, ones(1, n).scaled(-100 / n), new Monitor())).toThrow(
      /needs a stable A/,
    );
  });
});
