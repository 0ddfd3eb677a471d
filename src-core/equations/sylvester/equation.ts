import type { Unsolved } from "../../base/refusal.ts";
import { conjugate, type Complex } from "../../linalg/complex.ts";
import type { Extended } from "../../linalg/extended.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { RandomSource } from "../../linalg/random.ts";
import { relative } from "../../linalg/scalars.ts";
import type { Time } from "../../linalg/stability.ts";
import { recycling } from "../../linalg/storage.ts";
import { sandwich } from "../../linalg/triangular-sylvester.ts";
import type { DenseEquation, Evaluation } from "../judge/dense-equation.ts";
import { hermitianWeight, isNearlyHermitian } from "../problem/weights.ts";
import {
  FactoredOperator,
  applyOperator,
  lyapunovOperator,
  sylvesterOperator,
  type SylvesterOperator,
} from "./operator.ts";
import { findSingularity } from "./singularity.ts";

/** L(X) + Q = 0 for a Sylvester operator L: the form of `lyap`, `dlyap` and `sylvester`. */
export class LinearEquation implements DenseEquation {
  readonly operator: SylvesterOperator;
  readonly Q: Extended;
  directSolution: Matrix | undefined;
  private factored: FactoredOperator | undefined;

  constructor(operator: SylvesterOperator, Q: Extended) {
    this.operator = operator;
    this.Q = Q;
  }

  /** A constant term that is not Hermitian is allowed, and gives an X that is not either. */
  static lyapunov(time: Time, A: Matrix, E: Matrix | undefined, Q: Extended): LinearEquation {
    const isHermitian = isNearlyHermitian(Q.high);
    const constant = isHermitian && !Q.low ? hermitianWeight("Q", Q.high) : Q;
    return new LinearEquation({ ...lyapunovOperator(time, A, E), isHermitian }, constant);
  }

  static sylvester(A: Matrix, B: Matrix, C: Extended): LinearEquation {
    return new LinearEquation(
      sylvesterOperator(A, B),
      C.map((part) => part.negated()),
    );
  }

  get linearPart(): FactoredOperator {
    return (this.factored ??= new FactoredOperator(this.operator));
  }

  evaluate(X: Matrix): Evaluation {
    let termsNorm = this.Q.high.norm();
    const { residual } = recycling(() => {
      const applied = applyOperator(this.operator, X);
      termsNorm += applied.termsNorm;
      return { residual: applied.value.plus(this.Q).high };
    });
    return {
      X,
      residual,
      termsNorm,
      relativeResidual: relative(residual.norm(), termsNorm),
      derivative: () => this.operator,
      gain: () => undefined,
      dataPerturbation: (random) => this.dataPerturbation(X, random),
    };
  }

  findObstruction(): Unsolved | undefined {
    return findSingularity(this.linearPart);
  }

  /** The poles of a Lyapunov equation's system. A Sylvester equation has no such thing. */
  polesFor(derivativePoles: Complex[]): Complex[] | undefined {
    return this.operator.left === this.operator.right ? derivativePoles.map(conjugate) : undefined;
  }

  private dataPerturbation(X: Matrix, random: RandomSource): Matrix {
    const { time, left, right, isHermitian } = this.operator;
    const fromOneSide = (near: typeof left, far: typeof left, Y: Matrix): Matrix => {
      const [withA, withE] = time === "continuous" ? [far.E, far.A.high] : [far.A.high, far.E];
      const ofA = sandwich(random.perturbation(near.A.high), Y, withA);
      return near.E ? ofA.plus(sandwich(random.perturbation(near.E), Y, withE)) : ofA;
    };
    const ofQ = random.perturbation(this.Q.high);
    if (isHermitian) return ofQ.plus(fromOneSide(left, right, X), 2).hermitianPart();
    return ofQ
      .plus(fromOneSide(left, right, X))
      .plus(fromOneSide(right, left, X.adjoint()).adjoint());
  }
}
