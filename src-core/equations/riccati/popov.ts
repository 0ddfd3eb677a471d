/**
 * The Popov function Π(λ) = [Φ; I]ᴴ [Q, S; Sᴴ, R] [Φ; I], Φ = (λE − A)⁻¹B, which is the cost of a
 * sinusoidal input. If there is a stabilizing solution, Π = WᴴR̃W with a regular W on the whole
 * stability boundary, so Π has the same inertia all along it. Π is computed from the given matrices
 * in extended precision, and so shows what the eigenvalues of a rounded Hamiltonian only suggest.
 */
import type { Complex } from "../../linalg/complex.ts";
import { hermitianEigensystem } from "../../linalg/eigen.ts";
import { magnitudes } from "../../linalg/entrywise.ts";
import { extended, solveExtended, type Extended } from "../../linalg/extended.ts";
import { scaledCondition } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, nearestPowerOfTwo, smallest } from "../../linalg/scalars.ts";
import type { RiccatiData } from "./data.ts";

/** Nearer to a pole than this condition says, the refinement of Φ cannot be relied on. */
const MAX_CONDITION = 1e12;
/** Eigenvalues below this share of the terms that they are summed from have no certain sign. */
const LEAST_SHARE = 1e-24;
const CONGRUENCES = 3;

const realDiagonal = (M: Matrix): Float64Array =>
  Float64Array.from(M.diagonalEntries(), ({ re }) => re);

const unitScales = (sizes: Float64Array): Float64Array =>
  sizes.map((size) => 1 / nearestPowerOfTwo(Math.sqrt(Math.abs(size))));

export interface Inertia {
  negatives: number;
  /** The least eigenvalue as a share of the terms that it is summed from. */
  clearance: number;
}

/**
 * The inertia of a Hermitian matrix, if it is beyond doubt. Congruences with computed eigenvectors
 * keep the inertia, and leave a matrix whose diagonal shows it.
 *
 * @param terms The sum of the magnitudes of what M was added up from.
 */
export function inertiaOf(M: Extended, terms = magnitudes(M.high)): Inertia {
  let V = Matrix.diagonal(unitScales(realDiagonal(terms)));
  for (let round = 0; round < CONGRUENCES; round++) {
    const image = extended(V.adjoint()).times(M.times(V)).high.hermitianPart();
    const diagonal = realDiagonal(image);
    const scales = unitScales(diagonal);
    const { values, vectors } = hermitianEigensystem(image.rescaled(scales, scales));
    if (smallest(values.map(Math.abs)) > 0.1) {
      const sizes = realDiagonal(magnitudes(V).adjointTimes(terms.times(magnitudes(V))));
      return {
        negatives: values.filter((value) => value < 0).length,
        clearance: smallest(diagonal.map((entry, k) => Math.abs(entry) / sizes[k])),
      };
    }
    V = V.times(vectors.rescaled(scales));
  }
  return { negatives: 0, clearance: 0 };
}

/** Undefined next to a pole of the plant. The equation must have B, not G. */
export function popovInertia(data: RiccatiData, point: Complex): Inertia | undefined {
  const { A, E = Matrix.identity(A.rows), B, Q, R = extended(Matrix.identity(B.cols)), S } = data;
  const pencil = extended(E.toComplex())
    .times(Matrix.identity(A.rows).scaled(point).toComplex())
    .minus(A);
  const condition = scaledCondition(pencil.high);
  if (!(condition < MAX_CONDITION)) return undefined;
  const Phi = solveExtended(pencil, extended(B.toComplex()));
  const cross = S && Phi.adjoint().times(S);
  const quadratic = Phi.adjoint().times(Q.times(Phi)).plus(R);
  const reach = magnitudes(Phi.high);
  const terms = reach.adjointTimes(magnitudes(Q.high).times(reach)).plus(magnitudes(R.high));
  const { negatives, clearance } = cross
    ? inertiaOf(
        quadratic.plus(cross).plus(cross.adjoint()),
        terms.plus(reach.adjointTimes(magnitudes(S)).hermitianPart(), 2),
      )
    : inertiaOf(quadratic, terms);
  // A point of the unit circle is itself rounded.
  const least = data.time === "discrete" && point.im !== 0 ? 100 * EPSILON : LEAST_SHARE;
  return {
    negatives,
    clearance: clearance > least * Math.max(1, 1e-4 * condition) ? clearance : 0,
  };
}
