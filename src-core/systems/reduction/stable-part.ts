import { FactoredOperator, sylvesterOperator } from "../../equations/sylvester/operator.ts";
import { distance, type Complex } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { reorderSchur, schur, type Ordered, type Schur } from "../../linalg/schur.ts";
import { marginOf } from "../../linalg/stability.ts";
import { clearlyStableIn } from "../modes.ts";
import { balanced, timeOf, type StateSpace } from "../state-space.ts";

/** The share of ‖A‖ by which rounding can move a triple pole. */
const SCATTER = 1e-5;

/**
 * G as the sum of a stable system and one with the other poles.
 */
export function splitStable(given: StateSpace): { stable: StateSpace; unstable: StateSpace } {
  const system = balanced(given);
  const form = schur(system.A);
  const isStable = clearlyStableIn(system);
  const doubtful = form.eigenvalues.filter((pole) => !isStable(pole));
  // Rounding scatters a multiple pole on the boundary to both sides, and its parts stay together.
  const isApart = (pole: Complex, other: Complex): boolean => {
    const offset = Math.abs(marginOf(timeOf(system), other));
    return distance(pole, other) > Math.min(SCATTER * system.A.norm(), 4 * offset);
  };
  const [stable, unstable] = decoupled(
    system,
    reorderSchur(form, (pole) => doubtful.every((other) => isApart(pole, other))),
  );
  return { stable, unstable };
}

/**
 * A system as the sum of two: one with the poles that an ordered Schur form of its A puts first, and
 * one with the others. A Sylvester equation removes the block that couples them.
 */
export function decoupled(
  system: StateSpace,
  { U, T, count }: Ordered<Schur>,
): [StateSpace, StateSpace] {
  const [n, rest] = [T.rows, T.rows - count];
  const [first, second] = [T.block(0, 0, count, count), T.block(count, count, rest, rest)];
  const X =
    count > 0 && rest > 0
      ? new FactoredOperator(sylvesterOperator(first, second.negated())).solve(
          T.block(0, count, count, rest).negated(),
        )
      : Matrix.zeros(count, rest);
  const [B, C] = [U.adjointTimes(system.B), system.C.times(U)];
  const [B1, B2] = [B.block(0, 0, count, B.cols), B.block(count, 0, n - count, B.cols)];
  const [C1, C2] = [C.columns(0, count), C.columns(count, rest)];
  return [
    { ...system, A: first, B: B1.minus(X.times(B2)), C: C1 },
    { ...system, A: second, B: B2, C: C2.plus(C1.times(X)), D: system.D.scaled(0) },
  ];
}
