import type { Matrix } from "../../linalg/matrix.ts";
import { isNearlyHermitian } from "../problem/weights.ts";
import { AGAINST_CONSTANT } from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import { hermitianRange } from "./hss.ts";
import { adjointSides } from "./quasi-newton.ts";
import type { Sides } from "./sides.ts";
import { LinearSystem, type DenseIterate } from "./system.ts";

/**
 * Conjugate gradients on L(X) = C if L is Hermitian and definite. Otherwise, given the adjoint, on
 * L*L(X) = L*(C), which squares the condition number. (Hestenes and Stiefel, J. Res. NBS 49, 1952.)
 */
function* conjugateGradients(
  system: LinearSystem,
  adjoint: Sides | undefined,
): Generator<DenseIterate> {
  const gradientOf = (R: Matrix): Matrix => adjoint?.apply(R) ?? R;
  let [X, R] = [system.zero, system.C];
  let P = gradientOf(R);
  for (let square = P.dot(P); square > 0;) {
    const image = system.sides.apply(P);
    const t = square / image.dot(adjoint ? image : P);
    [X, R] = [X.plus(P, t), R.plus(image, -t)];
    yield system.iterate(X, system.residualOf(X));
    const G = gradientOf(R);
    [P, square] = [G.plus(P, G.dot(G) / square), G.dot(G)];
  }
}

export const cgMethod = defineMethod({
  id: "cg",
  equations: ["sylvester"],
  title: "Conjugate gradients",
  summary:
    "Products only. Fast for definite Hermitian A and B; otherwise it uses the normal equations.",
  needs: [],
  options: AGAINST_CONSTANT,
  citation: "Hestenes and Stiefel, J. Res. Nat. Bur. Standards 49, 1952",
  run(problem, limits, monitor) {
    const A = problem.matrix("A");
    const B = problem.matrix("B");
    const system = LinearSystem.of(problem);
    const [low, high] =
      isNearlyHermitian(A) && isNearlyHermitian(B) ? hermitianRange(A, B) : [0, 0];
    const adjoint = low * high > 0 ? undefined : adjointSides(problem);
    const name = adjoint ? "CG on the normal equations" : "CG";
    return { X: system.solveBy(conjugateGradients(system, adjoint), name, limits, monitor) };
  },
});
