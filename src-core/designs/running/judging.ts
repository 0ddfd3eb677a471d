/** Figures beyond those of the plant's own channels: a design's objective, and μ. */
import { InputError } from "../../base/errors.ts";
import { failure } from "../../base/refusal.ts";
import { formatList, formatNumber } from "../../base/wording.ts";
import type { Outline } from "../../models/model.ts";
import {
  MOST_UNCERTAIN,
  realizationOf,
  unmeasurable,
  type Assessment,
} from "../../systems/loops/assessment.ts";
import { closeLoop, type Feedback } from "../../systems/loops/loop.ts";
import { hinfNorm } from "../../systems/norms.ts";
import { controlChannel, densePlant, type Plant } from "../../systems/plant.ts";
import { muPeaks } from "../../systems/robustness.ts";
import { subsystem } from "../../systems/state-space.ts";
import type { LoopWeights } from "../../systems/weighted-plant.ts";
import type { Brief, Design, Objective, Synthesis } from "../design.ts";
import { fastestPole } from "../parts/fast-poles.ts";
import { givenWeights, systemIn } from "../parts/given-weights.ts";
import type { DesignResult } from "../result.ts";

/** Two measurements of one disk margin agree to this share. */
const MARGIN_ACCURACY = 1e-6;

/** The norm of the weighted loop around the true plant. */
export function objectiveFigures(
  { plantAround, core }: Objective,
  plant: Plant,
): Partial<Assessment> {
  const loop = closeLoop(plantAround(controlChannel(plant)), {
    controller: core,
    measures: "outputs",
  });
  const { system, error } = realizationOf(loop);
  if (!(error <= MOST_UNCERTAIN)) throw unmeasurable();
  const { norm, frequency } = hinfNorm(subsystem(system, loop.regulated, loop.disturbances));
  return { hinfNorm: norm, peakFrequency: frequency, h2Norm: undefined };
}

export const hasDelayIn = (model: Outline): boolean => systemIn(model, "G") !== undefined;

/** What the true delay does to a design on its approximant. */
export function delayWarnings(
  model: Outline,
  feedback: Feedback | undefined,
  { hinfNorm: norm = 0 }: Assessment,
  gamma = Infinity,
): string[] {
  if (!hasDelayIn(model)) return [];
  if (feedback?.measures !== "outputs") {
    return [
      "Some states are those of the delay's approximant. No sensor measures them, and the figures are those of the approximant.",
    ];
  }
  const remedy = "Raise the order of the Padé approximant.";
  return norm > gamma
    ? [
        `With the true delay the norm is ${formatNumber(norm)}, above the γ of the approximant. ${remedy}`,
      ]
    : [];
}

/** The design's weights. Those that a model merely holds are left out if they do not fit. */
export function weightsFor(
  { weights }: Design,
  posed: Pick<Brief, "model" | "plant" | "options">,
): LoopWeights {
  if (weights) return weights(posed);
  const fitting = (name: string): LoopWeights => {
    try {
      return givenWeights(posed, [name]);
    } catch (error) {
      if (error instanceof InputError && name !== "WI") return {};
      throw error;
    }
  };
  return ["W1", "W2", "W3", "WI"].map(fitting).reduce((all, one) => ({ ...all, ...one }));
}

/** The peaks of μ, where an uncertainty at the plant input is given. */
export function robustnessOf(
  design: Design,
  brief: Brief,
  { plant, feedback }: { plant: Plant; feedback: Feedback },
): DesignResult["mu"] {
  const { WI, W1 } = weightsFor(design, {
    ...brief,
    options: { ...brief.options, ...brief.monitor.chosen },
  });
  return WI && muPeaks({ plant: densePlant(plant), feedback }, { WI, W1 });
}

/** @throws Unsolved if a reduction, or the true delay, takes the loop out of the user's bounds. */
export function requireBoundsKept(
  { options: { minDiskMargin, maxPole } }: Brief,
  { controller, orders }: Synthesis,
  { margins }: Assessment,
): void {
  const [disk, pole] = [
    margins?.disk.size ?? Infinity,
    controller && orders ? fastestPole(controller) : 0,
  ];
  const faults = [
    ...(disk < (1 - MARGIN_ACCURACY) * Number(minDiskMargin)
      ? [`a disk margin of ${formatNumber(disk, 3)}, under minDiskMargin`]
      : []),
    ...(pole > Number(maxPole) ? [`a pole at ${formatNumber(pole, 3)} rad/s, beyond maxPole`] : []),
  ];
  if (faults.length === 0) return;
  throw failure(
    "not-converged",
    `${orders ? "The reduced controller" : "Around the true plant, the controller"} has ${formatList(faults)}.`,
    `${orders ? "Choose another order" : "Raise the order of a delay's approximant"}, or loosen that bound.`,
  );
}
