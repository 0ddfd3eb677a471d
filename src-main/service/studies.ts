/** Many trials of one task on the process pool: over a parameter, or over every method. */
import { setMaxListeners } from "node:events";
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import type { Progress } from "../../src-core/base/outcome.ts";
import { formatNumber } from "../../src-core/base/wording.ts";
import { range } from "../../src-core/linalg/scalars.ts";
import { describeFigures } from "../../src-core/tasks/figures.ts";
import { describeTask } from "../../src-core/tasks/forms.ts";
import { convergencePlot, sweepPlot } from "../../src-core/views/result-plots.ts";
import { getPlant, loadOutline } from "../store/plants.ts";
import { TASK } from "../store/schemas.ts";
import type { Context } from "./context.ts";
import { explain } from "./explain.ts";
import { ID, query } from "./handler.ts";
import { addDraft, compute, nameFor } from "./runs.ts";
import type { Study, Trial } from "./study.ts";
import { trialsOfMethods } from "./trials.ts";

const COMMON = z.object({ plantId: ID, task: TASK, timeLimit: z.number().positive().max(86_400) });
const SWEEP = COMMON.extend({
  key: z.string().max(200),
  from: z.number(),
  to: z.number(),
  count: z.int().min(2).max(200),
  isLog: z.boolean(),
});

function start(
  context: Context,
  { plantId, timeLimit }: z.output<typeof COMMON>,
  planned: Pick<Trial, "label" | "task" | "value">[],
  sweep?: Study["sweep"],
): number {
  const plant = getPlant(context.store, plantId);
  const studyId = context.nextId();
  const controller = new AbortController();
  for (const { task } of planned) nameFor(context, plant.revisionId, task);
  const trials = planned.map((trial): Trial => ({
    ...trial,
    status: "running",
    message: "",
    figures: [],
    progress: { history: [], stages: [] },
  }));
  setMaxListeners(trials.length, controller.signal);
  context.studies.set(studyId, { sweep, trials, controller });
  const carryOut = async (trial: Trial): Promise<void> => {
    try {
      const onProgress = (progress: Progress): void => void (trial.progress = progress);
      const result = await compute(context, plant, trial.task, {
        lane: "solve",
        signal: controller.signal,
        timeLimit,
        onProgress,
      });
      const draftId = addDraft(context, plant, trial.task, result);
      const { status, message, figures } = context.drafts.require(draftId, "trial").record;
      Object.assign(trial, {
        draftId,
        status,
        message,
        figures: describeFigures(figures),
        progress: { history: result.history, stages: result.stages },
      });
    } catch (error) {
      Object.assign(trial, {
        status: controller.signal.aborted ? "cancelled" : "failed",
        message: explain(context, error).message,
      });
    }
    context.emit({ type: "study", studyId });
  };
  for (const trial of trials) void carryOut(trial);
  return studyId;
}

export const studyHandlers = {
  "study.sweep": query(SWEEP, (context, { key, from, to, count, isLog, ...request }) => {
    if (isLog && !(from > 0 && to > 0)) {
      throw new InputError("A logarithmic sweep needs positive ends.", { subject: "from" });
    }
    const planned = range(count).map((k) => {
      const share = k / (count - 1);
      const value = Number(
        (isLog ? from * (to / from) ** share : from + share * (to - from)).toPrecision(6),
      );
      return {
        label: `${key} = ${formatNumber(value)}`,
        value,
        task: { ...request.task, options: { ...request.task.options, [key]: value } },
      };
    });
    return start(context, request, planned, { key, isLog });
  }),

  "study.methods": query(COMMON, (context, request) => {
    const model = loadOutline(context.store, getPlant(context.store, request.plantId).revisionId);
    return start(
      context,
      request,
      trialsOfMethods(request.task, describeTask(request.task.id, model)).map((task) => ({
        label: task.method,
        task,
      })),
    );
  }),

  /**
   * A sweep is plotted with the figures that `x` and `y` name. An empty `x` is the swept parameter.
   */
  "study.get": query(
    z.object({ id: ID, x: z.string().max(40), y: z.string().max(40) }),
    (context, { id, x, y }) => {
      const { sweep, trials } = context.studies.require(id, "study");
      const axes = [
        ...new Map(
          trials
            .flatMap(({ status, figures }) => (status === "solved" ? figures : []))
            .map(({ key, label }) => [key, label]),
        ),
      ];
      const histories = trials
        .map(({ label, progress }) => ({ ...progress, label }))
        .filter(({ history }) => history.length > 0);
      return {
        isSweep: sweep !== undefined,
        axes: axes.map(([key, label]) => ({ key, label })),
        trials: trials.map(({ label, status, message, figures, draftId }) => ({
          label,
          status,
          message,
          draftId,
          texts: Object.fromEntries(figures.map(({ key, text }) => [key, text])),
        })),
        plot: sweep
          ? sweepPlot(trials, sweep, x, y)
          : histories.length > 0
            ? convergencePlot(histories)
            : undefined,
      };
    },
  ),

  "study.cancel": query(z.object({ id: ID }), ({ studies }, { id }) =>
    studies.get(id)?.controller.abort(),
  ),
};
