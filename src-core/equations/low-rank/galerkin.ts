/** Lyapunov and Riccati equations by projection on a rational Krylov space. */
import { Monitor, converge, type Iterate } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { extended } from "../../linalg/extended.ts";
import { expand, factorNorm, positivePart, signedFactorOf } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { solveByDoubling } from "../riccati/doubling.ts";
import { solveScaled } from "../riccati/scaling.ts";
import { FactoredOperator, lyapunovOperator } from "../sylvester/operator.ts";
import type { LowRankEquation } from "./equation.ts";
import { PROJECTION_LIMITS, growSpace } from "./krylov-poles.ts";
import { KrylovSpace } from "./krylov-space.ts";

const DOUBLING = { tol: 1e-16, maxIterations: 50, start: "zero" } as const;
/** The share of the tolerance that the estimate must reach, for the true residual to be within it. */
const MARGIN = 0.7;
/**
 * The dense work grows as the cube of the number of columns that drive the space. From this many
 * states for each unit of that cube, it is less than the factorizations that it saves.
 */
const STATES_PER_CUBE = 100;

/** Whether projection is likely to be quicker than ADI, which factors anew at nearly every step. */
export const suitsProjection = (pencil: ShiftedPencil, columns: number): boolean =>
  pencil.hasFronts && !pencil.isComplex && pencil.order >= STATES_PER_CUBE * columns ** 3;

/** HY + YHᵀ − YBBᵀY + Q = 0. */
interface SmallEquation {
  H: Matrix;
  B: Matrix;
  Q: Matrix;
}

const loopOf = ({ H, B }: SmallEquation, Y: Matrix): Matrix => H.minus(Y.times(B).timesAdjoint(B));

function doubled({ H, B, Q }: SmallEquation): Matrix {
  const data = { time: "continuous", A: H.adjoint(), B, Q: extended(Q) } as const;
  return solveScaled(data, (scaled) => solveByDoubling(scaled, DOUBLING, new Monitor()));
}

/** A step of Newton's method. Doubling loses digits to the spread of a fine mesh's poles. */
function corrected(equation: SmallEquation, Y: Matrix): Matrix {
  const { H, B, Q } = equation;
  const gain = Y.times(B);
  const residual = Q.plus(H.times(Y).hermitianPart(), 2).minus(gain.timesAdjoint(gain));
  const operator = new FactoredOperator(lyapunovOperator("continuous", loopOf(equation, Y)));
  return Y.minus(operator.solve(residual)).hermitianPart();
}

/** The residual is estimated from the sketch of its only term, (FV − MVH) Y (MV)ᵀ and its transpose. */
function* projections(
  space: KrylovSpace,
  { pencil, constant, inputs }: LowRankEquation,
): Generator<Iterate & { solution(): Matrix }> {
  const size = factorNorm(constant);
  for (;;) {
    const { H, defect, mass, drive } = space.project(pencil);
    const Q = expand({ Z: drive(space.imageOf(constant.Z)).input, signs: constant.signs });
    const small = { H, B: space.basis.adjointTimes(inputs), Q };
    const found = attempt(() => doubled(small));
    // The projection of a stable pencil can be unstable, until the space has grown further.
    const Y = found instanceof Unsolved ? Q.scaled(0) : found;
    const estimate = (2 * defect.times(Y).timesAdjoint(mass).hermitianPart().norm()) / size;
    yield { residual: found === Y ? estimate : 1, solution: () => corrected(small, Y) };
    if (space.width === 0) return;
    growSpace(space, eigenvalues(loopOf(small, Y)));
  }
}

/**
 * Solves FXMᵀ + MXFᵀ − MXBBᵀXMᵀ + WΣWᵀ = 0 for a factor Z of X = VYVᵀ, where V spans a rational
 * Krylov space of W and Y solves the equation's projection on it (Simoncini, Szyld and Monsalve, IMA
 * J. Numer. Anal. 34, 2014). Y is the best for all poles together, so that a few will do, where ADI
 * wants a new one at each step.
 *
 * Needs real data. It is sure to converge only if F + Fᵀ is negative definite, and does not move an
 * unstable mode that W does not see; the judge finds both out.
 *
 * @throws Unsolved if it does not converge.
 */
export function solveByProjection(
  equation: LowRankEquation,
  tol: number,
  monitor: Monitor,
): Matrix {
  const space = KrylovSpace.drivenBy(equation.pencil, equation.constant.Z);
  const rule = { name: "Rational Krylov", tol: MARGIN * tol, ...PROJECTION_LIMITS };
  const Y = converge(projections(space, equation), rule, monitor).solution();
  return space.basis.times(positivePart(signedFactorOf(Y)));
}
