import { failure } from "../../base/refusal.ts";
import { triangularFactor } from "../../linalg/factorizations.ts";
import { shapedLike, vectorOf } from "../../linalg/least-squares.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { againstConstant } from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import { LinearSystem, type DenseIterate } from "./system.ts";

const MAX_UNKNOWNS = 2500;

/** I ⊗ A + Bᵀ ⊗ I, column by column. */
function kroneckerMatrix({ sides, C }: LinearSystem): Matrix {
  const count = C.rows * C.cols;
  const M = new Matrix(count, count, sides.left.isComplex || sides.right.isComplex);
  for (let k = 0; k < count; k++) {
    const unit = Matrix.zeros(C.rows, C.cols);
    unit.data[k] = 1;
    M.setBlock(0, k, vectorOf(sides.apply(unit)));
  }
  return M;
}

/**
 * The least solution x = Mᴴ(MMᴴ)⁻¹ vec(C) of the Kronecker form of AX + XB = C, with MMᴴ = RᴴR from
 * a QR factorization of Mᴴ. The paper reweights x to minimize its ℓ2,1 norm, but a unique solution
 * is the same for every weight, so further steps only remove rounding errors. O((nk)³) time.
 */
function* leastNormSteps(system: LinearSystem): Generator<DenseIterate> {
  const M = kroneckerMatrix(system);
  const triangle = new LU(triangularFactor(M.adjoint()));
  for (let [X, R] = [system.zero, system.C]; ;) {
    X = X.plus(shapedLike(R, M.adjointTimes(triangle.solve(triangle.solveAdjoint(vectorOf(R))))));
    R = system.residualOf(X);
    yield system.iterate(X, R);
  }
}

export const ccomMethod = defineMethod({
  id: "ccom",
  equations: ["sylvester"],
  title: "Constrained convex optimization",
  summary: "In effect a direct solve of the Kronecker form. For small problems only.",
  needs: ["small"],
  options: againstConstant(10),
  citation: "Zhang and Luo, Optimization methods for solving matrix equations, §2",
  run(problem, limits, monitor) {
    const unknowns = problem.order * problem.stored("B").rows;
    if (unknowns > MAX_UNKNOWNS) {
      throw failure(
        "not-applicable",
        `The method ccom takes at most ${MAX_UNKNOWNS} unknowns, and X has ${unknowns}.`,
      );
    }
    const system = LinearSystem.of(problem);
    return { X: system.solveBy(leastNormSteps(system), "The least-norm solve", limits, monitor) };
  },
});
