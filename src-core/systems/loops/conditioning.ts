/**
 * A realization of a closed loop that can be computed with. The loop of a high gain is far from
 * normal: its entries are huge and cancel, so that rounding them once changes its norm by per cents.
 */
import { unlessBreakdown } from "../../base/errors.ts";
import { memoized } from "../../base/memo.ts";
import { modulus, type Complex } from "../../linalg/complex.ts";
import { extended, similarTo, solveExtended } from "../../linalg/extended.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, largest, range, reciprocals, relative } from "../../linalg/scalars.ts";
import { reorderSchur } from "../../linalg/schur.ts";
import { sharedSchur } from "../../linalg/triangular-form.ts";
import { geometricShifts, hull } from "../../shifts/interval.ts";
import { FrequencyResponse, continuousPole } from "../frequency-response.ts";
import {
  rounded,
  stateScales,
  type ExactSystem,
  type Span,
  type StateSpace,
} from "../state-space.ts";

export interface Conditioned {
  system: StateSpace;
  /** The same in other coordinates. A figure is good to the digits on which the two agree. */
  twin: StateSpace;
  /** The relative difference of their frequency responses. */
  error: number;
}

export type Channel = readonly [outputs: Span, inputs: Span];

const MAX_ROUNDS = 4;
const AGREEMENT = 1e-10;
const PROBES = 8;
/** Each step of decoupling gains the ratio of the speeds, which is at least this. */
const WIDE_GAP = 100;
const DECOUPLING_STEPS = 8;
/** As a share of ‖A‖: near the rounding of extended precision. */
const NEGLIGIBLE_COUPLING = 1e-27;

function balancedExactly(system: ExactSystem): ExactSystem {
  const { A, B, C } = system;
  const d = stateScales(rounded(system));
  return {
    ...system,
    A: A.map((part) => part.rescaled(reciprocals(d), d)),
    B: B.map((part) => part.rescaled(reciprocals(d))),
    C: C.map((part) => part.rescaled(undefined, d)),
  };
}

/** The system with its states in units that make its matrices of one size. */
export const evenlyScaled = memoized(balancedExactly);

/** The system in the coordinates that are these columns, formed without rounding. */
function inBasis(system: ExactSystem, basis: Matrix): ExactSystem {
  const { A, B, C } = system;
  const U = extended(basis);
  return { ...system, A: similarTo(A, basis), B: solveExtended(U, B), C: C.times(U) };
}

/**
 * Removes what the first states, which are far faster, feed into the others. With an exact zero
 * there, the rounding of the fast poles no longer reaches the slow ones.
 */
function decoupled(given: ExactSystem, fast: number): ExactSystem {
  const n = given.A.high.rows;
  const coupling = ({ A }: ExactSystem): Matrix => A.high.block(fast, 0, n - fast, fast);
  const negligible = NEGLIGIBLE_COUPLING * given.A.high.norm();
  let system = given;
  for (let step = 0; coupling(system).norm() > negligible; step++) {
    if (step === DECOUPLING_STEPS) return given;
    const basis = Matrix.identity(n);
    const ofFast = new LU(system.A.high.block(0, 0, fast, fast));
    basis.setBlock(fast, 0, ofFast.solveFromRight(coupling(system)));
    system = inBasis(system, basis);
  }
  const A = system.A.map((part) => {
    const cleared = part.copy();
    cleared.setBlock(fast, 0, Matrix.zeros(n - fast, fast));
    return cleared;
  });
  return { ...system, A };
}

/** In a Schur basis with the fast poles first, cut at every wide gap between their speeds. */
function inSchurBasis(system: ExactSystem): ExactSystem {
  let form = sharedSchur(system.A.high);
  const speeds = form.eigenvalues.map(modulus).sort((a, b) => b - a);
  const cuts = range(system.sampleTime > 0 ? 0 : speeds.length).filter(
    (k) => k > 0 && speeds[k - 1] > WIDE_GAP * speeds[k],
  );
  for (const cut of cuts) {
    const isFast = (pole: Complex): boolean => modulus(pole) > speeds[cut - 1] / 2;
    form = unlessBreakdown(() => reorderSchur(form, isFast)) ?? form;
  }
  const triangular = inBasis(system, form.U);
  return balancedExactly(
    unlessBreakdown(() => cuts.reduce((cut, fast) => decoupled(cut, fast), triangular)) ??
      triangular,
  );
}

/** Frequencies across the poles, and that of the sharpest resonance. */
function probesOf({ poles, sampleTime, highest }: FrequencyResponse): number[] {
  const dynamics = poles
    .map((pole) => continuousPole(pole, sampleTime))
    .filter((pole) => modulus(pole) > 0 && modulus(pole) < Infinity)
    .sort((a, b) => Math.abs(a.re / a.im) - Math.abs(b.re / b.im));
  if (dynamics.length === 0) return [0];
  const spread = geometricShifts(hull(dynamics.map(modulus)), PROBES);
  return [0, Math.abs(dynamics[0].im), ...spread].map((frequency) => Math.min(frequency, highest));
}

function difference(first: Matrix[], second: Matrix[], channels: readonly Channel[]): number {
  const errors = channels.map(([[row, rows], [col, cols]]) => {
    const size = (G: Matrix): number => G.block(row, col, rows, cols).norm();
    const gaps = first.map((G, k) => size(G.minus(second[k])));
    return relative(largest(gaps), largest(second.map(size)));
  });
  return largest([EPSILON, ...errors.map((error) => (Number.isNaN(error) ? Infinity : error))]);
}

/**
 * Changes the coordinates without rounding, as `refinedEigenvalues` does, until rounding no longer
 * matters to these channels of a stable system.
 */
export function wellConditioned(given: ExactSystem, channels: readonly Channel[]): Conditioned {
  let exact = evenlyScaled(given);
  const response = new FrequencyResponse(rounded(exact), true);
  const probes = probesOf(response);
  let values = probes.map((frequency) => response.at(frequency));
  let best: Conditioned | undefined;
  for (let round = 0; !best || (round < MAX_ROUNDS && best.error > AGREEMENT); round++) {
    const next = inSchurBasis(exact);
    const twin = new FrequencyResponse(rounded(next), true);
    const nextValues = probes.map((frequency) => twin.at(frequency));
    const error = difference(values, nextValues, channels);
    if (!best || error < best.error) best = { system: rounded(exact), twin: rounded(next), error };
    [exact, values] = [next, nextValues];
  }
  return best;
}
