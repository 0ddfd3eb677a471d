import { NumericalError } from "./errors.ts";
import type { FailureReason, NoSolutionReason, Refusal } from "./outcome.ts";

/** Ends a solve without an answer. The input was valid. */
export class Unsolved extends Error {
  override readonly name = "Unsolved";
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(refusal.message);
    this.refusal = refusal;
  }
}

/** The method could not compute a solution, which says nothing on whether one exists. */
export function failure(reason: FailureReason, message: string, hint?: string): Unsolved {
  return new Unsolved({ status: "failed", reason, message, hint });
}

export function noSolution(reason: NoSolutionReason, message: string, hint: string): Unsolved {
  return new Unsolved({ status: "no-solution", reason, message, hint });
}

/** The value of a computation, or why there is none. Bad input and faults of ours still throw. */
export function attempt<Value>(compute: () => Value): Value | Unsolved {
  try {
    return compute();
  } catch (error) {
    if (error instanceof Unsolved) return error;
    if (!(error instanceof NumericalError)) throw error;
    return failure("breakdown", `The computation broke down: ${error.message}.`);
  }
}
