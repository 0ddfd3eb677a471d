/**
 * Robustness of a loop around the plants G(I + Δ·WI), with Δ diagonal, complex and of norm at most
 * 1. The perturbation and the weighted error see N = [−WI·KSG, −WI·KS; W1·SG, W1·S]. A stable loop
 * stays so for every Δ exactly if μ(N₁₁) < 1 at all frequencies, and also keeps ‖W1·S‖∞ < 1 exactly
 * if μ(N) < 1 with one more full block. (Skogestad and Postlethwaite, 2005, chapter 8.)
 */
import { InputError } from "../base/errors.ts";
import { modulus } from "../linalg/complex.ts";
import { Matrix } from "../linalg/matrix.ts";
import { largest, range, smallest } from "../linalg/scalars.ts";
import { summitBetween } from "../linalg/searches.ts";
import { append, series } from "./connections.ts";
import { FrequencyResponse, continuousPole } from "./frequency-response.ts";
import { realizationOf, stabilityOf } from "./loops/assessment.ts";
import { compact } from "./reduction/compact.ts";
import { closeLoop } from "./loops/loop.ts";
import type { ControlledPlant } from "./loops/sampled-loop.ts";
import { muLowerBound } from "./margins/mu-lower-bound.ts";
import { muUpperBound, scalarBlocks, type Block } from "./margins/structured-singular-value.ts";
import { indicesOf, picked, type StateSpace } from "./state-space.ts";

/** In the plant's time base, with an input for every signal that they weigh. */
export interface RobustnessWeights {
  WI: StateSpace;
  W1?: StateSpace;
}

export interface MuBounds {
  upper: number[];
  lower: number[];
}

export interface MuCurves {
  /** In rad/s, positive and finite. */
  frequencies: number[];
  robustStability: MuBounds;
  robustPerformance?: MuBounds;
}

export interface MuPeaks {
  robustStability: number;
  robustPerformance?: number;
}

/** Between two points of the grid, μ cannot rise above them by more than this factor. */
const BETWEEN_SAMPLES = 1.05;
const CLIMBED_SUMMITS = 4;
const GOLDEN_STEPS = 20;
/** A curve reaches this factor beyond the slowest and the fastest pole. */
const BEYOND_POLES = 30;
const EVEN_POINTS = 160;
const MOST_RESOLVING_POINTS = 240;

/**
 * The blocks of Δ, and then that of performance if there is a W1.
 *
 * @throws InputError unless WI is square.
 */
export function robustnessBlocks({ WI, W1 }: RobustnessWeights): Block[] {
  const { rows, cols: m } = WI.D;
  if (rows !== m) {
    throw new InputError(`WI is ${rows}×${m}, but a diagonal uncertainty needs a square one.`, {
      subject: "WI",
    });
  }
  const performance: Block[] = W1 ? [{ rows: [m, W1.D.rows], cols: [m, W1.D.cols] }] : [];
  return [...scalarBlocks(m), ...performance];
}

/** S is defined only for a controller that measures the outputs alone. */
const applicable = (
  { feedback }: ControlledPlant,
  { WI, W1 }: RobustnessWeights,
): RobustnessWeights => (feedback.measures === "outputs" ? { WI, W1 } : { WI });

/** The response of N, up to signs that μ does not see; none if the loop is not stable. */
function perturbationResponse(
  { plant, feedback }: ControlledPlant,
  { WI, W1 }: RobustnessWeights,
): FrequencyResponse | undefined {
  const { A, C2, D22 } = plant;
  const I = Matrix.identity(C2.rows);
  const atOutput = { B1: Matrix.zeros(A.rows, I.cols), C1: C2, D11: I, D12: D22, D21: I };
  const loop = closeLoop({ ...plant, ...atOutput }, feedback);
  if (!stabilityOf(loop).stable) return undefined;
  const unweighted = picked(
    realizationOf(loop).system,
    [loop.controls, ...(W1 ? [loop.measured] : [])].flatMap(indicesOf),
    [loop.injections, ...(W1 ? [loop.disturbances] : [])].flatMap(indicesOf),
  );
  return new FrequencyResponse(series(compact(unweighted), W1 ? append(WI, W1) : WI));
}

/** The rows and columns of N that these blocks close. */
function seenBy(blocks: Block[], N: Matrix): Matrix {
  const { rows, cols } = blocks[blocks.length - 1];
  return N.block(0, 0, rows[0] + rows[1], cols[0] + cols[1]);
}

