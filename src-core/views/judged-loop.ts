/** The loop of a run's controller, ready to be drawn over frequency. */
import { InputError } from "../base/errors.ts";
import { modulus, type Complex } from "../linalg/complex.ts";
import type { Model } from "../models/model.ts";
import { hull, type Interval } from "../shifts/interval.ts";
import { continuousPole } from "../systems/frequency-response.ts";
import { BrokenLoop } from "../systems/loops/broken-loop.ts";
import type { LoopWeights } from "../systems/weighted-plant.ts";
import { delayNote, delayedPlant } from "./delay.ts";
import { spanAround } from "./frequency-sweep.ts";
import { presentationOf, type Overlaid, type Shown } from "./shown.ts";

export interface JudgedLoop {
  run: Overlaid;
  loop: BrokenLoop;
  /** Whether S and T lie at the plant's input. */
  isAtInput: boolean;
  /** Of the open and the closed loop, as in continuous time. */
  poles: Complex[];
}

/** The decades that are drawn below the crossovers, and about as many above. */
const REACH = 2.5;

export function judgedLoops(runs: Overlaid[]): JudgedLoop[] {
  return runs.flatMap((run) => {
    const { law, responses, poles } = presentationOf(run);
    const controlled = law?.controlled(run.model);
    if (!controlled) return [];
    const isStandIn = !responses?.hasStates;
    const loop = new BrokenLoop(controlled, isStandIn ? undefined : delayedPlant(run.model));
    const closed = (poles?.list ?? []).map((pole) => continuousPole(pole, loop.sampleTime));
    const isAtInput = isStandIn || controlled.feedback.measures !== "outputs";
    return { run, loop, isAtInput, poles: [...closed, ...loop.poles] };
  });
}

export const crossoversOf = (run: Shown): number[] =>
  (presentationOf(run).loop?.assessment.margins?.loops ?? []).flatMap(({ crossover = 0 }) =>
    crossover > 0 && crossover < Infinity ? crossover : [],
  );

/** All frequencies at which anything happens in these loops. */
export const wholeSpan = (loops: JudgedLoop[]): Interval =>
  spanAround(loops.flatMap(({ poles }) => poles.map(modulus)));

/** The same without poles that lie far from every crossover, but with these frequencies. */
export function shownSpan(loops: JudgedLoop[], wanted: number[]): Interval {
  const crossovers = loops.flatMap(({ run }) => crossoversOf(run));
  const [low, high] = wholeSpan(loops);
  const [first, last] = hull(crossovers.map(Math.log10));
  const near =
    crossovers.length > 0
      ? [
          Math.max(low, 10 ** Math.floor(first - REACH)),
          Math.min(high, 10 ** Math.ceil(last + REACH - 0.7)),
        ]
      : [low, high];
  return hull([...near, ...[...crossovers, ...wanted].flatMap((at) => [at / 3, 3 * at])]);
}

/** A design that reads no weights may meet one that does not fit, and is still drawn. */
export function weightsOf(run: Shown<Model>): LoopWeights & { fault?: string } {
  try {
    return presentationOf(run).weights?.(run.model) ?? {};
  } catch (error) {
    if (error instanceof InputError) return { fault: error.message };
    throw error;
  }
}

export const noteOnDelay = (loops: JudgedLoop[]): string | undefined =>
  delayNote(
    loops.filter(({ run }) => delayedPlant(run.model)).map(({ loop }) => Boolean(loop.delayed)),
  );

export const joinNotes = (notes: (string | undefined)[]): string | undefined =>
  [...new Set(notes)].filter(Boolean).join(" ") || undefined;
