/** The figures that the parts of a result give, each without the digits that do not hold. */
import type { Outcome } from "../base/outcome.ts";
import type { Robustness } from "../designs/requirements/demands.ts";
import type { SolveResult } from "../equations/result.ts";
import { digitsOf } from "../equations/riccati/gamma-search.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Assessment } from "../systems/loops/assessment.ts";
import { leastMargins } from "../systems/margins/margins.ts";
import type { FigureValues } from "./figures.ts";

export const decibels = (gain: number): number => 20 * Math.log10(gain);

const correctDigits = (errorEstimate: number): number =>
  Math.max(0, Math.min(16, Math.round(-Math.log10(errorEstimate) - 0.3)));

export const loopDigits = (loop: Assessment | undefined): number =>
  Math.max(1, correctDigits(loop?.errorEstimate ?? 0));

export function outcomeFigures(outcome: Outcome): FigureValues {
  const { matrices, errorEstimate, residual, condition, stabilityMargin } = outcome;
  const gain = matrices.K ?? matrices.L;
  return {
    gainNorm: gain && Matrix.from(gain).norm(),
    digits: errorEstimate && correctDigits(errorEstimate),
    errorEstimate,
    residual,
    condition,
    stabilityMargin,
    iterations: outcome.iterations || undefined,
    innerIterations: outcome.innerIterations,
    seconds: outcome.seconds,
  };
}

export function loopFigures(loop: Assessment | undefined): FigureValues {
  if (!loop) return {};
  const { margins } = loop;
  const digits = loopDigits(loop);
  const certain = (value: number | undefined): number | undefined =>
    value && digits < 6 ? Number(value.toPrecision(digits)) : value;
  return {
    hinfNorm: certain(loop.hinfNorm),
    peakFrequency: loop.peakFrequency,
    h2Norm: certain(loop.h2Norm),
    outputRms: certain(loop.outputRms),
    controlRms: certain(loop.controlRms),
    ...(margins && leastMargins(margins)),
    loopDigits: loop.errorEstimate && digits,
  };
}

/** @param norm As it is shown. Rounding must not lift the least γ above it. */
export function riccatiFigures(
  result: Pick<SolveResult, "gamma" | "gammaOptimal" | "gammaAccuracy" | "rank" | "shifts">,
  norm = Infinity,
): FigureValues {
  const { gamma, gammaOptimal, gammaAccuracy = 0, rank, shifts } = result;
  const least = gammaOptimal && Number(gammaOptimal.toPrecision(digitsOf(gammaAccuracy)));
  return {
    gamma,
    gammaOptimal: least && Math.min(least, Number(norm.toPrecision(6))),
    rank,
    predictedSteps: shifts?.predictedSteps,
  };
}

export function rangeFigures(robustness: Robustness | undefined): FigureValues {
  if (!robustness) return {};
  const { samples, unstableSamples, cases } = robustness;
  const worst = cases.map(({ name, relation, value }) => [`${name}${relation}`, value] as const);
  return { samples, unstableSamples, ...Object.fromEntries(worst) };
}
