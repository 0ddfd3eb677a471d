/** Starting points for iterations that need a stable closed loop from the first step on. */
import { unlessBreakdown } from "../../base/errors.ts";
import { failure, type Unsolved } from "../../base/refusal.ts";
import { formatCount } from "../../base/wording.ts";
import { modulus } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest, smallest } from "../../linalg/scalars.ts";
import { reorderSchur, schur, type Schur } from "../../linalg/schur.ts";
import { isStable, marginOf, type Time } from "../../linalg/stability.ts";
import { FactoredOperator, lyapunovOperator } from "../sylvester/operator.ts";

/** Modes with a margin below this share of ‖A‖ are moved along with the unstable ones. */
const SAFE_MARGIN = 1e-8;

/**
 * The trailing block T of a Schur form with the stable eigenvalues first, and its Schur vectors U.
 */
export function unstablePart(time: Time, A: Matrix): Schur | undefined {
  const threshold = SAFE_MARGIN * A.norm();
  const {
    U,
    T,
    eigenvalues: values,
    count,
  } = reorderSchur(schur(A), (pole) => marginOf(time, pole) > threshold);
  const rest = A.rows - count;
  if (rest === 0) return undefined;
  return {
    U: U.columns(count, rest),
    T: T.block(count, count, rest, rest),
    eigenvalues: values.slice(count),
  };
}

/**
 * U Y⁻¹ Uᴴ with (T + sI)Y + Y(T + sI)ᴴ = UᴴGU. In A − GX it mirrors the modes of T in Re λ = −s.
 */
export function mirroringSolution({ U, T }: Schur, G: Matrix, shift: number): Matrix {
  const operator = new FactoredOperator(lyapunovOperator("continuous", T.shifted(shift)));
  const Y = operator.solve(U.adjointTimes(G).times(U).hermitianPart());
  return U.times(new LU(Y).solve(U.adjoint())).hermitianPart();
}

export function noStabilizingStart(modes: number): Unsolved {
  return failure(
    "no-stabilizing-start",
    `No stabilizing start was found for the ${formatCount(modes, "unstable mode")} of A.`,
    "Moving many modes with few inputs is ill conditioned. The method auto needs no such start.",
  );
}

/**
 * An X for which A − GX is stable: zero for a stable A, and otherwise Bass's construction applied
 * to the unstable part alone, which needs only stabilizability and is far better conditioned.
 */
export function stabilizingStart(A: Matrix, G: Matrix): Matrix {
  const part = unstablePart("continuous", A);
  if (!part) return Matrix.zeros(A.rows);
  const size = part.T.norm() > SAFE_MARGIN * A.norm() ? part.T.norm() : 1;
  const shift = largest([0, ...part.eigenvalues.map(({ re }) => -re)]) + 0.1 * size;
  const X = unlessBreakdown(() => {
    const start = mirroringSolution(part, G.scaled(2), shift);
    return isStable("continuous", eigenvalues(A.minus(G.times(start)))) ? start : undefined;
  });
  if (!X) throw noStabilizingStart(part.T.rows);
  return X;
}

/** A K for which A − BK is stable in discrete time: the unstable modes are mirrored in a circle. */
export function stabilizingDiscreteGain(A: Matrix, B: Matrix): Matrix {
  const part = unstablePart("discrete", A);
  if (!part) return Matrix.zeros(B.cols, A.rows);
  const radius = 0.9 * smallest([1, ...part.eigenvalues.map(modulus)]);
  const T = part.T.scaled(1 / radius);
  const inputs = part.U.adjointTimes(B);
  const K = unlessBreakdown(() => {
    const reach = inputs.timesAdjoint(inputs);
    const Y = new FactoredOperator(lyapunovOperator("discrete", T)).solve(reach);
    const gain = inputs.adjointTimes(new LU(Y.plus(reach)).solve(part.T)).timesAdjoint(part.U);
    return isStable("discrete", eigenvalues(A.minus(B.times(gain)))) ? gain : undefined;
  });
  if (!K) throw noStabilizingStart(part.T.rows);
  return K;
}
