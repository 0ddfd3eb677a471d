import type { Monitor } from "../../base/monitor.ts";
import { Unsolved } from "../../base/refusal.ts";
import type { Problem } from "../problem/problem.ts";
import { decideGamma } from "../riccati/feasibility.ts";
import { searchLeastGamma, type GammaTests, type LeastGamma } from "../riccati/gamma-search.ts";
import { roughSolutionOf } from "../riccati/rough-hinf.ts";

/** A tenth of the last of eight digits. */
export const GAMMA_ACCURACY = 1e-10;

/**
 * The least γ for which the H∞ equation has a solution.
 *
 * @throws Unsolved if the plant has a defect that no γ makes up for.
 */
export function leastGamma(problem: Problem, accuracy: number, monitor: Monitor): LeastGamma {
  const defect = problem.hinf.findPlantDefect();
  if (defect) throw defect;
  const tests: GammaTests = {
    probe: (gamma) => roughSolutionOf(problem.withGamma(gamma).hinf),
    obstacleAt(gamma) {
      const found = decideGamma(problem.withGamma(gamma).hinf);
      return found instanceof Unsolved ? found : undefined;
    },
  };
  // At this γ the disturbance is as strong as the control.
  const guess = problem.stored("B1").norm() / problem.stored("B2").norm();
  return searchLeastGamma(tests, guess > 0 && guess < Infinity ? guess : 1, accuracy, monitor);
}
