/**
 * Solves AX + XB = C by the alternating direction implicit iteration with one pair of shifts:
 *
 *     (αI + A)H = X(αI − B) + C,      X(βI + B) = (βI − A)H + C.
 *
 * Needs min Re λ(A) + min Re λ(B) > 0, or the same of −A and −B. Each matrix is factored once, and
 * the convergence is linear. The relaxed variants mostly make up for badly chosen shifts.
 */
import type { Monitor } from "../../base/monitor.ts";
import { automatic, type ValuesOf } from "../../base/options.ts";
import {
  bestRelaxation,
  bestShiftPair,
  extrapolatedRate,
  overRelaxedRate,
  type RealShifts,
} from "../../shifts/stationary.ts";
import { AGAINST_CONSTANT } from "../solving/iteration-options.ts";
import { defineMethod, type Method } from "../solving/method.ts";
import { solveRoughly } from "./gmres.ts";
import { alternate, overRelax, type Splitting } from "./splitting.ts";
import { LinearSystem } from "./system.ts";

const OPTIONS = {
  ...AGAINST_CONSTANT,
  alpha: automatic("The shift that is added to A", {}),
  beta: automatic("The shift that is added to B", {}),
};
const COMMON = { equations: ["sylvester"], needs: ["separated-spectra"] } as const;
const INEXACT_PAPER = "Liu, Zhou and Zhang, Numer. Linear Algebra Appl. 27, 2020";
const RELAXED_PAPER =
  "Liu, Xu, Zhou, Ferreira and Zhang, On relaxed acceleration of the ADI iteration, 2023";

function chooseShifts(
  { sides }: LinearSystem,
  { alpha, beta }: ValuesOf<typeof OPTIONS>,
  monitor: Monitor,
): RealShifts {
  const best = bestShiftPair(sides.spectra);
  return {
    alpha: monitor.choose("alpha", alpha, () => best.alpha),
    beta: monitor.choose("beta", beta, () => best.beta),
  };
}

const factored = ({ sides }: LinearSystem, { alpha, beta }: RealShifts): Splitting => ({
  first: (R) => sides.solveLeft(alpha, R),
  second: (R) => sides.solveRight(beta, R),
});

export const adiMethod = defineMethod({
  ...COMMON,
  id: "adi",
  title: "ADI",
  summary: "One pair of shifts and two factorizations. Good when the spectra are narrow.",
  options: OPTIONS,
  citation: INEXACT_PAPER,
  run(problem, options, monitor) {
    const system = LinearSystem.of(problem).separated("ADI");
    const splitting = factored(system, chooseShifts(system, options, monitor));
    return { X: system.solveBy(alternate(system, splitting), "ADI", options, monitor) };
  },
});

export const inexactAdiMethod = defineMethod({
  ...COMMON,
  id: "inexact-adi",
  title: "Inexact ADI",
  summary: "ADI with a few GMRES steps in place of each factorization.",
  options: OPTIONS,
  citation: INEXACT_PAPER,
  run(problem, options, monitor) {
    const system = LinearSystem.of(problem).separated("Inexact ADI");
    const { left, right, sign } = system.sides;
    const { alpha, beta } = chooseShifts(system, options, monitor);
    const splitting: Splitting = {
      first: (R) => solveRoughly((Z) => Z.scaled(alpha).plus(left.timesA(Z), sign), R, monitor),
      second: (R) =>
        solveRoughly(
          (Z) => Z.scaled(beta).plus(right.timesA(Z), sign),
          R.adjoint(),
          monitor,
        ).adjoint(),
    };
    return { X: system.solveBy(alternate(system, splitting), "Inexact ADI", options, monitor) };
  },
});

function relaxedMethod(
  info: Pick<Method, "id" | "title" | "summary">,
  iteration: typeof overRelax,
  rate: typeof overRelaxedRate,
): Method {
  return defineMethod({
    ...COMMON,
    ...info,
    options: {
      ...OPTIONS,
      omega: automatic("The relaxation factor; automatic is 1 when the shifts are automatic", {
        above: 0,
        below: 2,
      }),
    },
    citation: RELAXED_PAPER,
    run(problem, options, monitor) {
      const system = LinearSystem.of(problem).separated(info.title);
      const shifts = chooseShifts(system, options, monitor);
      const hasBestShifts = options.alpha === "auto" && options.beta === "auto";
      const omega = monitor.choose("omega", options.omega, () =>
        hasBestShifts ? 1 : bestRelaxation(rate, system.sides.spectra, shifts),
      );
      return {
        X: system.solveBy(
          iteration(system, factored(system, shifts), omega),
          info.title,
          options,
          monitor,
        ),
      };
    },
  });
}

export const eadiMethod = relaxedMethod(
  {
    id: "eadi",
    title: "Extrapolated ADI",
    summary: "ADI with its second half step scaled by ω. It can diverge.",
  },
  alternate,
  extrapolatedRate,
);

export const sorAdiMethod = relaxedMethod(
  {
    id: "sor-adi",
    title: "SOR-ADI",
    summary: "ADI with both half steps relaxed. It repairs poorly chosen shifts.",
  },
  overRelax,
  overRelaxedRate,
);
