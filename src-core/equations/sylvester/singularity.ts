import { unlessBreakdown } from "../../base/errors.ts";
import { noSolution, type Unsolved } from "../../base/refusal.ts";
import { formatComplex } from "../../base/wording.ts";
import { complex, conjugate, divide, modulus, negate, type Complex } from "../../linalg/complex.ts";
import { LU } from "../../linalg/lu.ts";
import { EPSILON } from "../../linalg/scalars.ts";
import { boundaryName } from "../../linalg/stability.ts";
import { resolvesSmallEigenvalues } from "../judge/estimates.ts";
import type { FactoredOperator, TriangularPencil } from "./operator.ts";

/** The eigenvalues of a Jordan block of order k are found only to the k-th root of the rounding. */
const JORDAN_SPREAD = 1e-2;

/** Whether a change of the pencil within its rounding errors gives it this eigenvalue. */
function isPseudoEigenvalue({ S, T }: TriangularPencil, value: Complex, size: number): boolean {
  if (!Number.isFinite(modulus(value))) return true;
  const shifted = T ? S.minus(T.scaled(value)) : S.shifted(negate(value));
  const inverseNorm = unlessBreakdown(() => new LU(shifted).inverseNorm()) ?? Infinity;
  return 1 / inverseNorm <= 10 * S.rows * EPSILON * size;
}

/**
 * Names the pair of eigenvalues that makes a linear equation singular to working precision. Such an
 * equation has no solution or infinitely many.
 */
export function findSingularity(solver: FactoredOperator): Unsolved | undefined {
  const { operator, left, right } = solver;
  const continuous = operator.time === "continuous";
  if (continuous && left.eigenvalues.some((value) => !Number.isFinite(modulus(value)))) {
    const message = "The equation has no unique solution, because E is singular.";
    return noSolution("singular", message, "Eliminate the algebraic states of the model first.");
  }
  const pair = solver.criticalPair();
  if (pair.gap > JORDAN_SPREAD || resolvesSmallEigenvalues(solver, operator)) return undefined;
  const mirror = (value: Complex): Complex =>
    continuous ? negate(conjugate(value)) : divide(complex(1), conjugate(value));
  const size = left.S.norm() + right.S.norm();
  const isSingular =
    isPseudoEigenvalue(left, mirror(pair.right), size) ||
    isPseudoEigenvalue(right, mirror(pair.left), size);
  if (!isSingular) return undefined;

  const noise = 10 * EPSILON * (left.size + right.size);
  const [lambda, mu] = [pair.left, conjugate(pair.right)].map((value) =>
    formatComplex(value, noise),
  );
  if (left !== right) {
    return noSolution(
      "singular",
      `The equation has no unique solution: A has the eigenvalue ${lambda} and B has ${mu}, ` +
        "and their sum is zero to working precision.",
      "A and −B must not share an eigenvalue. Check the sign of B: the equation is AX + XB = C.",
    );
  }
  const other = formatComplex(pair.right, noise);
  const boundary = boundaryName(operator.time);
  const cause =
    lambda === other
      ? `the eigenvalue ${lambda}, which lies on the ${boundary}`
      : `the eigenvalues ${lambda} and ${other}, which mirror each other in the ${boundary}`;
  return noSolution(
    "singular",
    `The equation has no unique solution: ` +
      `${left.T ? "(A, E)" : "A"} has ${cause} to working precision.`,
    "A Gramian exists only for a stable system. Stabilize the model, or remove or damp that mode.",
  );
}
