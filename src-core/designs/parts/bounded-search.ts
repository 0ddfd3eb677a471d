/**
 * The search for a controller within bounds. It backs off from the least γ, then makes the plant
 * ever more cautious until the bounds are met, and then lowers the true cost by a simplex search
 * over the logarithms of those few weights. The problem is not convex, and the optimum is local.
 */
import type { OptionValues } from "../../base/options.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { minimizer, range } from "../../linalg/scalars.ts";
import { simplexSearch, type Vertex } from "../../linalg/simplex.ts";
import type { DensePlant } from "../../systems/plant.ts";
import type { Brief, Synthesis } from "../design.ts";
import type { Caution } from "./cautious-plant.ts";
import type { Contest } from "./contest.ts";

export type Synthesize = (brief: Brief, plant: DensePlant) => Synthesis;

export interface BoundedProblem {
  plant: DensePlant;
  synthesize: Synthesize;
  cautious(caution: Caution): DensePlant;
  /** The γ that was reached without bounds. */
  freeGamma?: number;
  /** A cost that ends the search. */
  goal: number;
}

const BACK_OFFS = [1.005, 1.02, 1.1];
/** In decades: the disturbance, the effort, the noise, and the share by which γ is backed off. */
const STARTS = [
  [-2, -2, 0, -1.7],
  [-1, -1.3, 0.5, -1.3],
  [-0.3, -0.5, 0.5, -1],
  [0.5, 0.3, 0.5, -1],
  [-1, 0, 2, -0.5],
  [1.5, 1.3, 1.5, -1],
  [3, 2.5, 0.5, -1],
  [1, 3, 3.5, -0.5],
];
const STRIDE = 0.7;
/** No weight goes further from 1 than this many decades. */
const REACH = 9;
/** A simplex whose merits are this close has converged, and a round that gains no more is the last. */
const SETTLED = 0.003;
/** So many designs in a row that gain no more than that end the search. */
const PATIENCE = 20;
/** Only modes on the axis that z does not see still need one. */
const REGULARIZATION = 1e-3;

/** The designs that are tried, fewer for a large plant. A count keeps the result reproducible. */
const budgetFor = (states: number): number => Math.max(12, Math.min(70, 500 / states));

/** Enters its controllers in the contest. */
export function searchWithinBounds(brief: Brief, problem: BoundedProblem, contest: Contest): void {
  const { plant, synthesize, freeGamma, goal } = problem;
  const { monitor } = brief;
  const isHinf = "gamma" in brief.options;
  const budget = budgetFor(plant.A.rows);
  let trials = 0;
  const isReached = (): boolean => (contest.best?.cost ?? Infinity) <= goal;
  const meritOn = (trial: DensePlant, changes: OptionValues, enough?: number): number => {
    if (isReached()) return Infinity;
    trials++;
    const options = { ...brief.options, ...changes };
    const found = attempt(() => synthesize({ ...brief, options, monitor: monitor.aside() }, trial));
    const merit = found instanceof Unsolved ? Infinity : contest.enterVariants(found, enough);
    const leader = contest.best ?? contest.nearest;
    if (leader) monitor.record(leader.cost);
    return merit;
  };

  const inputs = plant.B2.cols;
  const shared = isHinf ? 4 : 3;
  let leader: readonly number[] | undefined;
  const meritAt = (decades: readonly number[], enough?: number): number => {
    const factors = decades.map((x) => 10 ** Math.max(-REACH, Math.min(REACH, x)));
    const [disturbance, effort, noise, margin] = factors;
    const balance = range(inputs).map((k) => (k > 0 && factors.at(shared + k - 1)) || 1);
    const before = contest.best;
    const merit = meritOn(
      problem.cautious({ disturbance, effort, noise, balance }),
      {
        regularization: REGULARIZATION,
        ...(isHinf && { gamma: "optimal", gammaMargin: Math.max(1e-4, Math.min(margin, 100)) }),
      },
      enough,
    );
    if (contest.best !== before) leader = decades;
    return merit;
  };

  monitor.begin("Search within the bounds", isHinf ? "H∞ norm" : "H2 norm");
  for (const factor of BACK_OFFS) {
    if (freeGamma === undefined || contest.best) break;
    meritOn(plant, { gamma: factor * freeGamma, regularization: "auto" });
  }

  /** Simplex searches, each from the end of the last, while they gain. */
  const descend = (from: Vertex, isOver: () => boolean): Vertex => {
    let vertex = from;
    for (let round = 0; !isOver(); round++) {
      // The inputs get scales of their own only after the shared weights have done what they can.
      const added = round > 0 ? shared + inputs - 1 - vertex.at.length : 0;
      const start = { ...vertex, at: [...vertex.at, ...range(added).map(() => 0)] };
      const strides = start.at.map(() => (round % 2 === 0 ? -STRIDE : STRIDE));
      const end = trials + (round === 0 ? budget / 2 : Infinity);
      vertex = simplexSearch(
        meritAt,
        start,
        strides,
        (spread) => isOver() || trials >= end || !(spread > SETTLED),
      );
      if (round > 0 && !(vertex.value < start.value - SETTLED)) break;
    }
    return vertex;
  };

  const starts: Vertex[] = [];
  for (const decades of STARTS) {
    const at = decades.slice(0, shared);
    starts.push({ at, value: meritAt(at) });
    if (leader || (contest.best && starts.length > 2)) break;
  }
  for (const start of starts.toSorted((a, b) => a.value - b.value || 0)) {
    if (start.value === Infinity) break;
    descend(start, () => contest.best !== undefined || trials >= 2 * budget);
  }
  if (!contest.best) return;

  const end = trials + budget;
  const start = leader
    ? { at: leader, value: contest.meritOf(contest.best) }
    : minimizer(starts, ({ value }) => value);
  let lastGain = { trials, cost: contest.best.cost };
  descend(start, () => {
    const cost = contest.best?.cost ?? Infinity;
    if (cost < (1 - SETTLED) * lastGain.cost) lastGain = { trials, cost };
    return isReached() || trials >= Math.min(end, lastGain.trials + PATIENCE);
  });
}
