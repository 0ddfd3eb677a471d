/** Smaller systems with the same responses, on which figures are quicker to find. */
import { memoized } from "../../base/memo.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { nearestPowerOfTwo, reciprocals } from "../../linalg/scalars.ts";
import type { FrequencyResponse } from "../frequency-response.ts";
import { stateScales, subsystem, type StateSpace } from "../state-space.ts";
import { Balancing } from "./balancing.ts";
import { STAND_IN_ERROR } from "./large-plant.ts";

/** Above this order, the norms and margins are quicker to find after a truncation. */
const TRUNCATION_ORDER = 120;
/** The same for tests that each take eigenvalues, and that need fewer digits. */
const SKETCHED_ORDER = 40;
/** Errors are shares of the largest Hankel value. */
const COMPACT_ERROR = STAND_IN_ERROR / 100;
const SKETCH_ERROR = 1e-8;

/**
 * Truncates with every input and output at one size, so that a weak channel keeps its digits too.
 */
export function truncated<System extends Omit<StateSpace, "A">>(
  system: System,
  balance: (scaled: System) => Balancing,
  error = COMPACT_ERROR,
): StateSpace {
  const [inputs, outputs] = [system.B, system.C.adjoint()].map((M) =>
    columnNorms(M).map(nearestPowerOfTwo),
  );
  const balancing = balance({
    ...system,
    B: system.B.rescaled(undefined, reciprocals(inputs)),
    C: system.C.rescaled(reciprocals(outputs)),
  });
  const small = balancing.truncate(balancing.orderFor(error));
  return { ...small, B: small.B.rescaled(undefined, inputs), C: small.C.rescaled(outputs) };
}

/** Lightly damped modes magnify what a Gramian's factor leaves out, so that stays this far below the error. */
const LEFT_OUT = 1e-5;

/** The states keep the units of the system as it is given, whose Schur form may be known already. */
const within = (error: number, system: StateSpace, states = stateScales(system)): StateSpace =>
  truncated(system, (scaled) => Balancing.dense(scaled, LEFT_OUT * error, states), error);

/** A stable system to eleven digits, with fewer states if that is worth while. */
export const compact = memoized((system: StateSpace): StateSpace =>
  system.A.rows > TRUNCATION_ORDER ? within(COMPACT_ERROR, system) : system,
);

/**
 * One loop of a system to eight digits, which tell on which side of a margin a changed loop lies. It
 * comes from the Schur form that the response holds, and so is complex unless it is small as it is.
 */
export function sketchOfLoop(
  system: StateSpace,
  { triangular }: FrequencyResponse,
  k: number,
): StateSpace {
  const n = system.A.rows;
  if (n <= SKETCHED_ORDER) return subsystem(system, [k, 1], [k, 1]);
  return within(SKETCH_ERROR, subsystem(triangular, [k, 1], [k, 1]), new Float64Array(n).fill(1));
}

/** A stable system to six digits, for a figure of which three are told. */
export const roughSketch = (system: StateSpace): StateSpace =>
  system.A.rows > SKETCHED_ORDER ? within(100 * SKETCH_ERROR, system) : system;
