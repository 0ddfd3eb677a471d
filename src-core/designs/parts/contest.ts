/** Judging controllers against the bounds on the loop of the original plant, and keeping the best. */
import { unlessBreakdown } from "../../base/errors.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { smallest } from "../../linalg/scalars.ts";
import { scaledBy } from "../../systems/connections.ts";
import { MOST_UNCERTAIN, realizationOf, stabilityOf } from "../../systems/loops/assessment.ts";
import { closeLoop, stateFeedback, type Feedback } from "../../systems/loops/loop.ts";
import { marginsOf } from "../../systems/margins/margins.ts";
import { h2Norm, hinfNorm } from "../../systems/norms.ts";
import type { DensePlant } from "../../systems/plant.ts";
import { compact } from "../../systems/reduction/compact.ts";
import { subsystem, type StateSpace } from "../../systems/state-space.ts";
import { matrixIn, type Synthesis } from "../design.ts";
import { fastestPole, withoutFastPoles } from "./fast-poles.ts";

/** A bound that is off is 0 or infinite. */
export interface Bounds {
  minDiskMargin: number;
  maxPole: number;
}

export interface Entry {
  synthesis: Synthesis;
  /** The loop from w to z. */
  performance: StateSpace;
  /** Its norm, raised by its uncertainty. */
  cost: number;
  /** Infinite if it is not bounded, and then not measured. */
  diskMargin: number;
  fastestPole: number;
  /** The sum of the logarithms of the factors by which the bounds are missed. */
  shortfall: number;
}

/** In a merit, missing a bound by 1 % counts as this many per cent of the cost. */
const PENALTY = 6;
/** A loop that is measured worse than this may not pass its final check, in other coordinates. */
const TRUSTED = MOST_UNCERTAIN / 10;

const feedbackOf = (synthesis: Synthesis, sampleTime: number): Feedback =>
  synthesis.controller
    ? { controller: synthesis.controller, measures: "outputs" }
    : stateFeedback(matrixIn(synthesis, "K"), sampleTime);

const missedBy = (ratio: number): number => (ratio > 1 ? Math.log(ratio) : 0);

export class Contest {
  /** The least cost within the bounds. */
  best: Entry | undefined;
  /** The least shortfall. */
  nearest: Entry | undefined;
  private readonly plant: DensePlant;
  private readonly bounds: Bounds;
  private readonly norm: "hinf" | "h2";

  constructor(plant: DensePlant, bounds: Bounds, norm: "hinf" | "h2") {
    this.plant = plant;
    this.bounds = bounds;
    this.norm = norm;
  }

  /** What a search is to lower: the shortfall until the bounds are met, and then the cost too. */
  meritOf({ cost, shortfall }: Pick<Entry, "cost" | "shortfall">): number {
    return this.best ? Math.log(cost) + PENALTY * shortfall : shortfall;
  }

  /**
   * Enters a controller as it is.
   *
   * @param enough A merit that is of no interest, which spares measuring the margin.
   * @returns Nothing if the loop is unstable, cannot be measured, or is of no interest.
   */
  enter(synthesis: Synthesis, enough = Infinity): Entry | undefined {
    const entry = attempt(() => this.measured(synthesis, enough));
    if (!entry || entry instanceof Unsolved) return undefined;
    if (entry.shortfall < (this.nearest?.shortfall ?? Infinity)) this.nearest = entry;
    if (entry.shortfall === 0 && entry.cost < (this.best?.cost ?? Infinity)) this.best = entry;
    return entry;
  }

  /** Enters a controller with and without its fast poles, and returns the best merit of them. */
  enterVariants(synthesis: Synthesis, enough = Infinity): number {
    const { controller } = synthesis;
    const { maxPole } = this.bounds;
    const slower =
      controller && maxPole < Infinity
        ? (unlessBreakdown(() => withoutFastPoles(controller, maxPole)) ?? [])
        : [];
    const entries: Entry[] = [];
    const least = (): number => smallest([Infinity, ...entries.map((one) => this.meritOf(one))]);
    for (const variant of [...slower.reverse(), controller]) {
      const entry = this.enter({ ...synthesis, controller: variant }, Math.min(enough, least()));
      if (entry) entries.push(entry);
    }
    return least();
  }

  /** Where the plant's own D11 makes an H2 norm infinite, the rest of it counts. */
  private costOf(performance: StateSpace): number {
    if (this.norm === "hinf") return hinfNorm(performance).norm;
    const isInfinite = performance.sampleTime === 0 && this.plant.D11.norm() > 0;
    return h2Norm(isInfinite ? { ...performance, D: performance.D.scaled(0) } : performance);
  }

  private measured(synthesis: Synthesis, enough: number): Entry | undefined {
    const { minDiskMargin, maxPole } = this.bounds;
    const feedback = feedbackOf(synthesis, this.plant.sampleTime);
    const fastest = fastestPole(feedback.controller);
    const ofPoles = missedBy(fastest / maxPole);
    const isHopeless = (cost: number): boolean =>
      this.meritOf({ cost, shortfall: ofPoles }) > enough &&
      (ofPoles > 0 || cost >= (this.best?.cost ?? Infinity));
    if (ofPoles > 0 && isHopeless((this.best?.cost ?? 0) / 2)) return undefined;

    const loop = closeLoop(this.plant, feedback);
    if (!stabilityOf(loop).stable) return undefined;
    const { system: whole, error } = realizationOf(loop);
    if (!(error <= (this.nearest ? TRUSTED : MOST_UNCERTAIN))) return undefined;
    const system = compact(whole);
    const performance = subsystem(system, loop.regulated, loop.disturbances);
    const cost = this.costOf(performance) * (1 + error);
    if (!(cost < Infinity) || isHopeless(cost)) return undefined;

    const T = scaledBy(subsystem(system, loop.controls, loop.injections), -1);
    const diskMargin = minDiskMargin > 0 ? marginsOf(T).disk.size : Infinity;
    const shortfall = ofPoles + missedBy((minDiskMargin * (1 + error)) / diskMargin);
    return { synthesis, performance, cost, diskMargin, fastestPole: fastest, shortfall };
  }
}
