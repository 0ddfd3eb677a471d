import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import { formatList } from "../../src-core/base/wording.ts";
import {
  checkShapes,
  findSizeFaults,
  type ShapeFault,
} from "../../src-core/equations/problem/shapes.ts";
import { EXAMPLES } from "../../src-core/examples/index.ts";
import {
  KINDS,
  MODEL_KINDS,
  SIGNAL_GROUPS,
  matricesOf,
  signalCount,
  type Model,
  type ModelKind,
  type Outline,
  type SignalGroup,
} from "../../src-core/models/model.ts";
import { tasksFor, unavailableTasks } from "../../src-core/tasks/forms.ts";
import { presentationOf } from "../../src-core/views/shown.ts";
import { loadGoals } from "../store/goals.ts";
import { addRevision, createPlant, getPlant, loadOutline } from "../store/plants.ts";
import { createProject, listProjects } from "../store/projects.ts";
import { DENSE_MATRIX, OPTIONS, SHAPE, SIGNALS } from "../store/schemas.ts";
import type { Context } from "./context.ts";
import { ID, NAME, change, query } from "./handler.ts";
import { recordOf } from "./runs.ts";
import { shownOf } from "./views.ts";

const KIND = z.enum(MODEL_KINDS);
const FIRST_PROJECT = "My project";
/** Of a signal's name, as a project file takes it. */
const MOST_LETTERS = 200;

export function faultsOf(kind: ModelKind, shapes: Outline["matrices"]): ShapeFault[] {
  const { roles, required } = KINDS[kind];
  const unknown = Object.keys(shapes).filter((name) => !roles.some((role) => role.name === name));
  const missing = required.filter((group) => !group.some((name) => name in shapes));
  return [
    ...unknown.map((name) => ({ name, message: `There is no role "${name}" here.` })),
    ...missing.map((group) => ({
      name: group[0],
      message:
        `The matrix ` +
        `${formatList(kind === "plant" ? group.slice(0, 1) : group, "or")} is missing.`,
    })),
    ...findSizeFaults(roles, shapes),
  ];
}

/**
 * The model as it may be stored, without names for signals that it does not have.
 *
 * @throws InputError
 */
export function checked(model: Model): Model {
  const fault = faultsOf(model.kind, model.matrices).at(0);
  if (fault) throw new InputError(fault.message, { subject: fault.name });
  checkShapes(KINDS[model.kind].roles, matricesOf(model));
  const groups = (Object.keys(SIGNAL_GROUPS) as SignalGroup[]).map(
    (group) =>
      [
        group,
        model.signals[group]
          ?.slice(0, signalCount(model, group))
          .map((name) => name.trim().slice(0, MOST_LETTERS)),
      ] as const,
  );
  return {
    ...model,
    signals: Object.fromEntries(groups.filter(([, names]) => names?.some(Boolean))),
  };
}

/** What stays true of a model whose numbers are changed by hand: its weights, but not its making. */
export function detached({ kind, matrices, sampleTime, signals, systems = {} }: Model): Model {
  const { G: _, ...weights } = systems;
  return { kind, matrices, sampleTime, signals, systems: weights };
}

/** Without a project it goes into the first one, which is created if need be. */
export function addPlant(
  { store }: Context,
  projectId: number | undefined,
  name: string,
  model: Model,
  description = "",
): number {
  const valid = checked(model);
  return store.write(() =>
    createPlant(
      store,
      projectId ?? listProjects(store).at(0)?.id ?? createProject(store, FIRST_PROJECT),
      name,
      valid,
      description,
    ),
  );
}

const EDIT = z.object({
  id: ID,
  /** The revision that the edit started from. */
  revisionId: ID,
  /** Only what has changed. Null removes a matrix. */
  matrices: z.record(z.string().max(8), DENSE_MATRIX.nullable()),
  signals: SIGNALS,
  sampleTime: z.number().min(0),
});

export const plantHandlers = {
  "plant.get": query(z.object({ id: ID }), ({ store }, { id }) => {
    const plant = getPlant(store, id);
    const model = loadOutline(store, plant.revisionId);
    return {
      ...plant,
      model,
      goals: loadGoals(store, id),
      tasks: tasksFor(model),
      unavailable: unavailableTasks(model),
    };
  }),

  "plant.check": query(
    z.object({ kind: KIND, shapes: z.record(z.string().max(8), SHAPE) }),
    (_, { kind, shapes }) => faultsOf(kind, shapes),
  ),

  "plant.create": change(
    z.object({
      projectId: ID.optional(),
      name: NAME,
      kind: KIND,
      matrices: z.record(z.string().max(8), DENSE_MATRIX),
    }),
    (context, { projectId, name, kind, matrices }) =>
      addPlant(context, projectId, name, { kind, matrices, sampleTime: 0, signals: {} }),
  ),

  "plant.fromExample": change(
    z.object({ projectId: ID.optional(), id: z.string().max(100), options: OPTIONS }),
    async (context, { projectId, id, options }) => {
      const model = await context.host.runner.run("example", { id, options });
      const [{ title, description }] = EXAMPLES.filter((example) => example.id === id);
      return addPlant(context, projectId, title, model, description);
    },
  ),

  "plant.fromReduction": change(z.object({ runId: ID }), (context, { runId }) => {
    const run = recordOf(context, runId);
    const { newPlant } = presentationOf(shownOf(context, run));
    if (!newPlant) throw new InputError("This run holds no reduced plant.");
    return addPlant(
      context,
      getPlant(context.store, run.plantId).projectId,
      `${run.plantName}, ${newPlant.suffix}`,
      newPlant.model,
      newPlant.description(`${run.plantName}, revision ${run.revision}`),
    );
  }),

  "plant.save": change(
    EDIT,
    (context, { id, revisionId, matrices: changes, signals, sampleTime }) => {
      const old = context.model(revisionId);
      const matrices = Object.fromEntries(
        Object.entries({ ...old.matrices, ...changes }).flatMap(([role, M]) =>
          M ? [[role, M]] : [],
        ),
      );
      const isIntact = Object.keys(changes).length === 0 && sampleTime === old.sampleTime;
      return addRevision(
        context.store,
        getPlant(context.store, id).id,
        checked({ ...(isIntact ? old : detached(old)), matrices, signals, sampleTime }),
      );
    },
  ),
};
