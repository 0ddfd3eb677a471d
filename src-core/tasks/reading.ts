/** What a task takes from a set of files, with an account of what it understood and left out. */
import { InputError } from "../base/errors.ts";
import { formatList } from "../base/wording.ts";
import { DESIGNS } from "../designs/table.ts";
import { proposeRoles, type RoleChoices } from "../equations/problem/roles.ts";
import { emptyContents, type Contents } from "../formats/read/contents.ts";
import type { Derived } from "../models/derivation.ts";
import { derivedPlant } from "../models/derived.ts";
import { rangesIn } from "../models/family.ts";
import { completed, isNoFeedthrough, modelFrom } from "../models/from-contents.ts";
import { givenSystems } from "../models/given-systems.ts";
import { leftOutWarnings, type Reading } from "../models/left-out.ts";
import { KINDS, type Model, type ModelKind, type PlantChoices } from "../models/model.ts";
import { timeBaseIn, type TimeBase } from "../models/time-base.ts";
import type { DesignCall } from "../script/findings.ts";
import { revive, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import { definitionOf, type Task, type TaskId } from "./table.ts";

export interface ReadModel {
  /** What the task reads. */
  model: Model;
  /** What a project is to keep of the same files. */
  whole: Model;
  understood: string[];
  warnings: string[];
  /** Whether the plant is a transfer function, whose states are not physical ones. */
  hasChosenStates?: boolean;
}

/** An equation states its own time base, so nothing that is called Ts can be in its way. */
function quietTimeBase(contents: Contents, choices: RoleChoices, period?: number): TimeBase {
  try {
    return { ...timeBaseIn(contents, choices, period), notes: [], warnings: [] };
  } catch (error) {
    if (error instanceof InputError) return { sampleTime: 0, notes: [], warnings: [] };
    throw error;
  }
}

/** Such as "N is read as S", for the variables whose names do not say it. */
function renamings({ kind, matrices }: Model<AnyMatrix>, { variables }: Contents): string[] {
  const renamed = KINDS[kind].roles.flatMap(({ name: role, aliases = [role] }) => {
    const names = variables
      .filter(({ matrix }) => matrix === matrices[role])
      .map(({ name }) => name);
    return names.length === 0 || names.some((name) => aliases.includes(name))
      ? []
      : `${names[0]} is read as ${role}`;
  });
  return renamed.length > 0 ? [`From the input, ${formatList(renamed)}.`] : [];
}

/** The script that made a plant goes with it, as long as nothing else went into the plant. */
export function withSource<Entry>(
  model: Model<Entry>,
  contents: Contents,
  choices: PlantChoices,
): Model<Entry> {
  const [{ script }, ranges] = [contents, rangesIn(contents, choices.ranges)];
  return script && !script.isPartial && model.kind === "plant"
    ? { ...model, source: { ...script.source, choices, ...(ranges && { ranges }) } }
    : model;
}

function readByName(
  table: Reading,
  kind: ModelKind,
  contents: Contents,
  choices: PlantChoices,
  time: TimeBase,
): ReadModel {
  const model = modelFrom(contents, kind, choices, table, time.sampleTime);
  const taken = Object.values(model.matrices);
  const spares = contents.variables
    .filter(({ name, matrix }) => !taken.includes(matrix) && !choices.ignore?.includes(name))
    .filter((variable) => !isNoFeedthrough(variable) && variable.matrix.norm() > 0)
    .map(({ name, matrix: { rows, cols } }) => ({ name, rows, cols }));
  return {
    model,
    whole: completed(model, contents, choices, table),
    understood: [...renamings(model, contents), ...time.notes],
    warnings: [...time.warnings, ...leftOutWarnings(table, model, spares)],
  };
}

function readDerived(table: Reading, derived: Derived): ReadModel {
  const { matrices, names, sampleTime, padeOrder, understood, warnings } = derived;
  const variables = Object.entries(matrices).map(([name, matrix]) => ({
    name,
    matrix: revive(matrix),
  }));
  const signals = Object.fromEntries(Object.entries(names ?? {}).filter(([, list]) => list));
  const contents = { ...emptyContents(), variables, signals };
  const { model, whole } = readByName(
    table,
    "plant",
    contents,
    {},
    { sampleTime, notes: [], warnings: [] },
  );
  const more = padeOrder && { padeOrder };
  return { model: { ...model, ...more }, whole: { ...whole, ...more }, understood, warnings };
}

/** Adds the weights, the controller and the script that came with a plant. */
function withCompany(
  read: ReadModel,
  contents: Contents,
  choices: PlantChoices,
  derived?: Derived,
  wanted: readonly string[] = [],
): ReadModel {
  const { model, whole } = read;
  if (model.kind !== "plant") return read;
  const { systems, understood, warnings } = givenSystems(contents, choices, whole, derived, wanted);
  const more = Object.keys(systems).length > 0 && { systems };
  return {
    hasChosenStates: derived?.hasChosenStates,
    model: { ...model, ...more },
    whole: withSource({ ...whole, ...more }, contents, choices),
    understood: [...read.understood, ...understood],
    warnings: [...(contents.script?.warnings ?? []), ...read.warnings, ...warnings],
  };
}

/** Matrices that were given as NAME=FILE count as chosen for their roles. */
function withGiven({ given = [] }: Contents, choices: PlantChoices): PlantChoices {
  return {
    ...choices,
    use: { ...proposeRoles({ ...KINDS.plant, required: [] }, given), ...choices.use },
  };
}

/**
 * @param period What a sample time of −1 stands for, if the user has given one.
 * @throws InputError that names the variable or the line at fault.
 */
export function readFor(
  id: TaskId,
  contents: Contents,
  choices: PlantChoices,
  period?: number,
): ReadModel {
  const { reading: table, kind, hasOwnTimeBase } = definitionOf(id);
  // An equation that no design call poses goes by its names, if they are there.
  const isByName =
    kind !== "plant" ||
    (hasOwnTimeBase && !table.calls && contents.variables.some(({ name }) => name === "A"));
  const derived = isByName
    ? undefined
    : derivedPlant(contents, withGiven(contents, choices), table, period);
  const read = derived
    ? readDerived(table, derived)
    : readByName(
        table,
        kind,
        contents,
        choices,
        (hasOwnTimeBase ? quietTimeBase : timeBaseIn)(contents, choices, period),
      );
  return withCompany(read, contents, choices, derived, table.systems);
}

/**
 * The whole plant that a project keeps of these contents.
 *
 * @throws InputError that names the variable or the line at fault.
 */
export function plantFrom(contents: Contents, choices: PlantChoices): Omit<ReadModel, "whole"> {
  const derived = derivedPlant(contents, choices);
  const dynamics = {
    ...KINDS.plant,
    roles: KINDS.plant.roles.filter(
      ({ name }) => name in (choices.use ?? {}) || /^(A|B[12])$/.test(name),
    ),
    required: [["A"], ["B2", "B1"]],
  };
  const read = derived
    ? readDerived(KINDS.plant, derived)
    : readByName(dynamics, "plant", contents, choices, timeBaseIn(contents, choices));
  const { whole, ...account } = withCompany(read, contents, choices, derived);
  return { ...account, model: whole };
}

/** Whether the plant comes from a design call or a system, and not from plain names. */
export function isDerived(contents: Contents): boolean {
  try {
    return derivedPlant(contents, {}) !== undefined;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** The task that reproduces a script's own design. */
export function designFor({ kind }: DesignCall): Task | undefined {
  const fitting = DESIGNS.filter(({ calls }) => calls?.[0] === kind);
  const design = fitting.find(({ id }) => id === "hinf-output") ?? fitting.at(0);
  return design && { id: design.id, method: "auto", options: {} };
}
