/** What a script may use up. Evaluation is synchronous, so one meter serves all. */
import { InputError } from "../base/errors.ts";

export const SCRIPT_LIMITS = {
  /** A step is an operation, or eight entries of an array. */
  steps: 1e7,
  /** A loop gets no more until a needed value turns out to depend on it. */
  trialSteps: 3e4,
  seconds: 20,
  callDepth: 100,
  nesting: 100,
  /** Of one array. */
  entries: 3e7,
  /** Of all large arrays together. */
  totalEntries: 1.2e8,
  files: 50,
  calls: 100,
};

const ENTRIES_PER_STEP = 8;
const LARGE = 1e4;
const STEPS_PER_LOOK_AT_CLOCK = 5e4;

/** The steps that were allowed are used up. */
export class Exhausted extends Error {}

export const meter = { steps: 0, ceiling: 0, entries: 0, deadline: 0, nextLook: 0 };

export function resetMeter(deadline: number): void {
  Object.assign(meter, {
    steps: 0,
    ceiling: SCRIPT_LIMITS.steps,
    entries: 0,
    deadline,
    nextLook: 0,
  });
}

export function spend(steps: number): void {
  meter.steps += steps;
  if (meter.steps > meter.nextLook) {
    meter.nextLook = meter.steps + STEPS_PER_LOOK_AT_CLOCK;
    if (performance.now() > meter.deadline) meter.steps = Infinity;
  }
  if (meter.steps > meter.ceiling) throw new Exhausted();
}

/** Called before an array, a list or a text of that length is made. */
export function reserve(count: number): void {
  if (count > LARGE) {
    const { entries, totalEntries } = SCRIPT_LIMITS;
    if (!(count <= entries) || meter.entries + count > totalEntries) {
      throw new InputError(
        `it needs ${count} entries, and the limits are ${entries} for an array and ${totalEntries} for a script`,
      );
    }
    meter.entries += count;
  }
  spend(count / ENTRIES_PER_STEP);
}

/** Called before a factorization or a product of matrices of that order. */
export const spendCubic = (order: number, factor = 1): void =>
  spend(20 + (factor * order ** 3) / 2000);
