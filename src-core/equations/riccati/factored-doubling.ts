/**
 * The first steps of doubling for a plant with few inputs. While G = BR⁻¹Bᴴ is kept in its factors,
 * (I + GQ)⁻¹A is the closed loop A − BK of a gain, and no matrix of order n has to be factored.
 */
import { hermitianProduct } from "../../linalg/hermitian-product.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix, blockDiagonal } from "../../linalg/matrix.ts";
import { recycling } from "../../linalg/storage.ts";
import type { FactoredForm } from "./forms.ts";

/** Below this order the whole matrices cost as little. */
const LEAST_ORDER = 64;
/** Each step doubles the columns of B, and gains nothing once they pass this share of its rows. */
const WIDEST = 0.45;
const ILL_CONDITIONED = 1e6;

export const hasFewInputs = ({ B }: Pick<FactoredForm, "B">): boolean =>
  B.rows >= LEAST_ORDER && B.cols > 0 && B.cols <= WIDEST * B.rows;

const weightOf = ({ B, R }: FactoredForm): Matrix => R ?? Matrix.identity(B.cols);

/** The weight R + BᴴQB, and the loop A − BK of the gain that is best for one period. */
function overOnePeriod(form: FactoredForm): { weight: Matrix; loop: Matrix } {
  const { A, B, Q } = form;
  const QB = Q.times(B);
  const weight = weightOf(form).plus(hermitianProduct(B, "C", QB, "N"));
  return { weight, loop: A.minus(B.times(new LU(weight).solve(QB.adjointTimes(A)))) };
}

/**
 * |det H|^(1/2n) of the Hamiltonian, from |det H| = |det A|² |det(R + BᴴA⁻ᴴQA⁻¹B) / det R|. There is
 * none if A is too near to singular for that.
 */
export function meanPoleOf(form: FactoredForm): number | undefined {
  const { A, B, Q } = form;
  const lu = new LU(A);
  if (!(lu.inverseNorm() * A.norm() < ILL_CONDITIONED * A.rows)) return undefined;
  const [R, reach] = [weightOf(form), lu.solve(B)];
  const weight = R.plus(reach.adjointTimes(Q.times(reach)));
  const ofInputs = new LU(weight).logDeterminant() - new LU(R).logDeterminant();
  return Math.exp((lu.logDeterminant() + ofInputs / 2) / A.rows);
}

/** The discrete equation with the same solution, by the Cayley transform λ ↦ (λ + s) / (λ − s). */
export function factoredCayleyTransform(form: FactoredForm, s: number): Required<FactoredForm> {
  const resolvent = new LU(form.A.shifted(-s)).inverse();
  const B = resolvent.times(form.B);
  const { weight, loop } = overOnePeriod({ ...form, A: resolvent, B });
  const inverse = loop.scaled(2 * s);
  return {
    A: inverse.shifted(1),
    B,
    R: weight.scaled(1 / (2 * s)),
    Q: hermitianProduct(resolvent, "C", form.Q.times(inverse), "N"),
  };
}

/** The equation over twice the horizon, whose inputs are those of both periods. */
export function factoredDoubled(form: FactoredForm): FactoredForm {
  const { A, B, Q } = form;
  return recycling(() => {
    const { weight, loop } = overOnePeriod(form);
    return {
      A: A.times(loop),
      B: sideBySide([B, A.times(B)]),
      R: blockDiagonal([weightOf(form), weight]),
      Q: Q.plus(hermitianProduct(A, "C", Q.times(loop), "N")),
    };
  });
}
