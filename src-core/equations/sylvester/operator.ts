import { balancePencil, scalingForStates, type PencilScaling } from "../../linalg/balance.ts";
import { add, complex, conjugate, modulus, multiply, type Complex } from "../../linalg/complex.ts";
import { extended, type Extended, type Operand } from "../../linalg/extended.ts";
import { hermitianProduct } from "../../linalg/hermitian-product.ts";
import { Matrix, product } from "../../linalg/matrix.ts";
import { largest } from "../../linalg/scalars.ts";
import { generalizedSchur, schur } from "../../linalg/schur.ts";
import { isStable, leastStable, type Time } from "../../linalg/stability.ts";
import { recycling } from "../../linalg/storage.ts";
import {
  sandwich,
  solveTriangular,
  solveTriangularHermitian,
  type Term,
} from "../../linalg/triangular-sylvester.ts";

/** The pencil A − λE. A missing E is the identity. */
export interface Pencil {
  A: Extended;
  E?: Matrix;
}

/**
 * The linear map of a Sylvester or Lyapunov equation, and the derivative of a Riccati equation.
 * With the pencils (A, E) on the left and (B, F) on the right it takes Y to
 *
 *     A Y Fᴴ + E Y Bᴴ  in continuous time,      A Y Bᴴ − E Y Fᴴ  in discrete time.
 */
export interface SylvesterOperator {
  time: Time;
  left: Pencil;
  right: Pencil;
  /** Whether the two pencils are one and Y is known to be Hermitian. */
  isHermitian: boolean;
}

export function lyapunovOperator(time: Time, A: Operand, E?: Matrix): SylvesterOperator {
  const pencil = { A: extended(A), E };
  return { time, left: pencil, right: pencil, isHermitian: true };
}

/** Y ↦ AY + YB. */
export function sylvesterOperator(A: Matrix, B: Matrix): SylvesterOperator {
  const left = { A: extended(A) };
  const right = { A: extended(B.adjoint()) };
  return { time: "continuous", left, right, isHermitian: false };
}

function termsOf<Coefficient>(
  time: Time,
  [A, E]: (Coefficient | undefined)[],
  [B, F]: (Coefficient | undefined)[],
): Term<Coefficient>[] {
  const continuous = time === "continuous";
  return [
    { sign: 1, left: A, right: continuous ? F : B },
    { sign: continuous ? 1 : -1, left: E, right: continuous ? B : F },
  ];
}

/** The operator's value at Y in extended precision, and the sum of the norms of its two terms. */
export function applyOperator(
  { time, left, right, isHermitian }: SylvesterOperator,
  Y: Matrix,
): { value: Extended; termsNorm: number } {
  const [one, two] = termsOf<Operand>(time, [left.A, left.E], [right.A, right.E]);
  const evaluate = (term: Term<Operand>): Extended => {
    const partial = term.left ? extended(term.left).times(Y) : extended(Y);
    return term.right ? partial.times(term.right.adjoint()) : partial;
  };
  const first = evaluate(one);
  const second = isHermitian && time === "continuous" ? first.adjoint() : evaluate(two);
  return { value: first.plus(second, two.sign), termsNorm: first.high.norm() + second.high.norm() };
}

/** The operator's value at Y in working precision. */
export function applyRounded(
  { time, left, right, isHermitian }: SylvesterOperator,
  Y: Matrix,
): Matrix {
  const [one, two] = termsOf(time, [left.A.high, left.E], [right.A.high, right.E]);
  const first = sandwich(one.left, Y, one.right);
  if (isHermitian && time === "continuous") return first.plus(first.adjoint());
  return first.plus(sandwich(two.left, Y, two.right), two.sign);
}

/** diag(left) (A, E) diag(right) = Q (S, T) Zᴴ. Without E there is no T, and Q = Z. */
export interface TriangularPencil extends PencilScaling {
  Q: Matrix;
  Z: Matrix;
  S: Matrix;
  T?: Matrix;
  eigenvalues: Complex[];
  /**
   * The scale of the eigenvalues' rounding errors: about ‖S‖₂, over the size of T if there is one.
   */
  size: number;
}

/**
 * Balancing shrinks the errors of eigenvalues, but undoing it can magnify those of Y. It is used
 * where it shrinks the norm by this factor, unless the other choice is asked for.
 */
const BALANCING_GAIN = 4;

export type ScalingChoice = "preferred" | "other";

