/** Runs as the page shows them, alone and side by side. */
import { z } from "zod";
import type { Model, Outline } from "../../src-core/control/model.ts";
import { titleOf, type TaskResult } from "../../src-core/control/tasks.ts";
import { conventionOf } from "../../src-core/control/views/bundles.ts";
import { describeFigures } from "../../src-core/control/views/figures.ts";
import { texOf } from "../../src-core/control/views/formulas.ts";
import { PLOT_KINDS, plotChoices, type PlotChoice } from "../../src-core/control/views/plots.ts";
import {
  figureTable,
  gainDifferences,
  isSampled,
  labelsOf,
  marginTable,
  matricesIn,
  parameterTable,
  poleTable,
  sampleTimeOf,
  stageTable,
  type Shown,
} from "../../src-core/control/views/tables.ts";
import { formatNumber } from "../../src-core/equations/wording.ts";
import type { Table } from "../../src-core/formats/report/document.ts";
import { InputError } from "../../src-core/linalg/errors.ts";
import type { MatrixData } from "../../src-core/linalg/matrix-data.ts";
import { loadOutline } from "../store/plants.ts";
import type { RunRecord } from "../store/runs.ts";
import type { Context } from "./context.ts";
import { ID, query } from "./handler.ts";
import { recordOf } from "./runs.ts";

export const RUN_IDS = z.array(ID).min(1).max(8, "at most 8 runs can be compared");
/** A gain this small comes with its run, which saves the sliders a round trip. */
const MOST_SENT_ALONG = 256;
const MOST_DIFFERENCE_ENTRIES = 10_000;

export const labelOf = ({ id, name }: RunRecord): string => (id > 0 ? `#${id} ${name}` : name);

function shownOf(context: Context, record: RunRecord): Shown {
  const result = context.result(record.id);
  if (!result) {
    throw new InputError(`Run ${labelOf(record)} has no result: it is ${record.status}.`);
  }
  return {
    label: labelOf(record),
    model: loadOutline(context.store, record.revisionId),
    task: record.task,
    result,
  };
}

export const withModel = (context: Context, record: RunRecord): Shown<Model> => ({
  ...shownOf(context, record),
  model: context.model(record.revisionId),
});

export interface RunDetails extends Pick<
  TaskResult,
  "hint" | "understood" | "warnings" | "stabilityCheck" | "grid" | "lapackLibrary"
> {
  matrices: (Outline["matrices"][string] &
    ReturnType<typeof labelsOf> & { name: string; values?: MatrixData })[];
  verdicts?: Pick<TaskResult, "stable" | "stabilizable" | "detectable">;
  shifts?: { rule: string; count: number; predictedSteps?: number; actualSteps?: number };
  convention: string;
  tex: string[];
  plots: PlotChoice[];
  tables: Partial<Record<"poles" | "margins" | "stages" | "parameters", Table>>;
}

function detailsOf(shown: Shown): RunDetails {
  const { result, model, task } = shown;
  const matrices = Object.entries(matricesIn(result)).map(([name, M]) => ({
    name,
    rows: M.rows,
    cols: M.cols,
    isComplex: M.isComplex,
    values: M.data.length <= MOST_SENT_ALONG ? M : undefined,
    ...labelsOf(name, model, task),
  }));
  const {
    hint,
    understood,
    warnings,
    stabilityCheck,
    grid,
    lapackLibrary,
    shifts,
    poles,
    stable,
    stabilizable,
    detectable,
  } = result;
  return {
    hint,
    understood,
    warnings,
    stabilityCheck,
    grid,
    lapackLibrary,
    matrices,
    verdicts: poles && { stable, stabilizable, detectable },
    shifts: shifts && {
      rule: shifts.rule,
      count: shifts.pairs.length,
      predictedSteps: shifts.predictedSteps,
      actualSteps: shifts.actualSteps,
    },
    convention: conventionOf(shown),
    tex: texOf(task.id, model, sampleTimeOf(shown), isSampled(shown)),
    plots: plotChoices(shown),
    tables: {
      poles: poleTable(shown),
      margins: marginTable(shown),
      stages: stageTable(shown),
      parameters: parameterTable([shown], "all"),
    },
  };
}

export const viewHandlers = {
  "run.get": query(z.object({ id: ID }), (context, { id }) => {
    const record = recordOf(context, id);
    const details =
      record.status !== "running" && context.result(id)
        ? detailsOf(shownOf(context, record))
        : undefined;
    return {
      ...record,
      title: titleOf(record.task.id),
      described: describeFigures(record.figures),
      details,
    };
  }),

  "runs.compare": query(z.object({ ids: RUN_IDS }), (context, { ids }) => {
    const records = ids.map((id) => recordOf(context, id));
    const runs = records.map((record) => shownOf(context, record));
    const choices = runs.flatMap(plotChoices);
    const differences = gainDifferences(runs).map(({ title, matrix, relative }) => ({
      title,
      share: formatNumber(relative, 3),
      matrix: matrix.rows * matrix.cols <= MOST_DIFFERENCE_ENTRIES ? matrix : undefined,
      ...labelsOf(title[0], runs[0].model, runs[0].task),
    }));
    return {
      outdated: records.filter(({ isOutdated }) => isOutdated).map(labelOf),
      parameters: parameterTable(runs, "differing"),
      figures: figureTable(runs),
      differences,
      plots: PLOT_KINDS.flatMap((kind) => choices.find((choice) => choice.kind === kind) ?? []),
    };
  }),

  "runs.plot": query(
    z.object({
      ids: RUN_IDS,
      kind: z.enum(PLOT_KINDS),
      input: z.int().min(0),
      output: z.int().min(-1),
    }),
    (context, { ids, ...request }) =>
      context.host.runner.run("draw", {
        runs: ids.map((id) => withModel(context, recordOf(context, id))),
        request,
      }),
  ),
};
