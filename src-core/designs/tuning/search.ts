/**
 * The search for options that meet requirements: along each main knob, then by an evolution strategy
 * on the main knobs, and then on all. It is seeded and counts designs, not seconds, so it gives the
 * same answer each time.
 */
import type { Monitor } from "../../base/monitor.ts";
import type { OptionValues } from "../../base/options.ts";
import { evolve } from "../../linalg/evolution.ts";
import { RandomSource } from "../../linalg/random.ts";
import { range, total } from "../../linalg/scalars.ts";
import type { Knob } from "./knobs.ts";
import type { Trial, Trials } from "./trials.ts";

export interface Candidate {
  trial: Trial;
  /** By the keys of the knobs. */
  position: Partial<Record<string, number>>;
}

/** Where a main knob is tried first, in decades from where it is. */
const SCANNED = [0.5, 1, 2, 3, 4.5, 6];
/** Keeps the knobs that hardly matter near their start. */
const PULL = 1e-4;
const RETREATS = 5;
/** A search that has stalled so often in a row without a gain gives up. */
const MOST_IDLE_RESTARTS = 3;
/** So does one that still misses by this much, and has gained less than this share in a fifth of its trials. */
const [FAR, LEAST_GAIN] = [0.15, 0.03];
const LEAST_PATIENCE = 100;

export class Search {
  knobs: Knob[];
  private readonly trials: Trials;
  private readonly start: OptionValues;
  private readonly monitor: Monitor;
  private readonly random = new RandomSource();
  private readonly candidates = new Map<Trial, Candidate>();

  constructor(trials: Trials, start: OptionValues, knobs: Knob[], monitor: Monitor) {
    this.trials = trials;
    this.start = start;
    this.knobs = knobs;
    this.monitor = monitor;
    this.at({});
  }

  costOf({ trial }: Candidate, wanted: readonly number[]): number {
    return this.trials.cost(trial, wanted);
  }

  /** The best so far for these requirements, without those that are ruled out. */
  best(wanted: readonly number[], excluded: readonly Candidate[] = []): Candidate {
    const least = ({ trial }: Candidate): number => this.trials.leastCost(trial, wanted);
    const ranked = [...this.candidates.values()]
      .filter((candidate) => !excluded.includes(candidate))
      .sort((a, b) => least(a) - least(b) || 0);
    let best = ranked.at(0) ?? excluded[0];
    for (const candidate of ranked) {
      if (least(candidate) >= this.costOf(best, wanted) && candidate !== best) break;
      if (this.costOf(candidate, wanted) < this.costOf(best, wanted)) best = candidate;
    }
    return best;
  }

  /** Tries each main knob by itself, far to both sides. */
  scan(wanted: readonly number[]): Candidate {
    let best = this.best(wanted);
    for (const { key } of this.knobs.filter(({ isMain }) => isMain)) {
      const from = best.position;
      for (const sign of [-1, 1]) {
        for (const distance of SCANNED) {
          if (this.costOf(best, wanted) === 0) return best;
          const tried = this.at({ ...from, [key]: (from[key] ?? 0) + sign * distance });
          const [cost, least] = [tried, best].map((each) => this.costOf(each, wanted));
          this.report(Math.min(cost, least));
          if (cost < (1 - 1e-3) * least) best = tried;
          else if (distance >= 2 && least < Infinity) break;
        }
      }
    }
    return best;
  }

  /** Goes on until the requirements are met, it stalls, or so many more designs have been tried. */
  improve(wanted: readonly number[], budget: number): Candidate {
    let best = this.best(wanted);
    /** The least cost after each trial. */
    const costs: number[] = [];
    const patience = Math.max(LEAST_PATIENCE, Math.ceil(budget / 5));
    const isHopeless = (): boolean => {
      const [now = 0, earlier = Infinity] = [costs.at(-1), costs.at(-patience)];
      return now > FAR && earlier - now < LEAST_GAIN * Math.min(now, 1);
    };
    const main = this.knobs.filter(({ isMain }) => isMain);
    const evolveOn = (knobs: Knob[], spread: number, most: number): void => {
      const from = best.position;
      const f = (at: number[]): number => {
        const tried = this.at({
          ...from,
          ...Object.fromEntries(knobs.map(({ key }, k) => [key, at[k]])),
        });
        const cost = this.costOf(tried, wanted);
        if (cost < this.costOf(best, wanted)) best = tried;
        this.report(this.costOf(best, wanted));
        costs.push(this.costOf(best, wanted));
        return cost + PULL * total(at.map((position) => position ** 2));
      };
      const isDone = (): boolean =>
        costs.length >= most || isHopeless() || this.costOf(best, wanted) === 0;
      evolve(
        f,
        knobs.map(({ key }) => from[key] ?? 0),
        spread,
        this.random,
        isDone,
      );
    };
    if (main.length > 0 && main.length < this.knobs.length) evolveOn(main, 0.5, budget / 25);
    for (let idle = 0; idle < MOST_IDLE_RESTARTS && costs.length < budget && !isHopeless();) {
      const before = this.costOf(best, wanted);
      if (before === 0) break;
      evolveOn(this.knobs, 0.6 * 1.7 ** idle, budget);
      idle = this.costOf(best, wanted) < (1 - LEAST_GAIN) * before ? 0 : idle + 1;
    }
    return best;
  }

  /** Takes a design that meets the requirements back towards the start, as far as it still does. */
  retreat(found: Candidate, wanted: readonly number[]): Candidate {
    let best = found;
    const adopt = (position: Candidate["position"]): boolean => {
      const tried = this.at(position);
      if (this.costOf(tried, wanted) === 0) best = tried;
      return best === tried;
    };
    for (const key of Object.keys(found.position).reverse()) adopt({ ...best.position, [key]: 0 });
    const far = Object.entries(best.position);
    let share = 1;
    for (const halvings of range(RETREATS)) {
      const nearer = share - 2 ** -(halvings + 1);
      if (adopt(Object.fromEntries(far.map(([key, at]) => [key, nearer * (at ?? 0)])))) {
        share = nearer;
      }
    }
    return best;
  }

  private at(position: Candidate["position"]): Candidate {
    const turned = this.knobs.map(
      ({ key, valueAt }) => [key, valueAt(position[key] ?? 0)] as const,
    );
    const trial = this.trials.at({ ...this.start, ...Object.fromEntries(turned) });
    const candidate = this.candidates.get(trial) ?? { trial, position };
    this.candidates.set(trial, candidate);
    return candidate;
  }

  private report(cost: number): void {
    if (cost > 0 && cost < Infinity) this.monitor.record(cost);
  }
}
