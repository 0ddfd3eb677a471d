/** Whether a controller survives single precision: its loop with the coefficients that are exported. */
import { InputError, unlessBreakdown } from "../base/errors.ts";
import { formatNumber } from "../base/wording.ts";
import { linearPartOf } from "../firmware/step-law.ts";
import type { StepLaw } from "../formats/write/bundle.ts";
import { modulus } from "../linalg/complex.ts";
import { largest } from "../linalg/scalars.ts";
import { assess, type Assessment } from "../systems/loops/assessment.ts";
import { closeLoop } from "../systems/loops/loop.ts";
import { heldLoop, type ControlledPlant } from "../systems/loops/sampled-loop.ts";

export interface RoundedLoop {
  stable: boolean;
  /** Of a loop that is sampled. */
  spectralRadius?: number;
  /** From the disturbances to the regulated output, without frequency weights. */
  hinfNorm?: number;
  /** The same with the coefficients in double precision. */
  unroundedNorm?: number;
}

/** A norm that rounding changes by more than this share is worth a warning. */
const NOTABLE_CHANGE = 0.01;

function assessed({ plant, feedback }: ControlledPlant, law: StepLaw): Assessment | undefined {
  const own = { ...feedback, controller: linearPartOf(law) };
  const isHeld = plant.sampleTime === 0 && law.sampleTime > 0;
  return unlessBreakdown(() =>
    assess(isHeld ? heldLoop({ plant, feedback: own }) : closeLoop(plant, own)),
  );
}

/** @throws InputError if the rounded loop is not stable. */
export function roundedLoop(
  controlled: ControlledPlant,
  { single, double }: Record<"single" | "double", StepLaw>,
): RoundedLoop {
  const rounded = assessed(controlled, single);
  if (!rounded?.stable) {
    throw new InputError(
      "With its coefficients rounded to single precision, this controller does not stabilize the plant.",
      { subject: "precision", hint: "Use double precision, or a design with wider margins." },
    );
  }
  return {
    stable: true,
    spectralRadius: single.sampleTime > 0 ? largest(rounded.poles.map(modulus)) : undefined,
    hinfNorm: rounded.hinfNorm,
    unroundedNorm: assessed(controlled, double)?.hinfNorm,
  };
}

export function describeRounded({ hinfNorm, unroundedNorm }: RoundedLoop): string {
  const before = unroundedNorm === undefined ? "" : ` (${formatNumber(unroundedNorm, 7)} before)`;
  const norm =
    hinfNorm === undefined
      ? ""
      : `, and its H∞ norm from w to z, unweighted, is ${formatNumber(hinfNorm, 7)}${before}`;
  return `With the coefficients rounded to single precision the loop is stable${norm}.`;
}

export function roundingWarnings({ hinfNorm = 0, unroundedNorm = 0 }: RoundedLoop): string[] {
  const change = Math.abs(hinfNorm / unroundedNorm - 1);
  return unroundedNorm > 0 && change > NOTABLE_CHANGE
    ? [`Single precision changes the loop's H∞ norm by ${formatNumber(100 * change, 2)} %.`]
    : [];
}
