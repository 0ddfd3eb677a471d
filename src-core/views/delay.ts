/** The true delay of a plant, and what a plot says of it. */
import { systemIn } from "../designs/parts/given-weights.ts";
import { largest } from "../linalg/scalars.ts";
import type { Model } from "../models/model.ts";
import type { LinearModel } from "../systems/linear-model.ts";
import { delaysOf, hasDelay } from "../systems/linear-models/making.ts";

/** The degrees of lag that a plot shows of a delay, whose phase has no end. */
export const PHASE_DEPTH = 540;

/** The plant as it was written, if the model's matrices only approximate its delay. */
export function delayedPlant(model: Model): LinearModel | undefined {
  const G = systemIn(model, "G");
  return G?.sampleTime === 0 && hasDelay(G) ? G : undefined;
}

export const longestDelay = (G: LinearModel | undefined): number =>
  G ? largest(delaysOf(G).flat()) : 0;

/** @param uses For each curve of a plant with a delay, whether it has the true one. */
export function delayNote(uses: boolean[]): string | undefined {
  if (uses.length === 0) return undefined;
  if (uses.every(Boolean)) return "With the true delay.";
  return uses.some(Boolean)
    ? "Some curves have the true delay, and others its Padé approximant."
    : "With the Padé approximant of the delay.";
}

/** For a plot that never has the true delay. */
export const approximantNote = (runs: { model: Model }[]): string | undefined =>
  delayNote(runs.filter(({ model }) => delayedPlant(model)).map(() => false));
