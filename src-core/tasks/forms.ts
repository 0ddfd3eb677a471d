/** What a form, or the help of a command, needs to know of the tasks. */
import { InputError } from "../base/errors.ts";
import { resolveOptions, type OptionTable, type OptionValues } from "../base/options.ts";
import { formatList } from "../base/wording.ts";
import type { EquationId } from "../equations/catalogue.ts";
import { methodsFor, optionsFor } from "../equations/method-table.ts";
import { NEEDS } from "../equations/solving/method.ts";
import type { Outline } from "../models/model.ts";
import { TASK_IDS, definitionOf, type Task, type TaskId } from "./table.ts";

export interface MethodChoice {
  id: string;
  title: string;
  summary: string;
  needs: string[];
  /** Those that the method adds to the task's. */
  options: OptionTable;
}

/** What a form needs to know. */
export interface TaskInfo {
  id: TaskId;
  title: string;
  group: "Design" | "Equation" | "Analysis";
  summary: string;
  tex: string[];
  options: OptionTable;
  methods: MethodChoice[];
  /** Whether its result is a controller, of which requirements can be asked. */
  closesLoop: boolean;
  /** Whether its options can be searched for the requirements. */
  isTunable: boolean;
}

function methodChoices(equation: EquationId, own: OptionTable): MethodChoice[] {
  return methodsFor(equation).map((method) => {
    const { id, title, summary, needs } = method;
    const all = Object.entries(optionsFor(equation, method));
    const options = Object.fromEntries(all.filter(([key]) => !(key in own)));
    return { id, title, summary, needs: needs.map((need) => NEEDS[need]), options };
  });
}

export function describeTask(id: TaskId, model: Outline): TaskInfo {
  const { title, group, summary, formulas, closesLoop = false, ...task } = definitionOf(id);
  const [options, equation] = [task.options(model), task.equation?.(model)];
  const isTunable = task.tune !== undefined && Object.values(options).some(({ slider }) => slider);
  const methods = equation ? methodChoices(equation, options) : [];
  return {
    id,
    title,
    group,
    summary,
    tex: formulas(model),
    options,
    methods,
    closesLoop,
    isTunable,
  };
}

/** Why a task cannot be run on the model, if that is so. */
function obstacleTo(id: TaskId, model: Outline): string | undefined {
  const { reading, obstacle } = definitionOf(id);
  const has = (name: string): boolean =>
    (reading.roles.find((role) => role.name === name)?.aliases ?? [name]).some(
      (alias) => alias in model.matrices,
    );
  const missing = reading.required.find((group) => !group.some(has));
  return missing ? `needs ${formatList(missing, "or")}` : obstacle?.(model);
}

const offeredFor = (model: Outline): TaskId[] =>
  TASK_IDS.filter((id) => definitionOf(id).isOffered(model));

/** The tasks that can be run on the model. */
export const tasksFor = (model: Outline): TaskInfo[] =>
  offeredFor(model).flatMap((id) => (obstacleTo(id, model) ? [] : describeTask(id, model)));

/** The other tasks of its kind, each with its reason. */
export function unavailableTasks(
  model: Outline,
): (Pick<TaskInfo, "id" | "title" | "group"> & { reason: string })[] {
  return offeredFor(model).flatMap((id) => {
    const { title, group } = definitionOf(id);
    const reason = obstacleTo(id, model);
    return reason ? { id, title, group, reason } : [];
  });
}

/**
 * The options that differ from their defaults, which is what tells runs apart.
 *
 * @throws InputError for a method or option that is not valid.
 */
export function chosenOptions({ id, method, options }: Task, model: Outline): OptionValues {
  const info = describeTask(id, model);
  const choice = info.methods.find((candidate) => candidate.id === method);
  if (!choice && method !== "auto") {
    const hint =
      info.methods.length > 0
        ? `Its methods are ${formatList(info.methods.map((known) => known.id))}.`
        : "It chooses its own.";
    throw new InputError(`There is no method "${method}" for ${id}.`, { subject: "method", hint });
  }
  const table = { ...choice?.options, ...info.options };
  const resolved = resolveOptions(
    table,
    options,
    choice ? `The method ${method} for ${id}` : `The task ${id}`,
  );
  return Object.fromEntries(
    Object.entries(resolved).filter(([key, value]) => value !== table[key].default),
  );
}
