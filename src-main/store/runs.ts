import { uptime } from "node:os";
import type { FigureValues } from "../../src-core/tasks/figures.ts";
import {
  figureValues,
  type Task,
  type TaskId,
  type TaskResult,
} from "../../src-core/tasks/table.ts";
import { decode, encode } from "./documents.ts";
import { now, type Store } from "./store.ts";

export const RUN_STATUSES = [
  "running",
  "solved",
  "no-solution",
  "failed",
  "cancelled",
  "interrupted",
] as const;

export type RunStatus = (typeof RUN_STATUSES)[number];

export interface RunRecord {
  id: number;
  name: string;
  notes: string;
  starred: boolean;
  task: Task;
  status: RunStatus;
  message: string;
  figures: FigureValues;
  appVersion: string;
  createdAt: string;
  plantId: number;
  plantName: string;
  revisionId: number;
  revision: number;
  /** Whether the plant has been changed since. */
  isOutdated: boolean;
}

export const RUN_ORDERS = [
  "id",
  "name",
  "plant",
  "status",
  "hinfNorm",
  "h2Norm",
  "gamma",
  "gainNorm",
  "phaseMargin",
  "digits",
  "seconds",
] as const;

export interface RunQuery {
  projectId: number;
  plantId?: number;
  /** Sought in names, notes, plants, tasks and methods, in any letter case. */
  text?: string;
  status?: RunStatus;
  onlyStarred?: boolean;
  order?: (typeof RUN_ORDERS)[number];
  ascending?: boolean;
  limit?: number;
}

const JOINED =
  "runs JOIN revisions ON revisions.id = revision_id JOIN plants ON plants.id = plant_id";
const COLUMNS = `runs.id, runs.name, notes, starred, task, status, message, figures,
  app_version AS appVersion, runs.created_at AS createdAt, plant_id AS plantId,
  plants.name AS plantName, revision_id AS revisionId, number AS revision,
  number < (SELECT max(number) FROM revisions WHERE plant_id = plants.id) AS isOutdated`;

type Row = Omit<RunRecord, "task" | "figures"> & { task: string; figures: string };

const recordOf = (row: Row): RunRecord => ({
  ...row,
  starred: Boolean(row.starred),
  isOutdated: Boolean(row.isOutdated),
  task: decode(row.task) as Task,
  figures: decode(row.figures) as FigureValues,
});

export const getRun = (store: Store, id: number): RunRecord =>
  recordOf(store.one(`run ${id}`, `SELECT ${COLUMNS} FROM ${JOINED} WHERE runs.id = ?`, id));

function sortKey(order: (typeof RUN_ORDERS)[number]): string {
  const columns: Partial<Record<typeof order, string>> = {
    id: "runs.id",
    name: "runs.name COLLATE NOCASE",
    plant: "plants.name COLLATE NOCASE",
    status: "status",
  };
  // Infinity is stored as an object, and SQLite sorts its text after every number.
  return columns[order] ?? `figures ->> '$.${order}'`;
}

export function listRuns(store: Store, query: RunQuery): { runs: RunRecord[]; total: number } {
  const {
    projectId,
    plantId = null,
    text = "",
    status = null,
    onlyStarred = false,
    order = "id",
    ascending = false,
    limit = -1,
  } = query;
  const searched =
    "runs.name || ' ' || notes || ' ' || plants.name || ' ' || " +
    "(task ->> '$.id') || ' ' || (task ->> '$.method')";
  const sql = `SELECT runs.id FROM ${JOINED}
    WHERE project_id = ? AND runs.deleted_at IS NULL AND plants.deleted_at IS NULL
      AND plant_id = coalesce(?, plant_id) AND status = coalesce(?, status) AND starred >= ?
      AND (? = '' OR instr(folded(${searched}), ?))
    ORDER BY ${sortKey(order)} ${ascending ? "ASC" : "DESC"} NULLS LAST, runs.id DESC`;
  const ids = store
    .all<{ id: number }>(
      sql,
      projectId,
      plantId,
      status,
      Number(onlyStarred),
      text,
      text.toLowerCase(),
    )
    .map(({ id }) => id);
  const wanted = JSON.stringify(limit < 0 ? ids : ids.slice(0, limit));
  const rows = store.all<Row>(
    `SELECT ${COLUMNS} FROM json_each(?) AS wanted CROSS JOIN ${JOINED} ` +
      `WHERE runs.id = wanted.value ORDER BY wanted.key`,
    wanted,
  );
  return { runs: rows.map(recordOf), total: ids.length };
}

export function beginRun(
  store: Store,
  revisionId: number,
  task: Task,
  name: string,
  appVersion: string,
): number {
  const blank = { notes: "", starred: 0, message: "", figures: "{}" };
  const row = {
    revision_id: revisionId,
    name,
    task: encode(task),
    status: "running",
    app_version: appVersion,
    process_id: process.pid,
    created_at: now(),
  };
  return store.insert("runs", { ...blank, ...row });
}

export function finishRun(store: Store, id: number, task: TaskId, result: TaskResult): void {
  store.write(() => {
    const sql =
      "UPDATE runs SET status = ?, message = ?, figures = ?, " +
      "process_id = NULL WHERE id = ? RETURNING id";
    store.one(
      `run ${id}`,
      sql,
      result.status,
      result.message ?? "",
      encode(figureValues(task, result)),
      id,
    );
    store.insert("results", { run_id: id, result: encode(result, store.arrays.keep) });
  });
}

/** For a run whose options were still to be found when it began. A name of the user's stays. */
export function restateRun(
  store: Store,
  id: number,
  task: Task,
  nameOf: (task: Task) => string,
): void {
  const old = getRun(store, id);
  const name = old.name === nameOf(old.task) ? nameOf(task) : old.name;
  store.run("UPDATE runs SET task = ?, name = ? WHERE id = ?", encode(task), name, id);
}

/** Ends a run that has no result. */
export function abandonRun(store: Store, id: number, status: RunStatus, message: string): void {
  store.run(
    "UPDATE runs SET status = ?, message = ?, process_id = NULL WHERE id = ? AND status = 'running'",
    status,
    message,
    id,
  );
}

export function loadResult(store: Store, id: number): TaskResult | undefined {
  const row = store
    .all<{ result: string }>("SELECT result FROM results WHERE run_id = ?", id)
    .at(0);
  return row && (decode(row.result, store.arrays.fetch) as TaskResult);
}

export function annotateRun(
  store: Store,
  id: number,
  { notes, starred }: { notes?: string; starred?: boolean },
): void {
  const sql =
    "UPDATE runs SET notes = coalesce(?, notes), starred = " +
    "coalesce(?, starred) WHERE id = ? RETURNING id";
  store.one(`run ${id}`, sql, notes ?? null, starred === undefined ? null : Number(starred), id);
}

function isAlive(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as { code?: string }).code === "EPERM";
  }
}

export const INTERRUPTED = "Gainsmith was closed or stopped before this run had ended.";

/** Marks the runs whose program is gone. Those of a program that still runs are left to it. */
export function markInterrupted(store: Store, isOwn: (id: number) => boolean): boolean {
  const booted = new Date(Date.now() - 1000 * uptime()).toISOString();
  const running = store.all<{ id: number; pid: number; since: string }>(
    "SELECT id, process_id AS pid, created_at AS since FROM runs WHERE status = 'running'",
  );
  const orphans = running.filter(({ id, pid, since }) =>
    pid === process.pid ? !isOwn(id) : since < booted || !isAlive(pid),
  );
  for (const { id } of orphans) abandonRun(store, id, "interrupted", INTERRUPTED);
  return orphans.length > 0;
}
