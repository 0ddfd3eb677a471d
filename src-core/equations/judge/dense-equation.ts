import type { Unsolved } from "../../base/refusal.ts";
import type { Complex } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { RandomSource } from "../../linalg/random.ts";
import type { FactoredOperator, SylvesterOperator } from "../sylvester/operator.ts";

/** An equation F(X) = 0 at one X. */
export interface Evaluation {
  X: Matrix;
  /** F(X), computed in extended precision from the user's own matrices and rounded once. */
  residual: Matrix;
  /** The sum of the norms of the equation's terms. */
  termsNorm: number;
  /** The residual's norm over that sum. */
  relativeResidual: number;
  /** The derivative of F at X, or at X + D for a D that is too small to be added in double. */
  derivative(D?: Matrix): SylvesterOperator;
  /** The gain at X or X + D, if the equation has one. */
  gain(D?: Matrix): Matrix | undefined;
  /** The change in F(X) under a random relative change of size 1 in each entry of the data. */
  dataPerturbation(random: RandomSource): Matrix;
}

/** The best that refinement has made of a candidate, with its relative error. */
export interface RefinedSolution {
  X: Matrix;
  K: Matrix | undefined;
  error: number;
}

/** What the judge needs to know of an equation. */
export interface DenseEquation {
  /** The derivative, if the equation is linear. Otherwise X has to make the derivative stable. */
  readonly linearPart: FactoredOperator | undefined;
  /** What one solve with `linearPart` gives, once it has been asked for. */
  readonly directSolution?: Matrix;
  evaluate(X: Matrix): Evaluation;
  /** Shows that there is no solution, if that can be shown. */
  findObstruction(): Unsolved | undefined;
  /**
   * The poles to report, given those of the derivative and the gain.
   *
   * @throws Unsolved if they break a further condition on the solution.
   */
  polesFor(
    derivativePoles: Complex[],
    K: Matrix | undefined,
    refined: RefinedSolution,
  ): Complex[] | undefined;
}