function triangularize(
  A: Matrix,
  E: Matrix | undefined,
  scalingChoice: ScalingChoice,
): TriangularPencil {
  const plain = scalingForStates(new Float64Array(A.rows).fill(1), E);
  const balanced = balancePencil(A, E);
  const normUnder = ({ left, right }: PencilScaling): number => A.rescaled(left, right).norm();
  const paysOff = BALANCING_GAIN * normUnder(balanced) < normUnder(plain);
  const { left, right } = paysOff === (scalingChoice === "preferred") ? balanced : plain;
  if (!E) {
    const { U, T: S, eigenvalues } = schur(A.rescaled(left, right));
    return {
      left,
      right,
      Q: U,
      Z: U,
      S,
      eigenvalues,
      size: Math.max(S.norm() / Math.sqrt(S.rows), largest(eigenvalues.map(modulus))),
    };
  }
  const form = generalizedSchur(A.rescaled(left, right), E.rescaled(left, right));
  return { left, right, ...form, size: (form.S.norm() * Math.sqrt(E.rows)) / form.T.norm() };
}

/** The eigenvalues, one from each side, that bring the operator nearest to being singular. */
export interface CriticalPair {
  left: Complex;
  right: Complex;
  /** |λ + conj μ| or |λ conj μ − 1|, relative to the size of the coefficients. */
  gap: number;
}

/** The Bartels–Stewart method: Schur forms once, then any number of right-hand sides. */
export class FactoredOperator {
  readonly operator: SylvesterOperator;
  readonly left: TriangularPencil;
  readonly right: TriangularPencil;

  constructor(operator: SylvesterOperator, scalingChoice: ScalingChoice = "preferred") {
    const { left, right } = operator;
    const isComplex = [left.A.high, left.E, right.A.high, right.E].some((M) => M?.isComplex);
    const reduce = ({ A, E }: Pencil): TriangularPencil =>
      triangularize(isComplex ? A.high.toComplex() : A.high, E, scalingChoice);
    this.operator = operator;
    this.left = reduce(left);
    this.right = right === left ? this.left : reduce(right);
  }

  /** The Y that the operator takes to C. Its entries are not finite if the operator is singular. */
  solve(C: Matrix): Matrix {
    const { isHermitian } = this.operator;
    if (this.left.S.isComplex || !C.isComplex) return this.solveOfOwnKind(C, isHermitian);
    const imaginary = this.solveOfOwnKind(C.imaginary(), false);
    const Y = Matrix.fromParts(this.solveOfOwnKind(C.real(), isHermitian), imaginary);
    return isHermitian ? Y.hermitianPart() : Y;
  }

  criticalPair(): CriticalPair {
    const { left, right } = this;
    const continuous = this.operator.time === "continuous";
    const size = left.size + right.size;
    let nearest: CriticalPair = {
      left: left.eigenvalues[0],
      right: right.eigenvalues[0],
      gap: Infinity,
    };
    // Among stable eigenvalues, no pair is nearer than the least stable one is with itself.
    const { time } = this.operator;
    const isOneSided = left === right && isStable(time, left.eigenvalues);
    const candidates = isOneSided ? [leastStable(time, right.eigenvalues)] : right.eigenvalues;
    for (const mu of candidates.map(conjugate)) {
      for (const lambda of left.eigenvalues) {
        const pivot = continuous ? add(lambda, mu) : add(multiply(lambda, mu), complex(-1));
        if (Math.max(Math.abs(pivot.re), Math.abs(pivot.im)) > nearest.gap * size) continue;
        const gap = modulus(pivot) === 0 ? 0 : modulus(pivot) / size;
        if (gap < nearest.gap) nearest = { left: lambda, right: conjugate(mu), gap };
      }
    }
    return nearest;
  }

  private solveOfOwnKind(C: Matrix, isHermitian: boolean): Matrix {
    const { left, right } = this;
    const terms = termsOf(this.operator.time, [left.S, left.T], [right.S, right.T]);
    const solve = isHermitian ? solveTriangularHermitian : solveTriangular;
    const lastProduct = isHermitian ? hermitianProduct : product;
    return recycling(() => {
      const scaled = C.rescaled(left.left, right.left);
      const reduced = lastProduct(left.Q.adjointTimes(scaled), "N", right.Q, "N");
      const Y = lastProduct(left.Z.times(solve(terms, reduced)), "N", right.Z, "C");
      return { Y: Y.rescaled(left.right, right.right) };
    }).Y;
  }
}