/** One figure for the blocks of Δ alone, and one with that of performance if there is one. */
function forBothQuestions<Figure>(
  weights: RobustnessWeights,
  figureOf: (blocks: Block[]) => Figure,
): { robustStability: Figure; robustPerformance?: Figure } {
  return {
    robustStability: figureOf(robustnessBlocks({ WI: weights.WI })),
    ...(weights.W1 && { robustPerformance: figureOf(robustnessBlocks(weights)) }),
  };
}

/** The peak of μ's upper bound, from a grid that resolves every pole and has both ends. */
export function muPeak(response: FrequencyResponse, blocks: Block[]): number {
  const at = (frequency: number): Matrix => seenBy(blocks, response.at(frequency));
  const boundAt = (frequency: number): number => muUpperBound(at(frequency), blocks).bound;
  const grid = response.grid();
  let highest = boundAt(response.highest);
  let guess: Matrix | undefined;
  const bounds = grid.map((frequency) => {
    const found = muUpperBound(at(frequency), blocks, { enough: highest / BETWEEN_SAMPLES, guess });
    [guess, highest] = [found.scales, Math.max(highest, found.bound)];
    return found.bound;
  });
  const finite = grid.filter(Number.isFinite);
  const summits = range(finite.length)
    .filter((k) => BETWEEN_SAMPLES * bounds[k] > highest)
    .filter((k) => bounds[k] >= (bounds[k - 1] ?? 0) && bounds[k] >= (bounds[k + 1] ?? 0))
    .sort((j, k) => bounds[k] - bounds[j])
    .slice(0, CLIMBED_SUMMITS)
    .map((k) => summitBetween(boundAt, grid[k - 1] ?? 0, finite[k + 1] ?? grid[k], GOLDEN_STEPS));
  return largest([highest, ...summits.map(({ value }) => value)]);
}

/**
 * The peaks of the upper bounds over all frequencies. They are infinite for a loop that is not
 * stable to begin with.
 *
 * @throws InputError unless WI is square.
 */
export function muPeaks(controlled: ControlledPlant, given: RobustnessWeights): MuPeaks {
  const weights = applicable(controlled, given);
  const response = perturbationResponse(controlled, weights);
  return forBothQuestions(weights, (blocks) => (response ? muPeak(response, blocks) : Infinity));
}

/** Evenly spread in the logarithm, with more where a resonance needs them. */
export function curveFrequencies(response: FrequencyResponse): number[] {
  const { poles, sampleTime, highest } = response;
  const speeds = poles
    .map((pole) => modulus(continuousPole(pole, sampleTime)))
    .filter((speed) => speed > 0 && speed < Infinity);
  if (speeds.length === 0) speeds.push(Math.min(1, highest));
  const from = Math.min(smallest(speeds), highest) / BEYOND_POLES;
  const to = sampleTime > 0 ? highest : BEYOND_POLES * largest(speeds);
  const ratio = (to / from) ** (1 / EVEN_POINTS);
  const even = range(EVEN_POINTS).map((k) => from * ratio ** k);
  const finer = response
    .grid()
    .filter((at, k, grid) => at > from && at < to && at < ratio * grid[k - 1]);
  const stride = Math.ceil(finer.length / MOST_RESOLVING_POINTS);
  return [...even, to, ...finer.filter((_, k) => k % stride === 0)].sort((a, b) => a - b);
}

/**
 * Both bounds at a few hundred frequencies, or at none for a loop that is not stable.
 *
 * @throws InputError unless WI is square.
 */
export function muCurves(controlled: ControlledPlant, given: RobustnessWeights): MuCurves {
  const weights = applicable(controlled, given);
  const response = perturbationResponse(controlled, weights);
  const frequencies = response ? curveFrequencies(response) : [];
  const values = response ? frequencies.map((frequency) => response.at(frequency)) : [];
  const boundsFor = (blocks: Block[]): MuBounds => {
    const matrices = values.map((N) => seenBy(blocks, N));
    const uppers = matrices.map((M) => muUpperBound(M, blocks));
    return {
      upper: uppers.map(({ bound }) => bound),
      lower: matrices.map((M, k) => muLowerBound(M, blocks, uppers[k])),
    };
  };
  return { frequencies, ...forBothQuestions(weights, boundsFor) };
}
