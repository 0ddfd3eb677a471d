/** Starting, trying, keeping and ending runs. */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import type { OptionTable } from "../../src-core/base/options.ts";
import type { Progress } from "../../src-core/base/outcome.ts";
import { formatNumber } from "../../src-core/base/wording.ts";
import { describeFigures } from "../../src-core/tasks/figures.ts";
import { chosenOptions, describeTask } from "../../src-core/tasks/forms.ts";
import {
  definitionOf,
  figureValues,
  titleOf,
  type Task,
  type TaskResult,
} from "../../src-core/tasks/table.ts";
import { convergencePlot } from "../../src-core/views/result-plots.ts";
import type { JobInput } from "../solver/jobs.ts";
import { JobEnded, type JobOptions } from "../solver/runner.ts";
import { loadGoals } from "../store/goals.ts";
import { getPlant, loadOutline, type PlantRecord } from "../store/plants.ts";
import {
  RUN_ORDERS,
  RUN_STATUSES,
  abandonRun,
  annotateRun,
  beginRun,
  finishRun,
  getRun,
  listRuns,
  restateRun,
  type RunRecord,
} from "../store/runs.ts";
import { TASK } from "../store/schemas.ts";
import { now } from "../store/store.ts";
import type { Context, ServiceEvent } from "./context.ts";
import { explain } from "./explain.ts";
import { hasLoop, verdictsOn } from "./goals.ts";
import { ID, change, query } from "./handler.ts";
import { VERSION } from "./version.ts";

export const REQUEST = z.object({ plantId: ID, task: TASK });
const MOST_NAMED_OPTIONS = 3;

export const recordOf = (context: Context, id: number): RunRecord =>
  id < 0 ? context.drafts.require(id, "trial").record : getRun(context.store, id);

/** Such as "LQR, r = 0.1". @throws InputError for a method or option that is not valid. */
export function nameFor(context: Context, revisionId: number, task: Task): string {
  const model = loadOutline(context.store, revisionId);
  const own = definitionOf(task.id).options(model) as Partial<OptionTable>;
  const settings = Object.entries(chosenOptions(task, model)).map(
    ([key, value]) =>
      `${own[key]?.section?.isList ? key : (own[key]?.label ?? key)} = ` +
      `${typeof value === "number" ? formatNumber(value) : value}`,
  );
  const shown =
    settings.length > MOST_NAMED_OPTIONS
      ? [...settings.slice(0, MOST_NAMED_OPTIONS), "…"]
      : settings;
  return [titleOf(task.id) + (task.method === "auto" ? "" : ` by ${task.method}`), ...shown].join(
    ", ",
  );
}

export function addDraft(
  context: Context,
  plant: PlantRecord,
  task: Task,
  result: TaskResult,
): number {
  const { id: plantId, name: plantName, revisionId, revision } = plant;
  const outcome = {
    status: result.status,
    message: result.message ?? "",
    figures: figureValues(task.id, result),
  };
  const blank = {
    notes: "",
    starred: false,
    isOutdated: false,
    appVersion: VERSION,
    createdAt: now(),
  };
  const record = {
    id: -context.nextId(),
    name: nameFor(context, revisionId, task),
    task,
    plantId,
    plantName,
    revisionId,
    revision,
    ...outcome,
    ...blank,
  };
  context.drafts.set(record.id, { record, result });
  return record.id;
}

const jobFor = (
  context: Context,
  { id, revisionId }: PlantRecord,
  task: Task,
): JobInput<"task"> => ({
  task,
  model: context.model(revisionId),
  requirements: loadGoals(context.store, id).requirements,
});

export function compute(
  context: Context,
  plant: PlantRecord,
  task: Task,
  options: JobOptions,
): Promise<TaskResult> {
  return context.host.runner.run("task", jobFor(context, plant, task), options);
}

export function saveRun(
  { store }: Context,
  revisionId: number,
  task: Task,
  name: string,
  result: TaskResult,
): number {
  return store.write(() => {
    const id = beginRun(store, revisionId, task, name, VERSION);
    finishRun(store, id, task.id, result);
    return id;
  });
}

/** A result, with the task that reproduces it. */
type Work = (options: JobOptions) => Promise<{ task: Task; result: TaskResult }>;

