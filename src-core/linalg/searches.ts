/** Roots and extremes of functions of one or a few real numbers. */
import { Matrix } from "./matrix.ts";

const ROOT_ACCURACY = 1e-13;
const MAX_ROOT_STEPS = 100;

/** A root between two points at which f has opposite signs, by the Illinois rule. */
export function rootBetween(f: (x: number) => number, from: number, to: number): number {
  let [a, b, fa, fb] = [from, to, f(from), f(to)];
  for (let step = 0; step < MAX_ROOT_STEPS && fb !== 0; step++) {
    if (Math.abs(b - a) <= ROOT_ACCURACY * Math.abs(b)) break;
    const next = b - (fb * (b - a)) / (fb - fa);
    const value = f(next);
    if (value * fb < 0) [a, fa] = [b, fb];
    else fa /= 2;
    [b, fb] = [next, value];
  }
  return b;
}

/** The highest point between two others, by golden sections. Each step gains 0.2 digits of x. */
export function summitBetween(
  f: (x: number) => number,
  from: number,
  to: number,
  steps: number,
): { at: number; value: number } {
  const ratio = (Math.sqrt(5) - 1) / 2;
  const point = (at: number): { at: number; value: number } => ({ at, value: f(at) });
  // The best point so far divides the bracket in the golden ratio, and is nearer to `near`.
  let [near, far] = [to, from];
  let best = point(far + ratio * (near - far));
  for (let step = 0; step < steps; step++) {
    const trial = point(near + ratio * (far - near));
    if (trial.value > best.value) [near, best] = [best.at, trial];
    else [near, far] = [trial.at, near];
  }
  return best;
}

/** The last x from `holding` towards `failing` for which a condition holds, by bisection. */
export function edgeBetween(
  holds: (x: number) => boolean,
  holding: number,
  failing: number,
  steps: number,
): number {
  let [good, bad] = [holding, failing];
  for (let step = 0; step < steps; step++) {
    const middle = (good + bad) / 2;
    if (holds(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

export interface Slope {
  value: number;
  /** A column. */
  gradient: Matrix;
}

const MAX_DESCENTS = 200;
const MAX_TRIAL_STEPS = 30;

/** A step that meets the weak Wolfe conditions, by doubling and bisection. */
function wolfeStep<Point extends Slope>(
  along: (length: number) => Point,
  start: Point,
  direction: Matrix,
): { length: number; point: Point } | undefined {
  const slope = start.gradient.dot(direction);
  let [short, long, length] = [0, Infinity, 1];
  let lower: { length: number; point: Point } | undefined;
  for (let trial = 0; trial < MAX_TRIAL_STEPS; trial++) {
    const point = along(length);
    if (!(point.value < start.value + 1e-4 * length * slope)) long = length;
    else if (point.gradient.dot(direction) >= 0.9 * slope) return { length, point };
    else [short, lower] = [length, { length, point }];
    length = long < Infinity ? (short + long) / 2 : 2 * short;
  }
  return lower;
}

/**
 * The minimum of a convex function by BFGS. With a weak Wolfe line search that also works where the
 * function has kinks (Lewis and Overton, Math. Program. 141, 2013).
 *
 * @param isEnough Ends the search early.
 */
export function descend<Point extends Slope>(
  f: (x: Matrix) => Point,
  start: Matrix,
  accuracy: number,
  isEnough: (point: Point) => boolean = () => false,
): Point {
  let [x, point, inverseHessian] = [start, f(start), Matrix.identity(start.rows)];
  for (let step = 0, idle = 0; step < MAX_DESCENTS && idle < 3; step++) {
    if (isEnough(point) || point.gradient.norm() <= accuracy) break;
    const direction = inverseHessian.times(point.gradient).negated();
    const found = wolfeStep((length) => f(x.plus(direction, length)), point, direction);
    if (!found) break;
    const s = direction.scaled(found.length);
    const y = found.point.gradient.minus(point.gradient);
    idle = point.value - found.point.value < accuracy / 10 ? idle + 1 : 0;
    [x, point] = [x.plus(s), found.point];
    if (s.dot(y) <= 0) continue;
    const projector = s
      .timesAdjoint(y)
      .scaled(-1 / s.dot(y))
      .shifted(1);
    inverseHessian = projector
      .times(inverseHessian)
      .timesAdjoint(projector)
      .plus(s.timesAdjoint(s), 1 / s.dot(y));
  }
  return point;
}
