/** The poles of a loop whose gains have been changed: the second route to every margin. */
import { unlessBreakdown } from "../../base/errors.ts";
import { add, complex, toComplex, type Complex, type Scalar } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, minimizer } from "../../linalg/scalars.ts";
import { marginOf } from "../../linalg/stability.ts";
import { timeOf, type StateSpace } from "../state-space.ts";

/** Poles within this share of the norm of the boundary are on neither side of it. */
const DOUBT = 100 * EPSILON;

export interface PerturbedLoop {
  verdict: "stable" | "marginal" | "unstable";
  /** The least stable pole, unless the loop has no solution. */
  pole?: Complex;
}

/** @param T The complementary sensitivity. Each of its loops gets one of the factors. */
export function withGains(T: StateSpace, factors: readonly Scalar[]): PerturbedLoop {
  const changes = Matrix.build(factors.length, factors.length, (i, j) =>
    i === j ? add(toComplex(factors[i]), complex(-1)) : 0,
  ).realIfPossible();
  const found = unlessBreakdown(() => {
    const gain = new LU(changes.times(T.D).shifted(1)).solve(changes);
    const A = T.A.minus(T.B.times(gain.times(T.C)));
    const pole = minimizer(eigenvalues(A), (value) => marginOf(timeOf(T), value));
    return { pole, margin: marginOf(timeOf(T), pole) / (DOUBT * A.norm()) };
  });
  if (!found) return { verdict: "unstable" };
  const { pole, margin } = found;
  return { pole, verdict: margin > 1 ? "stable" : margin < -1 ? "unstable" : "marginal" };
}
