import type { Monitor } from "../../base/monitor.ts";
import { choice } from "../../base/options.ts";
import { complex, conjugate, modulus, type Complex } from "../../linalg/complex.ts";
import { planShifts, type Strategy } from "../../shifts/plan.ts";
import { lastShifts, reportShifts } from "../../shifts/report.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { cycle } from "../sylvester/cyclic-adi.ts";
import { Sides } from "../sylvester/sides.ts";
import { projectionShift, type ShiftSource } from "./projection-shifts.ts";

export const LOW_RANK_SHIFTS = choice(
  "Shifts from the iteration's own subspace, Wachspress's optimal ones, or Penzl's from Ritz values",
  ["projection", "wachspress", "penzl"],
);

export type ShiftRule = typeof LOW_RANK_SHIFTS.default;

/** A cycle of shifts for the pencil. Unstable eigenvalues count as their mirror images. */
export function plannedShifts(
  pencil: ShiftedPencil,
  strategy: Strategy,
  tol: number,
  monitor: Monitor,
  mostShifts?: number,
): Complex[] {
  const known = Sides.lyapunov(pencil).spectra;
  const mirrored = known.ofA.flatMap(({ re, im }) => (re === 0 ? [] : complex(Math.abs(re), im)));
  const ofA = mirrored.length > 0 ? mirrored : [complex(1)];
  const spectra = { ...known, ofA, ofB: ofA.map(conjugate) };
  const plan = planShifts(strategy, spectra, tol, mostShifts);
  lastShifts.set(monitor, reportShifts(plan, spectra));
  return plan.pairs.map(({ p }) => (Math.abs(p.im) < 1e-8 * modulus(p) ? complex(p.re) : p));
}

export function shiftSource(
  rule: ShiftRule,
  pencil: ShiftedPencil,
  tol: number,
  monitor: Monitor,
): ShiftSource {
  if (rule === "projection") return projectionShift;
  const shifts = plannedShifts(pencil, rule === "penzl" ? "leja" : "auto", tol, monitor);
  // In real arithmetic one step takes a shift and its conjugate together.
  const queue = cycle(pencil.isComplex ? shifts : shifts.filter(({ im }) => im >= 0));
  return () => queue.next().value as Complex;
}
