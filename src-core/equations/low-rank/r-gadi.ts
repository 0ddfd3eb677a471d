/** Zhang and Xun's low-rank iterations for AXEᴴ + EXAᴴ + BBᴴ = 0, with one shift or two. */
import { converge, type Monitor } from "../../base/monitor.ts";
import { automatic } from "../../base/options.ts";
import { complex, negate, type Complex } from "../../linalg/complex.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import {
  compress,
  compressSum,
  factorNorm,
  positivePart,
  thinTriangle,
  withSign,
} from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { relative } from "../../linalg/scalars.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { GADI_PAPER, singleShift } from "../lyapunov/gadi.ts";
import {
  AGAINST_CONSTANT,
  GADI_OMEGA,
  POSITIVE,
  SHIFT,
  type Limits,
} from "../solving/iteration-options.ts";
import { defineMethod, type Candidate } from "../solving/method.ts";
import { cycle } from "../sylvester/cyclic-adi.ts";
import { Sides } from "../sylvester/sides.ts";
import type { LowRankEquation } from "./equation.ts";
import { factoredAdiSteps } from "./factored-adi.ts";
import { GrowingFactor } from "./growing-factor.ts";
import { definiteConstant } from "./lr-adi.ts";
import type { LowRankIterate } from "./radi.ts";

/**
 * GADI on factors, X = ZZᴴ with the residual WWᴴ. For V = (αE − A)⁻¹W, a step appends √((2 − ω)α) V
 * to Z and replaces W by [√(ω/2) W, √(1 − ω/2)(2αEV − W)], compressed. The paper's own pair of
 * factors gives the same X but doubles in width at every step.
 */
export function* lowRankGadiSteps(
  pencil: ShiftedPencil,
  B: Matrix,
  shifts: readonly Complex[],
  omega: number,
): Generator<LowRankIterate> {
  const factor = pencil.cachingFactor();
  const X = new GrowingFactor(pencil.order);
  const size = factorNorm(withSign(B));
  const reference = spectralNorm(thinTriangle([B]));
  let W = B;
  for (const alpha of cycle(shifts)) {
    const V = factor(negate(alpha)).solve(W);
    X.add(withSign(V.scaled(Math.sqrt((2 - omega) * alpha.re))));
    const next = W.plus(pencil.timesE(V), 2 * alpha.re);
    W =
      omega === 0
        ? next
        : compress(
            [W.scaled(Math.sqrt(omega / 2)), next.scaled(Math.sqrt(1 - omega / 2))],
            reference,
          );
    yield { X, remainder: withSign(W), residual: relative(factorNorm(withSign(W)), size) };
  }
}

function solveWithOneShift(
  equation: LowRankEquation,
  name: string,
  options: Limits & { alpha: number | "auto"; omega: number },
  monitor: Monitor,
): Candidate {
  const alpha = singleShift(Sides.lyapunov(equation.pencil), options.alpha, name, monitor);
  const steps = lowRankGadiSteps(
    equation.pencil,
    definiteConstant(equation, name),
    [complex(alpha)],
    options.omega,
  );
  return { Z: converge(steps, { ...options, name }, monitor).X.compressed().Z };
}

const COMMON = {
  equations: ["lyap"],
  needs: ["stable", "semidefinite"],
  citation: GADI_PAPER,
} as const;

export const rGadiMethod = defineMethod({
  ...COMMON,
  id: "r-gadi",
  title: "Low-rank GADI",
  summary: "GADI on thin factors, with compression. One factorization.",
  options: { ...AGAINST_CONSTANT, alpha: SHIFT, omega: GADI_OMEGA },
  run: ({ lowRank }, options, monitor) => solveWithOneShift(lowRank, "R-GADI", options, monitor),
});

export const r1AdiMethod = defineMethod({
  ...COMMON,
  id: "r1-adi",
  title: "Low-rank ADI with one shift",
  summary: "The same with ω = 0, which is never slower.",
  options: { ...AGAINST_CONSTANT, alpha: SHIFT },
  run: ({ lowRank }, options, monitor) =>
    solveWithOneShift(lowRank, "R1-ADI", { ...options, omega: 0 }, monitor),
});

export const r2AdiMethod = defineMethod({
  ...COMMON,
  id: "r2-adi",
  title: "Low-rank ADI with two shifts",
  summary: "A shift for each side. It can diverge when they differ.",
  options: {
    ...AGAINST_CONSTANT,
    alpha: SHIFT,
    beta: automatic("The second shift; automatic is alpha", POSITIVE),
  },
  run({ lowRank }, options, monitor) {
    const sides = Sides.lyapunov(lowRank.pencil);
    const B = definiteConstant(lowRank, "R2-ADI");
    const alpha = singleShift(sides, options.alpha, "R2-ADI", monitor);
    const pair = {
      p: complex(alpha),
      q: complex(monitor.choose("beta", options.beta, () => alpha)),
    };
    const { Z, Y } = converge(
      factoredAdiSteps(sides, B, B, [pair]),
      { ...options, name: "R2-ADI" },
      monitor,
    ).factors();
    // The Hermitian part of ZYᴴ is a difference of two squares.
    const parts = [withSign(Z.plus(Y).scaled(0.5)), withSign(Z.minus(Y).scaled(0.5), -1)];
    return { Z: positivePart(compressSum(parts)) };
  },
});
