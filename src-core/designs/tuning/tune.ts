/**
 * Searches a design's own options until its loop meets the requirements, over the range of the
 * parameters if there is one. The range is not sampled for every trial: the favourite is, and the
 * plants on which it fails join those that all trials are judged on.
 */
import { InputError } from "../../base/errors.ts";
import { Monitor } from "../../base/monitor.ts";
import { resolveOptions, type OptionValues } from "../../base/options.ts";
import type { Progress } from "../../base/outcome.ts";
import { formatCount, formatList } from "../../base/wording.ts";
import { range } from "../../linalg/scalars.ts";
import type { Model } from "../../models/model.ts";
import { describeRequirement, isMet, type Requirement } from "../../models/requirements.ts";
import type { Design } from "../design.ts";
import type { Demands, Tuning } from "../requirements/demands.ts";
import { surveyRange } from "../requirements/range.ts";
import { Variants } from "../requirements/variants.ts";
import type { DesignResult } from "../result.ts";
import { runDesign, type DesignRequest } from "../running/run-design.ts";
import { knobsOf, type Knob } from "./knobs.ts";
import { Search, type Candidate } from "./search.ts";
import { Trials } from "./trials.ts";

/** For a design that searches for γ each time. */
const USUAL_TRIALS = 150;
const LEAST_TRIALS = 24;
/** Above this order the trials get fewer, as each gets dearer. */
const SMALL_ORDER = 20;
const MOST_ROUNDS = 8;
/** So many favourites may fail the full check before the tuning gives up. */
const MOST_CHECKED = 4;

/** Bounds that the program would search for in every trial are left to the requirements. */
function startingOptions(design: Design, model: Model, given: OptionValues): OptionValues {
  const unbounded = ["minDiskMargin", "maxPole"].filter((key) => given[key] === "auto");
  return {
    ...("gamma" in design.optionsFor(model) && { gamma: "optimal" }),
    ...given,
    ...Object.fromEntries(unbounded.map((key) => [key, "off"])),
  };
}

/** Gives the plants of the range on which a design misses one of these requirements. */
function failuresIn(
  variants: Variants,
  trials: Trials,
  monitor: Monitor,
): (candidate: Candidate, wanted: number[]) => Model[] {
  return ({ trial: { options, controller } }, wanted) => {
    if (!controller) return [];
    const requirements = wanted.map((k) => trials.requirements[k]);
    const { leastStable, worst } = surveyRange(
      variants,
      ({ model }) => trials.loopAround(model, options, controller),
      requirements,
      monitor.aside(),
    );
    const failing = worst?.filter(({ loop }, k) => {
      const { name, relation, limit } = requirements[k];
      const tight = limit * (relation === "<=" ? 0.997 : 1.003);
      return !isMet({ name, relation, limit: tight }, loop.figure(name) ?? NaN);
    });
    const models = (failing ?? [leastStable]).map(({ variant }) => variant.model);
    return [...new Set(models)].filter((model) => !trials.plants.includes(model));
  };
}

export const describeTuning = ({ trials }: Tuning): string =>
  `Its options were tuned for the requirements, in ${formatCount(trials, "trial")}.`;

function conflictWarning({ trials, conflict = [] }: Tuning, isOverRange: boolean): string {
  const named = formatList(conflict.map(describeRequirement));
  const where = isOverRange ? " over the whole range" : "";
  const finding =
    conflict.length === 0
      ? "none is stable over the whole range"
      : conflict.length === 1
        ? `none has ${named}${where}, even with nothing else required`
        : `none has ${named} together${where}. These are in conflict: without any one of them, the others can be met`;
  return (
    `Of ${formatCount(trials, "design")} that were tried, ${finding}. This one is the nearest. ` +
    "The search is local, so another design or other starting values may do better."
  );
}

