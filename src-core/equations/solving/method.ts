import type { Monitor } from "../../base/monitor.ts";
import type { OptionTable, OptionValues, ValuesOf } from "../../base/options.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { EquationId } from "../catalogue.ts";
import type { Verdict } from "../judge/judge.ts";
import type { Problem } from "../problem/problem.ts";
import type { Findings } from "../result.ts";

/** What a method may need beyond a solvable equation. A method that finds one unmet says so. */
export const NEEDS = {
  real: "real data",
  stable: "a stable A",
  semidefinite: "a positive semidefinite Q",
  "definite-weight": "a positive definite R",
  "separated-spectra": "spectra of A and −B on two sides of a vertical line",
  "definite-parts": "Hermitian parts of A and B whose sum is definite",
  small: "at most 2500 unknowns",
} as const;

export type Need = keyof typeof NEEDS;

/** What a method hands to the judge. */
export type Candidate = DenseCandidate | FactoredCandidate | { findings: Findings };

/** X = ZZᴴ, or ZYᴴ if there is a Y. */
interface FactoredCandidate {
  Z: Matrix;
  Y?: Matrix;
}

export interface DenseCandidate {
  X: Matrix;
  /** Further results to keep, by name. */
  extras?: Record<string, Matrix>;
  /** Set by a method that has asked the judge itself. */
  verdict?: Verdict;
}

export interface MethodInfo<Options extends OptionTable = OptionTable> {
  id: string;
  equations: readonly EquationId[];
  title: string;
  /** When to choose it. */
  summary: string;
  needs: readonly Need[];
  options: Options;
  citation: string;
}

export interface Method<Options extends OptionTable = OptionTable> extends MethodInfo<Options> {
  /** @throws Unsolved or NumericalError if it has no candidate. */
  run(problem: Problem, options: ValuesOf<Options>, monitor: Monitor): Candidate;
}

/**
 * Checks a method against its own options, and forgets their types so that it fits in the table.
 */
export function defineMethod<Options extends OptionTable>(method: Method<Options>): Method {
  return method;
}

export function defaultsOf({ options }: MethodInfo): OptionValues {
  return Object.fromEntries(Object.entries(options).map(([key, option]) => [key, option.default]));
}
