/**
 * Solves a large Riccati equation by Newton–Kleinman steps on factors. With the gain K so far, a
 * step solves the Lyapunov equation of A − BK with the constant term CᴴC + KᴴK. A stays sparse, and
 * the gain enters its solves by Woodbury's formula. The stop is on the true Riccati residual.
 */
import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { choice } from "../../base/options.ts";
import { complex, modulus } from "../../linalg/complex.ts";
import {
  factorNorm,
  positivePart,
  sumOf,
  withSign,
  type SignedFactor,
} from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { geometricCount, hull, optimalShifts } from "../../shifts/interval.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { estimateSpectrum, geometricMean } from "../../sparse/spectrum.ts";
import { GADI_PAPER } from "../lyapunov/gadi.ts";
import { GADI_OMEGA, SHIFT, againstConstant, type Limits } from "../solving/iteration-options.ts";
import { defineMethod, type Candidate } from "../solving/method.ts";
import { feedbackOf, trueResidual, type LowRankEquation } from "./equation.ts";
import { roundingFloor } from "./judge.ts";
import { definiteConstant, lowRankAdi } from "./lr-adi.ts";
import { mirrorUnstableModes } from "./mirroring.ts";
import { lowRankGadiSteps } from "./r-gadi.ts";
import type { LowRankIterate } from "./radi.ts";
import { LOW_RANK_SHIFTS } from "./shift-sources.ts";
import { runInner } from "./stabilizing-steps.ts";

type InnerSteps = (closedLoop: ShiftedPencil, constant: SignedFactor) => Iterable<LowRankIterate>;

const LIMITS = againstConstant(50);

function* newtonSteps(
  equation: LowRankEquation,
  innerSteps: InnerSteps,
  tol: number,
  monitor: Monitor,
): Generator<Iterate & { Z: Matrix }> {
  const { pencil, inputs, constant } = equation;
  let X = mirrorUnstableModes(pencil, inputs, true)?.X;
  for (let previous = Infinity; ;) {
    const feedback = X && feedbackOf(pencil, X, inputs);
    const loop = feedback ? pencil.minus(feedback, inputs) : pencil;
    const cost = feedback ? sumOf([constant, withSign(feedback)]) : constant;
    const target = 0.1 * tol * (factorNorm(constant) / factorNorm(cost) || 1);
    X = runInner(innerSteps(loop, cost), target, monitor).X.compressed();
    const Z = positivePart(X);
    const residual = trueResidual(equation, Z);
    yield {
      Z,
      residual,
      isAtRoundingLevel: residual > previous / 2 && residual <= roundingFloor(equation, Z),
    };
    previous = residual;
  }
}

function solveByNewton(
  equation: LowRankEquation,
  name: string,
  innerSteps: InnerSteps,
  limits: Limits,
  monitor: Monitor,
): Candidate {
  const rule = { ...limits, name, mayOvershoot: true, patience: 10 };
  return { Z: converge(newtonSteps(equation, innerSteps, limits.tol, monitor), rule, monitor).Z };
}

export const newtonAdiMethod = defineMethod({
  id: "newton-adi",
  equations: ["care"],
  title: "Low-rank Newton-ADI",
  summary: "The classical method for large sparse plants. Several times the work of radi.",
  needs: ["definite-weight"],
  options: { ...LIMITS, shifts: LOW_RANK_SHIFTS },
  citation: "Benner, Li and Penzl, Numer. Linear Algebra Appl. 15, 2008",
  run({ lowRank }, options, monitor) {
    const innerSteps: InnerSteps = (loop, cost) =>
      lowRankAdi(loop, options.shifts, 0.1 * options.tol, monitor.aside())(cost);
    return solveByNewton(lowRank, "Newton-ADI", innerSteps, options, monitor);
  },
});

export const newtonRgadiMethod = defineMethod({
  id: "newton-rgadi",
  equations: ["care"],
  title: "Newton with low-rank GADI",
  summary: "For large sparse plants with a narrow spectrum. Stiff ones need shifts=cycled.",
  needs: ["definite-weight", "semidefinite"],
  options: {
    ...LIMITS,
    alpha: SHIFT,
    omega: GADI_OMEGA,
    shifts: choice("One shift, or a cycle of them spread over the spectrum", ["single", "cycled"]),
  },
  citation: GADI_PAPER,
  run({ lowRank }, options, monitor) {
    const shiftsFor = (loop: ShiftedPencil): number[] => {
      if (options.shifts === "single" && options.alpha !== "auto") return [options.alpha];
      const { values } = estimateSpectrum(loop);
      const span = hull(values.map(modulus));
      return options.shifts === "single"
        ? [geometricMean(values)]
        : optimalShifts(span, geometricCount(span));
    };
    const innerSteps: InnerSteps = (loop, constant) => {
      const B = definiteConstant({ ...lowRank, constant }, "Newton-R-GADI");
      return lowRankGadiSteps(
        loop,
        B,
        shiftsFor(loop).map((shift) => complex(shift)),
        options.omega,
      );
    };
    return solveByNewton(lowRank, "Newton-R-GADI", innerSteps, options, monitor);
  },
});
