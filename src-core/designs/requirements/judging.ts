/** A checked design against what is demanded of it. */
import { unlessBreakdown } from "../../base/errors.ts";
import { formatCount, formatList, formatNumber } from "../../base/wording.ts";
import { minimizer } from "../../linalg/scalars.ts";
import { describeParameters, type Family } from "../../models/family.ts";
import { OF_REFERENCES, REQUIREMENTS, type Requirement } from "../../models/requirements.ts";
import type { Loop } from "../../systems/loops/loop.ts";
import type { Pole } from "../../systems/modes.ts";
import type { Plant } from "../../systems/plant.ts";
import { SETTLED } from "../../systems/time-response.ts";
import type { Brief, Design } from "../design.ts";
import type { DesignResult } from "../result.ts";
import { truePlantFor } from "../running/loops.ts";
import type { Robustness } from "./demands.ts";
import { MeasuredLoop, leastDamping, type FixedController } from "./measured-loop.ts";
import { surveyRange, type Survey } from "./range.ts";
import { shortfallOf } from "./shortfall.ts";
import { Variants, type Variant } from "./variants.ts";

/** Up to this order the steps in the references cost next to nothing, and are measured unasked. */
const QUICK_ORDER = 60;
/** The plants that are kept for plots hold about this many numbers at most. */
const KEPT_ENTRIES = 100_000;
const MOST_KEPT = 24;

function robustnessOf(
  { samples, leastStable, worst }: Survey,
  { ranges }: Family,
  requirements: readonly Requirement[],
): Robustness {
  const cases = requirements.flatMap((requirement, k) => {
    const { name, relation } = requirement;
    const sample = worst?.[k] ?? leastStable;
    const ofUnstable = relation === "<=" ? Infinity : 0;
    const value = worst ? sample.loop.figure(name) : ofUnstable;
    return value === undefined ? [] : { name, relation, value, sample, requirement };
  });
  const nearest =
    worst && cases.length > 0
      ? minimizer(cases, ({ requirement, value }) => -shortfallOf(requirement, value))
      : undefined;
  const { variant, loop } = nearest?.sample ?? leastStable;
  const order = variant.model.matrices.A.rows;
  const kept = Math.max(1, Math.min(MOST_KEPT, Math.floor(KEPT_ENTRIES / order ** 2)));
  const shown = [...cases.map(({ sample }) => sample), ...samples].map((sample) => sample.variant);
  const unstableSamples = samples.filter((sample) => !sample.loop.stability.stable).length;
  return {
    stable: unstableSamples === 0,
    samples: samples.length,
    unstableSamples,
    ranges,
    worst: { parameters: variant.parameters, growth: loop.growth, requirement: nearest?.name },
    cases: cases.map(({ name, relation, value, sample }) => ({
      name,
      relation,
      value,
      parameters: sample.variant.parameters,
    })),
    variants: [...new Set([variant, ...shown])].slice(0, kept),
  };
}

function rangeWarnings(
  variants: Variants,
  robustness: Robustness,
  measuresStates: boolean,
): string[] {
  const { ranges, nominal, hasChosenStates } = variants.family;
  const { stable, samples, unstableSamples, worst } = robustness;
  const idle = variants.idle();
  const outside = variants.names.filter(
    (name) => nominal[name] < ranges[name][0] || nominal[name] > ranges[name][1],
  );
  return [
    !stable &&
      `The loop is unstable at ${unstableSamples} of ${formatCount(samples, "sample")} of the ` +
        `range, and most so with ${describeParameters(worst.parameters)}.`,
    idle.length > 0 &&
      `${formatList(idle)} ${idle.length > 1 ? "do" : "does"} not change the plant. The controller ` +
        "stays as it was designed, so a range on one of its weights has no effect.",
    ...outside.map(
      (name) =>
        `The design is made for ${name} = ${formatNumber(nominal[name])}, which lies outside its range.`,
    ),
    measuresStates &&
      hasChosenStates &&
      "The plant is a transfer function, whose states Gainsmith chooses anew for each value of the " +
        "parameters. A gain on the states is judged on those. Design a controller of the outputs, or " +
        "give the plant by its physical states.",
  ].filter((text) => text !== false);
}

function stepWarnings(requirements: readonly Requirement[], steadyError?: number): string[] {
  const names = requirements.map(({ name }) => name);
  const ofSteps = OF_REFERENCES.filter((name) => names.includes(name));
  if (ofSteps.length === 0) return [];
  if (steadyError === undefined) {
    return [
      `${formatList(ofSteps.map((name) => REQUIREMENTS[name].label))} cannot be judged: no output follows a reference, since a constant ` +
        "input moves none of them for good.",
    ];
  }
  return steadyError > 100 * SETTLED && !names.includes("steadyError")
    ? [
        `An output ends ${formatNumber(steadyError, 3)} % away from its reference, and its step is ` +
          "judged against where it ends. A requirement on the steady-state error bounds that.",
      ]
    : [];
}

/** @throws InputError if a plant of the range cannot be made. */
export function judged(
  { runs }: Design,
  { model, options, monitor, demands = {} }: Brief,
  controller: FixedController,
  { plant, closed, poles }: { plant: Plant; closed: Loop; poles: Pole[] },
): Pick<DesignResult, "tracking" | "damping" | "robustness"> {
  const { requirements = [], family } = demands;
  const nominal = new MeasuredLoop(model, plant, controller, { closed });
  const isWanted = requirements.some(({ name }) => OF_REFERENCES.includes(name));
  const isQuick = closed.system.A.rows <= QUICK_ORDER && closed.exact !== undefined;
  const tracking =
    isWanted || isQuick ? unlessBreakdown(() => nominal.steps?.figures()) : undefined;
  const figures = { tracking, damping: leastDamping(poles, model) };
  if (!family) {
    monitor.warnings.push(...stepWarnings(requirements, tracking?.steadyError));
    return figures;
  }
  const variants = new Variants(family, model);
  const loopAround = ({ model: other }: Variant): MeasuredLoop =>
    new MeasuredLoop(other, truePlantFor(runs, other, options, controller.gains), controller);
  const survey = surveyRange(variants, loopAround, requirements, monitor.aside());
  const robustness = robustnessOf(survey, family, requirements);
  const errors = (isWanted ? (survey.worst ?? []) : []).map(
    ({ loop }) => loop.figure("steadyError") ?? 0,
  );
  monitor.warnings.push(
    ...stepWarnings(requirements, tracking && Math.max(tracking.steadyError, ...errors)),
    ...rangeWarnings(variants, robustness, controller.feedback.measures !== "outputs"),
  );
  return { ...figures, robustness };
}
