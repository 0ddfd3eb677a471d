import type { OptionValues } from "./options.ts";
import type { Progress, Stage } from "./outcome.ts";
import { failure } from "./refusal.ts";
import { formatCount, formatNumber } from "./wording.ts";

/** The one way in which a method reports its steps and its choices. */
export class Monitor implements Progress {
  readonly history: number[] = [];
  readonly stages: Stage[] = [];
  readonly warnings: string[] = [];
  /** The values that were picked for automatic options. */
  readonly chosen: OptionValues = {};
  innerIterations = 0;
  private readonly listener: ((progress: Progress) => void) | undefined;

  constructor(listener?: (progress: Progress) => void) {
    this.listener = listener;
  }

  begin(name: string, measure = ""): void {
    this.stages.push({ name, measure, steps: 0 });
    this.listener?.(this);
  }

  record(value: number): void {
    this.history.push(value);
    this.stages[this.stages.length - 1].steps++;
    this.listener?.(this);
  }

  /** Says how the current stage ended. */
  note(text: string): void {
    const stage = this.stages.at(-1);
    if (stage) stage.note = text;
  }

  /** For work that the user should see going on, but that is no part of the solve's history. */
  aside(): Monitor {
    return new Monitor(this.listener);
  }

  /** The value of an option: the user's, or else the rule's, which is then put on record. */
  choose(key: string, given: number | "auto", rule: () => number): number {
    return given === "auto" ? (this.chosen[key] = rule()) : given;
  }
}

export interface Iterate {
  /** What the stopping rule looks at. */
  residual: number;
  /** Ends the iteration short of its tolerance, which the judge then reports. */
  isAtRoundingLevel?: boolean;
}

export interface Convergence {
  name: string;
  measure?: string;
  tol: number;
  maxIterations: number;
  /** Whether a huge residual is only a phase, as it is in Newton's method from a poor start. */
  mayOvershoot?: boolean;
  /** Steps without a new best residual after which the iteration is called stagnant. */
  patience?: number;
}

const DIVERGED = 1e8;

/**
 * Runs an iteration, given as a sequence of iterates, to its first one within the tolerance.
 *
 * @throws Unsolved if it diverges, stagnates, runs out of steps or ends early.
 */
export function converge<State extends Iterate>(
  iterates: Iterable<State>,
  rule: Convergence,
  monitor: Monitor,
): State {
  const { name, measure = "relative residual", tol, maxIterations, patience = Infinity } = rule;
  monitor.begin(name, measure);
  let [steps, first, best, bestStep] = [0, 0, Infinity, 0];
  for (const state of iterates) {
    const { residual } = state;
    if (Number.isFinite(residual)) monitor.record(residual);
    if (residual <= tol || state.isAtRoundingLevel) return state;
    if (++steps === 1) first = residual;
    if (residual < best) [best, bestStep] = [residual, steps];
    if (
      !Number.isFinite(residual) ||
      (!rule.mayOvershoot && residual > DIVERGED * Math.max(1, first))
    ) {
      const growth = Number.isFinite(residual)
        ? `grew to ${formatNumber(residual, 2)}`
        : "overflowed";
      const message = `${name} diverged: the ${measure} ${growth} in ${formatCount(steps, "step")}.`;
      throw failure(
        "diverged",
        message,
        "Leave the parameters automatic, or choose another method.",
      );
    }
    if (steps >= maxIterations) {
      const reached = `the ${measure} is ${formatNumber(residual, 2)}, above tol = ${formatNumber(tol)}`;
      const message = `${name} did not converge in ${formatCount(steps, "step")}: ${reached}.`;
      throw failure(
        "not-converged",
        message,
        "Raise maxIterations or tol, or choose another method.",
      );
    }
    // A residual that is far above its best is a transient or a divergence, and not stagnation.
    if (steps - bestStep >= patience && residual < 100 * best && best < first) break;
  }
  const reached = steps > 0 ? `: the ${measure} stopped falling at ${formatNumber(best, 2)}` : "";
  const message = `${name} stagnated after ${formatCount(steps, "step")}${reached}.`;
  throw failure("stagnated", message, "Raise tol above that, or choose another method.");
}
