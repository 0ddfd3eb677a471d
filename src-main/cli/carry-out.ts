/** Solves what a command has posed, and then saves, writes and prints it. */
import { EXPORT_EXTENSIONS } from "../../src-core/formats/write/index.ts";
import type { Model } from "../../src-core/models/model.ts";
import { definitionOf } from "../../src-core/tasks/table.ts";
import { verdictsIn } from "../../src-core/views/requirement-tables.ts";
import { checkSampling, samplingView } from "../../src-core/views/sampling-check.ts";
import { presentationOf, type Shown } from "../../src-core/views/shown.ts";
import { printWithChromium } from "../browser/chromium.ts";
import { REPORT_FORMATS, provenanceOf, renderReport } from "../service/reports.ts";
import { VERSION } from "../service/version.ts";
import { runJob } from "../solver/jobs.ts";
import { inlineRunner } from "../solver/runner.ts";
import { writeWhole } from "../store/files.ts";
import { destinationsOf, writeEach } from "./code-files.ts";
import { valueOf, withService } from "./connection.ts";
import { exportOptionsOf, exportsStepFunction, formatOf, idleFlags } from "./outputs.ts";
import { solve, type Posed, type TaskFlags } from "./posing.ts";
import { printResult, printSampling, printTuned } from "./results.ts";
import { EXIT, printJson, warn } from "./terminal.ts";

/** Saves the run if a project is named, and gives its number. */
export async function fileRun(
  { whole, plantName }: Posed,
  run: Shown<Model>,
  { project }: TaskFlags,
): Promise<number | undefined> {
  if (project === undefined) return undefined;
  const { runId } = await withService(undefined, async (_, service) =>
    valueOf(await service.file({ project, plant: plantName }, whole, run)),
  );
  warn(`Saved as run ${runId} of ${plantName} in the project ${project}.`);
  return runId;
}

export function exitStatusOf(run: Shown): number {
  const { status } = run.result;
  return status === "solved" && verdictsIn(run).some(({ met }) => !met) ? EXIT.unmet : EXIT[status];
}

/** Gives the exit status. */
export async function carryOut(posed: Posed, flags: TaskFlags): Promise<number> {
  const [{ out }, { plantName }] = [flags, posed];
  const format =
    out === undefined ? undefined : formatOf(out, [...EXPORT_EXTENSIONS, ...REPORT_FORMATS]);
  const options = exportOptionsOf(flags);
  const destinations = out && format ? destinationsOf(out, format, options) : [];
  const run = solve(posed);
  const { task, result } = run;
  const provenance = provenanceOf(result, new Date().toISOString(), VERSION);
  const runId = await fileRun(posed, run, flags);
  const isStepFunction = exportsStepFunction(format, options) && result.status === "solved";
  const sampling = isStepFunction ? checkSampling(run, options) : undefined;
  const ofExport = [
    ...idleFlags(format, options, presentationOf(run).sampleTime),
    ...(sampling?.warnings ?? []),
  ];
  for (const warning of ofExport) warn(`Warning: ${warning}`);
  const reportFormat = REPORT_FORMATS.find((known) => known === format);
  const exportFormat = EXPORT_EXTENSIONS.find((known) => known === format);
  if (out && reportFormat) {
    const reported = { ...run, plantName, revision: undefined, notes: "", provenance };
    writeWhole(
      out,
      await renderReport(
        { runner: inlineRunner, printPdf: printWithChromium },
        [reported],
        reportFormat,
      ),
    );
  } else if (out && exportFormat && result.status === "solved") {
    const settings = Object.entries(task.options)
      .map(([key, value]) => `, ${key} = ${value}`)
      .join("");
    const origin = [
      `From ${runId ? `run ${runId}` : "a run"} on ${plantName}, ` +
        `with the method ${task.method}${settings}.`,
      provenance,
    ];
    await writeEach(destinations, async ({ path, options: own }) =>
      writeWhole(
        path,
        await runJob("exportRun", { run, format: exportFormat, origin, options: own }),
      ),
    );
  }
  const verdicts = verdictsIn(run);
  if (flags.json) {
    printJson({
      ...definitionOf(task.id).json(result),
      ...(verdicts.length > 0 && { requirements: verdicts }),
      ...(posed.isTuned && { tunedOptions: task.options }),
      warnings: [...result.warnings, ...ofExport],
      ...(sampling?.longestSampleTime && { longestSampleTime: sampling.longestSampleTime }),
      sampledLoop: sampling?.loop,
      roundedLoop: sampling?.rounded,
      runId,
    });
  } else {
    printResult(run);
    if (posed.isTuned) printTuned(run);
    if (sampling) printSampling(samplingView(run, sampling));
  }
  return exitStatusOf(run);
}
