/** H∞ state feedback for a regular plant with general D11 and D12, at any γ. */
import { spectralNorm } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { stateFeedback } from "../../systems/loops/loop.ts";
import type { DensePlant } from "../../systems/plant.ts";
import { clearedPlant, imageOf, onImage, withStatesMeasured } from "./bilinear-image.ts";
import { FullInformation } from "./full-information.ts";
import { refinedOrRough } from "./robust.ts";
import type { GammaProblem } from "./search.ts";
import { refusalOf, roughSolution, solutionAt } from "./two-riccati.ts";

/**
 * @param floor No γ at or below this is feasible.
 * @param gainFrom The plant's X and K, from the solution of the half.
 */
function problemOf(
  half: FullInformation,
  floor: number,
  sampleTime: number,
  gainFrom: (solution: Matrix, gamma: number) => { X: Matrix; K: Matrix },
): GammaProblem {
  return {
    probe: (gamma) => roughSolution(half, gamma, floor),
    obstacleAt: (gamma) => refusalOf(() => solutionAt(half, gamma, floor)),
    designAt(gamma, isRough) {
      const { X, certificate } = refinedOrRough(
        () => solutionAt(half, gamma, floor),
        () => {
          const rough = roughSolution(half, gamma, floor).X;
          return rough && { X: rough, certificate: {} };
        },
        isRough,
      );
      const matrices = gainFrom(X, gamma);
      return { matrices, solves: [certificate], feedback: stateFeedback(matrices.K, sampleTime) };
    },
  };
}

export function continuousStateProblem(plant: DensePlant): GammaProblem {
  const half = new FullInformation(plant);
  return problemOf(half, spectralNorm(plant.D11), 0, (X, gamma) => ({
    X,
    K: half.gains(X, gamma).F2.negated(),
  }));
}

/** The plant with the states (x, u), whose control is the u of the next step. */
function withControlAhead(plant: DensePlant): DensePlant {
  const { A, B1, B2, C1, D12 } = plant;
  const { blocks, identity, zeros } = Matrix;
  const [n, m] = [B2.rows, B2.cols];
  return withStatesMeasured({
    ...plant,
    A: blocks([[A, B2], [zeros(m, n + m)]]),
    B1: blocks([[B1], [zeros(m, B1.cols)]]),
    B2: blocks([[zeros(n, m)], [identity(m)]]),
    C1: blocks([[C1, D12]]),
    D12: D12.scaled(0),
  });
}

/**
 * The stabilizing X ⪰ 0 of X = AᵀXA + C1ᵀC1 − FᵀVF with B1ᵀXB1 + D11ᵀD11 ≺ γ²I, where
 * V = DᵀD − diag(γ²I, 0) + BᵀXB and F = V⁻¹(BᵀXA + DᵀC1) for B = [B1, B2] and D = [D11, D12].
 *
 * The bilinear image of the plant itself would let u see the present w, and promise too small a γ.
 * But to choose u from x is to choose it a step ahead from all that is known then, w included. So
 * the image is taken of the plant with the states (x, u). Its solution P is the cost to go from
 * both, which is least for u = −P22⁻¹P21x, and X is the Schur complement.
 */
export function discreteStateProblem(plant: DensePlant): GammaProblem {
  const [n, m] = [plant.B2.rows, plant.B2.cols];
  const { cleared, gain } = clearedPlant(withStatesMeasured(plant));
  const half = new FullInformation(imageOf(withControlAhead(cleared)));
  const floor = Math.max(half.floor, spectralNorm(plant.D11));
  const problem = problemOf(half, floor, plant.sampleTime, (P) => {
    const cross = P.block(n, 0, m, n);
    const K = new LU(P.block(n, n, m, m)).solve(cross);
    return {
      X: P.block(0, 0, n, n).minus(cross.adjointTimes(K)).hermitianPart(),
      K: K.minus(gain),
    };
  });
  return { ...problem, designAt: (...at) => onImage(() => problem.designAt(...at)) };
}
