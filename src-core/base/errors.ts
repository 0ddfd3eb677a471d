/** What happened and what to do next. It is plain data, so it survives a process boundary. */
export interface Explanation {
  message: string;
  hint?: string;
  /** The matrix or option at fault, so that a form can mark it. */
  subject?: string;
  /** The line of a script that is at fault. */
  line?: number;
}

/** The input is at fault, and the message says how. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly explanation: Explanation;

  constructor(message: string, details: Omit<Explanation, "message"> = {}) {
    super(message);
    this.explanation = { message, ...details };
  }
}

/** A computation broke down on valid input: a singular pivot, an overflow, no convergence. */
export class NumericalError extends Error {
  override readonly name = "NumericalError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The value of a computation, or undefined if it broke down numerically. */
export function unlessBreakdown<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof NumericalError) return undefined;
    throw error;
  }
}
