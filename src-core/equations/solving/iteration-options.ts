/** Options that several iterations share. */
import { automatic, choice, numeric, stoppingRule } from "../../base/options.ts";
import { STRATEGIES } from "../../shifts/plan.ts";

export const POSITIVE = { above: 0 };

export const againstConstant = (maxIterations: number): ReturnType<typeof stoppingRule> =>
  stoppingRule("the residual over the constant term", 1e-10, maxIterations);

export const AGAINST_CONSTANT = againstConstant(5000);

export const SHIFT = automatic(
  "The shift; automatic is the geometric mean of the extreme eigenvalues",
  POSITIVE,
);

export const GADI_OMEGA = numeric(
  "The share of the old iterate that is kept, times 2; 0 is plain ADI",
  0.015,
  { atLeast: 0, below: 2 },
);

export const SHIFT_STRATEGY = choice("The rule for the shifts", STRATEGIES);

export interface Limits {
  tol: number;
  maxIterations: number;
}
