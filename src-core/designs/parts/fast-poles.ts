/**
 * Ridding a controller of its fast poles. An ordered Schur form and a Sylvester equation split it
 * into K = Kslow + Kfast, and Kfast is replaced by something with the same gain at rest. Nothing
 * here keeps the loop stable, so it has to be closed again.
 */
import { complex, distance, modulus, type Complex } from "../../linalg/complex.ts";
import { LU } from "../../linalg/lu.ts";
import { largest } from "../../linalg/scalars.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import { sum } from "../../systems/connections.ts";
import { continuousPole } from "../../systems/frequency-response.ts";
import { decoupled } from "../../systems/reduction/stable-part.ts";
import { balanced, polesOf, type StateSpace } from "../../systems/state-space.ts";

/** A pole that is moved lands at this share of the limit, so that rounding leaves it inside. */
const JUST_INSIDE = 0.999;

/** In rad/s; for a discrete pole, the modulus of its continuous equivalent. */
export const speedOf = (pole: Complex, sampleTime: number): number =>
  modulus(continuousPole(pole, sampleTime));

export const fastestPole = (system: StateSpace): number =>
  largest([0, ...polesOf(system).map((pole) => speedOf(pole, system.sampleTime))]);

function split(given: StateSpace, limit: number): { slow: StateSpace; fast: StateSpace } {
  const system = balanced(given);
  const isSlow = (pole: Complex): boolean => speedOf(pole, system.sampleTime) <= limit;
  const [slow, fast] = decoupled(system, reorderSchur(schur(system.A), isSlow));
  return { slow, fast };
}

/**
 * Controllers like this one with no pole beyond the limit. In the first, Kfast runs in slower time,
 * which keeps the roll-off. In the second, if any state is left, it is a constant (residualization).
 */
export function withoutFastPoles(controller: StateSpace, limit: number): StateSpace[] {
  const { slow, fast } = split(controller, limit);
  const { A, B, C, sampleTime } = fast;
  if (A.rows === 0) return [];
  const atRest = sampleTime > 0 ? 1 : 0;
  const rates = A.shifted(-atRest);
  // A discrete pole within 1 − exp(−ωT) of 1 has a logarithm within ωT.
  const reach = sampleTime > 0 ? -Math.expm1(-limit * sampleTime) : limit;
  const farthest = largest(polesOf(fast).map((pole) => distance(pole, complex(atRest))));
  const pace = (JUST_INSIDE * reach) / farthest;
  const slowed = { ...fast, A: rates.scaled(pace).shifted(atRest), B: B.scaled(pace) };
  if (slow.A.rows === 0) return [{ ...slowed, D: slow.D }];
  return [sum(slow, slowed), { ...slow, D: slow.D.minus(C.times(new LU(rates).solve(B))) }];
}
