/** From the arguments of a command to its result, before anything is printed or written. */
import { InputError } from "../../src-core/base/errors.ts";
import type { Demands } from "../../src-core/designs/requirements/demands.ts";
import type { Contents } from "../../src-core/formats/read/contents.ts";
import type { Model } from "../../src-core/models/model.ts";
import { checkRequirements, parseRequirement } from "../../src-core/models/requirements.ts";
import { familyIn } from "../../src-core/tasks/families.ts";
import { chosenOptions } from "../../src-core/tasks/forms.ts";
import { readFor, type ReadModel } from "../../src-core/tasks/reading.ts";
import {
  definitionOf,
  runTask,
  titleOf,
  tuneTask,
  type Task,
  type TaskId,
} from "../../src-core/tasks/table.ts";
import type { Shown } from "../../src-core/views/shown.ts";
import { choicesOf, pairsOf, plantNameOf, readInputs, type InputFlags } from "./inputs.ts";
import { exportOptionsOf, type OutputFlags } from "./outputs.ts";
import { progressReporter, warn } from "./terminal.ts";

export interface TaskFlags extends InputFlags, OutputFlags {
  method?: string;
  set?: string[];
  require?: string[];
  project?: string;
  plant?: string;
}

export interface Posed extends ReadModel {
  task: Task;
  plantName: string;
  demands?: Demands;
  /** Whether the options are only where a search for the requirements starts. */
  isTuned?: boolean;
}

/** @throws InputError that names the flag, the file or the line at fault. */
export async function pose(id: TaskId, inputs: string[], flags: TaskFlags): Promise<Posed> {
  const task = { id, method: flags.method ?? "auto", options: pairsOf("--set", flags.set) };
  const requirements = (flags.require ?? []).map(parseRequirement);
  checkRequirements(requirements);
  const { closesLoop, title } = definitionOf(id);
  if (!closesLoop && (flags.require ?? flags.vary)) {
    throw new InputError(
      `${title} closes no loop, so there is nothing to judge by --require or --vary.`,
    );
  }
  const period = Number(task.options.sampleTime) || exportOptionsOf(flags).sampleTime;
  const choices = choicesOf(flags);
  const contents = await readInputs(inputs, flags);
  const read = (own: Contents): ReadModel => readFor(id, own, choices, period);
  const found = read(contents);
  const family = closesLoop ? await familyIn(contents, choices.ranges, read) : undefined;
  return {
    ...found,
    task,
    plantName: flags.plant ?? plantNameOf(inputs),
    demands: { requirements, family },
  };
}

/** Runs the task, with its progress and its warnings on standard error. */
export function solve({
  task: given,
  model,
  whole,
  understood,
  warnings,
  demands = {},
  isTuned,
}: Posed): Shown<Model> {
  const start = { ...given, options: chosenOptions(given, model) };
  const progress = progressReporter();
  const { task, result: found } = isTuned
    ? tuneTask(start, model, progress.report, demands)
    : { task: start, result: runTask(start, model, progress.report, demands) };
  progress.clear();
  const result = {
    ...found,
    understood: [...(found.understood ?? []), ...understood],
    warnings: [...warnings, ...found.warnings],
  };
  for (const warning of result.warnings) warn(`Warning: ${warning}`);
  const goals = { requirements: [...(demands.requirements ?? [])] };
  return {
    label: titleOf(task.id),
    model: { ...model, source: whole.source },
    task,
    result,
    goals,
  };
}
