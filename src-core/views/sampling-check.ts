/** Whether the step function of a result will work: its loop at the sample time of the export. */
import { InputError } from "../base/errors.ts";
import { formatNumber } from "../base/wording.ts";
import type { LawSettings } from "../firmware/step-law.ts";
import type { Table } from "../formats/report/document.ts";
import type { Model } from "../models/model.ts";
import { assess, stabilityOf } from "../systems/loops/assessment.ts";
import { closeLoop } from "../systems/loops/loop.ts";
import {
  describeLongest,
  hasDirectLoop,
  heldLoop,
  judgeSampled,
  longestSampleTime,
  marginsLost,
  sampleLoop,
  type ControlledPlant,
  type SampledLoop,
} from "../systems/loops/sampled-loop.ts";
import { exportedLaw } from "./exported-law.ts";
import {
  describeRounded,
  roundedLoop,
  roundingWarnings,
  type RoundedLoop,
} from "./rounding-check.ts";
import { presentationOf, type Shown } from "./shown.ts";
import { marginTable } from "./tables.ts";

export type Sampling = LawSettings;

export interface SamplingCheck {
  /** Missing for a continuous controller without a sample time. */
  loop?: SampledLoop;
  /** Of a continuous controller. */
  longestSampleTime?: number;
  /** In single precision. */
  rounded?: RoundedLoop;
  /** How the law was discretized and kept from winding up, if it has limits or is rounded. */
  notes?: string[];
  warnings: string[];
}

/** Enough digits to tell a spectral radius from 1. */
const digitsToTell = (radius: number): number =>
  Math.max(3, Math.min(16, 2 + Math.ceil(-Math.log10(Math.abs(1 - radius)))));

/**
 * A discrete design may assume that y holds the very u that is computed from it.
 *
 * @throws InputError if the loop that code can close is unstable.
 */
function directLoopWarnings(controlled: ControlledPlant): string[] {
  if (!hasDirectLoop(controlled)) return [];
  const text =
    "Plant and controller both have a feedthrough, and the design assumes that y and u are solved " +
    "for together. Code that measures y before it sets u closes another loop, which is";
  if (stabilityOf(heldLoop(controlled)).stable) return [`${text} stable too.`];
  throw new InputError(`${text} unstable.`, {
    hint: "Give the plant the sample of delay that lies between u and y, and design again.",
  });
}

/** @throws InputError if the loop would be unstable, with the longest sample time that works. */
function checkHeld(
  shown: Shown<Model>,
  { sampleTime, discretization = "tustin" }: Sampling,
): SamplingCheck {
  const { law, loop: designed } = presentationOf(shown);
  const controlled = law?.controlled(shown.model);
  if (!controlled) return { warnings: [] };
  const { plant, feedback } = controlled;
  const refusal = (
    { sampleTime: period, spectralRadius }: SampledLoop,
    rest: string,
    hint: string,
  ): InputError =>
    new InputError(
      `Sampled every ${period} s, this controller does not stabilize the plant: the loop's ` +
        `spectral radius is ${formatNumber(spectralRadius, digitsToTell(spectralRadius))}. ${rest}`.trim(),
      { subject: "sampleTime", hint },
    );
  if (plant.sampleTime > 0) {
    const loop = judgeSampled(closeLoop(plant, feedback));
    if (loop.stable) return { loop, warnings: directLoopWarnings(controlled) };
    throw refusal(loop, "", "Design it again, with discretization=zoh.");
  }
  const continuous = designed?.assessment ?? assess(closeLoop(plant, feedback));
  const longest = longestSampleTime(controlled, discretization, continuous);
  if (!sampleTime) return { longestSampleTime: longest, warnings: [] };
  const loop = sampleLoop(controlled, sampleTime, discretization);
  if (!loop.stable) {
    // The search can step over a narrow gap, such as the one that this sample time lies in.
    const below =
      longest < sampleTime
        ? longest
        : longestSampleTime(controlled, discretization, continuous, sampleTime);
    throw refusal(
      loop,
      describeLongest(below),
      "Sample well below that limit, or choose a slower controller: a larger γ or r, or a " +
        "design with the option sampleTime.",
    );
  }
  return {
    loop,
    longestSampleTime: longest,
    warnings: marginsLost(loop.margins, continuous.margins),
  };
}

/** @throws InputError if the loop would be unstable, or the settings do not fit the controller. */
export function checkSampling(shown: Shown<Model>, sampling: Sampling): SamplingCheck {
  const check = checkHeld(shown, sampling);
  const { law, responses } = presentationOf(shown);
  const isSingle = sampling.precision === "single";
  if (!law || !(isSingle || Object.keys(sampling.limits ?? {}).length > 0)) return check;
  const exported = exportedLaw(law, shown, sampling);
  const described = { ...check, notes: exported.notes };
  const controlled = isSingle ? law.controlled(shown.model) : undefined;
  if (!controlled) return described;
  if (!responses?.hasStates) {
    const warning =
      "The loop was checked before its gain was rounded: this plant is too large to be closed again.";
    return { ...described, warnings: [...check.warnings, warning] };
  }
  const double = exportedLaw(law, shown, { ...sampling, precision: "double", limits: {} });
  const rounded = roundedLoop(controlled, { single: exported, double });
  return { ...described, rounded, warnings: [...check.warnings, ...roundingWarnings(rounded)] };
}

/** The check in a few sentences, as for the comment of the exported code. */
export function describeSampling({
  loop,
  longestSampleTime: longest,
  rounded,
  warnings,
}: SamplingCheck): string[] {
  const disk = loop?.margins
    ? `, and its disk margin ${formatNumber(loop.margins.disk.size, 3)}`
    : "";
  return [
    ...(loop
      ? [
          `The loop around the plant is stable with the input held for ${loop.sampleTime} s: its ` +
            `spectral radius is ${formatNumber(loop.spectralRadius, digitsToTell(loop.spectralRadius))}${disk}.`,
        ]
      : []),
    ...(longest === undefined ? [] : [describeLongest(longest)]),
    ...(rounded ? [describeRounded(rounded)] : []),
    ...warnings,
  ];
}

export interface SamplingView {
  summary: string;
  margins?: Table;
  warnings: string[];
}

export function samplingView(shown: Shown, check: SamplingCheck): SamplingView {
  return {
    summary: [...describeSampling({ ...check, warnings: [] }), ...(check.notes ?? [])].join(" "),
    margins: check.loop?.margins && marginTable(shown, check.loop.margins),
    warnings: check.warnings,
  };
}
