/** Runs a design, and then checks it on the closed loop. */
import { InputError } from "../../base/errors.ts";
import { Monitor } from "../../base/monitor.ts";
import { resolveOptions, type OptionTable, type OptionValues } from "../../base/options.ts";
import type { Progress } from "../../base/outcome.ts";
import { Unsolved, attempt, failure } from "../../base/refusal.ts";
import { findMethod, optionsFor } from "../../equations/method-table.ts";
import type { SolveResult } from "../../equations/result.ts";
import { recorded } from "../../equations/solving/recorded.ts";
import type { Model } from "../../models/model.ts";
import { plantOf } from "../../models/plant-of.ts";
import type { Assessment } from "../../systems/loops/assessment.ts";
import { describeLongest, longestWorking, marginsLost } from "../../systems/loops/sampled-loop.ts";
import { densePlant } from "../../systems/plant.ts";
import type { Brief, Design, Glance, Synthesis } from "../design.ts";
import { reducedSynthesis } from "../parts/controller-reduction.ts";
import { UnsolvedEquation } from "../parts/solving.ts";
import { requireStabilizable } from "../parts/two-riccati.ts";
import type { Demands } from "../requirements/demands.ts";
import type { DesignResult } from "../result.ts";
import { checked, isStabilizing } from "./checks.ts";
import { plantFor } from "./loops.ts";

export interface DesignRequest {
  method?: string;
  options?: OptionValues;
  demands?: Demands;
  glance?: Glance;
}

/** Only below this disk margin is a sampled design compared with the continuous one. */
const MODEST_DISK = 0.6;

/** The options of the method that are not the design's own. */
function solverOptions({ equation }: Design, method: string, sampleTime: number): OptionTable {
  if (!equation) {
    if (method === "auto") return {};
    throw new InputError("This design chooses its own methods.", { subject: "method" });
  }
  const id = equation === "care" && sampleTime > 0 ? "dare" : equation;
  return optionsFor(id, findMethod(id, method));
}

/** @throws InputError if the options would sample a plant that is discrete already. */
function settleDiscretization({ model, options, monitor }: Omit<Brief, "plant">): void {
  const { discretization, sampleTime } = options;
  if (discretization === undefined) return;
  if (discretization === "auto") {
    monitor.chosen.discretization = model.sampleTime > 0 ? "none" : "zoh";
  } else if (discretization !== "none" && model.sampleTime > 0) {
    throw new InputError(
      `discretization=${discretization} cannot be applied: the plant is taken as discrete ` +
        `already, because it has a sample time Ts of ${model.sampleTime} s.`,
      {
        subject: "discretization",
        hint:
          `If its matrices are continuous, add --ignore Ts --set sampleTime=${model.sampleTime}, ` +
          "or set the model's sample time to 0. Otherwise leave discretization out.",
      },
    );
  } else if (model.sampleTime === 0 && sampleTime === 0) {
    monitor.warnings.push(
      `discretization=${discretization} has no effect without sampleTime: the design is continuous.`,
    );
  }
}

export const synthesized = (chosen: Design, brief: Brief): Synthesis =>
  reducedSynthesis(brief, chosen.synthesize(brief));

/** The same design at another sample time, with nothing on record. */
function resampled(brief: Brief, sampleTime: number): Brief {
  const options = { ...brief.options, sampleTime };
  const solver = { method: "auto", options: {} };
  return {
    ...brief,
    options,
    solver,
    plant: plantFor(brief.model, options),
    monitor: new Monitor(),
    demands: undefined,
  };
}

/** None if the design is refused, as a filter without sensor noise is in continuous time only. */
function marginsOfTrial(chosen: Design, trial: Brief): Assessment["margins"] {
  try {
    const found = attempt(() => checked(chosen, trial, chosen.synthesize(trial)));
    return found instanceof Unsolved ? undefined : found.closedLoop?.margins;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A design on a sampled plant, with what the sampling has done to it. */
function sampledDesign(chosen: Design, brief: Brief): ReturnType<typeof checked> {
  const { model, options, monitor } = brief;
  const sampleTime = Number(options.sampleTime);
  // Sampling rounds the zeros that show a mode to be out of reach.
  if (chosen.runs.as === "controller") requireStabilizable(densePlant(plantOf(model)));
  const synthesis = synthesized(chosen, brief);
  if (options.discretization === "tustin" && !isStabilizing(chosen, brief, synthesis)) {
    const works = (other: number): boolean =>
      attempt(() => {
        const trial = resampled(brief, other);
        return isStabilizing(chosen, trial, chosen.synthesize(trial));
      }) === true;
    throw failure(
      "not-stabilizing",
      `Designed by Tustin's rule for ${sampleTime} s, the controller does not stabilize the true ` +
        `plant with a held input. ${describeLongest(longestWorking(works, sampleTime / 4, sampleTime))}`,
      "Sample faster, or set discretization=zoh, which is exact for a held input.",
    );
  }
  const found = checked(chosen, brief, synthesis);
  const margins = found.closedLoop?.margins;
  if (chosen.runs.as === "controller" && margins && margins.disk.size < MODEST_DISK) {
    const trial = resampled(brief, 0);
    monitor.warnings.push(...marginsLost(margins, marginsOfTrial(chosen, trial)));
  }
  return found;
}

/** The options with the choices of the design before in place of their searches, and no bounds. */
function withoutSearches(options: OptionValues, { options: before = {} }: Glance): OptionValues {
  const settled = ["regularization", "inputDisturbance"]
    .filter((key) => options[key] === "auto" && typeof before[key] === "number")
    .map((key) => [key, before[key]] as const);
  const bounds = ["minDiskMargin", "maxPole"]
    .filter((key) => key in options)
    .map((key) => [key, "off"] as const);
  return { ...options, ...Object.fromEntries([...settled, ...bounds]) };
}

/** @throws InputError for a model, method or option that is not valid. */
export function runDesign(
  chosen: Design,
  model: Model,
  { method = "auto", options: given = {}, demands, glance }: DesignRequest,
  onProgress?: (progress: Progress) => void,
): DesignResult {
  const { id } = chosen;
  const monitor = new Monitor(onProgress);
  const own = chosen.optionsFor(model);
  const ofSolver = solverOptions(chosen, method, model.sampleTime || Number(given.sampleTime ?? 0));
  const resolved = resolveOptions({ ...ofSolver, ...own }, given, `The design ${id}`);
  const options = glance ? withoutSearches(resolved, glance) : resolved;
  const solver = {
    method,
    options: Object.fromEntries(Object.entries(options).filter(([key]) => !(key in own))),
  };
  settleDiscretization({ model, options, solver, monitor });
  const plant = plantFor(model, options);
  const isSampled = plant.sampleTime > model.sampleTime && options.discretization !== "none";
  const outcome = recorded(method, options, monitor, () => {
    const brief = { model, plant, options, solver, monitor, demands, glance };
    const found = attempt(() =>
      isSampled ? sampledDesign(chosen, brief) : checked(chosen, brief, synthesized(chosen, brief)),
    );
    if (!(found instanceof Unsolved)) return found;
    const gamma = typeof options.gamma === "number" ? options.gamma : undefined;
    const { gammaOptimal, gammaAccuracy } =
      found instanceof UnsolvedEquation ? found.result : ({} as Partial<SolveResult>);
    return { ...found.refusal, gamma, gammaOptimal, gammaAccuracy };
  });
  return { ...outcome, design: id, sampleTime: plant.sampleTime };
}
