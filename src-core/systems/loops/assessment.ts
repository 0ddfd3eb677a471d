/** Figures of merit, measured on the closed loop alone. */
import { memoized } from "../../base/memo.ts";
import { failure, type Unsolved } from "../../base/refusal.ts";
import { extended } from "../../linalg/extended.ts";
import { refinedEigenvalues } from "../../linalg/refined-eigen.ts";
import { largest, relative } from "../../linalg/scalars.ts";
import { isSurelyStable } from "../../linalg/stability.ts";
import { scaledBy } from "../connections.ts";
import { marginsOf, type Margins } from "../margins/margins.ts";
import { clearlyStableIn, sortedPoles, type Pole } from "../modes.ts";
import { h2Norm, hinfNorm, outputRms, type Peak } from "../norms.ts";
import { compact } from "../reduction/compact.ts";
import { STAND_IN_ERROR } from "../reduction/large-plant.ts";
import {
  balanced,
  polesOf,
  subsystem,
  timeOf,
  type Span,
  type StateSpace,
} from "../state-space.ts";
import { evenlyScaled, wellConditioned, type Channel, type Conditioned } from "./conditioning.ts";
import type { Loop } from "./loop.ts";

export interface Assessment {
  stable: boolean;
  poles: Pole[];
  /** From the disturbances to the regulated output. */
  hinfNorm?: number;
  peakFrequency?: number;
  h2Norm?: number;
  /** The H2 norms from the disturbances to y and to u: their RMS under unit white noise. */
  outputRms?: number;
  controlRms?: number;
  margins?: Margins;
  /** The estimated relative error of the norms and margins. */
  errorEstimate?: number;
}

/** Up to this order a Schur form costs too little to be shared. */
const SHARED_ORDER = 60;
/** Loop-at-a-time margins cost several eigenproblems for each input. */
const MOST_LOOPS = 12;

/** Figures that are less certain than this would mislead. */
export const MOST_UNCERTAIN = 0.01;

export const unmeasurable = (): Unsolved =>
  failure(
    "inaccurate",
    "The closed loop is too ill conditioned to be measured in double precision.",
    "Lower the gains: raise the weight of the control, the sensor noise or γ.",
  );

export function isStableSystem(system: StateSpace): boolean {
  const scaled = balanced(system);
  return polesOf(scaled).every(clearlyStableIn(scaled));
}

/** The loop's poles, least stable first, and whether rounding leaves no doubt that all are stable. */
export const stabilityOf = memoized(
  ({ system, exact }: Loop): Pick<Assessment, "stable" | "poles"> => {
    // In the units that the responses will use, the two share their first Schur form.
    const estimates =
      exact && system.A.rows > SHARED_ORDER
        ? refinedEigenvalues(evenlyScaled(exact).A, true)
        : refinedEigenvalues(exact?.A ?? extended(system.A));
    return {
      stable: estimates.every((pole) => isSurelyStable(timeOf(system), pole)),
      poles: sortedPoles(estimates, system.sampleTime),
    };
  },
);

/** The system of a stable loop in coordinates that can be computed with. */
export const realizationOf = memoized((loop: Loop): Conditioned => {
  const { system, exact, regulated, measured, controls, disturbances, injections } = loop;
  if (!exact) return { system, twin: system, error: STAND_IN_ERROR };
  const channels: Channel[] = [
    [regulated, disturbances],
    [measured, injections],
    [controls, injections],
  ];
  return wellConditioned(exact, channels);
});

/** The H∞ norm of a stable loop from w to z. */
export const peakOf = memoized((loop: Loop): Peak =>
  hinfNorm(subsystem(compact(realizationOf(loop).system), loop.regulated, loop.disturbances)),
);

/** The margins at the plant input, unless there are no inputs or too many. */
export function marginsIn(system: StateSpace, loop: Loop): Margins | undefined {
  const T = subsystem(system, loop.controls, loop.injections);
  if (T.D.rows === 0 || T.D.rows > MOST_LOOPS) return undefined;
  return marginsOf(scaledBy(T, -1));
}

export function assess(loop: Loop): Assessment {
  const stability = stabilityOf(loop);
  if (!stability.stable) return stability;
  const { system: whole, twin, error } = realizationOf(loop);
  const system = compact(whole);
  const fromDisturbances = (outputs: Span, of = system): StateSpace =>
    subsystem(of, outputs, loop.disturbances);
  const peak = peakOf(loop);
  const rms = outputRms(fromDisturbances([0, system.C.rows]));
  const rmsOf = ([first, count]: Span): number => Math.hypot(...rms.subarray(first, first + count));
  const h2 = rmsOf(loop.regulated);
  // The Gramian sums over all frequencies, and so can be worse than the response at a few.
  const h2Again =
    system === whole && h2 < Infinity ? h2Norm(fromDisturbances(loop.regulated, twin)) : h2;
  return {
    ...stability,
    hinfNorm: peak.norm,
    peakFrequency: peak.frequency,
    h2Norm: h2,
    outputRms: rmsOf(loop.measured),
    controlRms: loop.controls[1] > 0 ? rmsOf(loop.controls) : undefined,
    margins: marginsIn(system, loop),
    errorEstimate: largest([error, h2 === h2Again ? 0 : relative(Math.abs(h2 - h2Again), h2)]),
  };
}
