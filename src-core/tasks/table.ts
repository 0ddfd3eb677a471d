/** Everything that can be asked of a model and saved as a run, behind one door. */
import { InputError } from "../base/errors.ts";
import type { OptionTable } from "../base/options.ts";
import type { Progress } from "../base/outcome.ts";
import { ownController } from "../designs/own-controller.ts";
import type { Demands } from "../designs/requirements/demands.ts";
import { DESIGNS } from "../designs/table.ts";
import { EQUATION_IDS } from "../equations/catalogue.ts";
import { leftOutWarnings, type Reading, type Spare } from "../models/left-out.ts";
import type { Model } from "../models/model.ts";
import { analysisTask } from "./analysis/analyze.ts";
import { reductionTask } from "./analysis/reduce.ts";
import { steadyStateTask } from "./analysis/steady-state.ts";
import { designTask } from "./design-task.ts";
import { equationTask } from "./equation-tasks.ts";
import type { FigureValues } from "./figures.ts";
import type { Settings, TaskDefinition } from "./task.ts";

const TASKS = [
  ...DESIGNS.map((design) => designTask<(typeof design)["id"]>(design)),
  designTask(ownController),
  ...EQUATION_IDS.map(equationTask),
  analysisTask,
  reductionTask,
  steadyStateTask,
];

export type TaskId = (typeof TASKS)[number]["id"];

export const TASK_IDS = TASKS.map(({ id }) => id);

type ResultIn<Definition, Id> =
  Definition extends TaskDefinition<infer Ids, infer Result>
    ? Id extends Ids
      ? Result
      : never
    : never;

/** The result of this task, or of any. */
export type TaskResult<Id extends TaskId = TaskId> = ResultIn<(typeof TASKS)[number], Id>;

export interface Task<Id extends TaskId = TaskId> extends Settings {
  id: Id;
}

export const definitionOf = (id: TaskId): TaskDefinition<TaskId, TaskResult> =>
  TASKS[TASK_IDS.indexOf(id)] as TaskDefinition<TaskId, TaskResult>;

export const titleOf = (id: TaskId): string => definitionOf(id).title;

export function figureValues(id: TaskId, result: TaskResult): FigureValues {
  const entries = Object.entries(definitionOf(id).figures(result));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** The model without the matrices that the task does not read, and those matrices. */
function split({ roles }: Reading, model: Model): [Model, Spare[]] {
  const read = roles.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const entries = Object.entries(model.matrices);
  return [
    { ...model, matrices: Object.fromEntries(entries.filter(([role]) => read.includes(role))) },
    entries.flatMap(([name, { rows, cols, data }]) =>
      read.includes(name) || !data.some(Boolean) ? [] : { name, rows, cols },
    ),
  ];
}

/** The result with what the task took its model to be. */
function explained(id: TaskId, model: Model, result: TaskResult): TaskResult {
  const { reading, understood, caveats } = definitionOf(id);
  const warnings = [
    ...leftOutWarnings(reading, ...split(reading, model)),
    ...(caveats?.(model) ?? []),
    ...result.warnings,
  ];
  return { ...result, understood: understood(model, result), warnings };
}

/** @throws InputError for a model, method or option that is not valid. */
export function runTask<Id extends TaskId>(
  task: Task<Id>,
  model: Model,
  onProgress?: (progress: Progress) => void,
  demands?: Demands,
): TaskResult<Id> {
  const { run, closesLoop } = definitionOf(task.id);
  const result = run(model, closesLoop ? { ...task, demands } : task, onProgress);
  return explained(task.id, model, result) as TaskResult<Id>;
}

/** None if the task has no first look, or that finds nothing: only a full run may refuse. */
export function glanceAt(task: Task, model: Model, before?: TaskResult): TaskResult | undefined {
  const result = definitionOf(task.id).glance?.(model, task, before);
  return result?.status === "solved" ? explained(task.id, model, result) : undefined;
}

export const isGlance = (result: TaskResult): boolean => "isGlance" in result;

/**
 * The task with options that meet the requirements, or come nearest, and its result.
 *
 * @throws InputError if it has nothing to tune, or there is no requirement.
 */
export function tuneTask(
  task: Task,
  model: Model,
  onProgress: ((progress: Progress) => void) | undefined,
  demands: Demands,
): { task: Task; result: TaskResult } {
  const { tune, title, options: tableFor } = definitionOf(task.id);
  if (!tune) throw new InputError(`${title} closes no loop whose weights could be tuned.`);
  if (!demands.requirements?.length) {
    throw new InputError("There is no requirement to tune for.", { subject: "requirements" });
  }
  const { options, result } = tune(model, { ...task, demands }, onProgress);
  const table: Partial<OptionTable> = tableFor(model);
  const changed = Object.entries(options).filter(([key, value]) => value !== table[key]?.default);
  return {
    task: { ...task, options: Object.fromEntries(changed) },
    result: explained(task.id, model, result),
  };
}
