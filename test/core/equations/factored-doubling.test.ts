/** Doubling with few inputs, before any refinement, on scalar equations hidden in a rotation. */
import { expect, test } from "vitest";
import { Monitor } from "../../../src-core/base/monitor.ts";
import { solveByDoubling } from "../../../src-core/equations/riccati/doubling.ts";
import { hasFewInputs, meanPoleOf } from "../../../src-core/equations/riccati/factored-doubling.ts";
import { extended } from "../../../src-core/linalg/extended.ts";
import { svd } from "../../../src-core/linalg/factorizations.ts";
import { Matrix } from "../../../src-core/linalg/matrix.ts";
import { RandomSource } from "../../../src-core/linalg/random.ts";
import { range, total } from "../../../src-core/linalg/scalars.ts";
import { errorOf, relativeGap } from "../helpers.ts";

const [n, m, r, q] = [70, 5, 0.3, 2];

function hidden(poles, isComplex = false) {
  const { U } = svd(new RandomSource().matrix(n, n, isComplex));
  const turned = (values) => U.times(Matrix.diagonal(values)).timesAdjoint(U);
  const [R, Q] = [Matrix.identity(m).scaled(r), Matrix.identity(n).scaled(q)];
  return { A: turned(poles), B: U.columns(0, m), R, Q, turned };
}

const KINDS = {
  continuous: {
    // The second controlled mode is an integrator, so A is singular.
    poles: range(n).map((k) => (k < m ? k - 1 : -k / 10)),
    cost: (a, k) => (k < m ? r * (a + Math.sqrt(a * a + q / r)) : q / (-2 * a)),
  },
  discrete: {
    poles: range(n).map((k) => (k < m ? k / 2 : k / 80)),
    cost: (a, k) => {
      const half = (r * (a * a - 1) + q) / 2;
      return k < m ? half + Math.sqrt(half * half + q * r) : q / (1 - a * a);
    },
  },
};

const cases = Object.keys(KINDS).flatMap((time) => [
  [time, "zero", false],
  [time, "identity", false],
  [time, "identity", true],
]);

test.each(cases)("%s time, from %s, complex: %s", (time, start, isComplex) => {
  const { poles, cost } = KINDS[time];
  const { A, B, R, Q, turned } = hidden(poles, isComplex);
  const data = { time, A, B, R: extended(R), Q: extended(Q) };
  expect(hasFewInputs(data)).toBe(true);
  const X = solveByDoubling(data, { tol: 1e-16, maxIterations: 30, start }, new Monitor());
  expect(errorOf(X, turned(poles.map(cost)))).toBeLessThan(1e-12);
});

test("the mean pole is that of the closed loop, and is not told for a singular A", () => {
  const poles = range(n).map((k) => (k < m ? k + 1 : -k / 10));
  const speeds = poles.map((a, k) => Math.sqrt(a * a + (k < m ? q / r : 0)));
  const mean = Math.exp(total(speeds.map(Math.log)) / n);
  expect(relativeGap(meanPoleOf(hidden(poles)), mean)).toBeLessThan(1e-12);
  expect(meanPoleOf(hidden(KINDS.continuous.poles))).toBeUndefined();
});
