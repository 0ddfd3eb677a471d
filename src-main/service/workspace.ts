/** Projects, the trash, and what the page needs to know of the application. */
import { z } from "zod";
import { EXAMPLES } from "../../src-core/examples/index.ts";
import { EXPORT_EXTENSIONS, EXPORT_FORMATS } from "../../src-core/formats/write/index.ts";
import { KINDS, SIGNAL_GROUPS } from "../../src-core/models/model.ts";
import { REQUIREMENTS } from "../../src-core/models/requirements.ts";
import { duplicatePlant, duplicateProject, duplicateRun } from "../store/archive.ts";
import { safeFileName } from "../store/files.ts";
import { listPlants } from "../store/plants.ts";
import { PROJECT_EXTENSION, exportProject, importProject } from "../store/project-file.ts";
import {
  ITEM_TYPES,
  createProject,
  emptyTrash,
  getProject,
  listProjects,
  listTrash,
  moveToTrash,
  renameItem,
  restore,
} from "../store/projects.ts";
import { ID, NAME, change, query } from "./handler.ts";
import { takeUpload } from "./imports.ts";
import { MENUS } from "./menus.ts";
import { VERSION } from "./version.ts";

const ITEM = z.object({ type: z.enum(ITEM_TYPES), id: ID });
const NOTHING = z.object({});
const DUPLICATE = { project: duplicateProject, plant: duplicatePlant, run: duplicateRun };

export const workspaceHandlers = {
  "app.info": query(NOTHING, ({ host }) => ({
    version: VERSION,
    home: host.home,
    kinds: KINDS,
    signalGroups: SIGNAL_GROUPS,
    requirements: REQUIREMENTS,
    menus: MENUS,
    examples: EXAMPLES.map(({ id, title, group, description, options }) => ({
      id,
      title,
      group,
      description,
      options,
    })),
    exportFormats: EXPORT_EXTENSIONS.map((extension) => ({
      extension,
      title: EXPORT_FORMATS[extension].title,
    })),
  })),

  "settings.get": query(NOTHING, ({ store }) => store.settings()),

  "settings.set": query(
    z.object({ key: z.enum(["theme", "plant"]), value: z.string().max(100) }),
    ({ store }, { key, value }) => store.setSetting(key, value),
  ),

  "projects.list": query(NOTHING, ({ store }) => {
    const plants = listPlants(store);
    return listProjects(store).map((project) => ({
      ...project,
      plants: plants.filter(({ projectId }) => projectId === project.id),
    }));
  }),

  "project.create": change(z.object({ name: NAME }), ({ store }, { name }) =>
    createProject(store, name),
  ),

  "project.export": query(z.object({ id: ID }), ({ store, host }, { id }) =>
    host.deliver(
      safeFileName(getProject(store, id).name, PROJECT_EXTENSION),
      exportProject(store, id),
    ),
  ),

  "project.import": change(z.object({ uploadId: ID }), (context, { uploadId }) =>
    getProject(context.store, importProject(context.store, takeUpload(context, uploadId).bytes)),
  ),

  "item.rename": change(ITEM.extend({ name: NAME }), ({ store }, { type, id, name }) =>
    renameItem(store, type, id, name),
  ),

  "item.duplicate": change(ITEM, ({ store }, { type, id }) => DUPLICATE[type](store, id)),

  "items.trash": change(z.array(ITEM), ({ store, running }, items) => {
    store.write(() => items.forEach(({ type, id }) => moveToTrash(store, type, id)));
    for (const { type, id } of items) if (type === "run") running.get(id)?.abort();
  }),

  "items.restore": change(z.array(ITEM), ({ store }, items) =>
    store.write(() => items.forEach(({ type, id }) => restore(store, type, id))),
  ),

  "trash.list": query(NOTHING, ({ store }) => listTrash(store)),

  "trash.empty": change(NOTHING, ({ store }) => emptyTrash(store)),
};
