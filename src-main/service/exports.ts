/** Gains, plants, reports and plots as files. */
import { z } from "zod";
import { C_FILES } from "../../src-core/formats/write/bundle.ts";
import { writeTable } from "../../src-core/formats/write/csv.ts";
import { EXPORT_EXTENSIONS } from "../../src-core/formats/write/index.ts";
import { PRECISIONS } from "../../src-core/models/scenario.ts";
import { DISCRETIZATIONS } from "../../src-core/systems/sampling.ts";
import { hasHeader, type ExportOptions } from "../../src-core/views/bundles.ts";
import { codeStartOf } from "../../src-core/views/code-start.ts";
import type { ReportedRun } from "../../src-core/views/report.ts";
import { samplingView } from "../../src-core/views/sampling-check.ts";
import { safeFileName } from "../store/files.ts";
import { getPlant } from "../store/plants.ts";
import type { RunRecord } from "../store/runs.ts";
import { FIGURES } from "../store/schemas.ts";
import type { Context } from "./context.ts";
import { BYTES, ID, query } from "./handler.ts";
import { REPORT_FORMATS, provenanceOf, renderReport } from "./reports.ts";
import { recordOf } from "./runs.ts";
import { VERSION } from "./version.ts";
import { RUN_IDS, shownOf, withModel } from "./views.ts";

const SAMPLING = z.object({
  id: ID,
  sampleTime: z.number().positive().optional(),
  discretization: z.enum(DISCRETIZATIONS).optional(),
  precision: z.enum(PRECISIONS).optional(),
  limits: z.record(z.string(), z.tuple([z.number(), z.number()])).optional(),
});

const EXPORT = SAMPLING.extend({
  format: z.enum(EXPORT_EXTENSIONS),
  only: z.array(z.string().max(40)).optional(),
  prefix: z.string().max(200).optional(),
  hasHeader: z.boolean().optional(),
  hasTestVector: z.boolean().optional(),
  file: z.enum(C_FILES).optional(),
});

/** C with a header goes into one archive, unless one of its files is asked for. */
function packed({ id: _, format, ...options }: z.infer<typeof EXPORT>): {
  options: ExportOptions;
  extension: string;
} {
  const isArchive =
    format === "c" &&
    !options.only?.length &&
    hasHeader(options) &&
    (options.file ?? "archive") === "archive";
  return isArchive
    ? { options: { ...options, file: "archive" }, extension: "zip" }
    : { options, extension: format };
}

const numbers = z.array(FIGURES.valueType);
const axis = z.object({ label: z.string() });
const panel = z.object({
  y: axis,
  series: z.array(z.object({ label: z.string(), x: numbers, y: numbers })),
});
const PLOT = panel.extend({ title: z.string(), x: axis, below: panel.optional() });

function reported(context: Context, record: RunRecord): ReportedRun {
  const shown = withModel(context, record);
  const { plantName, revision, notes, appVersion, createdAt } = record;
  return {
    ...shown,
    plantName,
    revision,
    notes,
    provenance: provenanceOf(shown.result, createdAt, appVersion),
  };
}

export const exportHandlers = {
  "run.export": query(EXPORT, async (context, request) => {
    const [{ id, format }, { options, extension }] = [request, packed(request)];
    const record = recordOf(context, id);
    const { label, plantName, revision, provenance, notes, model, task, result } = reported(
      context,
      record,
    );
    const origin = [
      `From the run ${label}, on revision ${revision} of the plant ${plantName}.`,
      provenance,
      ...(notes ? [`Notes: ${notes}`] : []),
    ];
    const bytes = await context.host.runner.run("exportRun", {
      run: { label, model, task, result },
      format,
      origin,
      options,
    });
    return context.host.deliver(
      fileNameFor(`${plantName} ${record.task.id}${id > 0 ? ` ${id}` : ""}`, extension),
      bytes,
    );
  }),

  /** What the loop of the exported step function would be like. It fails as that export would. */
  "run.checkSampling": query(SAMPLING, async (context, { id, ...sampling }) => {
    const run = withModel(context, recordOf(context, id));
    return samplingView(run, await context.host.runner.run("checkSampling", { run, sampling }));
  }),

  /** What the form for a run's C starts with. */
  "run.codeStart": query(z.object({ id: ID }), (context, { id }) =>
    codeStartOf(shownOf(context, recordOf(context, id))),
  ),

  "plant.export": query(EXPORT, async (context, request) => {
    const [{ id, format }, { options, extension }] = [request, packed(request)];
    const { name, revision, revisionId } = getPlant(context.store, id);
    const origin = [`Revision ${revision} of ${name}, exported by Gainsmith ${VERSION}.`];
    return context.host.deliver(
      fileNameFor(name, extension),
      await context.host.runner.run("exportModel", {
        model: context.model(revisionId),
        format,
        origin,
        options,
      }),
    );
  }),

  "runs.report": query(
    z.object({ ids: RUN_IDS, format: z.enum(REPORT_FORMATS) }),
    async (context, { ids, format }) => {
      const runs = ids.map((id) => reported(context, recordOf(context, id)));
      const title = `${runs[0].plantName} ${runs.length > 1 ? "comparison" : "report"}`;
      return context.host.deliver(
        safeFileName(title, format),
        await renderReport(context.host, runs, format),
      );
    },
  ),

  "plot.saveCsv": query(PLOT, ({ host }, { title, x, below, ...upper }) => {
    const panels = below ? [upper, below] : [upper];
    const header = ["Series", x.label, ...panels.map(({ y }) => y.label)];
    const rows = panels.flatMap((own) =>
      own.series.flatMap((line) =>
        line.x.map((value, k) => [
          line.label,
          value,
          ...panels.map((other) => (other === own ? line.y[k] : "")),
        ]),
      ),
    );
    return host.deliver(
      safeFileName(title, "csv"),
      new TextEncoder().encode(writeTable([header, ...rows])),
    );
  }),

  "plot.savePng": query(
    z.object({ title: z.string(), bytes: BYTES }),
    ({ host }, { title, bytes }) => host.deliver(safeFileName(title, "png"), bytes),
  ),
};

/** MATLAB and Python can only run a file whose name is an identifier. */
function fileNameFor(text: string, extension: string): string {
  const isCode = extension === "m" || extension === "py" || extension === "c";
  return safeFileName(
    isCode ? text.replace(/\W+/g, "_").replace(/^(?![A-Za-z])/, "gainsmith_") : text,
    extension,
  );
}
