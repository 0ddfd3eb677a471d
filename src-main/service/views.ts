/** Runs as the page shows them, alone and side by side. */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import type { MatrixData } from "../../src-core/base/matrix-data.ts";
import type { Outcome } from "../../src-core/base/outcome.ts";
import { formatNumber } from "../../src-core/base/wording.ts";
import type { Table } from "../../src-core/formats/report/document.ts";
import type { Parameters } from "../../src-core/models/family.ts";
import type { Model, Outline } from "../../src-core/models/model.ts";
import { describeFigures } from "../../src-core/tasks/figures.ts";
import type { Labels, Presentation } from "../../src-core/tasks/presentation.ts";
import { isGlance, titleOf } from "../../src-core/tasks/table.ts";
import { PLOT_KINDS, plotChoices, type PlotChoice } from "../../src-core/views/plots.ts";
import {
  rangeView,
  requirementTable,
  type RangeView,
} from "../../src-core/views/requirement-tables.ts";
import { labelsOf, presentationOf, type Shown } from "../../src-core/views/shown.ts";
import {
  dcGainTable,
  figureTable,
  gainDifferences,
  marginTable,
  parameterTable,
  poleTable,
  stageTable,
  zeroTable,
} from "../../src-core/views/tables.ts";
import { loadGoals } from "../store/goals.ts";
import { loadOutline } from "../store/plants.ts";
import type { RunRecord } from "../store/runs.ts";
import type { Context } from "./context.ts";
import { hasLoop, verdictsOn } from "./goals.ts";
import { ID, query } from "./handler.ts";
import { recordOf } from "./runs.ts";

export const RUN_IDS = z.array(ID).min(1).max(8, "at most 8 runs can be compared");
/** A gain this small comes with its run, which saves the sliders a round trip. */
const MOST_SENT_ALONG = 256;
const MOST_DIFFERENCE_ENTRIES = 10_000;

export const labelOf = ({ id, name }: RunRecord): string => (id > 0 ? `#${id} ${name}` : name);

export function shownOf(context: Context, record: RunRecord): Shown {
  const result = context.result(record.id);
  if (!result) {
    throw new InputError(`Run ${labelOf(record)} has no result: it is ${record.status}.`);
  }
  return {
    label: labelOf(record),
    model: loadOutline(context.store, record.revisionId),
    task: record.task,
    result,
    goals: loadGoals(context.store, record.plantId),
  };
}

export const withModel = (context: Context, record: RunRecord): Shown<Model> => ({
  ...shownOf(context, record),
  model: context.model(record.revisionId),
});

export interface RunDetails
  extends
    Pick<Outcome, "hint" | "understood" | "warnings" | "lapackLibrary">,
    Pick<Presentation, "stabilityCheck" | "grid" | "verdicts"> {
  matrices: (Outline["matrices"][string] & Labels & { name: string; values?: MatrixData })[];
  /** Whether it holds a plant that can be saved as a new one. */
  hasPlant: boolean;
  shifts?: { rule: string; count: number; predictedSteps?: number; actualSteps?: number };
  /** Where the controller was judged over a range of parameters. */
  range?: RangeView & { worst: Parameters };
  convention: string;
  tex: string[];
  plots: PlotChoice[];
  tables: Partial<
    Record<"poles" | "zeros" | "dcGain" | "margins" | "stages" | "parameters", Table>
  >;
}

function detailsOf(shown: Shown): RunDetails {
  const presentation = presentationOf(shown);
  const matrices = Object.entries(presentation.matrices).map(([name, M]) => ({
    name,
    rows: M.rows,
    cols: M.cols,
    isComplex: M.isComplex,
    values: M.data.length <= MOST_SENT_ALONG ? M : undefined,
    ...labelsOf(shown, name),
  }));
  const { hint, understood, warnings, lapackLibrary } = shown.result;
  const { stabilityCheck, grid, shifts, verdicts, convention, formulas, newPlant } = presentation;
  const [range, { robustness }] = [rangeView(shown), presentation];
  return {
    range: range && robustness && { ...range, worst: robustness.worst.parameters },
    hint,
    understood,
    warnings,
    stabilityCheck,
    grid,
    lapackLibrary,
    matrices,
    verdicts,
    hasPlant: newPlant !== undefined,
    shifts: shifts && {
      rule: shifts.rule,
      count: shifts.pairs.length,
      predictedSteps: shifts.predictedSteps,
      actualSteps: shifts.actualSteps,
    },
    convention,
    tex: formulas,
    plots: plotChoices(shown),
    tables: {
      poles: poleTable(shown),
      zeros: zeroTable(shown),
      dcGain: dcGainTable(shown),
      margins: marginTable(shown),
      stages: stageTable(shown),
      parameters: parameterTable([shown], "all"),
    },
  };
}

export const viewHandlers = {
  "run.get": query(z.object({ id: ID }), (context, { id }) => {
    const record = recordOf(context, id);
    const result = record.status === "running" ? undefined : context.result(id);
    const details = result && detailsOf(shownOf(context, record));
    return {
      ...record,
      title: titleOf(record.task.id),
      described: describeFigures(record.figures),
      hasLoop: hasLoop(record),
      isGlance: result !== undefined && isGlance(result),
      requirements: verdictsOn(record, loadGoals(context.store, record.plantId).requirements),
      details,
    };
  }),

  "runs.compare": query(z.object({ ids: RUN_IDS }), (context, { ids }) => {
    const records = ids.map((id) => recordOf(context, id));
    const runs = records.map((record) => shownOf(context, record));
    const loops = runs.filter((_, k) => hasLoop(records[k]));
    const choices = runs.flatMap(plotChoices);
    const differences = gainDifferences(runs).map(({ title, matrix, relative }) => ({
      title,
      share: formatNumber(relative, 3),
      matrix: matrix.rows * matrix.cols <= MOST_DIFFERENCE_ENTRIES ? matrix : undefined,
      ...labelsOf(runs[0], title[0]),
    }));
    return {
      outdated: records.filter(({ isOutdated }) => isOutdated).map(labelOf),
      parameters: parameterTable(runs, "differing"),
      requirements: loops.length > 0 ? requirementTable(loops) : undefined,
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
