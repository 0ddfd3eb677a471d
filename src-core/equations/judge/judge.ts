/**
 * Whatever method produced X, this code decides whether it is the solution and how accurate it is.
 */
import { NumericalError } from "../../base/errors.ts";
import type { Monitor } from "../../base/monitor.ts";
import type { Certificate } from "../../base/outcome.ts";
import { failure } from "../../base/refusal.ts";
import { formatComplex, formatNumber } from "../../base/wording.ts";
import { conjugate, modulus, type Complex } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, largest, relative } from "../../linalg/scalars.ts";
import { boundaryName, requireStabilizing, stabilityMargin } from "../../linalg/stability.ts";
import { recycling } from "../../linalg/storage.ts";
import { FactoredOperator, applyRounded, type SylvesterOperator } from "../sylvester/operator.ts";
import type { DenseEquation, Evaluation } from "./dense-equation.ts";
import { estimateCondition, observedCondition, resolvesSmallEigenvalues } from "./estimates.ts";
import { refine, type Refinement } from "./refine.ts";

/** Eigenvalues this near to making the operator singular may be rounded copies of ones that do. */
const SUSPICIOUS_GAP = 1e-6;
/** Above this gap, rounding cannot have changed the side that a simple eigenvalue is on. */
const CLEAR_GAP = 1e-11;
const LARGE_ORDER = 64;

export interface Verdict {
  X: Matrix;
  K: Matrix | undefined;
  closedLoopPoles: Complex[] | undefined;
  certificate: Certificate & { errorEstimate: number };
}

export interface Standard {
  /**
   * Whether to hand back the refined X, or the given one with its distance from the refined one.
   */
  refine: boolean;
  /** The largest estimated error that may be called solved. */
  maxError: number;
  /** An error at which `auto` tries no further path, if that is before the last digit. */
  enough?: number;
}

/** The derivative of a Riccati equation is the Lyapunov operator of the closed loop's adjoint. */
const polesOf = (solver: FactoredOperator): Complex[] => solver.left.eigenvalues.map(conjugate);

const requireStable = (solver: FactoredOperator): void =>
  requireStabilizing(solver.operator.time, polesOf(solver));

/**
 * Whether the gap is small only beside a large gain, and not beside the other poles. The search for
 * an obstruction costs more than the solve, so a large plant of this common kind is spared it.
 */
function isOnlyHighGain(solver: FactoredOperator): boolean {
  const poles = polesOf(solver);
  const margin = stabilityMargin(solver.operator.time, poles);
  return poles.length > LARGE_ORDER && margin > SUSPICIOUS_GAP * largest(poles.map(modulus));
}

/** Rules out a solution that exists, or is unique, only by the grace of rounding. */
function requireWellPosed(
  equation: DenseEquation,
  solver: FactoredOperator,
  operator: SylvesterOperator,
): void {
  const { gap, left } = solver.criticalPair();
  if (gap > SUSPICIOUS_GAP || (!equation.linearPart && gap > CLEAR_GAP && isOnlyHighGain(solver))) {
    return;
  }
  const isResolved = resolvesSmallEigenvalues(solver, operator);
  if (equation.linearPart && isResolved) return;
  const obstruction = equation.findObstruction();
  if (obstruction) throw obstruction;
  if (isResolved) return;
  const message = equation.linearPart
    ? "The equation is too close to singular for double precision."
    : `The closed-loop pole at ${formatComplex(conjugate(left))} is too close to the ` +
      `${boundaryName(operator.time)} to tell on which side it lies.`;
  throw failure(
    "inaccurate",
    message,
    "Rescale the model, or remove its slowest or fastest modes.",
  );
}

/** A pending correction is so small that its effect on the residual needs no extra digits. */
function resultOf({
  point,
  D,
  isPending,
  operator,
}: Refinement): Pick<Evaluation, "X" | "relativeResidual"> {
  if (!isPending) return point;
  const { X, residual } = recycling(() => {
    const corrected = point.X.plus(D);
    const change = applyRounded(operator, corrected.minus(point.X));
    return { X: corrected, residual: point.residual.plus(change) };
  });
  return { X, relativeResidual: relative(residual.norm(), point.termsNorm) };
}

/**
 * Judges X by refining it. The refined matrix is as good as exact, so the distance to it is the
 * error of X; the error of the refined matrix is the size of its own next correction.
 *
 * @throws Unsolved or NumericalError unless X is the solution to the given standard.
 */
export function judge(
  equation: DenseEquation,
  X: Matrix,
  standard: Standard,
  monitor: Monitor,
): Verdict {
  if (!Number.isFinite(X.norm())) throw new NumericalError("X has entries that are not finite");
  const given = equation.evaluate(X);
  const firstSolver = equation.linearPart ?? new FactoredOperator(given.derivative());
  if (!equation.linearPart) requireStable(firstSolver);

  if (standard.refine) monitor.begin("Refinement", "estimated error");
  const refined = refine(equation, given, firstSolver, (error) => {
    if (standard.refine && Number.isFinite(error)) monitor.record(error);
  });
  const { point, D, solver, operator } = refined;
  const best = resultOf(refined);
  const distance = standard.refine ? 0 : relative(X.minus(best.X).norm(), best.X.norm());
  const errorEstimate = Math.max(distance + refined.error, EPSILON / 2);
  if (!(errorEstimate <= standard.maxError)) {
    const size = errorEstimate < 1 ? `about ${formatNumber(errorEstimate, 1)}` : "as large as X";
    throw failure("inaccurate", `The computed X is not accurate: its relative error is ${size}.`);
  }

  requireWellPosed(equation, solver, operator);
  if (!equation.linearPart) requireStable(solver);

  const kept = standard.refine ? best : given;
  const K = standard.refine ? point.gain(D) : given.gain();
  const poles = equation.polesFor(polesOf(standard.refine ? solver : firstSolver), K, {
    X: best.X,
    K: standard.refine ? K : point.gain(D),
    error: Math.max(refined.error, EPSILON / 2),
  });
  return {
    X: kept.X,
    K,
    closedLoopPoles: equation.linearPart ? undefined : poles,
    certificate: {
      residual: kept.relativeResidual,
      errorEstimate,
      condition:
        refined.isPending && X === equation.directSolution
          ? observedCondition(point, D)
          : estimateCondition(point, solver),
      stabilityMargin: poles && stabilityMargin(operator.time, poles),
    },
  };
}
