import type { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, relative } from "../../linalg/scalars.ts";
import { stabilityMargin } from "../../linalg/stability.ts";
import {
  FactoredOperator,
  type ScalingChoice,
  type SylvesterOperator,
} from "../sylvester/operator.ts";
import type { DenseEquation, Evaluation } from "./dense-equation.ts";

/** Next to a double root Newton's method gains one bit a step. */
const MAX_STEPS = 64;
/** A Schur form is reused while each correction is this much smaller than the last. */
const GOOD_CONTRACTION = 0.03;
/** Steps in a row without a smaller correction, after which no more digits are to be had. */
const PATIENCE = 3;

/** A Schur form stands for a closed loop that has moved by this share of its stability margin. */
const NEGLIGIBLE_DRIFT = 1e-4;
/** Up to this order a new Schur form costs too little to think about. */
const SMALL_ORDER = 32;
const MAX_RESTARTS = 4;
/** A large problem skips a step whose correction is predicted to be this far below the rounding. */
const SAFETY = 1e-4;

interface Step {
  point: Evaluation;
  /** The correction that Newton's method would make next. */
  D: Matrix;
  /** The Schur form that gave it. */
  solver: FactoredOperator;
  /** The relative sizes of the corrections that it has given so far. */
  served: number[];
  /** Whether D is still to be added to `point.X`, which then needs no further step. */
  isPending?: boolean;
  /** The estimated relative error of the result. */
  error: number;
}

export interface Refinement extends Step {
  /** The derivative at X + D, which `solver` is a Schur form of. */
  operator: SylvesterOperator;
}

/** Newton steps X += D with F′(X) D = −F(X), until D is below the rounding of X. */
function iterate(
  equation: DenseEquation,
  start: Evaluation,
  firstSolver: FactoredOperator,
  scalingChoice: ScalingChoice,
  onStep: (error: number) => void,
): Step {
  let [point, solver] = [start, firstSolver];
  let best: Step | undefined;
  // The direct solution of a linear equation is itself the first correction, from zero.
  let previous = equation.directSolution === start.X ? start.X.norm() : Infinity;
  let [least, idleSteps] = [Infinity, 0];
  let served: number[] = [];
  for (let step = 0; ; step++) {
    let D = solver.solve(point.residual.negated());
    const isRounding = (): boolean => D.norm() <= EPSILON * point.X.norm();
    if (!equation.linearPart && !isRounding() && D.norm() > GOOD_CONTRACTION * previous) {
      [solver, served] = [new FactoredOperator(point.derivative(), scalingChoice), []];
      D = solver.solve(point.residual.negated());
    }
    // If each correction is a fixed share of the one before, those still to come add up to this.
    const share = isRounding() ? 0 : Math.min(D.norm() / previous, 0.9);
    const error = relative(D.norm(), point.X.norm()) / (1 - share);
    served = [...served, error];
    const current = { point, D, solver, served, error: Number.isNaN(error) ? Infinity : error };
    if (!Number.isFinite(D.norm())) return best ?? current;
    onStep(error);
    if (D.norm() === 0 || (step > 0 && isRounding())) return current;
    const isLarge = point.X.rows > SMALL_ORDER;
    if (isLarge && share > 0 && share * error <= SAFETY * EPSILON) {
      return { ...current, isPending: true, error: EPSILON / 2 };
    }
    if (step > 0 && (!best || current.error < best.error)) best = current;
    idleSteps = D.norm() < 0.9 * least ? 0 : idleSteps + 1;
    if (idleSteps >= PATIENCE || step >= MAX_STEPS) return best ?? current;
    previous = D.norm();
    least = Math.min(least, previous);
    point = equation.evaluate(point.X.plus(D));
  }
}

function hasDrifted({ solver, served }: Step, operator: SylvesterOperator): boolean {
  const isRecent = served.length <= 2 && served[0] <= Math.sqrt(EPSILON);
  if (isRecent && solver.left.S.rows > SMALL_ORDER) return false;
  const { left, right, S, eigenvalues } = solver.left;
  const drift = operator.left.A.high
    .minus(solver.operator.left.A.high)
    .rescaled(left, right)
    .norm();
  const margin = Math.abs(stabilityMargin(operator.time, eigenvalues));
  return drift > (S.rows <= SMALL_ORDER ? 0 : NEGLIGIBLE_DRIFT * margin);
}

/**
 * The same, confirmed with a Schur form of the final closed loop. An earlier one whose slowest pole
 * was faster makes the corrections look smaller than the error is.
 */
function iterateAndConfirm(
  equation: DenseEquation,
  start: Evaluation,
  firstSolver: FactoredOperator,
  scalingChoice: ScalingChoice,
  onStep: (error: number) => void,
): Refinement {
  let step = iterate(equation, start, firstSolver, scalingChoice, onStep);
  for (let restarts = 0; ; restarts++) {
    let { point } = step;
    const operator = point.derivative(Number.isFinite(step.error) ? step.D : undefined);
    if (equation.linearPart || !hasDrifted(step, operator)) return { ...step, operator };
    const solver = new FactoredOperator(operator, scalingChoice);
    if (step.isPending) point = equation.evaluate(point.X.plus(step.D));
    const D = solver.solve(point.residual.negated());
    const error = relative(D.norm(), point.X.norm());
    if (error <= Math.max(EPSILON, 2 * step.error) || restarts === MAX_RESTARTS) {
      return { point, D, solver, served: [error], operator, error: Math.max(error, step.error) };
    }
    step = iterate(equation, point, solver, scalingChoice, onStep);
  }
}

/**
 * Iterative refinement: Newton's method with the residual in extended precision and the correction
 * in double. It reaches the rounding level of X whenever the correction has a digit right. The size
 * of the correction is the test, because the residual cannot tell 8 right digits from 16.
 */
export function refine(
  equation: DenseEquation,
  start: Evaluation,
  solver: FactoredOperator,
  onStep: (error: number) => void,
): Refinement {
  const first = iterateAndConfirm(equation, start, solver, "preferred", onStep);
  if (first.error <= 4 * EPSILON) return first;
  const otherSolver = new FactoredOperator(start.derivative(), "other");
  const second = iterateAndConfirm(equation, start, otherSolver, "other", onStep);
  return second.error < first.error ? second : first;
}
