/** Projects, and the trash. */
import { InputError } from "../../src-core/base/errors.ts";
import { now, type Store } from "./store.ts";

export const ITEM_TYPES = ["project", "plant", "run"] as const;

export type ItemType = (typeof ITEM_TYPES)[number];

export interface Project {
  id: number;
  name: string;
}

export interface TrashItem extends Project {
  type: ItemType;
  deletedAt: string;
}

export const listProjects = (store: Store): Project[] =>
  store.all("SELECT id, name FROM projects WHERE deleted_at IS NULL ORDER BY id");

export const getProject = (store: Store, id: number): Project =>
  store.one(
    `project ${id}`,
    "SELECT id, name FROM projects WHERE id = ? AND deleted_at IS NULL",
    id,
  );

export const findProject = (store: Store, name: string): Project | undefined =>
  listProjects(store).find((project) => project.name === name);

/** The name itself, or else the first of "name 2", "name 3"... that is free. */
export function freeName(name: string, taken: readonly { name: string }[]): string {
  const names = new Set(taken.map((item) => item.name));
  let candidate = name;
  for (let number = 2; names.has(candidate); number++) candidate = `${name} ${number}`;
  return candidate;
}

export function createProject(store: Store, name: string): number {
  return store.write(() =>
    store.insert("projects", { name: freeName(name, listProjects(store)), created_at: now() }),
  );
}

/** The command line finds a project by its name, so no two may share one. */
export function renameItem(store: Store, type: ItemType, id: number, name: string): void {
  store.write(() => {
    if (type === "project" && (findProject(store, name)?.id ?? id) !== id) {
      throw new InputError(`There is a project called "${name}" already.`, { subject: "name" });
    }
    store.one(`${type} ${id}`, `UPDATE ${type}s SET name = ? WHERE id = ? RETURNING id`, name, id);
  });
}

export function moveToTrash(store: Store, type: ItemType, id: number): void {
  store.one(
    `${type} ${id}`,
    `UPDATE ${type}s SET deleted_at = ? WHERE id = ? RETURNING id`,
    now(),
    id,
  );
}

const PARENTS: Record<ItemType, [ItemType, string] | undefined> = {
  run: [
    "plant",
    "SELECT plant_id AS id FROM runs JOIN revisions ON revisions.id = revision_id WHERE runs.id = ?",
  ],
  plant: ["project", "SELECT project_id AS id FROM plants WHERE id = ?"],
  project: undefined,
};

/** Restores what holds the item too, or it would stay out of sight. */
export function restore(store: Store, type: ItemType, id: number): void {
  store.write(() => {
    const { name } = store.one<Project>(
      `${type} ${id}`,
      `SELECT name FROM ${type}s WHERE id = ?`,
      id,
    );
    const others =
      type === "project" ? listProjects(store).filter((project) => project.id !== id) : [];
    store.run(
      `UPDATE ${type}s SET deleted_at = NULL, name = ? WHERE id = ?`,
      freeName(name, others),
      id,
    );
    const parent = PARENTS[type];
    if (parent) restore(store, parent[0], store.one<Project>(parent[0], parent[1], id).id);
  });
}

export function listTrash(store: Store): TrashItem[] {
  const selects = ITEM_TYPES.map(
    (type) =>
      `SELECT '${type}' AS type, id, name, deleted_at AS deletedAt ` +
      `FROM ${type}s WHERE deleted_at IS NOT NULL`,
  );
  return store.all(`${selects.join(" UNION ALL ")} ORDER BY deletedAt DESC`);
}

export function emptyTrash(store: Store): void {
  store.write(() => {
    for (const type of ITEM_TYPES) store.run(`DELETE FROM ${type}s WHERE deleted_at IS NOT NULL`);
    store.arrays.collectGarbage();
  });
}
