/** A design's Riccati solves, and their refusals in the design's own words. */
import { Unsolved } from "../../base/refusal.ts";
import type { SolveResult } from "../../equations/result.ts";
import { solveWith, type SolveRequest } from "../../equations/solve.ts";
import type { Brief } from "../design.ts";

/** The refusal of a solve, with what it found out on the way. */
export class UnsolvedEquation extends Unsolved {
  readonly result: SolveResult;

  constructor(result: SolveResult, reword: (text: string) => string = (text) => text) {
    const { status, reason = "breakdown", message = "", hint } = result;
    super({
      status: status === "no-solution" ? status : "failed",
      reason,
      message: reword(message),
      hint: hint && reword(hint),
    });
    this.result = result;
  }
}

/** @throws UnsolvedEquation unless it is solved. */
export function solveFor(
  { solver, monitor }: Brief,
  request: Omit<SolveRequest, "method">,
  reword?: (text: string) => string,
): SolveResult {
  const result = solveWith(
    { ...request, method: solver.method, options: { ...solver.options, ...request.options } },
    monitor,
  );
  if (result.status !== "solved") throw new UnsolvedEquation(result, reword);
  return result;
}

const DUAL_WORDS: [RegExp, string][] = [
  [/not stabilizable: B2? does not reach/, "not detectable: the measurement does not see"],
  [
    /Check B2? for a missing or zero entry, or add an actuator that drives/,
    "Check C for a missing or zero entry, or add a sensor that sees",
  ],
  [
    /is not detectable through [CQ], so the cost gives no reason to move it/,
    "is not driven by the disturbance, so the filter has no reason to track it",
  ],
  [/Give this mode some weight in [CQ]/, "Let B1 drive this mode"],
];

/** A refusal of the dual equation, in the words of estimation. */
export const inDualWords = (text: string): string =>
  DUAL_WORDS.reduce((worded, [from, to]) => worded.replace(from, to), text);

/** The B of a Riccati equation is the plant's B2. */
export const inPlantWords = (text: string): string => text.replace(/\bB\b/g, "B2");
