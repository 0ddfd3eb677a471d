/** From what was read out of files to a model. */
import { proposeRoles, type RoleChoices, type RoleTable } from "../equations/problem/roles.ts";
import { findShapeFaults } from "../equations/problem/shapes.ts";
import type { Contents, Variable } from "../formats/read/contents.ts";
import { matricesForRoles } from "../formats/read/gather.ts";
import { toDense, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import { SYSTEM_ROLES } from "./given-systems.ts";
import {
  KINDS,
  SIGNAL_GROUPS,
  signalCount,
  type Model,
  type ModelKind,
  type SignalGroup,
  type SignalNames,
} from "./model.ts";
import { timeBaseIn } from "./time-base.ts";

/** A file's own lists of names, or else the headers and labels of its tables. */
export function signalsIn({ variables, signals = {} }: Contents, model: Model): SignalNames {
  const named = (Object.keys(SIGNAL_GROUPS) as SignalGroup[]).flatMap((group) => {
    const fromLabels = KINDS.plant.roles.flatMap(({ name, shape }) => {
      const variable = variables.find(({ matrix }) => matrix === model.matrices[name]);
      return [variable?.columnLabels, variable?.rowLabels].filter(
        (_, side) => shape[1 - side] === SIGNAL_GROUPS[group].dimension,
      );
    });
    const names = [signals[group], ...fromLabels].find(
      (list) => list?.length === signalCount(model, group),
    );
    return names ? [[group, names.map((name) => name.slice(0, 80))] as const] : [];
  });
  return Object.fromEntries(named);
}

/** MATLAB's users write D = 0 for a zero matrix of any size. */
export const isNoFeedthrough = ({ name, matrix }: Variable): boolean =>
  /(^|\.)D(11|21|22)?$/.test(name) && matrix.data.length === 1 && matrix.data[0] === 0;

/**
 * The roles that only a shape can settle. N is the cross weight if it fits, and as often a count. A
 * Q or an S with rows for the integrators too is LQI's.
 */
export function rolesByShape(
  table: RoleTable,
  variables: Variable[],
  { use = {}, ignore = [] }: RoleChoices = {},
): Record<string, string> {
  const free = variables.filter(({ name }) => !ignore.includes(name));
  const named = {
    ...proposeRoles(
      KINDS.plant,
      free.map(({ name }) => name),
    ),
    ...use,
  };
  const find = (name: string | undefined): Variable | undefined =>
    free.find((variable) => variable.name === name);
  const [A, B, C, Q, R] = ["A", "B2", "C", "Q", "R"].map(
    (role) => find(named[role] ?? (role === "B2" ? named.B : undefined))?.matrix,
  );
  if (!A || !B) return {};
  const reads = (role: string): boolean =>
    table.roles.some(({ name }) => name === role) && !(role in use);
  const isAugmented = (rows: number): boolean => rows > A.rows && rows <= A.rows + (C?.rows ?? 0);
  const found: Record<string, string> = {};
  if (Q && Q.rows === Q.cols && isAugmented(Q.rows) && reads("Qi") && !named.Qi) found.Qi = named.Q;

  const cross = find(named.S ?? named.A.replace(/[^.]*$/, "N"));
  if (cross?.matrix.cols !== B.cols) return found;
  if (isAugmented(cross.matrix.rows) && reads("Si") && !named.Si) found.Si = cross.name;
  const entry = (M: AnyMatrix | undefined): number => (M ? toDense(M).get(0, 0) : 0);
  // A scalar is a cross weight only if it leaves the cost semidefinite.
  const isPlausible = (): boolean =>
    A.rows * B.cols > 1 || entry(cross.matrix) ** 2 <= entry(Q) * entry(R);
  const isSpare = !named.S && !Object.values(use).includes(cross.name);
  if (isSpare && cross.matrix.rows === A.rows && reads("S") && isPlausible()) found.S = cross.name;
  return found;
}

/**
 * @param table The roles to fill, if not all of the kind's. A role may go by an equation's name for
 *   it.
 * @param sampleTime If it has been settled already.
 * @throws InputError that names the variable at fault.
 */
export function modelFrom(
  contents: Contents,
  kind: ModelKind,
  given: RoleChoices,
  table: RoleTable = KINDS[kind],
  sampleTime?: number,
): Model<AnyMatrix> {
  const use = Object.fromEntries(
    Object.entries(given.use ?? {}).filter(
      ([role]) => role !== "Ts" && !SYSTEM_ROLES.includes(role),
    ),
  );
  const byShape =
    kind === "plant" ? rolesByShape(table, contents.variables, { ...given, use }) : {};
  const kept = Object.entries(use).filter(([, name]) => !Object.values(byShape).includes(name));
  const choices = { ...given, use: { ...Object.fromEntries(kept), ...byShape } };
  const chosen = Object.values(choices.use ?? {});
  const variables = contents.variables.filter(
    (variable) => chosen.includes(variable.name) || !isNoFeedthrough(variable),
  );
  const found = Object.entries(matricesForRoles(table, { ...contents, variables }, choices));
  const matrices = Object.fromEntries(
    found.flatMap(([role, M]) => (M ? [[kind === "plant" && role === "B" ? "B2" : role, M]] : [])),
  );
  const model = {
    kind,
    matrices,
    sampleTime: kind === "plant" ? (sampleTime ?? timeBaseIn(contents, given).sampleTime) : 0,
    signals: {},
  };
  return kind === "plant" ? { ...model, signals: signalsIn(contents, model) } : model;
}

/**
 * A model that was read for one task, with the file's other matrices that fit it. Stored so, one
 * file is one revision of a plant, whichever tasks are run on it.
 */
export function completed(
  model: Model<AnyMatrix>,
  contents: Contents,
  { ignore = [] }: RoleChoices,
  table: RoleTable,
): Model<AnyMatrix> {
  const { roles } = KINDS[model.kind];
  const free = contents.variables.filter(
    (variable) => !ignore.includes(variable.name) && !isNoFeedthrough(variable),
  );
  const byShape = model.kind === "plant" ? rolesByShape(KINDS.plant, free) : {};
  const others = free
    .map(({ name }) => name)
    .filter((name) => !Object.values(byShape).includes(name));
  const proposal = { ...proposeRoles(KINDS[model.kind], others), ...byShape };
  const settled = table.roles.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const matrices = { ...model.matrices };
  for (const { name, matrix } of free) {
    const role = Object.keys(proposal).find((key) => proposal[key] === name);
    if (!role || settled.includes(role) || Object.values(matrices).includes(matrix)) continue;
    if (findShapeFaults(roles, { ...matrices, [role]: matrix }).length === 0) {
      matrices[role] = matrix;
    }
  }
  const whole = { ...model, matrices };
  return model.kind === "plant" ? { ...whole, signals: signalsIn(contents, whole) } : whole;
}
