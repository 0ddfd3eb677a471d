import { gramianFactor } from "../equations/lyapunov/hammarling.ts";
import { complex, distance, modulus, type Complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { columnNorms } from "../linalg/entrywise.ts";
import { spectralNorm } from "../linalg/factorizations.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { minimizer, range } from "../linalg/scalars.ts";
import { summitBetween } from "../linalg/searches.ts";
import { geometricShifts, hull } from "../shifts/interval.ts";
import { FrequencyResponse } from "./frequency-response.ts";
import { continuousEquivalent, originalFrequency } from "./sampling.ts";
import { balanced, stateScales, timeOf, type StateSpace } from "./state-space.ts";

/**
 * The RMS of each output of a stable system under unit white noise at every input, from a factor of
 * the controllability Gramian. In continuous time a feedthrough makes it infinite.
 *
 * @param factor That factor, if it is known.
 */
export function outputRms(system: StateSpace, factor?: Matrix): Float64Array {
  const { A, B, C, D, sampleTime } = system;
  const Z = factor ?? (A.rows > 0 ? gramianFactor(timeOf(system), A, B, stateScales(system)) : A);
  const direct = columnNorms(D.adjoint());
  return columnNorms(C.times(Z).adjoint()).map((size, k) =>
    sampleTime === 0 && direct[k] > 0 ? Infinity : Math.hypot(size, direct[k]),
  );
}

export const h2Norm = (system: StateSpace, factor?: Matrix): number =>
  Math.hypot(...outputRms(system, factor));

export interface Peak {
  norm: number;
  /** In rad/s. */
  frequency: number;
}

/** The norm is bracketed to this relative width. */
const ACCURACY = 1e-9;
const MAX_LEVELS = 30;
const GOLDEN_STEPS = 40;
const FIRST_GUESSES = 12;
const CLIMBED_SUMMITS = 6;
/** Above this order a level costs far more than a climb, which often leaves only one to be tested. */
const CLIMBING_ORDER = 60;
/** With poles spread wider than this, rounding may hide the Hamiltonian's slow crossings. */
const STIFF = 1e5;
/** It also blurs those of a gain that stays within this share of its peak, as near the least γ. */
const FLAT = 0.999;
/**
 * Eigenvalues within this angle of the axis are tried. A false one costs an evaluation and nothing
 * else.
 */
const NEAR_AXIS = 1e-3;

/**
 * The frequencies at which the level is a singular value of G(iω): the Hamiltonian's imaginary
 * eigenvalues.
 */
function crossings({ A, B, C, D }: StateSpace, level: number): number[] {
  const inputs = B.scaled(level ** -0.5);
  const outputs = C.scaled(level ** -0.5);
  const feedthrough = D.scaled(1 / level);
  const weight = new LU(feedthrough.adjointTimes(feedthrough).negated().shifted(1));
  const cross = feedthrough.adjointTimes(outputs);
  const F = A.plus(inputs.times(weight.solve(cross)));
  const Q = outputs.adjointTimes(outputs).plus(cross.adjointTimes(weight.solve(cross)));
  const H = Matrix.blocks([
    [F, inputs.times(weight.solve(inputs.adjoint()))],
    [Q.negated(), F.adjoint().negated()],
  ]);
  const values = eigenvalues(H).filter(({ re, im }) => im > 0 && Math.abs(re) <= NEAR_AXIS * im);
  return values.map(({ im }) => im).sort((a, b) => a - b);
}

/** The highest point between two frequencies. */
function climb(gainAt: (frequency: number) => Peak, from: number, to: number): Peak {
  const { at, value } = summitBetween(
    (frequency) => gainAt(frequency).norm,
    from,
    to,
    GOLDEN_STEPS,
  );
  return { norm: value, frequency: at };
}

/** The highest summits of the gain on a grid, each climbed to its top. */
function summitsOnGrid(
  gainAt: (frequency: number) => Peak,
  grid: number[],
  count = CLIMBED_SUMMITS,
): Peak[] {
  const gains = grid.map((frequency) => gainAt(frequency).norm);
  return range(grid.length - 2)
    .filter((k) => gains[k] >= (gains[k - 1] ?? 0) && gains[k] >= gains[k + 1])
    .sort((j, k) => gains[k] - gains[j])
    .slice(0, count)
    .map((k) => climb(gainAt, grid[k - 1] ?? 0, grid[k + 1]));
}

/** A far smaller system whose response is nowhere further than `error` from the true one. */
export interface Approximation {
  system: StateSpace;
  error: number;
}

/** A band of frequencies this narrow, beside its distance from the nearest pole, holds one summit. */
const NARROW = 0.3;

/**
 * The true gain can pass the best so far only where the approximation comes within its error of that.
 * If all those bands are narrow, climbing each settles the norm, and the large Hamiltonian is spared.
 */
function peakWithin(
  { system, error }: Approximation,
  best: Peak,
  poles: Complex[],
  gainAt: (frequency: number) => Peak,
): Peak | undefined {
  const small = balanced(continuousEquivalent(system));
  const level = best.norm - 1.01 * error;
  if (!(level > spectralNorm(small.D) + error)) return undefined;
  const [response, ends] = [new FrequencyResponse(small), [0, ...crossings(small, level)]];
  const bands = ends
    .slice(1)
    .map((to, k) => ({ from: ends[k], to, middle: (ends[k] + to) / 2 }))
    .filter(({ middle }) => spectralNorm(response.at(middle)) > level);
  const isNarrow = ({ from, to, middle }: (typeof bands)[number]): boolean =>
    poles.every((pole) => to - from < NARROW * distance(pole, complex(0, middle)));
  const holdsBest = bands.some(({ from, to }) => from <= best.frequency && best.frequency <= to);
  if (!holdsBest || !bands.every(isNarrow)) return undefined;
  return minimizer(
    [best, ...bands.map(({ from, to }) => climb(gainAt, from, to))],
    ({ norm }) => -norm,
  );
}

/**
 * The H∞ norm of a stable system by the level-set method (Bruinsma and Steinbuch, Systems Control
 * Lett. 14, 1990). The best gain so far is raised slightly to a level. Between the frequencies
 * where that level is crossed lie higher gains; when there are none, the norm has been found.
 */
export function hinfNorm(given: StateSpace, approximation?: Approximation): Peak {
  const system = balanced(continuousEquivalent(given));
  const response = new FrequencyResponse(system, true);
  const gainAt = (frequency: number): Peak => ({
    norm: spectralNorm(response.at(frequency)),
    frequency,
  });
  const highest = (peaks: Peak[]): Peak => minimizer(peaks, ({ norm }) => -norm);
  const resonant = response.poles
    .filter(({ im }) => im > 0)
    .sort((a, b) => b.re / b.im - a.re / a.im);
  const [slowest, fastest] = hull(response.poles.map(modulus));
  const spread = geometricShifts([slowest, fastest], FIRST_GUESSES);
  const resonances = resonant.slice(0, 4 * FIRST_GUESSES).map(({ im }) => im);
  const guesses = [0, Infinity, ...spread, ...resonances].map(gainAt);
  let peak = highest(guesses);
  const isStiff = Math.max(fastest, system.A.norm() / system.A.rows) > STIFF * slowest;
  const isFlat = guesses.filter(({ norm }) => norm > FLAT * peak.norm).length > 2;
  if (isStiff || isFlat) peak = highest([peak, ...summitsOnGrid(gainAt, response.grid())]);
  else if (system.A.rows > CLIMBING_ORDER && !approximation) {
    const tried = guesses.map(({ frequency }) => frequency).sort((a, b) => a - b);
    peak = highest([peak, ...summitsOnGrid(gainAt, tried, 1)]);
  }
  if (approximation && !isStiff && !isFlat) {
    const near = hinfNorm(continuousEquivalent(approximation.system));
    const found = peakWithin(
      approximation,
      highest([peak, gainAt(near.frequency)]),
      response.poles,
      gainAt,
    );
    if (found) return { norm: found.norm, frequency: originalFrequency(given, found.frequency) };
  }

  for (let round = 0; round < MAX_LEVELS && peak.norm > 0; round++) {
    const level = (1 + ACCURACY) * peak.norm;
    const found = crossings(system, level);
    // The ends stand in for a crossing that rounding has moved to zero or to infinity.
    const ends = [0, ...found, 4 * (found.at(-1) ?? 0)];
    const stretches = ends
      .slice(1)
      .map((to, k) => ({ from: ends[k], to, ...gainAt(Math.sqrt(ends[k] * to) || to / 2) }));
    const best = minimizer(stretches, ({ norm }) => -norm);
    if (!(best.norm > peak.norm)) break;
    peak = highest([best, climb(gainAt, best.from, best.to)]);
    if (peak.norm <= level) break;
  }
  return { norm: peak.norm, frequency: originalFrequency(given, peak.frequency) };
}
