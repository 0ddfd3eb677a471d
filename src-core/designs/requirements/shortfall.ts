/** By how much a loop misses a requirement, on one scale for all of them. */
import type { Requirement, RequirementName } from "../../models/requirements.ts";
import { SETTLED } from "../../systems/time-response.ts";
import type { MeasuredLoop } from "./measured-loop.ts";

/** Figures that may be zero are compared after this is added to them. */
const OFFSETS: Partial<Record<RequirementName, number>> = {
  overshoot: 10,
  steadyError: 1,
  phaseMargin: 1,
  gainMargin: 0.1,
  damping: 0.01,
};

/** What an infinite or a missing figure counts as. */
export const HOPELESS = 30;

/** The logarithm of the factor by which a value misses; negative where it is met. */
export function shortfallOf(
  { name, relation, limit }: Requirement,
  value: number | undefined,
): number {
  if (value === undefined) return HOPELESS;
  const offset = OFFSETS[name] ?? 1e-9 * (limit || 1);
  const excess = Math.log((Math.max(0, value) + offset) / (limit + offset));
  return Math.max(-HOPELESS, Math.min(HOPELESS, relation === "<=" ? excess : -excess));
}

/**
 * The same for a search, with a share to spare. A settling time jumps whenever a swing leaves the
 * band, so the error that is left at the required time counts too, which is continuous.
 */
export function smoothShortfall(
  loop: MeasuredLoop,
  requirement: Requirement,
  spare: number,
): number {
  const { name, relation, limit } = requirement;
  const tight = limit * (relation === "<=" ? 1 - spare : 1 + spare);
  const aim = name === "damping" ? Math.min(1, tight) : tight;
  const plain = shortfallOf({ ...requirement, limit: aim }, loop.figure(name));
  if (name !== "settlingTime" || relation !== "<=" || !loop.steps) return plain;
  const left = Math.log(loop.steps.errorAfter(aim) / ((1 - spare) * SETTLED));
  return left > 0 ? (Math.max(0, plain) + Math.min(HOPELESS, left)) / 3 : plain;
}
