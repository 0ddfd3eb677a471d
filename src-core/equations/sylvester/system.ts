/** A linear matrix equation as iterations on dense matrices see it. */
import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { relative } from "../../linalg/scalars.ts";
import { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import type { Problem } from "../problem/problem.ts";
import type { Limits } from "../solving/iteration-options.ts";
import { Sides } from "./sides.ts";

export interface DenseIterate extends Iterate {
  X: Matrix;
}

/** Steps without a new best residual after which an iteration is given up. */
const PATIENCE = 300;

/** L(X) = C. */
export class LinearSystem {
  readonly sides: Sides;
  readonly C: Matrix;
  private readonly size: number;

  constructor(sides: Sides, C: Matrix) {
    this.sides = sides;
    this.C = C;
    this.size = C.norm();
  }

  static of(problem: Problem): LinearSystem {
    const { Q, operator } = problem.linear;
    const A = problem.stored("A");
    const E = operator.left.E && problem.stored("E");
    if (operator.left === operator.right) {
      return new LinearSystem(Sides.lyapunov(ShiftedPencil.of(A, E)), Q.high);
    }
    return new LinearSystem(
      Sides.of(A, problem.stored("B"), E, problem.optional("F")),
      Q.high.negated(),
    );
  }

  /** The same equation, negated if that puts its spectra in the right half plane. */
  separated(methodName: string): LinearSystem {
    const sides = this.sides.separated(methodName);
    return sides === this.sides ? this : new LinearSystem(sides, this.C.negated());
  }

  get zero(): Matrix {
    return Matrix.zeros(this.C.rows, this.C.cols);
  }

  residualOf(X: Matrix): Matrix {
    return this.C.minus(this.sides.apply(X));
  }

  iterate(X: Matrix, R: Matrix): DenseIterate {
    return { X, residual: relative(R.norm(), this.size) };
  }

  /** Runs an iteration to its tolerance. Real data get a real X, whatever the shifts were. */
  solveBy(
    iterates: Iterable<DenseIterate>,
    name: string,
    limits: Limits,
    monitor: Monitor,
  ): Matrix {
    const { left, right } = this.sides;
    const { tol, maxIterations } = limits;
    const rule = { name, tol, maxIterations, patience: PATIENCE };
    const X = this.size === 0 ? this.zero : converge(iterates, rule, monitor).X;
    return left.isComplex || right.isComplex || this.C.isComplex ? X : X.real();
  }
}
