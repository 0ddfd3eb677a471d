/**
 * The gain H in x⁺ = Ax + Be + H(u − v), where v is the control that is asked for and u the one
 * within the limits. Nothing changes while u = v. In saturation the states follow A − HC, which has
 * to be stable. That keeps the controller bounded, and proves nothing of the saturated loop.
 */
import { InputError, unlessBreakdown } from "../base/errors.ts";
import { Monitor } from "../base/monitor.ts";
import { solveWith } from "../equations/solve.ts";
import { complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { columnNorms } from "../linalg/entrywise.ts";
import { leastSquares } from "../linalg/least-squares.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { EPSILON, reciprocals } from "../linalg/scalars.ts";
import { continuousEquivalent, discretize, type Discretization } from "../systems/sampling.ts";
import { stateScales, type StateSpace } from "../systems/state-space.ts";
import type { Step } from "../tasks/presentation.ts";

export interface AntiWindup {
  H: Matrix;
  /** In words. */
  method: string;
}

export interface SampledController {
  discrete: StateSpace;
  /** A − I, formed without that subtraction where the design is continuous. */
  increment: Matrix;
  rule: Discretization;
}

/**
 * Wherever the controller's gain is above this share of its gain at the crossover, the poles of
 * A − HC go to its zeros. A smaller share unwinds faster.
 */
const CONDITIONED_SHARE = 0.1;

/** Whether I + M has all its eigenvalues inside the unit circle, by more than rounding. */
export const isContracting = (M: Matrix): boolean =>
  eigenvalues(M).every(({ re, im }) => 2 * re + re ** 2 + im ** 2 < -8 * EPSILON * M.norm());

/**
 * For a controller of an observer and integrators, or of one of these. The observer is told the
 * control that acts, and the integrators are calculated back at the given rate.
 */
function byStructure(
  { system, controlEntry }: Step,
  { discrete: { sampleTime }, increment, rule }: SampledController,
  rate: number,
): AntiWindup | undefined {
  const [n, m] = [system.A.rows, system.C.rows];
  const entry = controlEntry ?? Matrix.zeros(0, m);
  const integrators = n - entry.rows;
  const isDiscrete = system.sampleTime > 0;
  if (integrators < 0 || integrators > m) return undefined;
  const rates = isDiscrete ? increment : system.A;
  if (rates.block(entry.rows, 0, integrators, n).norm() > 0) return undefined;
  const back =
    integrators > 0
      ? leastSquares(system.C.columns(entry.rows, integrators), Matrix.identity(m))
      : Matrix.zeros(0, m);
  const B = Matrix.blocks([[entry], [back.scaled(isDiscrete ? rate * sampleTime : rate)]]);
  const method = [
    ...(entry.rows > 0 ? ["the observer gets the limited control"] : []),
    ...(integrators > 0 ? ["the integrators are calculated back"] : []),
  ].join(", and ");
  if (isDiscrete) return { H: B, method };
  // Tustin's rule gives u − v a path to v itself, and that loop is solved here.
  const path = discretize({ ...system, B, D: Matrix.zeros(m) }, sampleTime, rule);
  return { H: new LU(path.D.shifted(1)).solveFromRight(path.B), method };
}

/**
 * For any controller: the Kalman gain for the noise BBᵀ, the cross term BDᵀ and R = ρI + DDᵀ. It is
 * found for the bilinear image, whose poles do not crowd at 1 when the sampling is fast.
 */
function byFilter(
  { discrete, increment }: SampledController,
  rate: number,
): AntiWindup | undefined {
  const image = continuousEquivalent(discrete);
  const d = stateScales({ ...image, A: increment });
  const frequency = Math.tan((rate * discrete.sampleTime) / 2);
  const A = new LU(discrete.A.shifted(1))
    .solve(increment)
    .rescaled(reciprocals(d), d)
    .scaled(1 / frequency);
  const B = image.B.rescaled(reciprocals(d)).scaled(1 / frequency);
  const scaledC = image.C.rescaled(undefined, d);
  // A little to the right of the axis, where no undamped pole of the controller can lie.
  const resolvent = new LU(A.negated().toComplex().shifted(complex(0.1, 1)));
  const gain = image.D.toComplex().plus(scaledC.times(resolvent.solve(B)));
  const units = columnNorms(gain.adjoint()).map((size) => 1 / (CONDITIONED_SHARE * size || 1));
  const [C, D] = [scaledC.rescaled(units), image.D.rescaled(units)];
  const [R, S] = [D.timesAdjoint(D).shifted(1), B.timesAdjoint(D)];
  const { status, matrices } = solveWith(
    { equation: "care", matrices: { A: A.adjoint(), B: C.adjoint(), Q: B.timesAdjoint(B), R, S } },
    new Monitor(),
  );
  if (status !== "solved" || !matrices.X) return undefined;
  const half = new LU(R)
    .solveFromRight(Matrix.from(matrices.X).timesAdjoint(C).plus(S))
    .rescaled(d, units)
    .scaled(frequency / 2);
  const H = discrete.A.shifted(1).times(
    new LU(discrete.C.times(half).shifted(1)).solveFromRight(half),
  );
  return { H, method: "the states are corrected by a Kalman gain" };
}

export const windsUp = (): InputError =>
  new InputError("No anti-windup gain was found that keeps this controller's states bounded.", {
    subject: "limits",
    hint: "It may have a mode on or beyond the stability boundary that its input does not drive, or that its output does not show. Remove that mode.",
  });

/**
 * @param crossover Of the loop, in rad/s.
 * @throws InputError if no gain makes A − HC stable.
 */
export function antiWindup(step: Step, sampled: SampledController, crossover: number): AntiWindup {
  const rate = Math.min(crossover, 1 / sampled.discrete.sampleTime);
  const verified = (find: () => AntiWindup | undefined): AntiWindup | undefined =>
    unlessBreakdown(() => {
      const found = find();
      const matrix = found && sampled.increment.minus(found.H.times(sampled.discrete.C));
      return matrix && isContracting(matrix) ? found : undefined;
    });
  const found =
    verified(() => byStructure(step, sampled, rate)) ?? verified(() => byFilter(sampled, rate));
  if (!found) throw windsUp();
  return found;
}
