/**
 * A project as a tree of its rows, with the documents word for word. It serves files and
 * duplicates.
 */
import { z } from "zod";
import { NO_GOALS } from "./goals.ts";
import { freeName, listProjects } from "./projects.ts";
import { INTERRUPTED, RUN_STATUSES } from "./runs.ts";
import { now, type Store } from "./store.ts";

const text = z.string();

const RUN = z.object({
  /** Its place among all the runs of the project, oldest first. */
  sequence: z.number(),
  name: text,
  notes: text,
  starred: z.literal([0, 1]),
  task: text,
  status: z.enum(RUN_STATUSES),
  message: text,
  figures: text,
  app_version: text,
  created_at: text,
  result: text.nullable(),
});
const REVISION = z.object({
  number: z.int().positive(),
  created_at: text,
  model: text,
  runs: z.array(RUN),
});
const PLANT = z.object({
  name: text,
  description: text,
  /** Formats 1 and 2 have none. */
  goals: text.default(NO_GOALS),
  created_at: text,
  revisions: z.array(REVISION).min(1),
});
export const PROJECT = z.object({ name: text.min(1), created_at: text, plants: z.array(PLANT) });

export type ArchivedRun = z.infer<typeof RUN>;
export type ArchivedPlant = z.infer<typeof PLANT>;
export type ArchivedProject = z.infer<typeof PROJECT>;

const RUN_SELECT = `SELECT id AS sequence, name, notes, starred, task, status, message, figures,
  app_version, created_at, result FROM runs LEFT JOIN results ON run_id = id`;

function archivePlant(store: Store, id: number): ArchivedPlant {
  const plant = store.one<Omit<ArchivedPlant, "revisions">>(
    `plant ${id}`,
    "SELECT name, description, goals, created_at FROM plants WHERE id = ?",
    id,
  );
  const revisions = store.all<{ id: number; number: number; created_at: string; model: string }>(
    "SELECT id, number, created_at, model FROM revisions WHERE plant_id = ? ORDER BY number",
    id,
  );
  const runsOf = (revisionId: number): ArchivedRun[] =>
    store.all(`${RUN_SELECT} WHERE revision_id = ? AND deleted_at IS NULL ORDER BY id`, revisionId);
  return {
    ...plant,
    revisions: revisions.map(({ id: revisionId, ...revision }) => ({
      ...revision,
      runs: runsOf(revisionId),
    })),
  };
}

const runsIn = (plants: ArchivedPlant[]): ArchivedRun[] =>
  plants.flatMap(({ revisions }) => revisions.flatMap(({ runs }) => runs));

/** Everything that is not in the trash. */
export function archiveProject(store: Store, id: number): ArchivedProject {
  const project = store.one<Omit<ArchivedProject, "plants">>(
    `project ${id}`,
    "SELECT name, created_at FROM projects WHERE id = ?",
    id,
  );
  const ids = store.all<{ id: number }>(
    "SELECT id FROM plants WHERE project_id = ? AND deleted_at IS NULL ORDER BY id",
    id,
  );
  const plants = ids.map((plant) => archivePlant(store, plant.id));
  runsIn(plants)
    .sort((a, b) => a.sequence - b.sequence)
    .forEach((run, k) => (run.sequence = k));
  return { ...project, plants };
}

function insertRun(
  store: Store,
  revisionId: number,
  { sequence: _, result, ...run }: ArchivedRun,
): number {
  const ended = run.status === "running" ? { status: "interrupted", message: INTERRUPTED } : {};
  const id = store.insert("runs", { ...run, ...ended, revision_id: revisionId });
  if (result !== null) store.insert("results", { run_id: id, result });
  return id;
}

function insertPlants(store: Store, projectId: number, plants: ArchivedPlant[]): number[] {
  const owners = new Map<ArchivedRun, number>();
  const ids = plants.map(({ revisions, ...plant }) => {
    const plantId = store.insert("plants", { ...plant, project_id: projectId });
    for (const { runs, ...revision } of revisions) {
      const revisionId = store.insert("revisions", { ...revision, plant_id: plantId });
      for (const run of runs) owners.set(run, revisionId);
    }
    return plantId;
  });
  for (const [run, revisionId] of [...owners].sort(([a], [b]) => a.sequence - b.sequence)) {
    insertRun(store, revisionId, run);
  }
  return ids;
}

/** Its arrays must be in the store already. Gives the new project's id. */
export function insertProject(store: Store, { name, created_at, plants }: ArchivedProject): number {
  return store.write(() => {
    const id = store.insert("projects", { name: freeName(name, listProjects(store)), created_at });
    insertPlants(store, id, plants);
    return id;
  });
}

export function duplicateProject(store: Store, id: number): number {
  return store.write(() => {
    const project = archiveProject(store, id);
    return insertProject(store, { ...project, name: `${project.name} copy`, created_at: now() });
  });
}

/** The copy starts from the latest revision, without runs. */
export function duplicatePlant(store: Store, id: number): number {
  return store.write(() => {
    const { name, description, goals, revisions } = archivePlant(store, id);
    const { projectId } = store.one<{ projectId: number }>(
      `plant ${id}`,
      "SELECT project_id AS projectId FROM plants WHERE id = ?",
      id,
    );
    const first = {
      number: 1,
      created_at: now(),
      model: revisions[revisions.length - 1].model,
      runs: [],
    };
    return insertPlants(store, projectId, [
      { name: `${name} copy`, description, goals, created_at: now(), revisions: [first] },
    ])[0];
  });
}

export function duplicateRun(store: Store, id: number): number {
  return store.write(() => {
    const run = store.one<ArchivedRun>(`run ${id}`, `${RUN_SELECT} WHERE id = ?`, id);
    const { revisionId } = store.one<{ revisionId: number }>(
      `run ${id}`,
      "SELECT revision_id AS revisionId FROM runs WHERE id = ?",
      id,
    );
    return insertRun(store, revisionId, { ...run, name: `${run.name} copy` });
  });
}
