/** A run's controller as it will be exported. The C writer and the simulator both start here. */
import { stepLawOf, type LawSettings } from "../firmware/step-law.ts";
import type { StepLaw } from "../formats/write/bundle.ts";
import { largest } from "../linalg/scalars.ts";
import type { Model } from "../models/model.ts";
import type { Law } from "../tasks/presentation.ts";
import { crossoversOf } from "./judged-loop.ts";
import { presentationOf, type Shown } from "./shown.ts";

/** In rad/s: the highest crossover, or the median pole of a loop whose gain stays below 1. */
export function speedOf(run: Shown): number {
  const crossovers = crossoversOf(run);
  if (crossovers.length > 0) return largest(crossovers);
  const { poles, sampleTime } = presentationOf(run);
  const frequencies = (poles?.list ?? [])
    .map(({ frequency }) => frequency)
    .filter((frequency) => frequency > 0 && frequency < Infinity)
    .sort((a, b) => a - b);
  // A discrete loop with all its poles at zero is as fast as its samples.
  return frequencies.at(Math.floor(frequencies.length / 2)) ?? 1 / (sampleTime || 1);
}

/** @throws InputError if the settings do not fit the controller. */
export const exportedLaw = (law: Law, run: Shown<Model>, settings: LawSettings): StepLaw =>
  stepLawOf(law.step(run.model), settings, law.physical && speedOf(run));
