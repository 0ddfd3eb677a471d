/**
 * Pole placement: u = −Kx gives A − B2K the wanted eigenvalues. Needs B2 to reach every mode. With
 * several inputs, the freedom in K goes to making the poles insensitive (Kautsky, Nichols and Van
 * Dooren, Int. J. Control 41, 1985).
 */
import { InputError } from "../base/errors.ts";
import {
  automatic,
  choice,
  tunable,
  type OptionTable,
  type OptionValues,
} from "../base/options.ts";
import { failure } from "../base/refusal.ts";
import { formatComplex, formatCount, formatNumber } from "../base/wording.ts";
import { complex, modulus, scale, type Complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { MOST_STATES, placePoles } from "../linalg/pole-placement.ts";
import { largest } from "../linalg/scalars.ts";
import { marginOf } from "../linalg/stability.ts";
import type { Outline } from "../models/model.ts";
import { tex } from "../models/notation.ts";
import { plantOf } from "../models/plant-of.ts";
import { wantedPoles } from "../models/wanted-poles.ts";
import { continuousPole } from "../systems/frequency-response.ts";
import { densePlant, type DensePlant } from "../systems/plant.ts";
import { timeOf } from "../systems/state-space.ts";
import { CHANNELS, STATE_FEEDBACK, defineDesign, type Brief } from "./design.ts";
import { requireReachable, verifyPlaced } from "./parts/placed-poles.ts";
import { besselPoles, butterworthPoles } from "./parts/pole-patterns.ts";
import { SAMPLING } from "./parts/regulator.ts";
import { trackingOptions } from "./parts/tracked.ts";

const PATTERN: OptionTable = {
  bandwidth: tunable(
    automatic("Where the pattern of poles is 3 dB down, in rad/s; automatic follows the plant", {
      above: 0,
    }),
    2,
  ),
  pattern: choice("Bessel poles hardly overshoot, and Butterworth poles need less gain", [
    "bessel",
    "butterworth",
  ]),
};

const isSampled = ({ sampleTime }: Outline, options: OptionValues): boolean =>
  sampleTime === 0 && Number(options.sampleTime) > 0 && options.discretization !== "none";

/** exp(pT), or p itself in continuous time. */
function sampledPole({ re, im }: Complex, T: number): Complex {
  if (T === 0) return complex(re, im);
  return scale(complex(Math.cos(im * T), Math.sin(im * T)), Math.exp(re * T));
}

/** The plant's median frequency or its fastest unstable one, and no more than sampling allows. */
function typicalBandwidth({ A, sampleTime }: DensePlant): number {
  const poles = eigenvalues(A).map((pole) => continuousPole(pole, sampleTime));
  // Rounding splits a chain of integrators into poles that are not quite zero.
  const noise = 1e-4 * (sampleTime > 0 ? A.shifted(-1).norm() / sampleTime : A.norm());
  const sizes = poles.map(modulus).filter((size) => size > noise);
  const median = sizes.sort((a, b) => a - b).at((sizes.length - 1) >> 1) ?? 1;
  const fastest = largest([median, ...poles.filter(({ re }) => re > noise).map(modulus)]);
  return Number(Math.min(fastest, 0.5 / sampleTime).toPrecision(2));
}

function patternPoles({ options, monitor }: Brief, plant: DensePlant): Complex[] {
  const given = options.bandwidth as number | "auto";
  const bandwidth = monitor.choose("bandwidth", given, () => typicalBandwidth(plant));
  const pattern = options.pattern === "butterworth" ? butterworthPoles : besselPoles;
  return pattern(plant.A.rows).map((pole) => scale(pole, bandwidth));
}

/** @throws InputError unless there is one for each state, and all are stable in that time base. */
function requireUsable(poles: Complex[], { A, sampleTime }: DensePlant): void {
  if (poles.length !== A.rows) {
    throw new InputError(
      `The plant has ${formatCount(A.rows, "state")}, so it needs as many poles, not ${poles.length}.`,
      { subject: "poles" },
    );
  }
  const unstable = poles.find((pole) => !(marginOf(timeOf({ sampleTime }), pole) > 0));
  if (!unstable) return;
  throw new InputError(`The wanted pole ${formatComplex(unstable)} is not stable.`, {
    subject: "poles",
    hint:
      sampleTime > 0
        ? "The poles of a discrete plant are given in z, inside the unit circle."
        : "The poles of a continuous plant are given in s, left of the imaginary axis.",
  });
}

function gainFor({ A, B2 }: DensePlant, poles: Complex[]): Matrix {
  try {
    return placePoles(A, B2, poles);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The poles have been checked, and no mode has been shown to be out of reach.
    throw failure(
      "inaccurate",
      "B2 reaches a mode so faintly that rounding hides the gain that would move it.",
      "Reduce the plant, change the sample time if there is one, or design by LQR.",
    );
  }
}

function placeablePlant({ plant }: Brief): DensePlant {
  if (plant.A.rows > MOST_STATES) {
    throw new InputError(
      `Poles are placed for at most ${MOST_STATES} states, not ${plant.A.rows}.`,
      {
        hint: "Reduce the plant, or design by LQR.",
      },
    );
  }
  if (!plant.stateOffset) return densePlant(plant);
  throw new InputError(
    "Pole placement does not take discretization=tustin: the plant with a held input would have other poles.",
    { subject: "discretization", hint: "Set discretization=zoh, which is exact for a held input." },
  );
}

function explain(model: Outline, options: OptionValues): string[] {
  const isGiven = wantedPoles(model) !== undefined;
  const name = options.pattern === "butterworth" ? "Butterworth" : "Bessel";
  const bandwidth =
    typeof options.bandwidth === "number"
      ? ` with a bandwidth of ${formatNumber(options.bandwidth)} rad/s`
      : "";
  const isDiscrete = model.sampleTime > 0 || Number(options.sampleTime) > 0;
  return [
    isGiven
      ? "The closed loop gets the given poles."
      : `No poles are given, so the closed loop gets a ${name} pattern${bandwidth}.`,
    ...((isGiven ? isSampled(model, options) : isDiscrete)
      ? ["Each pole p is placed at z = exp(pT), with the sample time T."]
      : []),
  ];
}

export const placeDesign = defineDesign({
  id: "place",
  calls: ["placement"],
  systems: ["poles"],
  title: "Pole placement",
  summary: "The state feedback u = −Kx that puts the closed loop's poles where they are wanted.",
  roles: CHANNELS,
  required: [["A"], ["B2"]],
  ...STATE_FEEDBACK,
  formulas: ({ B, E }) => [
    tex`\operatorname{eig}(A - ${B}K${E && ", E"}) = \{p_1, \dots, p_n\}`,
    "u = -Kx",
  ],
  tuningTrials: 300,
  optionsFor: (model) => ({
    ...(!wantedPoles(model) && PATTERN),
    ...trackingOptions(model),
    ...SAMPLING,
  }),
  explain,
  synthesize(brief) {
    const { model, options } = brief;
    const plant = placeablePlant(brief);
    // Given poles are in the time base of the plant before sampling, which also rounds the zeros
    // that show a mode to be out of reach.
    const source = isSampled(model, options) ? densePlant(plantOf(model)) : plant;
    const wanted =
      wantedPoles(model) ??
      patternPoles(brief, plant).map((pole) => sampledPole(pole, source.sampleTime));
    requireUsable(wanted, source);
    requireReachable(source, wanted);
    const period = plant.sampleTime - source.sampleTime;
    const poles = wanted.map((pole) => sampledPole(pole, period));
    const K = gainFor(plant, poles);
    const remarks = verifyPlaced(plant, K, poles);
    const aliased = wanted.find(({ im }) => im * period > Math.PI);
    if (aliased) {
      remarks.push(
        `The pole ${formatComplex(aliased)} lies beyond the Nyquist frequency, so the loop oscillates more slowly than it.`,
      );
    }
    return { matrices: { K }, solves: [], remarks };
  },
});
