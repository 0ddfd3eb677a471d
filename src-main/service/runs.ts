/** Starting, trying, keeping and ending runs. */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import type { OptionTable } from "../../src-core/base/options.ts";
import type { Progress } from "../../src-core/base/outcome.ts";
import { formatNumber } from "../../src-core/base/wording.ts";
import { describeFigures } from "../../src-core/tasks/figures.ts";
import { chosenOptions } from "../../src-core/tasks/forms.ts";
import {
  definitionOf,
  figureValues,
  titleOf,
  type Task,
  type TaskResult,
} from "../../src-core/tasks/table.ts";
import { convergencePlot } from "../../src-core/views/result-plots.ts";
import { JobEnded, type JobOptions } from "../solver/runner.ts";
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
  type RunRecord,
} from "../store/runs.ts";
import { TASK } from "../store/schemas.ts";
import { now } from "../store/store.ts";
import type { Context, ServiceEvent } from "./context.ts";
import { explain } from "./explain.ts";
import { ID, change, query } from "./handler.ts";
import { VERSION } from "./version.ts";

const REQUEST = z.object({ plantId: ID, task: TASK });
const MOST_NAMED_OPTIONS = 3;
/** What takes longer is no longer tuning, and should be a run. */
const PREVIEW_SECONDS = 120;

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

export function compute(
  context: Context,
  { revisionId }: PlantRecord,
  task: Task,
  options: JobOptions,
): Promise<TaskResult> {
  return context.host.runner.run("task", { task, model: context.model(revisionId) }, options);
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

/** If the result cannot be saved, it stays in memory as a draft, and the page is told. */
async function carryOut(
  context: Context,
  runId: number,
  plant: PlantRecord,
  task: Task,
  signal: AbortSignal,
): Promise<ServiceEvent> {
  const onProgress = (progress: Progress): void =>
    context.emit({
      type: "progress",
      runId,
      stage: progress.stages.at(-1)?.name ?? "",
      plot: convergencePlot([{ ...progress, label: "" }]),
    });
  let result: TaskResult | undefined;
  try {
    result = await compute(context, plant, task, { lane: "solve", signal, onProgress });
    finishRun(context.store, runId, task.id, result);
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
      unsaved: result && { message, hint, draftId: addDraft(context, plant, task, result) },
    };
  }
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
    const controller = new AbortController();
    const runId = beginRun(
      context.store,
      plant.revisionId,
      task,
      nameFor(context, plant.revisionId, task),
      VERSION,
    );
    context.running.set(runId, controller);
    void carryOut(context, runId, plant, task, controller.signal)
      .catch((): ServiceEvent => ({ type: "finished", runId }))
      .then((event) => {
        context.running.delete(runId);
        context.emit(event);
        context.emit({ type: "changed" });
      });
    return runId;
  }),

  "run.cancel": query(z.object({ id: ID }), ({ running }, { id }) => {
    const controller = running.get(id);
    if (!controller) {
      throw new InputError("This run has ended, or belongs to another Gainsmith that is running.");
    }
    controller.abort();
  }),

  /**
   * Solves without saving, and gives the id of the draft; nothing if a newer preview took its
   * place.
   */
  "run.preview": query(REQUEST, async (context, { plantId, task }) => {
    const plant = getPlant(context.store, plantId);
    nameFor(context, plant.revisionId, task);
    context.preview?.abort();
    const { signal } = (context.preview = new AbortController());
    try {
      return addDraft(
        context,
        plant,
        task,
        await compute(context, plant, task, { signal, timeLimit: PREVIEW_SECONDS }),
      );
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }),

  "preview.cancel": query(z.object({}), ({ preview }) => preview?.abort()),

  "run.keep": change(z.object({ draftId: ID }), (context, { draftId }) => {
    const { record, result } = context.drafts.require(draftId, "trial");
    return saveRun(context, record.revisionId, record.task, record.name, result);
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
    return {
      total,
      runs: runs.map((run) => ({
        ...run,
        texts: Object.fromEntries(describeFigures(run.figures).map(({ key, text }) => [key, text])),
      })),
    };
  }),
};
