/** The designs that a tuning has tried, each judged quickly on the plants that matter so far. */
import { InputError, NumericalError } from "../../base/errors.ts";
import { Monitor } from "../../base/monitor.ts";
import type { OptionValues } from "../../base/options.ts";
import { Unsolved } from "../../base/refusal.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest, total } from "../../linalg/scalars.ts";
import type { Model } from "../../models/model.ts";
import type { Requirement } from "../../models/requirements.ts";
import type { Brief, Design } from "../design.ts";
import { MeasuredLoop, type FixedController } from "../requirements/measured-loop.ts";
import { HOPELESS, smoothShortfall } from "../requirements/shortfall.ts";
import { plantToCheck } from "../running/checks.ts";
import { loopsOf, plantFor, sizesOf, truePlantFor } from "../running/loops.ts";
import { synthesized } from "../running/run-design.ts";
import { withFeedforward } from "../running/tracking.ts";
import type { Scales } from "./knobs.ts";

export interface Trial {
  options: OptionValues;
  /** Missing if there is no stable nominal loop. */
  controller?: FixedController;
  scales?: Scales;
  /** For each requirement, the worst over the plants on which it has been judged. */
  shortfalls: number[];
  /** Positive if the loop around one of them is unstable, and the larger the more it is. */
  instability: number;
  /** On how many of the further plants it has been judged. */
  judgedOn: number;
}

/** A trial must be this share inside each limit, so that it still is when it is measured otherwise. */
const SPARE = 0.01;
/** An unstable loop is worse than any stable one. */
const UNSTABLE = 20 * HOPELESS;

/** Whatever goes wrong with a trial only makes it a bad one. */
function unlessRefused<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch (error) {
    const isRefusal = [Unsolved, NumericalError, InputError].some((kind) => error instanceof kind);
    if (isRefusal) return undefined;
    throw error;
  }
}

export class Trials {
  readonly requirements: readonly Requirement[];
  /** Plants of the range on which earlier favourites have failed. */
  readonly plants: Model[] = [];
  private readonly design: Design;
  private readonly model: Model;
  private readonly tried = new Map<string, Trial>();

  constructor(design: Design, model: Model, requirements: readonly Requirement[]) {
    this.design = design;
    this.model = model;
    this.requirements = requirements;
  }

  get count(): number {
    return this.tried.size;
  }

  /** @param options All of the design's, resolved. */
  at(options: OptionValues): Trial {
    const key = JSON.stringify(options);
    const trial =
      this.tried.get(key) ?? unlessRefused(() => this.designed(options)) ?? this.failed(options);
    this.tried.set(key, trial);
    return trial;
  }

  /** The sum of its shortfalls in these requirements, by their places. Zero if it meets them. */
  cost(trial: Trial, wanted: readonly number[]): number {
    for (const other of this.plants.slice(trial.judgedOn)) {
      const { options, controller } = trial;
      const entered = unlessRefused(
        () => controller && this.enter(trial, this.loopAround(other, options, controller)),
      );
      if (!entered) trial.instability = Infinity;
    }
    trial.judgedOn = this.plants.length;
    return this.leastCost(trial, wanted);
  }

  /** The same as far as it has been judged, which further plants can only raise. */
  leastCost({ instability, shortfalls }: Trial, wanted: readonly number[]): number {
    if (instability > 0) return UNSTABLE + instability;
    return total(wanted.map((k) => Math.max(0, shortfalls[k])));
  }

  loopAround(other: Model, options: OptionValues, controller: FixedController): MeasuredLoop {
    const plant = truePlantFor(this.design.runs, other, options, controller.gains);
    return new MeasuredLoop(other, plant, controller, { isQuick: true });
  }

  private failed(options: OptionValues): Trial {
    return { options, shortfalls: [], instability: Infinity, judgedOn: 0 };
  }

  private designed(options: OptionValues): Trial {
    const { design, model } = this;
    const [solver, monitor] = [{ method: "auto", options: {} }, new Monitor()];
    const brief: Brief = { model, plant: plantFor(model, options), options, solver, monitor };
    const synthesis = synthesized(design, brief);
    if (design.runs.as !== "controller") return this.failed(options);
    const plant = plantToCheck(design, brief, synthesis);
    const feedback = design.runs.feedback(synthesis, sizesOf(plant));
    const { closed } = loopsOf(design.runs, synthesis, plant, monitor);
    const gains = withFeedforward(design, brief, synthesis, plant, feedback, closed);
    const controller = { feedback, gains, objective: synthesis.objective };
    const loop = new MeasuredLoop(model, plant, controller, { closed, isQuick: true });
    if (!loop.stability.stable) return this.failed(options);
    const { X } = synthesis.matrices as Partial<typeof synthesis.matrices>;
    const scales = { pace: loop.pace, sampleTime: plant.sampleTime, X: X && Matrix.from(X) };
    const shortfalls = this.requirements.map(() => -Infinity);
    return this.enter(
      { options, controller, scales, shortfalls, instability: 0, judgedOn: 0 },
      loop,
    );
  }

  private enter(trial: Trial, loop: MeasuredLoop): Trial {
    if (!loop.stability.stable) {
      trial.instability += 1 + Math.log1p(Math.max(0, loop.growth) / (trial.scales?.pace ?? 1));
    } else if (trial.instability === 0) {
      trial.shortfalls = this.requirements.map((requirement, k) =>
        largest([trial.shortfalls[k], smoothShortfall(loop, requirement, SPARE)]),
      );
    }
    return trial;
  }
}
