/** Figures of merit, measured on the closed loop alone. */
import type { Monitor } from "../../base/monitor.ts";
import { failure, type Unsolved } from "../../base/refusal.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { extended } from "../../linalg/extended.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { refinedEigenvalues } from "../../linalg/refined-eigen.ts";
import { largest, nearestPowerOfTwo, reciprocals, relative } from "../../linalg/scalars.ts";
import { isSurelyStable } from "../../linalg/stability.ts";
import { scaledBy } from "../connections.ts";
import { marginsOf, type Margins } from "../margins/margins.ts";
import { isClearlyStable, sortedPoles, type Pole } from "../modes.ts";
import { h2Norm, hinfNorm, outputRms } from "../norms.ts";
import type { Plant } from "../plant.ts";
import { Balancing } from "../reduction/balancing.ts";
import { STAND_IN_ERROR, pencilsOf } from "../reduction/large-plant.ts";
import {
  balanced,
  polesOf,
  subsystem,
  timeOf,
  type ExactSystem,
  type Span,
  type StateSpace,
} from "../state-space.ts";
import { wellConditioned, type Channel, type Conditioned } from "./conditioning.ts";
import { layoutOf, type Loop } from "./loop.ts";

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

/** Above this order, the norms and margins are quicker to find after a truncation. */
const TRUNCATION_ORDER = 120;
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
  return polesOf(scaled).every((pole) => isClearlyStable(scaled, pole));
}

/**
 * Truncates with every input and output at one size, so that a weak channel keeps its digits too.
 */
function truncated<System extends Omit<StateSpace, "A">>(
  system: System,
  balance: (scaled: System) => Balancing,
): StateSpace {
  const [inputs, outputs] = [system.B, system.C.adjoint()].map((M) =>
    columnNorms(M).map(nearestPowerOfTwo),
  );
  const balancing = balance({
    ...system,
    B: system.B.rescaled(undefined, reciprocals(inputs)),
    C: system.C.rescaled(reciprocals(outputs)),
  });
  const small = balancing.truncate(balancing.orderFor(STAND_IN_ERROR / 100));
  return { ...small, B: small.B.rescaled(undefined, inputs), C: small.C.rescaled(outputs) };
}

/**
 * A stand-in for the loop of a large sparse plant under u = −Kx.
 *
 * @throws Unsolved if that is unstable.
 */
export function largeLoop(plant: Plant, K: Matrix, monitor: Monitor): Loop {
  const { pencil, adjoint } = pencilsOf(plant);
  const { B1, B2, C1, C2, D11, D12, D21, D22 } = plant;
  const system = {
    pencil: pencil.minus(B2, K.adjoint()),
    adjoint: adjoint.minus(K.adjoint(), B2),
    B: sideBySide([B1, B2]),
    C: Matrix.blocks([[C1.minus(D12.times(K))], [C2.minus(D22.times(K))], [K.negated()]]),
    D: Matrix.blocks([[D11, D12], [D21, D22], [Matrix.zeros(B2.cols, B1.cols + B2.cols)]]),
    sampleTime: 0,
  };
  return {
    system: truncated(system, (scaled) => Balancing.lowRank(scaled, monitor)),
    ...layoutOf(plant),
  };
}

/** The loop's poles, least stable first, and whether rounding leaves no doubt that all are stable. */
export function stabilityOf({ system, exact }: Loop): Pick<Assessment, "stable" | "poles"> {
  const estimates = refinedEigenvalues(exact?.A ?? extended(system.A));
  return {
    stable: estimates.every((pole) => isSurelyStable(timeOf(system), pole)),
    poles: sortedPoles(estimates, system.sampleTime),
  };
}

const realizations = new WeakMap<ExactSystem, Conditioned>();

/** The system of a stable loop in coordinates that can be computed with. */
export function realizationOf(loop: Loop): Conditioned {
  const { system, exact, regulated, measured, controls, disturbances, injections } = loop;
  if (!exact) return { system, twin: system, error: STAND_IN_ERROR };
  const channels: Channel[] = [
    [regulated, disturbances],
    [measured, injections],
    [controls, injections],
  ];
  const conditioned = realizations.get(exact) ?? wellConditioned(exact, channels);
  realizations.set(exact, conditioned);
  return conditioned;
}

/** The margins at the plant input, unless there are no inputs or too many. */
export function marginsIn(system: StateSpace, loop: Loop): Margins | undefined {
  const T = subsystem(system, loop.controls, loop.injections);
  if (T.D.rows === 0 || T.D.rows > MOST_LOOPS) return undefined;
  return marginsOf(scaledBy(T, -1));
}

/** The same responses with fewer states, if that is worth while. */
export const compact = (system: StateSpace): StateSpace =>
  system.A.rows > TRUNCATION_ORDER ? truncated(system, Balancing.dense) : system;

export function assess(loop: Loop): Assessment {
  const stability = stabilityOf(loop);
  if (!stability.stable) return stability;
  const { system: whole, twin, error } = realizationOf(loop);
  const system = compact(whole);
  const fromDisturbances = (outputs: Span, of = system): StateSpace =>
    subsystem(of, outputs, loop.disturbances);
  const peak = hinfNorm(fromDisturbances(loop.regulated));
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
