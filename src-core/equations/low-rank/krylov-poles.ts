/** Where a rational Krylov space is to grow, when a factorization costs several steps. */
import {
  complex,
  conjugate,
  distance,
  modulus,
  negate,
  type Complex,
} from "../../linalg/complex.ts";
import { minimizer, total } from "../../linalg/scalars.ts";
import type { KrylovSpace } from "./krylov-space.ts";

/**
 * A pole that shrinks the wanted mode by this factor a step will do: a real one then serves modes
 * from a sixth to six times its size. Closer poles saved a tenth of the steps on meshes, and cost more.
 */
const NEAR_ENOUGH = 0.72;
/** The steps that cost about as much as a factorization, or as a solve of the projected equation. */
const STEPS_PER_POLE = 4;

/**
 * Meshes need 8 to 20 rounds of steps, and gain in every second one. A plant that needs many more,
 * or on which rounding stops the residual, is better served by ADI.
 */
export const PROJECTION_LIMITS = { maxIterations: 30, patience: 5, mayOvershoot: true };

/** The factor by which a step with the pole shrinks the mode whose mirror image is `point`. */
const contraction = (pole: Complex, point: Complex): number =>
  distance(point, pole) / distance(point, negate(conjugate(pole)));

/**
 * The mirror image s of a Ritz value θ at which ∏|s − pole| / ∏|s − θ|, the size of the residual of
 * (sM − F)⁻¹W, is largest (Druskin and Simoncini, Systems Control Lett. 60, 2011).
 */
function neediestPoint(poles: readonly Complex[], ritzValues: readonly Complex[]): Complex {
  const stable = ritzValues.map(({ re, im }) => complex(-Math.abs(re), im));
  const logDistance = (point: Complex, others: readonly Complex[]): number =>
    total(others.map((other) => Math.log(distance(point, other))));
  return minimizer(
    stable.filter(({ im }) => im <= 0).map(negate),
    (point) => logDistance(point, stable) - logDistance(point, poles),
  );
}

/** Grows the space where it is poorest, by a pole that is factored already or else real, if one will do. */
export function growSpace(space: KrylovSpace, ritzValues: readonly Complex[]): void {
  const point = neediestPoint(space.poles, ritzValues);
  const factored = space.pencil.keptShifts.map(negate);
  const nearest = factored.length > 0 ? [minimizer(factored, (p) => contraction(p, point))] : [];
  const pole =
    [...nearest, complex(modulus(point))].find((p) => contraction(p, point) < NEAR_ENOUGH) ?? point;
  space.extend(pole, pole.im === 0 ? STEPS_PER_POLE : Math.ceil(STEPS_PER_POLE / 2));
}
