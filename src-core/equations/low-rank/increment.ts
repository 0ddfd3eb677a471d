import { NumericalError } from "../../base/errors.ts";
import { hermitianEigensystem } from "../../linalg/eigen.ts";
import type { SignedFactor } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { FactoredOperator, lyapunovOperator } from "../sylvester/operator.ts";

/**
 * A factor of the small matrix Y with ΛᴴY⁻¹ + Y⁻¹Λ = N. The increment VYVᴴ is what keeps the
 * residual at its rank when FV = MVΛ + (a multiple of the residual's factor).
 */
export function incrementWeights(Lambda: Matrix, N: Matrix): SignedFactor {
  const inverse = new FactoredOperator(lyapunovOperator("continuous", Lambda.adjoint())).solve(
    N.hermitianPart(),
  );
  const units = Float64Array.from(
    inverse.diagonalEntries(),
    ({ re }) => 1 / Math.sqrt(Math.abs(re) || 1),
  );
  const { values, vectors } = hermitianEigensystem(inverse.rescaled(units, units));
  const Z = vectors.rescaled(
    units,
    Float64Array.from(values, (value) => 1 / Math.sqrt(Math.abs(value))),
  );
  if (!Number.isFinite(Z.norm())) throw new NumericalError("a step of the iteration is singular");
  return { Z, signs: Float64Array.from(values, Math.sign) };
}
