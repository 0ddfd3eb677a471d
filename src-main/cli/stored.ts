/** The commands that reach stored work. */
import { InputError } from "../../src-core/base/errors.ts";
import { formatList } from "../../src-core/base/wording.ts";
import { EXPORT_EXTENSIONS } from "../../src-core/formats/write/index.ts";
import { REPORT_FORMATS } from "../service/reports.ts";
import type { OutputOf } from "../service/service.ts";
import { destinationsOf, writeEach } from "./code-files.ts";
import { withService, type Ask } from "./connection.ts";
import { readFile } from "./inputs.ts";
import {
  exportOptionsOf,
  exportsStepFunction,
  formatOf,
  idleFlags,
  type OutputFlags,
} from "./outputs.ts";
import { printSampling } from "./results.ts";
import { print, printJson, printTable, warn } from "./terminal.ts";

type Project = OutputOf<"projects.list">[number];
type WithOut = OutputFlags & { out: string };

function named<Item extends { name: string }>(what: string, name: string, items: Item[]): Item {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const hint =
    items.length > 0
      ? `There is ${formatList(items.slice(0, 20).map((item) => `"${item.name}"`))}.`
      : `There is no ${what} yet.`;
  throw new InputError(`There is no ${what} called "${name}".`, { hint });
}

const projectNamed = async (ask: Ask, name: string): Promise<Project> =>
  named("project", name.trim(), await ask("projects.list", {}));

function runIdOf(text: string): number {
  if (/^#?[1-9]\d{0,14}$/.test(text)) return Number(text.replace("#", ""));
  throw new InputError(`"${text}" is no number of a run.`, {
    hint: "gainsmith runs lists the runs with their numbers.",
  });
}

export async function projectsCommand({ json }: OutputFlags): Promise<void> {
  const projects = await withService(undefined, (ask) => ask("projects.list", {}));
  if (json) {
    printJson({
      projects: projects.map(({ id, name, plants }) => ({
        id,
        name,
        plants: plants.map(({ projectId: _, ...plant }) => plant),
      })),
    });
  } else if (projects.length === 0) {
    print("There is no project yet. Add --project NAME to a solve, or start the app.");
  } else {
    const rows = projects.flatMap(({ name, plants }) =>
      plants.length > 0
        ? plants.map((plant) => [name, plant.name, String(plant.order), String(plant.runCount)])
        : [[name, "", "", ""]],
    );
    printTable({ header: ["Project", "Plant", "Order", "Runs"], rows });
  }
}

export async function runsCommand(flags: {
  project?: string;
  plant?: string;
  filter?: string;
  json?: boolean;
}): Promise<void> {
  const runs = await withService(undefined, async (ask) => {
    const projects =
      flags.project === undefined
        ? await ask("projects.list", {})
        : [await projectNamed(ask, flags.project)];
    const plant =
      flags.plant === undefined
        ? undefined
        : named(
            "plant",
            flags.plant,
            projects.flatMap(({ plants }) => plants),
          );
    const lists = projects.map(async ({ id, name }) => {
      const list = await ask("runs.list", {
        projectId: id,
        plantId: plant?.id,
        text: flags.filter,
        ascending: true,
      });
      return list.runs.map((run) => ({ ...run, project: name }));
    });
    return (await Promise.all(lists)).flat();
  });
  if (flags.json) {
    printJson({
      runs: runs.map(
        ({
          id,
          project,
          plantName,
          revision,
          isOutdated,
          name,
          notes,
          starred,
          task,
          status,
          message,
          figures,
          requirements,
          createdAt,
        }) => {
          const asked = { task: task.id, method: task.method, options: task.options };
          return {
            id,
            project,
            plant: plantName,
            revision,
            isOutdated,
            name,
            notes,
            starred,
            ...asked,
            status,
            message,
            figures,
            requirements: requirements.map(({ text: _, ...verdict }) => verdict),
            createdAt,
          };
        },
      ),
    });
    return;
  }
  const rows = runs.map((run) => [
    String(run.id),
    run.project,
    `${run.plantName}${run.isOutdated ? " (older revision)" : ""}`,
    `${run.starred ? "★ " : ""}${run.name}`,
    run.requirements.length > 0 && run.status === "solved"
      ? `solved, meets ${run.requirements.filter(({ met }) => met).length} of ${run.requirements.length}`
      : run.status,
    run.texts.hinfNorm ?? "",
    run.createdAt.slice(0, 16).replace("T", " "),
  ]);
  printTable({
    header: ["Run", "Project", "Plant", "Name", "Status", "H∞ norm", "Time (UTC)"],
    rows,
  });
}

/** Writes each file of an export through the service. */
async function exportFiles(
  name: "run.export" | "plant.export",
  id: number,
  flags: WithOut,
): Promise<void> {
  const [format, given] = [formatOf(flags.out, EXPORT_EXTENSIONS), exportOptionsOf(flags)];
  await writeEach(destinationsOf(flags.out, format, given), ({ path, options }) =>
    withService(path, (ask) => ask(name, { id, format, ...options })),
  );
  for (const warning of idleFlags(format, given)) warn(`Warning: ${warning}`);
}

async function exportRun(id: number, flags: WithOut): Promise<void> {
  await exportFiles("run.export", id, flags);
  const options = exportOptionsOf(flags);
  if (!exportsStepFunction(formatOf(flags.out, EXPORT_EXTENSIONS), options)) return;
  const sampling = await withService(undefined, (ask) =>
    ask("run.checkSampling", { id, ...options }),
  );
  for (const warning of sampling.warnings) warn(`Warning: ${warning}`);
  printSampling(sampling);
}

export async function exportCommand(
  run: string | undefined,
  flags: WithOut & { project?: string; plant?: string },
): Promise<void> {
  const { out, project, plant } = flags;
  if (run !== undefined) return exportRun(runIdOf(run), flags);
  if (project === undefined) {
    throw new InputError(
      "Say what to export: the number of a run, or --project NAME with or without --plant NAME.",
    );
  }
  const { id, plants } = await withService(undefined, (ask) => projectNamed(ask, project));
  if (plant !== undefined) {
    return exportFiles("plant.export", named("plant", plant, plants).id, flags);
  }
  formatOf(out, ["gainsmith"]);
  await withService(out, (ask) => ask("project.export", { id }));
}

export async function reportCommand(runs: string[], { out }: WithOut): Promise<void> {
  const request = { ids: runs.map(runIdOf), format: formatOf(out, REPORT_FORMATS) };
  await withService(out, (ask) => ask("runs.report", request));
}

export async function importCommand(path: string): Promise<void> {
  const { fileName, bytes } = readFile(path);
  const { name } = await withService(undefined, async (ask) =>
    ask("project.import", {
      uploadId: await ask("upload.add", { fileName, size: bytes.length, bytes }),
    }),
  );
  print(`Imported the project ${name}.`);
}
