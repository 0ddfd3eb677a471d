/** Which requirements a run meets, from nothing but its figures. */
import { isMet, type Requirement, type Verdict } from "../models/requirements.ts";
import type { FigureValues } from "./figures.ts";

/** A run that was judged over a range of parameters goes by the worst case there. */
export function verdictsOf(requirements: readonly Requirement[], figures: FigureValues): Verdict[] {
  return requirements.map((requirement) => {
    const { name, relation } = requirement;
    const value = figures[figures.samples ? (`${name}${relation}` as const) : name];
    const met = value !== undefined && !figures.unstableSamples && isMet(requirement, value);
    return { ...requirement, value, met };
  });
}
