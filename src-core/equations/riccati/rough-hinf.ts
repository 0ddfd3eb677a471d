/** The quick test of γ: an unrefined solution of the H∞ equation, and how near it is to failing. */
import { unlessBreakdown } from "../../base/errors.ts";
import { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { modulus, type Complex } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { cholesky } from "../../linalg/factorizations.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { minimizer, total } from "../../linalg/scalars.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import { isStable } from "../../linalg/stability.ts";
import { unpairedEigenvalue } from "./boundary-eigenvalues.ts";
import type { RiccatiData } from "./data.ts";
import { solveByDoubling } from "./doubling.ts";
import { fromStandardSolution, graphOf, hamiltonian, withoutMass } from "./forms.ts";
import type { Probe } from "./gamma-bracket.ts";
import type { HinfEquation } from "./hinf-equation.ts";
import { scaleRiccati, type ScaledRiccati } from "./scaling.ts";

export interface RoughSolution extends Required<Probe> {
  /** If γ seems feasible. */
  X?: Matrix;
}

export const NO_ROUGH_SOLUTION: RoughSolution = { passes: false, slacks: [undefined, undefined] };

/** From this order on, doubling is tried before the Hamiltonian's Schur form. */
export const DOUBLING_ORDER = 64;
/** Enough for poles whose moduli or damping span four decades. With others, the Schur form decides. */
export const QUICK_DOUBLING = { tol: 1e-13, maxIterations: 16, start: "zero" } as const;
/** An eigenvalue of X below zero by this share of the largest is no rounding, and one by less than that is. */
const [INDEFINITE, SEMIDEFINITE] = [1e-4, 1e-12];

/** X fails by passing through infinity, so the reciprocal of its trace passes through zero. */
function solutionOf(X: Matrix, passes: boolean, clear?: number): RoughSolution {
  const trace = total(X.diagonalEntries().map(({ re }) => re));
  return {
    passes,
    X: passes ? X : undefined,
    slacks: [passes === trace > 0 ? 1 / trace : undefined, clear],
  };
}

/** Two eigenvalues meet on the axis like the roots of a square, so the square of their distance is smooth. */
const clearance = (values: Complex[]): number =>
  minimizer(values, (value) => Math.abs(value.re) / modulus(value) || 0).re ** 2;

function isControlled(data: RiccatiData, X: Matrix, controls: number): boolean {
  const B2 = data.B.columns(0, controls);
  const K = B2.adjointTimes(data.E ? X.times(data.E) : X);
  return isStable("continuous", eigenvalues(withoutMass(data, data.A.minus(B2.times(K)))));
}

/** Unlike an iteration, the Schur form takes no longer near the least γ. */
function bySchur({ data, restore }: ScaledRiccati, controls: number): RoughSolution {
  const H = hamiltonian(data);
  const form = schur(H);
  if (unpairedEigenvalue(form.eigenvalues, H.norm())) return NO_ROUGH_SOLUTION;
  const { U, count } = reorderSchur(form, ({ re }) => re < 0);
  if (count !== data.A.rows) return NO_ROUGH_SOLUTION;
  const X = fromStandardSolution(data, graphOf(U.columns(0, count)));
  return solutionOf(restore(X), isControlled(data, X, controls), clearance(form.eigenvalues));
}

/** Nothing if it does not converge. */
function byDoubling({ data, restore }: ScaledRiccati, controls: number): RoughSolution | undefined {
  const X = attempt(() => solveByDoubling(data, QUICK_DOUBLING, new Monitor()));
  if (X instanceof Unsolved) return undefined;
  const isAbove = (share: number): boolean => cholesky(X.shifted(share * X.norm())) !== undefined;
  const passes = isAbove(SEMIDEFINITE) || (isAbove(INDEFINITE) && isControlled(data, X, controls));
  return solutionOf(restore(X), passes);
}

/** Under a high gain it can be wrong either way. */
export function roughSolutionOf(equation: HinfEquation): RoughSolution {
  const scaled = scaleRiccati(equation.data);
  const controls = equation.withoutDisturbance.B.cols;
  const isLarge = equation.data.A.rows >= DOUBLING_ORDER;
  return (
    unlessBreakdown(() => (isLarge && byDoubling(scaled, controls)) || bySchur(scaled, controls)) ??
    NO_ROUGH_SOLUTION
  );
}