/** If the result cannot be saved, it stays in memory as a draft, and the page is told. */
async function carryOut(
  context: Context,
  runId: number,
  plant: PlantRecord,
  work: Work,
  signal: AbortSignal,
): Promise<ServiceEvent> {
  const onProgress = (progress: Progress): void =>
    context.emit({
      type: "progress",
      runId,
      stage: progress.stages.at(-1)?.name ?? "",
      plot: convergencePlot([{ ...progress, label: "" }]),
    });
  let found: Awaited<ReturnType<Work>> | undefined;
  try {
    const { task, result } = (found = await work({ lane: "solve", signal, onProgress }));
    context.store.write(() => {
      restateRun(context.store, runId, task, (own) => nameFor(context, plant.revisionId, own));
      finishRun(context.store, runId, task.id, result);
    });
    return { type: "finished", runId };
  } catch (error) {
    if (context.isClosed) throw error;
    const { message, hint } = explain(context, error);
    try {
      abandonRun(
        context.store,
        runId,
        error instanceof JobEnded && error.reason === "cancelled" ? "cancelled" : "failed",
        [message, hint].filter(Boolean).join(" "),
      );
    } catch {
      // The disk takes nothing now. The run is marked as interrupted once it does.
    }
    return {
      type: "finished",
      runId,
      unsaved: found && {
        message,
        hint,
        draftId: addDraft(context, plant, found.task, found.result),
      },
    };
  }
}

/** Gives the id of the run, which goes on by itself. */
function start(context: Context, plant: PlantRecord, task: Task, work: Work): number {
  const controller = new AbortController();
  const runId = beginRun(
    context.store,
    plant.revisionId,
    task,
    nameFor(context, plant.revisionId, task),
    VERSION,
  );
  context.running.set(runId, controller);
  void carryOut(context, runId, plant, work, controller.signal)
    .catch((): ServiceEvent => ({ type: "finished", runId }))
    .then((event) => {
      context.running.delete(runId);
      context.emit(event);
      context.emit({ type: "changed" });
    });
  return runId;
}

const LIST = z.object({
  projectId: ID,
  plantId: ID.optional(),
  text: z.string().max(200).optional(),
  status: z.enum(RUN_STATUSES).optional(),
  onlyStarred: z.boolean().optional(),
  order: z.enum(RUN_ORDERS).optional(),
  ascending: z.boolean().optional(),
  limit: z.int().min(0).optional(),
});

export const runHandlers = {
  /** Answers at once with the run's id. Events tell how it goes on. */
  "run.start": change(REQUEST, (context, { plantId, task }) => {
    const plant = getPlant(context.store, plantId);
    return start(context, plant, task, async (options) => ({
      task,
      result: await compute(context, plant, task, options),
    }));
  }),

  /** The same, but the task's options are only where a search for the requirements starts. */
  "run.tune": change(REQUEST, (context, { plantId, task }) => {
    const plant = getPlant(context.store, plantId);
    const job = jobFor(context, plant, task);
    if (!describeTask(task.id, job.model).isTunable) {
      throw new InputError(`${titleOf(task.id)} has no weights that could be tuned.`);
    }
    if (!job.requirements?.length) {
      throw new InputError("There is no requirement to tune for.", {
        subject: "requirements",
        hint: "Add one, such as a settling time.",
      });
    }
    return start(context, plant, task, (options) => context.host.runner.run("tune", job, options));
  }),

  "run.cancel": query(z.object({ id: ID }), ({ running }, { id }) => {
    const controller = running.get(id);
    if (!controller) {
      throw new InputError("This run has ended, or belongs to another Gainsmith that is running.");
    }
    controller.abort();
  }),

  "run.annotate": change(
    z.object({
      id: ID,
      notes: z.string().max(100_000).optional(),
      starred: z.boolean().optional(),
    }),
    ({ store }, { id, ...changes }) => annotateRun(store, id, changes),
  ),

  "runs.list": query(LIST, ({ store }, filter) => {
    const { runs, total } = listRuns(store, filter);
    const plantIds = [...new Set(runs.map(({ plantId }) => plantId))];
    const demanded = new Map(plantIds.map((id) => [id, loadGoals(store, id).requirements]));
    return {
      total,
      runs: runs.map((run) => ({
        ...run,
        hasLoop: hasLoop(run),
        requirements: verdictsOn(run, demanded.get(run.plantId) ?? []),
        texts: Object.fromEntries(describeFigures(run.figures).map(({ key, text }) => [key, text])),
      })),
    };
  }),
};
