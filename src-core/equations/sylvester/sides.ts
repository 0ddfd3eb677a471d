import { failure } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import { conjugate, negate, toComplex, type Complex, type Scalar } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { smallest } from "../../linalg/scalars.ts";
import type { KnownSpectra } from "../../shifts/plan.ts";
import { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import type { AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { estimateSpectrum } from "../../sparse/spectrum.ts";

/** The two sides of L(X) = AXF + EXB. The right one is held as (Bᴴ, Fᴴ). */
export class Sides {
  readonly left: ShiftedPencil;
  readonly right: ShiftedPencil;
  /**
   * −1 where the pencils hold minus A and B, so that the spectra count as in the right half plane.
   */
  readonly sign: 1 | -1;
  private readonly factorLeft: ReturnType<ShiftedPencil["cachingFactor"]>;
  private readonly factorRight: Sides["factorLeft"];
  private known: KnownSpectra | undefined;

  constructor(left: ShiftedPencil, right: ShiftedPencil, sign: 1 | -1 = 1) {
    this.left = left;
    this.right = right;
    this.sign = sign;
    this.factorLeft = left.cachingFactor();
    this.factorRight = left === right ? this.factorLeft : right.cachingFactor();
  }

  static of(A: AnyMatrix, B: AnyMatrix, E?: AnyMatrix, F?: AnyMatrix): Sides {
    return new Sides(ShiftedPencil.of(A, E), ShiftedPencil.of(B.adjoint(), F?.adjoint()));
  }

  /** The sides of −(AXEᴴ + EXAᴴ), for a stable pencil. */
  static lyapunov(pencil: ShiftedPencil): Sides {
    return new Sides(pencil, pencil, -1);
  }

  get spectra(): KnownSpectra {
    if (this.known) return this.known;
    const { left, right, sign } = this;
    const ofLeft = estimateSpectrum(left);
    const ofRight = left === right ? ofLeft : estimateSpectrum(right);
    const signed = (values: Complex[]): Complex[] => (sign > 0 ? values : values.map(negate));
    return (this.known = {
      ofA: signed(ofLeft.values),
      ofB: signed(ofRight.values.map(conjugate)),
      isComplete: ofLeft.isComplete && ofRight.isComplete,
      isLyapunov: left === right,
      isReal: !left.isComplex && !right.isComplex,
    });
  }

  /**
   * These sides or their negatives, whichever has min Re λ(A) + min Re λ(B) > 0.
   *
   * @throws Unsolved if neither has.
   */
  separated(methodName: string): Sides {
    const { ofA, ofB } = this.spectra;
    const gap = (sign: number): number =>
      smallest(ofA.map(({ re }) => sign * re)) + smallest(ofB.map(({ re }) => sign * re));
    if (gap(1) > 0) return this;
    if (gap(-1) > 0) {
      const turned = new Sides(this.left, this.right, this.sign > 0 ? -1 : 1);
      turned.known = { ...this.spectra, ofA: ofA.map(negate), ofB: ofB.map(negate) };
      return turned;
    }
    const [low, high] = [this.sign * gap(1), -this.sign * gap(-1)]
      .sort((x, y) => x - y)
      .map((end) => formatNumber(end));
    throw failure(
      "not-applicable",
      `${methodName} needs the sums of the eigenvalues of the ` +
        `two sides to have real parts of one sign, ` +
        `as they do for a stable A, but they reach from ${low} to ${high}.`,
      "The method bartels-stewart has no such need.",
    );
  }

  apply(X: Matrix): Matrix {
    const { left, right } = this;
    const AX = left.timesA(X);
    const EX = left.timesE(X);
    const first = right.E ? right.timesE(AX.adjoint()).adjoint() : AX;
    const sum = first.plus(right.timesA(EX.adjoint()).adjoint());
    return this.sign > 0 ? sum : sum.negated();
  }

  /** (A + pE)⁻¹R. */
  solveLeft(p: Scalar, R: Matrix): Matrix {
    return this.sign > 0
      ? this.factorLeft(p).solve(R)
      : this.factorLeft(negate(toComplex(p)))
          .solve(R)
          .negated();
  }

  /** (B + qF)⁻ᴴT. */
  solveRightAdjoint(q: Scalar, T: Matrix): Matrix {
    const shift = conjugate(toComplex(q));
    return this.sign > 0
      ? this.factorRight(shift).solve(T)
      : this.factorRight(negate(shift)).solve(T).negated();
  }

  /** R(B + qF)⁻¹. */
  solveRight(q: Scalar, R: Matrix): Matrix {
    return this.solveRightAdjoint(q, R.adjoint()).adjoint();
  }
}
