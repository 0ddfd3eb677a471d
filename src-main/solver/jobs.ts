/**
 * Everything that computes or parses, and so must not run in the process that serves the window.
 */
import type { OptionValues } from "../../src-core/base/options.ts";
import type { Progress } from "../../src-core/base/outcome.ts";
import type { Demands } from "../../src-core/designs/requirements/demands.ts";
import { buildExample } from "../../src-core/examples/index.ts";
import type { Contents, ReadOptions } from "../../src-core/formats/read/contents.ts";
import { gather, type Source } from "../../src-core/formats/read/gather.ts";
import { reportToMarkdown } from "../../src-core/formats/report/markdown.ts";
import { writeBundle, type ExportFormat } from "../../src-core/formats/write/index.ts";
import type { Model, PlantChoices } from "../../src-core/models/model.ts";
import type { Requirement } from "../../src-core/models/requirements.ts";
import type { Scenario } from "../../src-core/models/scenario.ts";
import type { AnyMatrixData } from "../../src-core/sparse/sparse-data.ts";
import { familyOf } from "../../src-core/tasks/families.ts";
import {
  definitionOf,
  glanceAt,
  runTask,
  tuneTask,
  type Task,
  type TaskResult,
} from "../../src-core/tasks/table.ts";
import { modelBundle, resultBundle, type ExportOptions } from "../../src-core/views/bundles.ts";
import { draw, type PlotRequest } from "../../src-core/views/plots.ts";
import { reportOf, type ReportedRun } from "../../src-core/views/report.ts";
import {
  checkSampling,
  type Sampling,
  type SamplingCheck,
} from "../../src-core/views/sampling-check.ts";
import type { Shown } from "../../src-core/views/shown.ts";
import { simulateRun } from "../../src-core/views/simulated-run.ts";
import {
  simulationDrawing,
  suggestedScenario,
  type SimulationDrawing,
} from "../../src-core/views/simulation.ts";
import type { Drawing } from "../../src-core/views/time-plots.ts";
import {
  derive,
  evaluate,
  offersOf,
  revived,
  type Derivation,
  type Evaluation,
  type Offers,
  type PlantSource,
} from "./derivation.ts";

export type ProgressListener = (progress: Progress) => void;

interface Export {
  format: ExportFormat;
  /** Lines that say where it comes from. */
  origin: string[];
  options: ExportOptions;
}

interface TaskJob {
  task: Task;
  model: Model;
  requirements?: Requirement[];
}

const demandsOf = async ({ task, model, requirements }: TaskJob): Promise<Demands> => ({
  requirements,
  family: definitionOf(task.id).closesLoop ? await familyOf(model) : undefined,
});

const JOBS = {
  task: async (job: TaskJob, onProgress?: ProgressListener): Promise<TaskResult> =>
    runTask(job.task, job.model, onProgress, await demandsOf(job)),

  glance: ({ task, model, before }: TaskJob & { before?: TaskResult }): TaskResult | undefined =>
    glanceAt(task, model, before),

  tune: async (
    job: TaskJob,
    onProgress?: ProgressListener,
  ): Promise<{ task: Task; result: TaskResult }> =>
    tuneTask(job.task, job.model, onProgress, await demandsOf(job)),

  draw: ({ runs, request }: { runs: Shown<Model>[]; request: PlotRequest }): Drawing =>
    draw(runs, request),

  simulationDrawing: ({
    runs,
    scenario,
  }: {
    runs: Shown<Model>[];
    scenario: Scenario;
  }): SimulationDrawing => simulationDrawing(runs, scenario),

  /** It states its sample time, so that other runs and the exported code get the same one. */
  suggestScenario(run: Shown<Model>): Scenario {
    const scenario = suggestedScenario(run);
    if (run.model.sampleTime > 0) return scenario;
    return { ...scenario, sampleTime: simulateRun(run, scenario).rig.law.sampleTime };
  },

  read: ({
    sources,
    options,
  }: {
    sources: Source[];
    options: ReadOptions;
  }): Promise<Contents<AnyMatrixData>> => gather(sources, options),

  offers: (contents: Contents<AnyMatrixData>): Offers => offersOf(revived(contents)),

  derive: ({
    contents,
    choices,
  }: {
    contents: Contents<AnyMatrixData>;
    choices: PlantChoices;
  }): Derivation => derive(revived(contents), choices),

  evaluate: (source: PlantSource): Promise<Evaluation> => evaluate(source),

  example: ({ id, options }: { id: string; options: OptionValues }): Model =>
    buildExample(id, options),

  exportRun: ({ run, format, origin, options }: Export & { run: Shown<Model> }): Uint8Array =>
    writeBundle(format, resultBundle(run, origin, options)),

  checkSampling: ({ run, sampling }: { run: Shown<Model>; sampling: Sampling }): SamplingCheck =>
    checkSampling(run, sampling),

  exportModel: ({ model, format, origin, options }: Export & { model: Model }): Uint8Array =>
    writeBundle(format, modelBundle(model, origin, options)),

  async report({ runs, format }: { runs: ReportedRun[]; format: "html" | "md" }): Promise<string> {
    if (format === "md") return reportToMarkdown(reportOf(runs));
    const { reportToHtml } = await import("../../src-core/formats/report/html.ts");
    return reportToHtml(reportOf(runs));
  },
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  onProgress?: ProgressListener,
): Promise<JobOutput<Name>> {
  const job = JOBS[name] as (input: unknown, onProgress?: ProgressListener) => unknown;
  return (await job(input, onProgress)) as JobOutput<Name>;
}
