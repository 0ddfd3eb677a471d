/** The D step of D-K iteration: the plant of robust performance, and scalings for its uncertainty. */
import { spectralNorm } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest, range } from "../../linalg/scalars.ts";
import { edgeBetween } from "../../linalg/searches.ts";
import { append, series, stacked } from "../../systems/connections.ts";
import type { FrequencyResponse } from "../../systems/frequency-response.ts";
import { fitMagnitude, type Band } from "../../systems/magnitude-fit.ts";
import {
  muUpperBound,
  scaled,
  type Block,
  type UpperBound,
} from "../../systems/margins/structured-singular-value.ts";
import { partitionedLike, type DensePlant } from "../../systems/plant.ts";
import { curveFrequencies, robustnessBlocks } from "../../systems/robustness.ts";
import { identitySystem, type StateSpace } from "../../systems/state-space.ts";

export interface UncertainWeights {
  WI: StateSpace;
  W1: StateSpace;
  W2?: StateSpace;
}

type Point = UpperBound & { frequency: number; N: Matrix };

/** An error in a scaling does not matter if it keeps the norm within this factor of μ's peak. */
const TOLERATED = 1.03;
/** The widest such error that is looked for, in the logarithm of a scaling. */
const WIDEST = 4;
/** The share of the gap between μ and its peak that is spent on a flatter scaling. */
const SPENT_SLACK = 0.02;
const BISECTIONS = 7;
/** Tustin's rule maps the Nyquist frequency to infinity, so the fits end at this share of it. */
const BELOW_NYQUIST = 0.98;

/** A scalar block for each input, and a full one from the weighted S and KS back to the reference. */
export const blocksOf = ({ WI, W1, W2 }: UncertainWeights): Block[] =>
  robustnessBlocks({ WI, W1: W2 ? stacked(W1, Matrix.zeros(W2.D.rows, W1.D.cols)) : W1 });

function inverseOf({ A, B, C, D, sampleTime }: StateSpace): StateSpace {
  const gain = new LU(D).inverse();
  const outputs = gain.times(C).negated();
  return { A: A.plus(B.times(outputs)), B: B.times(gain), C: outputs, D: gain, sampleTime };
}

/**
 * From (v, w, u) to (D·WI·u, W1·e, W2·u, e), with e = G(u + D⁻¹v) + w. G stands in it once. Since v
 * excites all of G, poles on the stability boundary do not make the problem singular.
 *
 * @param D Diagonal, with a stable inverse.
 */
export function scaledPlant(
  G: StateSpace,
  { WI, W1, W2 }: UncertainWeights,
  D = identitySystem(G.D.cols, G.sampleTime),
): DensePlant {
  const { identity, zeros, blocks } = Matrix;
  const { rows: p, cols: m } = G.D;
  const control = blocks([[zeros(m, m + p), identity(m)]]);
  const applied = blocks([[identity(m), zeros(m, p), identity(m)]]);
  const disturbance = blocks([[zeros(p, m), identity(p), zeros(p, m)]]);
  const u = blocks([[identity(m), zeros(m, 2 * p)]]);
  const e = blocks([[zeros(p, m), identity(p), identity(p)]]);
  const outputs = [series(u, WI, D), series(e, W1), ...(W2 ? [series(u, W2)] : []), e];
  const whole = series(
    append(inverseOf(D), identity(p + m)),
    blocks([[control], [applied], [disturbance]]),
    append(identity(m), G, identity(p)),
    stacked(...outputs),
  );
  return partitionedLike({ D11: zeros(whole.D.rows - p, m + p), D22: G.D }, whole);
}

/** Those at which the scalings of this loop are computed. */
export const fitFrequencies = (loop: FrequencyResponse): number[] =>
  curveFrequencies(loop).filter((frequency) => frequency < BELOW_NYQUIST * loop.highest);

/**
 * The diagonal D whose gains follow the best scalings of μ's upper bound. Each sample counts by how
 * little it may be missed before the scaled norm passes μ's peak there. Where μ is low the best
 * scaling often runs off over many decades, which would ruin the conditioning of the next H∞
 * problem, so there it is drawn towards its value where it matters most.
 *
 * @param loop The unscaled loop from (v, w) to the weighted outputs.
 */
export function fittedScaling(
  loop: FrequencyResponse,
  blocks: Block[],
  order: number,
  band: Band,
): StateSpace {
  const last = blocks.length - 1;
  const points = fitFrequencies(loop).map((frequency): Point => {
    const N = loop.at(frequency);
    return { frequency, N, ...muUpperBound(N, blocks) };
  });
  const peak = largest(points.map(({ bound }) => bound));
  const fits = range(last).map((input) => {
    const direction = Matrix.identity(blocks.length).columns(input, 1);
    const bestAt = ({ scales }: Point): number => scales.get(input, 0) - scales.get(last, 0);
    /** How far the scaling can go towards that change and keep the norm under the level. */
    const leeway = ({ N, scales }: Point, change: number, level: number): number => {
      const holds = (root: number): boolean =>
        spectralNorm(scaled(N, blocks, scales.plus(direction, change * root ** 2))) <= level;
      return change * (holds(1) ? 1 : edgeBetween(holds, 0, 1, BISECTIONS) ** 2);
    };
    const weights = points.map((point) => {
      const [down, up] = [-WIDEST, WIDEST].map((change) => leeway(point, change, TOLERATED * peak));
      return 2 / Math.max(up - down, TOLERATED - 1);
    });
    const middle = bestAt(points[weights.indexOf(largest(weights))]);
    const samples = points.map((point, k) => {
      const level = point.bound + SPENT_SLACK * (peak - point.bound);
      const logGain = bestAt(point) + leeway(point, middle - bestAt(point), level);
      return { frequency: point.frequency, logGain, weight: weights[k] };
    });
    return fitMagnitude(samples, order, band, loop.sampleTime);
  });
  return append(...fits);
}
