/**
 * The control half of an H2 or H∞ problem with general D11 and D12, brought to the standard
 * equation with the same X. The substitution u = D12⁺(ũ − C1x − D11w) removes the cross term. What
 * is left of D11, D⊥ = (I − D12D12⁺)D11, goes by completing the square with Δ = γ²I − D⊥ᵀD⊥.
 *
 * The estimation half is the same for the dual plant.
 */
import { NumericalError } from "../../base/errors.ts";
import type { NamedMatrices } from "../../equations/problem/shapes.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { cholesky, spectralNorm, svd } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { reciprocals } from "../../linalg/scalars.ts";
import type { DensePlant } from "../../systems/plant.ts";

/** Columns of D12 that are nearer to dependent than this count as dependent. */
const RANK_CUTOFF = 1e-8;

const unitColumns = (M: Matrix): Float64Array => columnNorms(M).map((norm) => 1 / (norm || 1));

export function hasFullColumnRank(M: Matrix): boolean {
  return (
    M.rows >= M.cols && svd(M.rescaled(undefined, unitColumns(M))).values[M.cols - 1] > RANK_CUTOFF
  );
}

function rootOf(M: Matrix): LU {
  const root = cholesky(M.hermitianPart());
  if (!root) throw new NumericalError("γ is below the feedthrough that no controller can cancel");
  return new LU(root);
}

export class FullInformation {
  readonly plant: DensePlant;
  /** D12 times this has orthonormal columns, U. */
  private readonly normalizer: Matrix;
  private readonly U: Matrix;

  /** D12 must have full column rank. */
  constructor(plant: DensePlant) {
    const units = unitColumns(plant.D12);
    const { U, values, V } = svd(plant.D12.rescaled(undefined, units));
    this.plant = plant;
    this.U = U;
    this.normalizer = V.rescaled(units, reciprocals(values));
  }

  /** D12⁺M. */
  cancelling(M: Matrix): Matrix {
    return this.normalizer.times(this.U.adjointTimes(M));
  }

  /** (I − D12D12⁺)M, the part of a regulated output that no control can cancel. */
  remainder(M: Matrix): Matrix {
    if (this.U.rows === this.U.cols) return M.scaled(0);
    const once = M.minus(this.U.times(this.U.adjointTimes(M)));
    return once.minus(this.U.times(this.U.adjointTimes(once)));
  }

  /** No γ at or below this is feasible. */
  get floor(): number {
    return spectralNorm(this.remainder(this.plant.D11));
  }

  /** The matrices of `care`, for the H2 problem. */
  withoutDisturbance(): Record<"A" | "B" | "C", Matrix> {
    const { A, B2, C1 } = this.plant;
    return {
      A: A.minus(B2.times(this.cancelling(C1))),
      B: B2.times(this.normalizer),
      C: this.remainder(C1),
    };
  }

  /** The matrices of `hinf` at the same γ. */
  standard(gamma: number): NamedMatrices {
    const { A, B, C } = this.withoutDisturbance();
    const { inputs, D, root } = this.disturbance(gamma);
    const B1 = root.solveFromRight(inputs);
    const cross = root.solveFromRight(D);
    const weight = rootOf(
      D.timesAdjoint(D)
        .scaled(-(gamma ** -2))
        .shifted(1),
    );
    return {
      A: A.plus(B1.times(cross.adjointTimes(C)), gamma ** -2),
      B1,
      B2: B,
      C: weight.solveAdjoint(C),
    };
  }

  /**
   * The worst disturbance w = F1x and the best control u = F2x. An infinite γ gives the H2 gain.
   */
  gains(X: Matrix, gamma: number): { F1: Matrix; F2: Matrix } {
    const { B2, C1, D11 } = this.plant;
    const { inputs, D, root } = this.disturbance(gamma);
    const F1 = root
      .solve(root.solveAdjoint(inputs.adjointTimes(X).plus(D.adjointTimes(C1))))
      .scaled(gamma ** -2);
    const optimal = this.normalizer.times(B2.times(this.normalizer).adjointTimes(X));
    return { F1, F2: optimal.plus(this.cancelling(C1.plus(D11.times(F1)))).negated() };
  }

  /** The disturbance's input after the substitution, D⊥, and the Cholesky factor of Δ/γ². */
  private disturbance(gamma: number): { inputs: Matrix; D: Matrix; root: LU } {
    const { B1, B2, D11 } = this.plant;
    const D = this.remainder(D11);
    return {
      inputs: B1.minus(B2.times(this.cancelling(D11))),
      D,
      root: rootOf(
        D.adjointTimes(D)
          .scaled(-(gamma ** -2))
          .shifted(1),
      ),
    };
  }
}