/** @throws InputError if there is nothing to tune, or nothing to tune for. */
export function tuneDesign(
  design: Design,
  model: Model,
  request: DesignRequest,
  isMetBy: (result: DesignResult) => boolean,
  onProgress?: (progress: Progress) => void,
): { options: OptionValues; result: DesignResult } {
  const { requirements = [], family }: Demands = request.demands ?? {};
  const given = startingOptions(design, model, request.options ?? {});
  const run = (options: OptionValues, demands?: Demands): DesignResult =>
    runDesign(design, model, { ...request, options, demands }, onProgress);
  const first = run(given);
  const table = design.optionsFor(model);
  // A number that the first design chose by itself stays as it is, or is where a knob starts.
  const settled = Object.entries(first.options).filter(
    ([key, value]) => key in table && (typeof value === "number" || key in given),
  );
  const start = resolveOptions(table, Object.fromEntries(settled), design.title);
  const trials = new Trials(design, model, requirements);
  const knobsAt = ({ scales }: Candidate["trial"]): Knob[] =>
    knobsOf(table, start, model, scales ?? { pace: 1, sampleTime: first.sampleTime }).filter(
      // An output that need not reach its reference would settle the sooner.
      ({ key }) => key !== "steadyError" || requirements.some(({ name }) => name === key),
    );
  const monitor = new Monitor(onProgress);
  const search = new Search(trials, start, knobsAt(trials.at(start)), monitor);
  if (search.knobs.length === 0) {
    throw new InputError(`${design.title} has no weight to tune on this plant.`, {
      hint: "Design it without tuning to see which requirements it meets, or choose another design.",
    });
  }

  const all = range(requirements.length);
  monitor.begin("Tuning", "shortfall");
  const scanned = search.scan(all);
  if (!scanned.trial.controller) return { options: given, result: first };
  // The weights of single states take their sizes from a loop that is about as fast as it must be.
  const main = search.knobs.filter(({ isMain }) => isMain);
  search.knobs = [...main, ...knobsAt(scanned.trial).filter(({ isMain }) => !isMain)];

  const share = Math.min(1, SMALL_ORDER / model.matrices.A.rows) ** 1.5;
  const budget = Math.max(LEAST_TRIALS, (design.tuningTrials ?? USUAL_TRIALS) * share);
  const failures = family && failuresIn(new Variants(family, model), trials, monitor);
  const bestFor = (wanted: number[], most: number, isFinal = false): Candidate => {
    for (let round = 1; ; round++) {
      let found = search.improve(wanted, most / Math.sqrt(1 + trials.plants.length));
      const isHopeless = search.costOf(found, wanted) > 0;
      if (isFinal && !isHopeless) found = search.retreat(found, wanted);
      const more = isHopeless && (!isFinal || round > 1) ? [] : (failures?.(found, wanted) ?? []);
      trials.plants.push(...more);
      if (more.length === 0 || round === MOST_ROUNDS) return found;
    }
  };
  const optionsOf = ({ trial }: Candidate): OptionValues => ({ ...given, ...trial.options });
  const rejected: Candidate[] = [];
  let chosen = bestFor(all, budget, true);
  let result = run(optionsOf(chosen), request.demands);
  while (result.status !== "solved" && rejected.push(chosen) < MOST_CHECKED) {
    chosen = search.best(all, rejected);
    result = run(optionsOf(chosen), request.demands);
  }

  /** Drops each requirement without which the others still cannot be met. */
  const conflict = (): Requirement[] => {
    monitor.begin("Looking for the requirements in conflict", "shortfall");
    const least = trials.leastCost.bind(trials, chosen.trial);
    return all
      .toSorted((a, b) => least([a]) - least([b]))
      .reduce((kept, k) => {
        const others = kept.filter((other) => other !== k);
        return search.costOf(bestFor(others, budget / 4), others) > 0 ? others : kept;
      }, all)
      .map((k) => requirements[k]);
  };
  const isMissed = result.status === "solved" && !isMetBy(result);
  const inConflict = isMissed ? conflict() : undefined;
  const tuning = {
    trials: trials.count,
    searched: search.knobs.map(({ key }) => key),
    conflict: inConflict,
  };
  const warnings = isMissed ? [conflictWarning(tuning, family !== undefined)] : [];
  return {
    options: optionsOf(chosen),
    result: { ...result, tuning, warnings: [...warnings, ...result.warnings] },
  };
}
