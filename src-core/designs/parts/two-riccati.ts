/**
 * Output feedback from two Riccati equations (Glover and Doyle, Systems Control Lett. 11, 1988). A
 * controller with ‖T_zw‖∞ < γ exists exactly when the control and the estimation equation both have
 * stabilizing solutions X, Y ⪰ 0 and ρ(XY) < γ². The H2 controller is the limit of infinite γ.
 */
import { NumericalError, unlessBreakdown } from "../../base/errors.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import { Problem } from "../../equations/problem/problem.ts";
import type { SolveResult } from "../../equations/result.ts";
import { decideGamma } from "../../equations/riccati/feasibility.ts";
import type { Probe } from "../../equations/riccati/gamma-bracket.ts";
import type { GammaTests } from "../../equations/riccati/gamma-search.ts";
import { findUnreachableMode } from "../../equations/riccati/hidden-modes.ts";
import { tooSmall, type HinfEquation } from "../../equations/riccati/hinf-equation.ts";
import {
  NO_ROUGH_SOLUTION,
  roughSolutionOf,
  type RoughSolution,
} from "../../equations/riccati/rough-hinf.ts";
import { modulus } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, smallest } from "../../linalg/scalars.ts";
import { feedback } from "../../systems/connections.ts";
import { dualPlant, type DensePlant } from "../../systems/plant.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { certainCoupling, couplingOf } from "./coupling.ts";
import { FullInformation } from "./full-information.ts";

/** With an eigenvalue of I + Dk·D22 smaller than this, the controller's gain is needlessly high. */
const WELL_POSED = 1e-3;
/** The shares of the central feedthrough that are tried in its place. */
const FEEDTHROUGH_SHARES = [0, 0.5, 0.75, 0.9, 0.99, 0.999];

const equationAt = (half: FullInformation, gamma: number): HinfEquation =>
  new Problem("hinf", half.standard(gamma), gamma).hinf;

/** The unrefined X of one half, if γ seems feasible for it. */
export function roughSolution(
  half: FullInformation,
  gamma: number,
  floor = half.floor,
): RoughSolution {
  const found = gamma > floor && unlessBreakdown(() => roughSolutionOf(equationAt(half, gamma)));
  return found || NO_ROUGH_SOLUTION;
}

/** X to the last digits, with its certificate. @throws Unsolved if there is none, or in doubt. */
export function solutionAt(
  half: FullInformation,
  gamma: number,
  floor = half.floor,
): { X: Matrix; certificate: Partial<SolveResult> } {
  if (gamma <= floor) {
    const evidence = `the feedthrough D11 alone gives a gain of ${formatNumber(floor)}`;
    throw tooSmall(gamma, "indefinite", evidence);
  }
  const found = decideGamma(equationAt(half, gamma));
  if (found instanceof Unsolved) throw found;
  return found;
}

export const refusalOf = (compute: () => unknown): Unsolved | undefined => {
  const found = attempt(compute);
  return found instanceof Unsolved ? found : undefined;
};

/** @throws Unsolved that names the mode which the controls do not reach. */
export function requireStabilizable(
  { A, B2, sampleTime }: Pick<DensePlant, "A" | "B2" | "sampleTime">,
  reword = (text: string): string => text,
): void {
  const { data } = new Problem(sampleTime > 0 ? "dare" : "care", {
    A,
    B: B2,
    Q: Matrix.identity(A.rows),
  }).riccati;
  const refusal = findUnreachableMode(data, "B2")?.refusal;
  if (!refusal) return;
  throw new Unsolved({
    ...refusal,
    message: reword(refusal.message),
    hint: reword(refusal.hint ?? ""),
  });
}

export class OutputFeedback implements GammaTests {
  readonly control: FullInformation;
  readonly estimation: FullInformation;

  /** The plant must be regular. */
  constructor(plant: DensePlant) {
    this.control = new FullInformation(plant);
    this.estimation = new FullInformation(dualPlant(plant));
  }

