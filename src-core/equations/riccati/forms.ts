/** The matrices that stand for a Riccati equation: its standard form, Hamiltonian and pencil. */
import { NumericalError } from "../../base/errors.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { Extended, extended, solveExtended, type Operand } from "../../linalg/extended.ts";
import { triangularFactor } from "../../linalg/factorizations.ts";
import { hermitianProduct } from "../../linalg/hermitian-product.ts";
import { EquilibratedLU, LU, isSingular } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { nearestPowerOfTwo, reciprocals } from "../../linalg/scalars.ts";
import type { RiccatiData } from "./data.ts";

/** The same equation with E = I and S = 0, and G for BR⁻¹Bᴴ. Its solution is Y = EᴴXE. */
export interface StandardForm {
  A: Matrix;
  G: Matrix;
  Q: Matrix;
}

/** E⁻¹M. */
export function withoutMass({ E }: Pick<RiccatiData, "E">, M: Matrix): Matrix {
  return E ? new EquilibratedLU(E).solve(M) : M;
}

/** X from Y = EᴴXE. */
export function fromStandardSolution({ E }: Pick<RiccatiData, "E">, Y: Matrix): Matrix {
  if (!E) return Y.hermitianPart();
  const lu = new EquilibratedLU(E);
  return lu.solveAdjoint(lu.solveAdjoint(Y).adjoint()).hermitianPart();
}

export const hasSingularWeight = ({ R }: RiccatiData): boolean =>
  R !== undefined && isSingular(R.high);

/** The standard form with G still in its factors, which saves work while B has few columns. */
export interface FactoredForm {
  A: Matrix;
  B: Matrix;
  /** The identity if it is missing. */
  R?: Matrix;
  Q: Matrix;
}

/** @throws NumericalError if R is singular. */
export function factoredForm(data: RiccatiData): FactoredForm {
  const { A, B, R, S, Q } = data;
  if (hasSingularWeight(data)) throw new NumericalError("R is singular");
  const cross = S && divided(R?.high, S.adjoint());
  return {
    A: withoutMass(data, cross ? A.minus(B.times(cross)) : A),
    B: withoutMass(data, B),
    R: R?.high,
    Q: S && cross ? Q.high.minus(S.times(cross)).hermitianPart() : Q.high,
  };
}

const divided = (R: Matrix | undefined, M: Matrix): Matrix =>
  R ? new EquilibratedLU(R).solve(M) : M;

export const multipliedOut = ({ A, B, R, Q }: FactoredForm): StandardForm => ({
  A,
  G: hermitianProduct(B, "N", divided(R, B.adjoint()), "N"),
  Q,
});

/** @throws NumericalError if R is singular. */
export function standardForm(data: RiccatiData): StandardForm {
  const form = factoredForm(data);
  if (!data.G) return multipliedOut(form);
  const { A, B, Q } = form;
  return { A, G: B.times(data.G.high.timesAdjoint(B)).hermitianPart(), Q };
}

/** M − λL, whose stable deflating subspace is spanned by [I; XE]. */
export interface RiccatiPencil {
  M: Matrix;
  L: Matrix;
}

/**
 * The pencil of the state, costate and input equations of the optimal control problem, with the
 * inputs removed by an orthogonal transformation (Van Dooren, SIAM J. Sci. Stat. Comput. 2, 1981).
 * It needs no inverse of R, E or A.
 */
