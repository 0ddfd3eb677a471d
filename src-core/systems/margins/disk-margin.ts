/**
 * The disk margin for independent changes of gain and phase in all inputs at once (Seiler, Packard
 * and Gahinet, IEEE Control Syst. Mag. 40, 2020). Each loop's gain becomes (1 + δ/2)/(1 − δ/2), and
 * the margin is the largest α for which every |δ| < α is tolerated: 1 over the peak of μ(T − I/2).
 */
import { add, complex, divide, modulus, scale, subtract } from "../../linalg/complex.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { minimizer, range } from "../../linalg/scalars.ts";
import { edgeBetween, summitBetween } from "../../linalg/searches.ts";
import type { FrequencyResponse } from "../frequency-response.ts";
import type { StateSpace } from "../state-space.ts";
import { withGains } from "./perturbed-loop.ts";
import { muUpperBound, scalarBlocks, type UpperBound } from "./structured-singular-value.ts";

export interface DiskMargin {
  size: number;
  gainRange: [number, number];
  /** In degrees. */
  phase: number;
  /** The frequency of the peak, in rad/s. */
  crossover: number;
}

/** The response of T on a grid that resolves it. */
export interface Sweep {
  response: FrequencyResponse;
  grid: number[];
  values: Matrix[];
}

/** Between two points of the grid, μ cannot rise above them by more than this factor. */
const BETWEEN_SAMPLES = 1.05;
const CLIMBED_SUMMITS = 3;
const GOLDEN_STEPS = 24;
const JUST_INSIDE = 0.999;

function peakOf({ response, grid, values }: Sweep): UpperBound & { frequency: number } {
  const blocks = scalarBlocks(values[0].rows);
  let guess: Matrix | undefined;
  const boundAt = (frequency: number): UpperBound & { frequency: number } => {
    const found = muUpperBound(response.at(frequency).shifted(-0.5), blocks, { guess });
    guess = found.scales;
    return { ...found, frequency };
  };
  // A sample is of interest only if it may be near the peak, and one loop's gain bounds that below.
  const ofOneLoop = (T: Matrix): number =>
    Math.max(...T.diagonalEntries().map((entry) => modulus(add(entry, complex(-0.5)))));
  let highest = Math.max(...values.map(ofOneLoop));
  const bounds = values.map((T) =>
    blocks.length === 1 ? ofOneLoop(T) : spectralNorm(T.shifted(-0.5)),
  );
  // From the highest down, so that the first few searches spare the others theirs.
  const scales = new Map<number, Matrix>();
  const searched = blocks.length === 1 ? [] : range(grid.length);
  for (const k of searched.sort((i, j) => bounds[j] - bounds[i])) {
    if (BETWEEN_SAMPLES * bounds[k] < highest) break;
    const near = scales.get(k - 1) ?? scales.get(k + 1) ?? guess;
    const found = muUpperBound(values[k].shifted(-0.5), blocks, { enough: highest, guess: near });
    scales.set(k, (guess = found.scales));
    [bounds[k], highest] = [Math.min(bounds[k], found.bound), Math.max(highest, found.bound)];
  }
  const summits = range(grid.length)
    .filter((k) => BETWEEN_SAMPLES * bounds[k] >= highest)
    .filter((k) => bounds[k] >= (bounds[k - 1] ?? 0) && bounds[k] >= (bounds[k + 1] ?? 0))
    .sort((j, k) => bounds[k] - bounds[j])
    .slice(0, CLIMBED_SUMMITS)
    .flatMap((k) => {
      const [from, to] = [grid[k - 1] ?? 0, grid[k + 1] ?? grid[k]];
      if (to === Infinity) return [grid[k]];
      guess = scales.get(k);
      const climbed = summitBetween(
        (frequency) =>
          blocks.length === 1 ? ofOneLoop(response.at(frequency)) : boundAt(frequency).bound,
        from,
        to,
        GOLDEN_STEPS,
      );
      return [climbed.value > (1 + 1e-12) * boundAt(grid[k]).bound ? climbed.at : grid[k]];
    });
  return minimizer([response.highest, ...summits].map(boundAt), ({ bound }) => -bound);
}

export function diskMarginOf(T: StateSpace, sweep: Sweep): DiskMargin {
  const { bound, left, right, frequency } = peakOf(sweep);
  // The singular vectors give the phases of the worst change, under which the poles are checked.
  const toleratesSize = (size: number): boolean => {
    const factors = range(T.D.rows).map((k) => {
      const ratio = divide(right.entry(k, 0), left.entry(k, 0));
      const isKnown = modulus(ratio) > 0 && modulus(ratio) < Infinity;
      const half = isKnown ? scale(ratio, -size / (2 * modulus(ratio))) : complex(0);
      return divide(add(complex(1), half), subtract(complex(1), half));
    });
    return withGains(T, factors).verdict !== "unstable";
  };
  const claimed = 1 / bound;
  const isConfirmed = claimed >= 2 || toleratesSize(JUST_INSIDE * claimed);
  const size = isConfirmed ? claimed : edgeBetween(toleratesSize, 0, claimed, 30);
  const gain = size < 2 - 1e-8 ? (2 + size) / (2 - size) : Infinity;
  return {
    size,
    gainRange: [1 / gain, gain],
    phase: (360 / Math.PI) * Math.atan(size / 2),
    crossover: frequency,
  };
}
