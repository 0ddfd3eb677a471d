import type { Iterate } from "../../base/monitor.ts";
import { conjugate, distance, modulus, negate, scale, type Complex } from "../../linalg/complex.ts";
import {
  applyFactor,
  expand,
  factorNorm,
  realFactor,
  withSign,
  type SignedFactor,
} from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { relative } from "../../linalg/scalars.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { feedbackOf, type LowRankEquation } from "./equation.ts";
import { GrowingFactor } from "./growing-factor.ts";
import { incrementWeights } from "./increment.ts";
import type { Mirroring } from "./mirroring.ts";
import type { ShiftContext, ShiftSource } from "./projection-shifts.ts";

export interface LowRankIterate extends Iterate {
  X: GrowingFactor;
  /** The residual, as the iteration carries it. */
  remainder: SignedFactor;
}

/** The newest columns that are kept for choosing shifts. */
const RECENT_COLUMNS = 12;
/** A shift keeps this relative distance from an unstable pole, at which the plant is singular. */
const CLEARANCE = 0.02;

/**
 * V with FV = MVΛ + W·[I, 0]. For real data a complex shift brings its conjugate, and V is real.
 */
function shiftedBlock(V: Matrix, shift: Complex, isReal: boolean): { V: Matrix; Lambda: Matrix } {
  const identity = Matrix.identity(V.cols);
  if (!isReal || !V.isComplex) return { V, Lambda: identity.scaled(shift) };
  const a = identity.scaled(shift.re);
  const b = identity.scaled(shift.im);
  return {
    V: realFactor(V),
    Lambda: Matrix.blocks([
      [a, b],
      [b.negated(), a],
    ]),
  };
}

const isNear = (shift: Complex, pole: Complex): boolean =>
  Math.min(distance(shift, pole), distance(shift, conjugate(pole))) < CLEARANCE * modulus(pole);

/**
 * The RADI iteration (Benner, Bujanović, Kürschner and Saak, Numer. Math. 138, 2018). Without
 * inputs it is low-rank ADI in the form of Li and White (SIAM J. Matrix Anal. Appl. 24, 2002).
 *
 * With the residual WΣWᴴ and the closed loop F so far, a step solves (F − pM)V = W and adds VYVᴴ to
 * X, with the small Y that makes the new residual W′ΣW′ᴴ, W′ = W + MVYΣ. Σ holds signs, so the
 * constant term may be indefinite. A step costs one sparse factorization, and its rank never grows.
 */
export function* radiSteps(
  equation: LowRankEquation,
  nextShift: ShiftSource,
  start?: Mirroring,
  factor?: ShiftedPencil["factor"],
): Generator<LowRankIterate> {
  const { pencil: open, inputs, constant } = equation;
  const isReal = !open.isComplex && !inputs.isComplex && !constant.Z.isComplex;
  const X = new GrowingFactor(open.order);
  const size = factorNorm(constant);
  let feedback = start ? feedbackOf(open, start.X, inputs) : inputs.scaled(0);
  if (start) X.add(start.X);
  let remainder = constant;
  let residual = 1;
  let recent: Matrix[] = [];
  let last: ShiftContext["last"];
  if (size === 0) yield { X, remainder, residual: 0 };
  for (;;) {
    const pencil = open.minus(feedback, inputs);
    let shift = nextShift({ pencil, inputs, residual: remainder, recent, last });
    while (start?.moved.some((pole) => isNear(shift, pole))) shift = scale(shift, 1 + CLEARANCE);
    const solver = factor ? factor(negate(shift)) : pencil.factor(negate(shift));
    const { V, Lambda } = shiftedBlock(solver.solve(remainder.Z), shift, isReal);

    const { signs } = remainder;
    const first = Matrix.identity(V.cols).columns(0, signs.length);
    const reach = V.adjointTimes(inputs);
    const Y = incrementWeights(Lambda, expand(withSign(reach)).plus(expand({ Z: first, signs })));
    const MV = open.timesE(V);
    X.add({ Z: V.times(Y.Z), signs: Y.signs });
    remainder = {
      Z: remainder.Z.plus(MV.times(applyFactor(Y, first.rescaled(undefined, signs)))),
      signs,
    };
    feedback = feedback.plus(MV.times(applyFactor(Y, reach)));

    const previous = residual;
    residual = relative(factorNorm(remainder), size);
    last = { shift, contraction: residual / previous };
    recent = [V, ...recent].slice(0, Math.max(2, Math.ceil(RECENT_COLUMNS / signs.length)));
    yield { X, remainder, residual };
  }
}
