/** The commands that compute something from files. They store nothing unless given a project. */
import { messageOf } from "../../src-core/base/errors.ts";
import { buildExample } from "../../src-core/examples/index.ts";
import { THERMAL_OPTIONS, thermalExample } from "../../src-core/examples/thermal.ts";
import { EXPORT_EXTENSIONS } from "../../src-core/formats/write/index.ts";
import { describeFigures } from "../../src-core/tasks/figures.ts";
import { chosenOptions, describeTask } from "../../src-core/tasks/forms.ts";
import { readFor, type ReadModel } from "../../src-core/tasks/reading.ts";
import {
  definitionOf,
  figureValues,
  runTask,
  titleOf,
  type Task,
  type TaskId,
  type TaskResult,
} from "../../src-core/tasks/table.ts";
import { checkSampling, samplingView } from "../../src-core/views/sampling-check.ts";
import { presentationOf } from "../../src-core/views/shown.ts";
import { STATUS_WORDS } from "../../src-core/views/tables.ts";
import { printWithChromium } from "../browser/chromium.ts";
import { REPORT_FORMATS, provenanceOf, renderReport } from "../service/reports.ts";
import { trialsOfMethods } from "../service/trials.ts";
import { VERSION } from "../service/version.ts";
import { forkSolver } from "../solver/fork.ts";
import { runJob } from "../solver/jobs.ts";
import { SolverPool } from "../solver/pool.ts";
import { inlineRunner } from "../solver/runner.ts";
import { writeWhole } from "../store/files.ts";
import { valueOf, withService } from "./connection.ts";
import { choicesOf, pairsOf, plantNameOf, readInputs, type InputFlags } from "./inputs.ts";
import {
  exportOptionsOf,
  exportsStepFunction,
  formatOf,
  idleFlags,
  positiveNumber,
  type OutputFlags,
} from "./outputs.ts";
import { printResult, printSampling } from "./results.ts";
import { EXIT, printJson, printTable, progressReporter, warn } from "./terminal.ts";

export interface TaskFlags extends InputFlags, OutputFlags {
  method?: string;
  set?: string[];
  project?: string;
  plant?: string;
}

async function modelsFor(id: TaskId, inputs: string[], flags: TaskFlags): Promise<ReadModel> {
  const period =
    Number(pairsOf("--set", flags.set).sampleTime) || exportOptionsOf(flags).sampleTime;
  return readFor(id, await readInputs(inputs, flags), choicesOf(flags), period);
}

async function carryOut(
  task: Task,
  { model, whole, understood, warnings }: ReadModel,
  plantName: string,
  flags: TaskFlags,
): Promise<number> {
  const { out, project } = flags;
  const format =
    out === undefined ? undefined : formatOf(out, [...EXPORT_EXTENSIONS, ...REPORT_FORMATS]);
  const options = exportOptionsOf(flags);
  const resolved = { ...task, options: chosenOptions(task, model) };
  const progress = progressReporter();
  const found = runTask(resolved, model, progress.report);
  progress.clear();
  const result = {
    ...found,
    understood: [...(found.understood ?? []), ...understood],
    warnings: [...warnings, ...found.warnings],
  };
  for (const warning of result.warnings) warn(`Warning: ${warning}`);

  const run = { label: titleOf(task.id), model, task: resolved, result };
  const provenance = provenanceOf(result, new Date().toISOString(), VERSION);
  let runId: number | undefined;
  if (project !== undefined) {
    ({ runId } = await withService(undefined, async (_, service) =>
      valueOf(await service.file({ project, plant: plantName }, whole, run)),
    ));
    warn(`Saved as run ${runId} of ${plantName} in the project ${project}.`);
  }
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
    const settings = Object.entries(resolved.options)
      .map(([key, value]) => `, ${key} = ${value}`)
      .join("");
    const origin = [
      `From ${runId ? `run ${runId}` : "a run"} on ${plantName}, ` +
        `with the method ${task.method}${settings}.`,
      provenance,
    ];
    writeWhole(out, await runJob("exportRun", { run, format: exportFormat, origin, options }));
  }
  if (flags.json) {
    printJson({
      ...definitionOf(task.id).json(result),
      warnings: [...result.warnings, ...ofExport],
      ...(sampling?.longestSampleTime && { longestSampleTime: sampling.longestSampleTime }),
      sampledLoop: sampling?.loop,
      runId,
    });
  } else {
    printResult(run);
    if (sampling) printSampling(samplingView(run, sampling));
  }
  return EXIT[result.status];
}

export async function taskCommand(id: TaskId, inputs: string[], flags: TaskFlags): Promise<number> {
  const task = { id, method: flags.method ?? "auto", options: pairsOf("--set", flags.set) };
  return carryOut(
    task,
    await modelsFor(id, inputs, flags),
    flags.plant ?? plantNameOf(inputs),
    flags,
  );
}

/** The plate's options and the solver's come in one list. */
export function steadyStateCommand(flags: TaskFlags): Promise<number> {
  const given = Object.entries(pairsOf("--set", flags.set));
  const [ofPlate, options] = [true, false].map((isPlate) =>
    Object.fromEntries(given.filter(([key]) => key in THERMAL_OPTIONS === isPlate)),
  );
  const model = buildExample(thermalExample.id, ofPlate);
  return carryOut(
    { id: "steady-state", method: "auto", options },
    { model, whole: model, understood: [], warnings: [] },
    flags.plant ?? thermalExample.title,
    flags,
  );
}

/** Every method in a process of its own, so that the time limit can stop it. */
export async function compareCommand(
  id: TaskId,
  inputs: string[],
  flags: TaskFlags & { timeLimit: string },
): Promise<number> {
  const timeLimit = positiveNumber("--time-limit", flags.timeLimit);
  const { model } = await modelsFor(id, inputs, flags);
  const { tol: _, ...own } = pairsOf("--set", flags.set);
  chosenOptions({ id, method: "auto", options: own }, model);
  const trials = trialsOfMethods(
    { id, method: "auto", options: pairsOf("--set", flags.set) },
    describeTask(id, model),
  );
  for (const task of trials) chosenOptions(task, model);
  const pool = new SolverPool(forkSolver);
  const outcomes = await Promise.all(
    trials.map(async (task) => {
      const result = await pool
        .run("task", { task, model }, { lane: "solve", timeLimit })
        .catch((error: unknown) => messageOf(error));
      const { status, message }: Pick<TaskResult, "status" | "message"> =
        typeof result === "string" ? { status: "failed", message: result } : result;
      return {
        method: task.method,
        status,
        message,
        figures: typeof result === "string" ? {} : figureValues(id, result),
      };
    }),
  );
  pool.close();
  const keys = ["iterations", "seconds", "residual", "errorEstimate"];
  const rows = outcomes.map(({ method, status, message = "", figures }) => {
    const texts = keys.map(
      (key) => describeFigures(figures).find((figure) => figure.key === key)?.text ?? "",
    );
    return [method, STATUS_WORDS[status], ...texts, message];
  });
  if (flags.json) {
    printJson({ methods: outcomes.map(({ figures, ...outcome }) => ({ ...outcome, ...figures })) });
  } else {
    printTable({
      header: ["Method", "Status", "Steps", "Time", "Residual", "Error", "Remark"],
      rows,
    });
  }
  const best = (["solved", "no-solution"] as const).find((wanted) =>
    outcomes.some(({ status }) => status === wanted),
  );
  return EXIT[best ?? "failed"];
}