  readonly probe = (gamma: number): Probe & { solutions?: { X: Matrix; Y: Matrix } } => {
    const control = roughSolution(this.control, gamma);
    const estimation = control.X ? roughSolution(this.estimation, gamma) : NO_ROUGH_SOLUTION;
    const [{ X }, { X: Y }] = [control, estimation];
    const radius = X && Y && unlessBreakdown(() => couplingOf(X, Y));
    const slack = radius === undefined ? undefined : 1 / radius - gamma ** -2;
    const solutions = X && Y && Number(slack) > 0 ? { X, Y } : undefined;
    return {
      passes: solutions !== undefined,
      solutions,
      slacks: [slack, ...control.slacks, ...estimation.slacks],
    };
  };

  readonly obstacleAt = (gamma: number): Unsolved | undefined =>
    refusalOf(() => this.solutions(gamma));

  /** @throws Unsolved with the condition that fails, or that stays in doubt. */
  solutions(gamma: number): { X: Matrix; Y: Matrix; certificates: Partial<SolveResult>[] } {
    const control = attempt(() => solutionAt(this.control, gamma));
    if (control instanceof Unsolved && control.refusal.status === "no-solution") throw control;
    const estimation = solutionAt(this.estimation, gamma);
    if (control instanceof Unsolved) throw control;
    const [X, Y] = [control.X, estimation.X];
    const errors =
      Number(control.certificate.errorEstimate) + Number(estimation.certificate.errorEstimate);
    const { radius, doubt } = certainCoupling(X, Y, errors, gamma ** 2);
    if (radius + doubt < gamma ** 2) {
      return { X, Y, certificates: [control.certificate, estimation.certificate] };
    }
    if (radius - doubt < gamma ** 2) {
      throw failure(
        "inaccurate",
        "Rounding leaves open whether the spectral radius of XY is below γ².",
      );
    }
    const evidence = `the spectral radius of XY is ${formatNumber(radius)}, which is not below γ²`;
    throw tooSmall(gamma, "indefinite", evidence);
  }

  /**
   * The feedthrough of the central controller, or a share of it where that would close an algebraic
   * loop around D22. Any that keeps the loop's own feedthrough below γ gives a valid controller.
   */
  private wellPosed(central: Matrix, gamma: number): Matrix {
    const { D11, D12, D21, D22 } = this.control.plant;
    const clearance = (D: Matrix): number =>
      smallest(eigenvalues(D.times(D22).shifted(1)).map(modulus));
    if (clearance(central) > WELL_POSED) return central;
    const other = FEEDTHROUGH_SHARES.map((share) => central.scaled(share)).find(
      (D) =>
        spectralNorm(D11.plus(D12.times(D).times(D21))) < gamma && clearance(D) > WELL_POSED / 2,
    );
    if (gamma < Infinity && other) return other;
    if (clearance(central) > 100 * EPSILON) return central;
    throw new NumericalError(
      "the feedthrough that cancels D11 would close an algebraic loop around D22 with infinite gain",
    );
  }

  /** The central controller, in formulas that need no normalization of D12 and D21. */
  controller(X: Matrix, Y: Matrix, gamma: number): StateSpace {
    const { control, estimation } = this;
    const { A, B1, B2, C2, D11, D12, D21, D22 } = control.plant;
    const { F1, F2 } = control.gains(X, gamma);
    const dual = estimation.gains(Y, gamma);
    const L1 = dual.F1.adjoint();
    const L2 = dual.F2.adjoint();

    const unseen = estimation.remainder(D11.adjoint()).adjoint();
    const corner = control.remainder(unseen);
    const inner = new LU(
      corner
        .timesAdjoint(corner)
        .scaled(-(gamma ** -2))
        .shifted(1),
    ).solve(control.remainder(D11));
    const target = D11.plus(unseen.times(corner.adjointTimes(inner)), gamma ** -2);
    const central = estimation.cancelling(control.cancelling(target).adjoint()).adjoint().negated();
    const D = this.wellPosed(central, gamma);

    const innovation = C2.plus(D21.times(F1));
    const B = new LU(
      Y.times(X)
        .scaled(-(gamma ** -2))
        .shifted(1),
    ).solve(B2.plus(L1.times(D12)).times(D).minus(L2));
    const C = F2.minus(D.times(innovation));
    const dynamics = A.plus(B1.times(F1)).plus(B2.times(F2)).minus(B.times(innovation));
    // So far D22 was taken as zero. The controller subtracts D22u from what it measures.
    return feedback({ A: dynamics, B, C, D, sampleTime: 0 }, D22);
  }
}
