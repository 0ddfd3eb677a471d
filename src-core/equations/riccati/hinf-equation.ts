import { Unsolved, failure, noSolution } from "../../base/refusal.ts";
import { formatComplex, formatNumber } from "../../base/wording.ts";
import type { Complex } from "../../linalg/complex.ts";
import { hermitianEigensystem } from "../../linalg/eigen.ts";
import { extended, solveExtended } from "../../linalg/extended.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { refinedEigenvalues, type Estimate } from "../../linalg/refined-eigen.ts";
import { EPSILON, largest } from "../../linalg/scalars.ts";
import { isSurelyStable, isSurelyUnstable, leastStable } from "../../linalg/stability.ts";
import type { RefinedSolution } from "../judge/dense-equation.ts";
import { findCrossing } from "./boundary-eigenvalues.ts";
import type { RiccatiData } from "./data.ts";
import { RiccatiEquation } from "./equation.ts";
import { findHiddenMode } from "./hidden-modes.ts";

/** A verdict on γ rests only on a solution this accurate, whose error is then allowed for. */
export const MAX_EVIDENCE_ERROR = 1e-8;

export const LEAST_GAMMA_HINT = "Choose a γ somewhat above that, or set gamma=optimal.";

export function tooSmall(
  gamma: number,
  reason: "imaginary-axis" | "unbounded" | "indefinite",
  evidence: string,
): Unsolved {
  return noSolution(reason, `γ = ${formatNumber(gamma, 9)} is too small: ${evidence}.`, "Raise γ.");
}

type Plant = Pick<RiccatiData, "time" | "A" | "E" | "Q" | "C">;

/** Rounding K can destabilize a high gain by itself, so X has to show its negative direction too. */
function isSurelyIndefinite({ X, error }: RefinedSolution): boolean {
  const sizes = Float64Array.from(X.diagonalEntries(), ({ re }) => Math.abs(re));
  const floor = EPSILON * largest(sizes);
  const scales = sizes.map((size) => 1 / Math.sqrt(size + floor));
  const [plain, scaled] = [X, X.rescaled(scales, scales)].map(
    (M) => -hermitianEigensystem(M).values[0] / M.norm(),
  );
  return plain > 4 * X.rows * error || scaled > 1e-6;
}

/**
 * AᴴXE + EᴴXA − EᴴX(B2B2ᴴ − γ⁻²B1B1ᴴ)XE + CᴴC = 0, as the Riccati equation with B = [B2, B1] and
 * R = diag(I, −γ²I). The solution that is meant is stabilizing and positive semidefinite. Then
 * u = −Kx with K = B2ᴴXE keeps the H∞ norm from w to (Cx, u) below γ.
 */
export class HinfEquation extends RiccatiEquation {
  override readonly isGame = true;
  readonly gamma: number;
  /** The equation without the disturbance, which is the limit of large γ. */
  readonly withoutDisturbance: RiccatiData;

  constructor(plant: Plant, B1: Matrix, B2: Matrix, gamma: number) {
    const entries = (control: number, disturbance: number): Matrix =>
      Matrix.diagonal(new Float64Array(B2.cols + B1.cols).fill(control).fill(disturbance, B2.cols));
    const R = extended(entries(1, -gamma)).times(entries(1, gamma));
    super({ ...plant, B: Matrix.blocks([[B2, B1]]), R });
    this.gamma = gamma;
    this.withoutDisturbance = { ...plant, B: B2 };
  }

  /** A stabilizing X is semidefinite exactly when the control alone stabilizes the plant. */
  override polesFor(
    _worstCase: Complex[],
    K: Matrix | undefined,
    refined: RefinedSolution,
  ): Complex[] {
    const poles = this.controlledPoles(K);
    if (poles.every((pole) => isSurelyStable("continuous", pole))) {
      return poles.map(({ re, im }) => ({ re, im }));
    }
    const unstable = this.controlledPoles(refined.K).find((pole) =>
      isSurelyUnstable("continuous", pole),
    );
    if (unstable && refined.error <= MAX_EVIDENCE_ERROR && isSurelyIndefinite(refined)) {
      const evidence =
        "the stabilizing solution is indefinite, " +
        `and its gain leaves a pole at ${formatComplex(unstable)}`;
      throw tooSmall(this.gamma, "indefinite", evidence);
    }
    const pole = formatComplex(leastStable("continuous", poles));
    throw failure(
      "not-stabilizing",
      `The computed X is not clearly semidefinite: A − B2K has a pole at ${pole}.`,
    );
  }

  /** A defect of the plant that no γ can make up for. */
  findPlantDefect(): Unsolved | undefined {
    return findHiddenMode(this.withoutDisturbance, "B2");
  }

  /** A frequency at which the disturbance wins, whatever the control does. */
  refusalByFrequency(suspects: "rough" | "refined"): Unsolved | undefined {
    const crossing = findCrossing(this.data, suspects);
    if (crossing === undefined) return undefined;
    const value = `${formatNumber(crossing, 6)}i`;
    const evidence = `the Hamiltonian has the eigenvalue ${value} on the imaginary axis`;
    return tooSmall(this.gamma, "imaginary-axis", evidence);
  }

  protected override searchObstruction(): Unsolved | undefined {
    return (
      this.findPlantDefect() ??
      this.refusalByFrequency("rough") ??
      this.refusalByFrequency("refined")
    );
  }

  private controlledPoles(K: Matrix | undefined): Estimate[] {
    const { A, E, B } = this.withoutDisturbance;
    const loop = K ? extended(A).minus(extended(B).times(K)) : extended(A);
    return refinedEigenvalues(E ? solveExtended(extended(E), loop) : loop);
  }

  protected override controlPart(feedback: Matrix): Matrix {
    return feedback.block(0, 0, this.withoutDisturbance.B.cols, feedback.cols);
  }
}
