/** The equations are those of an ordinary differential equation, so E has to be invertible. */
import { InputError, unlessBreakdown } from "../../base/errors.ts";
import { RandomSource } from "../../linalg/random.ts";
import { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import type { AnyMatrix } from "../../sparse/sparse-matrix.ts";

export const singularMass = (): InputError =>
  new InputError("E is singular to working precision.", {
    subject: "E",
    hint: "Eliminate the algebraic states of the model first.",
  });

/**
 * The pencil of a large plant, or of its adjoint.
 *
 * @throws InputError if its E cannot be factored.
 */
export function regularPencil(
  A: AnyMatrix,
  E: AnyMatrix | undefined,
  isAdjoint = false,
): ShiftedPencil {
  const given = ShiftedPencil.shared(A, E);
  const pencil = isAdjoint ? given.adjoint : given;
  // A sparse factorization shows that it has failed only in a solve.
  const probe = (): unknown => pencil.factorMass().solve(new RandomSource().matrix(A.rows, 1));
  if (E && !unlessBreakdown(probe)) throw singularMass();
  return pencil;
}
