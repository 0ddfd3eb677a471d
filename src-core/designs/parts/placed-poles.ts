/** Whether poles can be placed, and whether a gain has placed them. */
import { failure, noSolution } from "../../base/refusal.ts";
import { formatComplex, formatNumber } from "../../base/wording.ts";
import { complex, distance, modulus, type Complex } from "../../linalg/complex.ts";
import { extended } from "../../linalg/extended.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { RandomSource } from "../../linalg/random.ts";
import { refinedEigenvalues } from "../../linalg/refined-eigen.ts";
import { largest, minimizer } from "../../linalg/scalars.ts";
import { modesOf } from "../../systems/modes.ts";
import { controlChannel, type DensePlant } from "../../systems/plant.ts";
import { requireStabilizable } from "./two-riccati.ts";

/** Poles that miss by this share get a warning. Rounding alone splits a fourfold pole by less. */
const OFF = 1e-3;
/** Poles that miss by this share have not been placed. */
const MISSED = 0.1;
/** They are sensitive if a change of the gain in its sixth digit moves them by a hundredth. */
const NUDGE = 1e-6;
const SENSITIVE = 0.01;

const ADVICE = "Ask for distinct poles nearer to the plant's own, or design by LQR.";

/** The distance as a share of the wanted pole's speed, which in discrete time counts from z = 1. */
const missOf = (found: Complex, wanted: Complex, sampleTime: number): number =>
  distance(found, wanted) / (sampleTime > 0 ? distance(wanted, complex(1)) : modulus(wanted));

/** @throws Unsolved that names a mode which no gain moves. */
export function requireReachable(plant: DensePlant, wanted: readonly Complex[]): void {
  requireStabilizable(plant);
  const fixed = modesOf(controlChannel(plant)).filter(({ controllable }) => !controllable);
  if (fixed.length === 0) return;
  const unwanted = fixed.find((mode) =>
    wanted.every((pole) => missOf(mode, pole, plant.sampleTime) > OFF),
  );
  const message = `B2 does not reach the mode at ${formatComplex(unwanted ?? fixed[0])}, so no gain moves it.`;
  const hint = "Check B2 for a missing entry, remove the mode from the plant, or design by LQR.";
  // A gain may exist if the modes are wanted where they are.
  throw unwanted
    ? noSolution("hidden-mode", message, hint)
    : failure("not-applicable", `${message} Placement needs every mode to be reached.`, hint);
}

function polesUnder({ A, B2 }: DensePlant, K: Matrix): Complex[] {
  return refinedEigenvalues(extended(A).minus(extended(B2).times(K)));
}

/** The largest miss, when each wanted pole in turn takes the nearest that is left. */
function worstMiss(found: Complex[], wanted: readonly Complex[], sampleTime: number): number {
  const left = new Set(found);
  return largest(
    wanted.map((pole) => {
      const nearest = minimizer([...left], (other) => distance(other, pole));
      left.delete(nearest);
      return missOf(nearest, pole, sampleTime);
    }),
  );
}

/**
 * Warnings on the poles of A − B2K.
 *
 * @throws Unsolved if they are far from those wanted.
 */
export function verifyPlaced(plant: DensePlant, K: Matrix, wanted: readonly Complex[]): string[] {
  const percent = (share: number): string => `${formatNumber(100 * share, 2)} %`;
  const found = polesUnder(plant, K);
  const miss = worstMiss(found, wanted, plant.sampleTime);
  const missed = `Rounding leaves the poles up to ${percent(miss)} from where they are wanted.`;
  if (!(miss <= MISSED)) throw failure("inaccurate", missed, ADVICE);
  if (miss > OFF) return [`${missed} ${ADVICE}`];
  const random = new RandomSource();
  const nudged = K.withData(K.data.map((entry) => entry * (1 + NUDGE * Math.sign(random.next()))));
  const moved = worstMiss(polesUnder(plant, nudged), found, plant.sampleTime);
  if (moved <= SENSITIVE) return [];
  return [
    `The poles are sensitive: a change of K in its sixth digit moves them by ${percent(moved)}. ${ADVICE}`,
  ];
}
