/** Storing by names, as the command line does. */
import { KINDS, type Model } from "../../src-core/models/model.ts";
import type { Shown } from "../../src-core/views/shown.ts";
import { addGoals } from "../store/goals.ts";
import { addRevision, getPlant, loadOutline, plantsIn } from "../store/plants.ts";
import { createProject, findProject } from "../store/projects.ts";
import type { Context } from "./context.ts";
import { NAME } from "./handler.ts";
import { addPlant, checked } from "./plants.ts";
import { nameFor, saveRun } from "./runs.ts";

export type FiledRun = Pick<Shown, "task" | "result" | "goals">;

export interface Filed {
  plantId: number;
  runId?: number;
}

/**
 * A Lyapunov problem never becomes a revision of a plant that has its name, but stands beside it.
 */
function plantFor(context: Context, projectId: number, name: string, model: Model): number {
  const { store } = context;
  const found = plantsIn(store, projectId).find((plant) => plant.name === name);
  if (!found) return addPlant(context, projectId, name, model);
  const { kind } = loadOutline(store, getPlant(store, found.id).revisionId);
  if (kind === model.kind) return found.id;
  return plantFor(context, projectId, `${name} (${KINDS[model.kind].title})`, model);
}

/** The project and the plant are created if need be, and a changed model becomes a new revision. */
export function fileUnder(
  context: Context,
  names: { project: string; plant: string },
  model: Model,
  run?: FiledRun,
): Filed {
  const { store } = context;
  const project = NAME.parse(names.project);
  const plant = NAME.parse(names.plant);
  return store.write(() => {
    const projectId = findProject(store, project)?.id ?? createProject(store, project);
    const plantId = plantFor(context, projectId, plant, model);
    const revisionId = addRevision(store, plantId, checked(model));
    if (!run) return { plantId };
    if (run.goals) addGoals(store, plantId, run.goals);
    const name = nameFor(context, revisionId, run.task);
    return { plantId, runId: saveRun(context, revisionId, run.task, name, run.result) };
  });
}
