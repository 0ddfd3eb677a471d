import type { Unsolved } from "../../base/refusal.ts";
import type { Complex } from "../../linalg/complex.ts";
import { Extended, extended, solveExtended } from "../../linalg/extended.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { RandomSource } from "../../linalg/random.ts";
import { relative, total } from "../../linalg/scalars.ts";
import { recycling } from "../../linalg/storage.ts";
import type { DenseEquation, Evaluation, RefinedSolution } from "../judge/dense-equation.ts";
import { lyapunovOperator } from "../sylvester/operator.ts";
import { findBoundaryEigenvalue } from "./boundary-eigenvalues.ts";
import type { RiccatiData } from "./data.ts";
import { findHiddenMode } from "./hidden-modes.ts";

export interface RiccatiEvaluation extends Evaluation {
  /** The feedback through every column of B. */
  feedback: Matrix;
  /** A − B · feedback. */
  closedLoop(): Matrix;
}

/**
 * Ric(X) = 0 in continuous or discrete time. With F = BᴴXE + Sᴴ and K = R⁻¹F, or with F = BᴴXA + Sᴴ
 * and K = (R + BᴴXB)⁻¹F,
 *
 *     Ric(X) = AᴴXE + EᴴXA − FᴴK + Q      or      Ric(X) = AᴴXA − EᴴXE − FᴴK + Q.
 *
 * The solution that is meant makes (A − BK, E) stable.
 */
export class RiccatiEquation implements DenseEquation {
  readonly data: RiccatiData;
  readonly linearPart = undefined;
  /** Whether some of the inputs are known to work against the others. */
  readonly isGame: boolean = false;
  private obstruction: { found: Unsolved | undefined } | undefined;

  constructor(data: RiccatiData) {
    this.data = data;
  }

  evaluate(X: Matrix): RiccatiEvaluation {
    const { time, A, E, B, G } = this.data;
    const continuous = time === "continuous";
    let termsNorm = 0;
    const { residual, weight, ...feedback } = recycling(() => {
      const { terms, K, weight } = this.termsAt(X);
      termsNorm = total(terms.map(({ high }) => high.norm()));
      const [first, second, quadratic, Q] = terms;
      const sum = first
        .plus(second, continuous ? 1 : -1)
        .minus(quadratic)
        .plus(Q);
      return { residual: sum.high.hermitianPart(), weight: weight?.high, high: K.high, low: K.low };
    });
    const K = new Extended(feedback.high, feedback.low);
    const closedLoop = (): Matrix => A.minus(B.times(K.high));
    const costateOf = (Y: Matrix): Matrix =>
      continuous ? (E ? Y.times(E) : Y) : Y.times(closedLoop());
    /** The feedback at X + D, to first order. */
    const feedbackAt = (D?: Matrix): Extended => {
      if (!D) return K;
      const change = G ? G.high.times(costateOf(D)) : B.adjointTimes(costateOf(D));
      return K.plus(weight ? new EquilibratedLU(weight).solve(change) : change);
    };
    return {
      X,
      residual,
      termsNorm,
      relativeResidual: relative(residual.norm(), termsNorm),
      feedback: K.high,
      closedLoop,
      gain: (D) => (G ? undefined : this.controlPart(feedbackAt(D).high)),
      derivative: (D) => {
        const { high, low } = recycling(() =>
          extended(A)
            .minus(G ? feedbackAt(D) : extended(B).times(feedbackAt(D)))
            .adjoint()
            .parts(),
        );
        return lyapunovOperator(time, new Extended(high, low), E?.adjoint());
      },
      dataPerturbation: (random) => this.dataPerturbation(X, K.high, costateOf(X), random),
    };
  }

  findObstruction(): Unsolved | undefined {
    return (this.obstruction ??= { found: this.searchObstruction() }).found;
  }

  polesFor(
    derivativePoles: Complex[],
    _K: Matrix | undefined,
    _refined: RefinedSolution,
  ): Complex[] {
    return derivativePoles;
  }

  protected searchObstruction(): Unsolved | undefined {
    return findHiddenMode(this.data, "B") ?? findBoundaryEigenvalue(this.data, "certain");
  }

  /** The rows of the feedback that are the controller's gain. */
  protected controlPart(feedback: Matrix): Matrix {
    return feedback;
  }

  /**
   * The four terms of the equation without their signs, the feedback, and the weight that it
   * divides by.
   */
  private termsAt(X: Matrix): { terms: Extended[]; K: Extended; weight: Extended | undefined } {
    const { time, A, E, B, R, S, G, Q } = this.data;
    const continuous = time === "continuous";
    const XE = E ? extended(X).times(E) : extended(X);
    const inner = continuous ? XE : extended(X).times(A);
    const first = extended(A.adjoint()).times(inner);
    const second = continuous ? first.adjoint() : E ? extended(E.adjoint()).times(XE) : XE;

    const weighted = (M: Extended): Extended => (G ? G.times(M) : M);
    const throughInputs = (M: Extended): Extended => (G ? M : extended(B.adjoint()).times(M));
    const F = S ? throughInputs(inner).plus(S.adjoint()) : throughInputs(inner);
    const ofCost = (): Extended => weighted(throughInputs(throughInputs(extended(X)).adjoint()));
    const weight = continuous ? R : ofCost().plus(R ?? Matrix.identity(B.cols));
    const K = weight ? solveExtended(weight, weighted(F)) : weighted(F);
    return { terms: [first, second, F.adjoint().times(K), Q], K, weight };
  }

  /** @param costate XE in continuous time and X(A − BK) in discrete time. */
  private dataPerturbation(X: Matrix, K: Matrix, costate: Matrix, random: RandomSource): Matrix {
    const { time, A, E, B, R, S, G, Q } = this.data;
    const vary = (M: Matrix): Matrix => random.perturbation(M);
    const ofLoop = G
      ? vary(A).plus(vary(G.high).times(costate), 0.5)
      : vary(A).plus(vary(B).times(K));
    let half = ofLoop.adjointTimes(costate);
    if (E) {
      half = half.plus(
        vary(E)
          .adjointTimes(X)
          .times(time === "continuous" ? A.minus(B.times(K)) : E),
      );
    }
    if (S) half = half.plus(vary(S).times(K));
    if (R) half = half.plus(K.adjointTimes(vary(R.high).times(K)), 0.5);
    return vary(Q.high).plus(half, 2).hermitianPart();
  }
}
