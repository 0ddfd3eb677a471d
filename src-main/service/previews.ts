/** Results that follow a slider. They are drafts, until one is kept. */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import { definitionOf, isGlance, type TaskResult } from "../../src-core/tasks/table.ts";
import { getPlant } from "../store/plants.ts";
import type { Context } from "./context.ts";
import { ID, change, query } from "./handler.ts";
import { REQUEST, addDraft, compute, nameFor, recordOf, saveRun } from "./runs.ts";

/** What takes longer is no longer a preview, and should be a run. */
const PREVIEW_SECONDS = 120;

type Request = z.infer<typeof REQUEST>;

/** The id of the draft; nothing if there is no result, or a newer one of its kind took its place. */
async function preview(
  context: Context,
  kind: keyof Context["previews"],
  { plantId, task }: Request,
  work: (
    plant: ReturnType<typeof getPlant>,
    options: { signal: AbortSignal; timeLimit: number },
  ) => Promise<TaskResult | undefined>,
): Promise<number | undefined> {
  const plant = getPlant(context.store, plantId);
  nameFor(context, plant.revisionId, task);
  context.previews[kind]?.abort();
  const { signal } = (context.previews[kind] = new AbortController());
  try {
    const result = await work(plant, { signal, timeLimit: PREVIEW_SECONDS });
    return result && addDraft(context, plant, task, result);
  } catch (error) {
    if (signal.aborted) return undefined;
    throw error;
  }
}

/** The result of that run or draft, if it is still there and is of the same task and plant. */
function resultBefore(
  context: Context,
  id: number | undefined,
  { plantId, task }: Request,
): TaskResult | undefined {
  try {
    const record = id === undefined ? undefined : recordOf(context, id);
    return record?.task.id === task.id && record.plantId === plantId
      ? context.result(record.id)
      : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const previewHandlers = {
  /** A first look: the controller as soon as its loop is judged, without the slower figures. */
  "run.glance": query(REQUEST.extend({ afterId: ID.optional() }), (context, request) =>
    preview(context, "glance", request, async ({ revisionId }, options) => {
      const { task, afterId } = request;
      if (!definitionOf(task.id).glance) return undefined;
      const job = {
        task,
        model: context.model(revisionId),
        before: resultBefore(context, afterId, request),
      };
      return context.host.runner.run("glance", job, { ...options, lane: "slider" });
    }),
  ),

  /** Solves without saving. */
  "run.preview": query(REQUEST, (context, request) =>
    preview(context, "whole", request, (plant, options) =>
      compute(context, plant, request.task, options),
    ),
  ),

  "preview.cancel": query(
    z.object({ keepsGlance: z.boolean().optional() }),
    ({ previews }, { keepsGlance }) => {
      previews.whole?.abort();
      if (!keepsGlance) previews.glance?.abort();
    },
  ),

  "run.keep": change(z.object({ draftId: ID }), (context, { draftId }) => {
    const { record, result } = context.drafts.require(draftId, "trial");
    if (isGlance(result)) {
      throw new InputError("This is only a first look. Its figures are still to come.");
    }
    return saveRun(context, record.revisionId, record.task, record.name, result);
  }),
};
