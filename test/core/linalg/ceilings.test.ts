/** The limits of Electron's allocator and of the embedded LAPACK, lowered so that tests meet them. */
import { afterEach, expect, test, vi } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { CEILINGS } from "../../../src-core/linalg/ceilings.ts";
import { activeProvider } from "../../../src-core/linalg/lapack/index.ts";
import { thinTriangle } from "../../../src-core/linalg/low-rank.ts";
import { Matrix, product } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { runTask } from "../../../src-core/tasks/table.ts";

afterEach(() => vi.restoreAllMocks());
const lower = (name, bytes) => vi.spyOn(CEILINGS, name, "get").mockReturnValue(bytes);

test.each([
  [300, 4, 5],
  [4, 300, 5],
  [4, 5, 300],
  [40, 41, 39],
])("a %i×%i by %i product in pieces is the same product", (m, k, n) => {
  const random = new RandomSource();
  const draw = (rows, cols, on) => {
    const part = () => (on === "N" ? random.matrix(rows, cols) : random.matrix(cols, rows));
    return Matrix.fromParts(part(), part());
  };
  for (const [onA, onB] of ["NN", "NC", "CN", "CC"]) {
    const [A, B] = [draw(m, k, onA), draw(k, n, onB)];
    const whole = product(A, onA, B, onB);
    lower("embeddedCall", 4000);
    const calls = vi.spyOn(activeProvider(), "invoke");
    expect(product(A, onA, B, onB).minus(whole).norm()).toBeLessThan(1e-13 * whole.norm());
    expect(calls.mock.calls.length > 1).toBe(activeProvider().kind === "embedded");
    vi.restoreAllMocks();
  }
});

const STATES = 20_000;
const solveRod = () =>
  runTask(
    { id: "care", method: "auto", options: {} },
    buildExample("heated-rod", { nodes: STATES }),
  );

test("a low-rank solve needs no array much larger than its answer", () => {
  const { Z, K } = solveRod().matrices;
  lower("array", 1.25 * Z.data.byteLength);
  lower("embeddedCall", Z.data.byteLength / 4);
  const split = Matrix.from(solveRod().matrices.K);
  expect(split.minus(Matrix.from(K)).norm()).toBeLessThan(1e-7 * split.norm());
});

test("what cannot be split is refused, with a way out", () => {
  const model = buildExample("heated-rod", { nodes: STATES });
  lower("array", 8 * 3.5 * STATES);
  expect(() => runTask({ id: "care", method: "auto", options: {} }, model)).toThrow(
    expect.objectContaining({
      explanation: {
        message: expect.stringMatching(/in one array, and the desktop app is limited/),
        hint: expect.stringContaining("command line"),
      },
    }),
  );
});

test("the triangle of tall vectors that decay to nothing stays finite", () => {
  const Z = Matrix.build(9000, 2, (i, j) => Math.exp(-Math.abs(i - 8999 + 500 * j) / 10));
  const R = thinTriangle([Z]);
  expect(R.adjointTimes(R).minus(Z.adjointTimes(Z)).norm()).toBeLessThan(1e-12);
  for (const tail of [1e-155, 1e-160, 1e-170, 1e-310]) {
    const head = thinTriangle([
      Matrix.fromRows([
        [1, 2],
        [tail, 3],
      ]),
    ]);
    expect(head.data.map(Math.abs)).toEqual(Float64Array.of(1, 0, 2, 3));
  }
});
