/**
 * Plants and their revisions. An edit adds a revision, so every run keeps the matrices that it had.
 */
import type { Model, ModelKind, Outline } from "../../src-core/models/model.ts";
import { decode, encode } from "./documents.ts";
import { storedForm } from "./model-document.ts";
import { freeName, getProject } from "./projects.ts";
import { now, type Store } from "./store.ts";

export interface PlantSummary {
  id: number;
  projectId: number;
  name: string;
  kind: ModelKind;
  order: number;
  runCount: number;
}

export interface PlantRecord {
  id: number;
  projectId: number;
  name: string;
  description: string;
  /** The id and the number of its latest revision. */
  revisionId: number;
  revision: number;
}

const WITH_LATEST = `plants JOIN revisions ON plant_id = plants.id
  AND number = (SELECT max(number) FROM revisions WHERE plant_id = plants.id)`;

export function listPlants(store: Store): PlantSummary[] {
  return store.all(`
    SELECT plants.id, project_id AS projectId, name, model ->> '$.kind' AS kind,
      model ->> '$.matrices.A.rows' AS "order",
      (SELECT count(*) FROM revisions AS own JOIN runs ON revision_id = own.id
        WHERE own.plant_id = plants.id AND runs.deleted_at IS NULL) AS runCount
    FROM ${WITH_LATEST} WHERE deleted_at IS NULL ORDER BY plants.id`);
}

export function plantsIn(store: Store, projectId: number): { id: number; name: string }[] {
  return store.all(
    "SELECT id, name FROM plants WHERE project_id = ? AND deleted_at IS NULL ORDER BY id",
    projectId,
  );
}

export function getPlant(store: Store, id: number): PlantRecord {
  const columns =
    "plants.id, project_id AS projectId, name, description, " +
    "revisions.id AS revisionId, number AS revision";
  return store.one(`plant ${id}`, `SELECT ${columns} FROM ${WITH_LATEST} WHERE plants.id = ?`, id);
}

const documentOf = (store: Store, revisionId: number): string =>
  store.one<{ model: string }>(
    `revision ${revisionId}`,
    "SELECT model FROM revisions WHERE id = ?",
    revisionId,
  ).model;

export const loadOutline = (store: Store, revisionId: number): Outline =>
  decode(documentOf(store, revisionId)) as Outline;

export const loadModel = (store: Store, revisionId: number): Model =>
  decode(documentOf(store, revisionId), store.arrays.fetch) as Model;

/** Gives the id of the revision, which is the latest one if nothing has changed. */
export function addRevision(store: Store, plantId: number, given: Model): number {
  return store.write(() => {
    const model = encode(storedForm(given), store.arrays.keep);
    const sql =
      "SELECT id, number, model FROM revisions WHERE plant_id = ? ORDER BY number DESC LIMIT 1";
    const latest = store.all<{ id: number; number: number; model: string }>(sql, plantId).at(0);
    if (latest?.model === model) return latest.id;
    return store.insert("revisions", {
      plant_id: plantId,
      number: (latest?.number ?? 0) + 1,
      created_at: now(),
      model,
    });
  });
}

export function createPlant(
  store: Store,
  projectId: number,
  name: string,
  model: Model,
  description = "",
): number {
  return store.write(() => {
    const row = {
      project_id: getProject(store, projectId).id,
      name: freeName(name, plantsIn(store, projectId)),
      description,
      created_at: now(),
    };
    const id = store.insert("plants", row);
    addRevision(store, id, model);
    return id;
  });
}
