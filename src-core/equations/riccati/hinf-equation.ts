import type { Complex } from "../../linalg/complex.ts";
import { eigenvalues, hermitianEigensystem } from "../../linalg/eigen.ts";
import { unlessBreakdown } from "../../linalg/errors.ts";
import { extended, solveExtended } from "../../linalg/extended.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { refinedEigenvalues, type Estimate } from "../../linalg/refined-eigen.ts";
import { EPSILON, largest } from "../../linalg/scalars.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import type { Verdict } from "../judge/judge.ts";
import { Monitor } from "../monitor.ts";
import { Unsolved, attempt, failure, noSolution } from "../refusal.ts";
import { isStable, isSurelyStable, isSurelyUnstable, leastStable } from "../stability.ts";
import { formatComplex, formatNumber } from "../wording.ts";
import { solveRiccatiAutomatically } from "./auto.ts";
import { findCrossing, unpairedEigenvalue } from "./boundary-eigenvalues.ts";
import { RiccatiEquation, type RiccatiData } from "./equation.ts";
import { fromStandardSolution, graphOf, hamiltonian, withoutMass } from "./forms.ts";
import { findHiddenMode } from "./hidden-modes.ts";
import { scaleRiccati } from "./scaling.ts";

/** A verdict on γ rests only on a refined solution, whose error is then allowed for. */
const EVIDENCE = { refine: true, maxError: 1e-8, enough: 1e-12 };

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
function isSurelyIndefinite({ X, certificate }: Verdict): boolean {
  const sizes = Float64Array.from(X.diagonalEntries(), ({ re }) => Math.abs(re));
  const floor = EPSILON * largest(sizes);
  const scales = sizes.map((size) => 1 / Math.sqrt(size + floor));
  const [plain, scaled] = [X, X.rescaled(scales, scales)].map(
    (M) => -hermitianEigensystem(M).values[0] / M.norm(),
  );
  return plain > 4 * X.rows * certificate.errorEstimate || scaled > 1e-6;
}

/** The H∞ equation without the demand that X be semidefinite. */
class Game extends RiccatiEquation {
  override readonly isGame = true;

  protected override searchObstruction(): undefined {
    return undefined;
  }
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
  override polesFor(_worstCasePoles: Complex[], K: Matrix | undefined): Complex[] {
    const poles = this.controlledPoles(K ?? this.withoutDisturbance.B.adjoint().scaled(0));
    if (isStable("continuous", poles)) return poles.map(({ re, im }) => ({ re, im }));
    const pole = formatComplex(leastStable("continuous", poles));
    throw failure(
      "not-stabilizing",
      `The computed X is indefinite: A − B2K has a pole at ${pole}.`,
    );
  }

  /** A defect of the plant that no γ can make up for. */
  findPlantDefect(): Unsolved | undefined {
    return findHiddenMode(this.withoutDisturbance, "B2");
  }

  /**
   * The unrefined solution, if one Schur form suggests that γ is feasible. Unlike an iteration it
   * takes no longer near the least γ, but under a high gain it can be wrong either way.
   */
  roughSolution(): Matrix | undefined {
    const { data, restore } = scaleRiccati(this.data);
    const n = data.A.rows;
    return unlessBreakdown(() => {
      const H = hamiltonian(data);
      const form = schur(H);
      if (unpairedEigenvalue(form.eigenvalues, H.norm())) return undefined;
      const { U, count } = reorderSchur(form, ({ re }) => re < 0);
      if (count !== n) return undefined;
      const X = fromStandardSolution(data, graphOf(U.columns(0, n)));
      const B2 = data.B.columns(0, this.withoutDisturbance.B.cols);
      const K = B2.adjointTimes(data.E ? X.times(data.E) : X);
      const poles = eigenvalues(withoutMass(data, data.A.minus(B2.times(K))));
      return isStable("continuous", poles) ? restore(X) : undefined;
    });
  }

  /**
   * The refined solution, or the evidence that γ is too small: a frequency at which the disturbance
   * wins whatever the control does, or a stabilizing solution that is indefinite. With neither the
   * refusal is only a failure.
   */
  decide(): Verdict | Unsolved {
    const found = this.refusalByFrequency("rough") ?? this.decideBySolution();
    const isOpen = found instanceof Unsolved && found.refusal.status === "failed";
    return (isOpen && this.refusalByFrequency("refined")) || found;
  }

  private refusalByFrequency(suspects: "rough" | "refined"): Unsolved | undefined {
    const crossing = findCrossing(this.data, suspects);
    if (crossing === undefined) return undefined;
    const value = `${formatNumber(crossing, 6)}i`;
    const evidence = `the Hamiltonian has the eigenvalue ${value} on the imaginary axis`;
    return tooSmall(this.gamma, "imaginary-axis", evidence);
  }

  private decideBySolution(): Verdict | Unsolved {
    return attempt(() => {
      const verdict = solveRiccatiAutomatically(new Game(this.data), EVIDENCE, new Monitor());
      const poles = this.controlledPoles(this.controlPart(verdict.K as Matrix));
      if (poles.every((pole) => isSurelyStable("continuous", pole))) return verdict;
      const unstable = poles.find((pole) => isSurelyUnstable("continuous", pole));
      if (!unstable || !isSurelyIndefinite(verdict)) {
        throw failure("inaccurate", "Rounding leaves open whether X is semidefinite.");
      }
      const evidence =
        "the stabilizing solution is indefinite, " +
        `and its gain leaves a pole at ${formatComplex(unstable)}`;
      throw tooSmall(this.gamma, "indefinite", evidence);
    });
  }

  protected override searchObstruction(): Unsolved | undefined {
    const found = this.findPlantDefect() ?? this.decide();
    return found instanceof Unsolved && found.refusal.status === "no-solution" ? found : undefined;
  }

  private controlledPoles(K: Matrix): Estimate[] {
    const { A, E, B } = this.withoutDisturbance;
    const loop = extended(A).minus(extended(B).times(K));
    return refinedEigenvalues(E ? solveExtended(extended(E), loop) : loop);
  }

  protected override controlPart(feedback: Matrix): Matrix {
    return feedback.block(0, 0, this.withoutDisturbance.B.cols, feedback.cols);
  }
}