export function extendedPencil(data: RiccatiData): RiccatiPencil {
  const { time, A, B, G } = data;
  const [n, m] = [A.rows, B.cols];
  const E = data.E ?? Matrix.identity(n);
  const Q = data.Q.high;
  const zero = Matrix.zeros(n);
  const continuous = time === "continuous";
  // prettier-ignore
  const [M, L] = continuous
    ? [[[A, G?.high.negated() ?? zero], [Q.negated(), A.adjoint().negated()]], [[E, zero], [zero, E.adjoint()]]]
    : [[[A, zero], [Q.negated(), E.adjoint()]], [[E, G?.high ?? zero], [zero, A.adjoint()]]];
  if (G) return { M: Matrix.blocks(M), L: Matrix.blocks(L) };

  const R = data.R?.high ?? Matrix.identity(m);
  const S = data.S ?? Matrix.zeros(n, m);
  const none = Matrix.zeros(m, n);
  const ofInputs = Matrix.blocks([[B], [S.negated()], [R]]);
  const ofM = Matrix.blocks([...M, [S.adjoint(), continuous ? B.adjoint() : none]]);
  const ofL = Matrix.blocks([...L, [none, continuous ? none : B.adjoint().negated()]]);
  const unitColumns = reciprocals(columnNorms(ofInputs).map(nearestPowerOfTwo));
  const reduced = triangularFactor(
    Matrix.blocks([[ofInputs.rescaled(undefined, unitColumns), ofL, ofM]]),
  );
  return { L: reduced.block(m, m, 2 * n, 2 * n), M: reduced.block(m, m + 2 * n, 2 * n, 2 * n) };
}

export const hamiltonianOf = ({ A, G, Q }: StandardForm): Matrix =>
  Matrix.blocks([
    [A, G.negated()],
    [Q.negated(), A.adjoint().negated()],
  ]);

/**
 * A matrix whose invariant subspace for the left half plane is spanned by [I; EᴴXE]. In continuous
 * time it is [A, −G; −Q, −Aᴴ]. In discrete time it is the Cayley transform (M + L)⁻¹(M − L) of the
 * pencil, which exists when A or R is singular too.
 */
export function hamiltonian(data: RiccatiData): Matrix {
  if (data.time === "continuous") return hamiltonianOf(standardForm(data));
  const A = withoutMass(data, data.A);
  const B = withoutMass(data, data.B);
  const G = data.G?.map((part) => B.times(part).timesAdjoint(B));
  const { M, L } = extendedPencil({ ...data, A, B, G, E: undefined });
  return new LU(M.plus(L)).solve(M.minus(L));
}

/** The same in extended precision. R must be regular. */
export function exactHamiltonian(data: RiccatiData): Extended {
  const { time, B, R, S, G, Q } = data;
  const dividedExactly = (by: Operand | undefined, M: Operand): Extended =>
    by ? solveExtended(extended(by), extended(M)) : extended(M);
  const inputs = dividedExactly(data.E, B);
  const cross = dividedExactly(R, (S ?? B.scaled(0)).adjoint());
  const A = dividedExactly(data.E, data.A).minus(inputs.times(cross));
  const quadratic = inputs.times(
    G ? G.times(inputs.adjoint()) : dividedExactly(R, inputs.adjoint()),
  );
  const constant = S ? Q.minus(extended(S).times(cross)) : Q;
  if (time === "continuous") {
    return Extended.blocks([
      [A, quadratic.negated()],
      [constant.negated(), A.adjoint().negated()],
    ]);
  }
  const [zero, identity] = [Matrix.zeros(B.rows), Matrix.identity(B.rows)];
  const M = Extended.blocks([
    [A, zero],
    [constant.negated(), identity],
  ]);
  const L = Extended.blocks([
    [identity, quadratic],
    [zero, A.adjoint()],
  ]);
  return solveExtended(M.plus(L), M.minus(L));
}

/** The Y for which the columns of a 2n×n basis span [I; Y]. */
export function graphOf(basis: Matrix): Matrix {
  const n = basis.cols;
  return new LU(basis.block(0, 0, n, n)).solveFromRight(basis.block(n, 0, n, n));
}

/** AᴴY + YA − YGY + Q in working precision, and the sum of the norms of its terms. */
export function standardResidual(
  { A, G, Q }: StandardForm,
  Y: Matrix,
): { residual: Matrix; termsNorm: number } {
  const first = A.adjointTimes(Y);
  const second = Y.times(A);
  const quadratic = Y.times(G.times(Y));
  const termsNorm = first.norm() + second.norm() + quadratic.norm() + Q.norm();
  return { residual: first.plus(second).minus(quadratic).plus(Q), termsNorm };
}
