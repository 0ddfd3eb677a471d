/** What the shift panel shows. */
import { Monitor } from "../base/monitor.ts";
import { complex, modulus, type Complex } from "../linalg/complex.ts";
import { minimizer } from "../linalg/scalars.ts";
import { geometricShifts, hull } from "./interval.ts";
import type { KnownSpectra, ShiftPlan } from "./plan.ts";
import { sampledBound, type Spectra } from "./shift-pairs.ts";

const CURVE_POINTS = 400;
const MOST_POINTS = 1000;
/** The curve reaches this factor beyond the spectrum, to show what a wrong bound would cost. */
const OVERHANG = 1.5;

export interface ShiftReport extends ShiftPlan, Spectra {
  /** The error factor of a cycle at real points x of A's range, with the worst eigenvalue of B. */
  errorCurve: { x: number; y: number }[];
  actualSteps?: number;
}

const thinned = (points: readonly Complex[]): Complex[] =>
  points.filter((_, k) => k % Math.ceil(points.length / MOST_POINTS) === 0);

export function reportShifts(plan: ShiftPlan, spectra: KnownSpectra): ShiftReport {
  const ofA = thinned(spectra.ofA);
  const ofB = thinned(spectra.ofB);
  const [a, b] = hull(ofA.map(modulus).filter((size) => size > 0));
  const factorAt = (x: number, mu: Complex): number =>
    sampledBound(plan.pairs, { ofA: [complex(x)], ofB: [mu] });
  const worst = minimizer(ofB, (mu) => -factorAt(a / OVERHANG, mu));
  const errorCurve = geometricShifts([a / OVERHANG, b * OVERHANG], CURVE_POINTS)
    .map((x) => ({ x, y: factorAt(x, spectra.isLyapunov ? complex(x) : worst) }))
    .filter(({ y }) => Number.isFinite(y));
  return { ...plan, ofA, ofB: spectra.isLyapunov ? [] : ofB, errorCurve };
}

/** The last cycle of shifts that was planned under each monitor. */
export const lastShifts = new WeakMap<Monitor, ShiftReport>();
