/** The Gramian of a large system in the coordinates of a rational Krylov space. */
import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { complex, modulus, type Complex } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { transferAt } from "../../linalg/resolvent.ts";
import { largest } from "../../linalg/scalars.ts";
import type { Schur } from "../../linalg/schur.ts";
import { triangularForm } from "../../linalg/triangular-form.ts";
import { geometricShifts, hull } from "../../shifts/interval.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { gramianFactor } from "../lyapunov/hammarling.ts";
import { PROJECTION_LIMITS, growSpace } from "./krylov-poles.ts";
import type { KrylovSpace } from "./krylov-space.ts";

/** Between real poles the residual changes by a few per cent at most over this ratio of frequencies. */
const FREQUENCY_RATIO = 1.5;

/** A geometric grid across the poles and a little beyond, and the peak of each resonant pole. */
function frequenciesFor(poles: readonly Complex[]): number[] {
  const [slowest, fastest] = hull(poles.map(modulus));
  const span = [slowest / 4, 4 * fastest] as const;
  const count = Math.ceil(Math.log(span[1] / span[0]) / Math.log(FREQUENCY_RATIO));
  const resonant = poles.filter(({ re, im }) => im > -re).map(({ im }) => im);
  return [0, ...geometricShifts(span, count), ...resonant];
}

/** The largest norm of D + C(iω − H)⁻¹B, from the triangular form of H. */
function peakOf({ U, T, eigenvalues }: Schur, B: Matrix, C: Matrix, D: Matrix): number {
  const parts = [U.adjointTimes(B), C.times(U), D.toComplex()] as const;
  return largest(
    frequenciesFor(eigenvalues).map((w) => transferAt(complex(0, w), T, ...parts).norm()),
  );
}

function* responses(
  space: KrylovSpace,
  pencil: ShiftedPencil,
  W: Matrix,
): Generator<Iterate & { H: Matrix; input: Matrix }> {
  const size = W.norm();
  for (;;) {
    const { H, defect, drive } = space.project(pencil);
    const { input, missed } = drive(space.imageOf(W));
    const form = triangularForm(H);
    // The projection of a stable pencil can be unstable, until the space has grown further.
    const isStable = form.eigenvalues.every(({ re }) => re < 0);
    yield { H, input, residual: isStable ? (peakOf(form, input, defect, missed) / size) ** 2 : 1 };
    if (space.width === 0) return;
    growSpace(space, form.eigenvalues);
  }
}

/**
 * L with the Gramian (VL)(VL)ᵀ of Mẋ = Fx + Wu, where V is the basis of the space once that has
 * grown far enough.
 *
 * The projected response x(s) leaves the residual R(s) = W − (sM − F)x(s), and the space grows until
 * ‖R(iω)‖² ≤ tol ‖W‖² at all frequencies. In ADI ‖R(iω)‖ is constant and its square is the residual
 * of the Gramian, so this is ADI's own test. By the maximum principle it also shows that W reaches
 * no unstable mode by more than √tol.
 *
 * @throws Unsolved if it does not converge.
 */
export function projectedGramian(
  space: KrylovSpace,
  pencil: ShiftedPencil,
  W: Matrix,
  rule: { name: string; tol: number },
  monitor: Monitor,
): Matrix {
  const { H, input } = converge(
    responses(space, pencil, W),
    { ...rule, ...PROJECTION_LIMITS },
    monitor,
  );
  return gramianFactor("continuous", H, input);
}
