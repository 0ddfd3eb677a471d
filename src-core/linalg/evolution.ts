/**
 * Minimizing a rugged function of up to some dozens of variables, by the matrix adaptation evolution
 * strategy (Beyer and Sendhoff, IEEE Trans. Evol. Comput. 21, 2017). It uses only the order of the
 * values, so they may jump or be infinite. The minimum is a local one at best.
 */
import { Matrix } from "./matrix.ts";
import type { RandomSource } from "./random.ts";
import { range, total } from "./scalars.ts";

/** The search has shrunk to a point once its steps are this small. */
const LEAST_STEP = 2e-3;
/** A generation that gains less than this share has brought nothing. */
const LEAST_GAIN = 3e-3;

/**
 * Runs until it stalls or is told to stop. The function keeps what it wants of the points it gets.
 *
 * @param spread The first steps along each variable are of this size.
 */
export function evolve(
  f: (at: number[]) => number,
  start: readonly number[],
  spread: number,
  random: RandomSource,
  isDone: () => boolean,
): void {
  const n = start.length;
  const offspring = 6 + Math.floor(3 * Math.log(n));
  const ranks = range(offspring >> 1).map((k) => Math.log((offspring + 1) / 2 / (k + 1)));
  const weights = ranks.map((rank) => rank / total(ranks));
  const parents = 1 / total(weights.map((weight) => weight ** 2));
  const ofPath = (parents + 2) / (parents + n + 5);
  const ofOne = 2 / ((n + 1.3) ** 2 + parents);
  const ofMany = Math.min(1 - ofOne, (2 * (parents - 2 + 1 / parents)) / ((n + 2) ** 2 + parents));
  const usualLength = Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n ** 2));
  const patience = 20 + n;

  let mean = Matrix.fromRows([[...start]]).adjoint();
  let [shape, path, step] = [Matrix.identity(n), Matrix.zeros(n, 1), spread];
  for (let [best, idle] = [Infinity, 0]; idle < patience && step * shape.norm() > LEAST_STEP;) {
    const tried: { z: Matrix; value: number }[] = [];
    while (tried.length < offspring) {
      if (isDone()) return;
      const z = Matrix.build(n, 1, () => random.normal());
      tried.push({ z, value: f([...mean.plus(shape.times(z), step).data]) });
    }
    tried.sort((a, b) => a.value - b.value || 0);
    // A lucky point would set a mark that steady progress does not beat for long.
    const typical = tried[weights.length - 1].value;
    [best, idle] = typical < (1 - LEAST_GAIN) * best ? [typical, 0] : [best, idle + 1];
    const chosen = Matrix.blocks([weights.map((_, k) => tried[k].z)]);
    const weighted = chosen.rescaled(undefined, Float64Array.from(weights));
    const move = weighted.times(Matrix.build(weights.length, 1, () => 1));
    mean = mean.plus(shape.times(move), step);
    path = path.scaled(1 - ofPath).plus(move, Math.sqrt(parents * ofPath * (2 - ofPath)));
    const change = path
      .timesAdjoint(path)
      .scaled(ofOne / 2)
      .plus(weighted.timesAdjoint(chosen), ofMany / 2)
      .shifted(1 - (ofOne + ofMany) / 2);
    shape = shape.times(change);
    step = Math.min(2 * spread, step * Math.exp((ofPath / 2) * (path.norm() / usualLength - 1)));
  }
}
