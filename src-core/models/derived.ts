/** A plant that does not stand in the input under its own names: a design call's, or a system. */
import { InputError } from "../base/errors.ts";
import { formatComplex, formatCount, formatList } from "../base/wording.ts";
import { leafOf, proposeRoles } from "../equations/problem/roles.ts";
import { findShapeFaults } from "../equations/problem/shapes.ts";
import type { Contents, NamedSystem, Variable } from "../formats/read/contents.ts";
import { Matrix } from "../linalg/matrix.ts";
import { UNSTATED_PERIOD, type LinearModel } from "../systems/linear-model.ts";
import { hasDelay } from "../systems/linear-models/making.ts";
import { cancelledUnstable, realize } from "../systems/linear-models/realization.ts";
import type { Derived } from "./derivation.ts";
import { rolesOfCalls } from "./from-calls.ts";
import { isNoFeedthrough } from "./from-contents.ts";
import { SYSTEM_ROLES } from "./given-systems.ts";
import type { Reading } from "./left-out.ts";
import { KINDS, PLANT_ROLES, type PlantChoices } from "./model.ts";
import { timeBaseIn } from "./time-base.ts";

export const DEFAULT_PADE_ORDER = 3;
const PLANT_NAMES = ["G", "P", "sys", "plant"];
const WEIGHT_NAMES = /^(W[123I]|K|W[pPuUtTsS]|Wks)$/;
const DYNAMICS = ["A", "B1", "B2", "C", "C1", "E", "G", "D11", "D12", "D21", "D22"];

function chosenSystem(
  { systems = [], skipped }: Contents,
  { use = {}, ignore = [] }: PlantChoices,
): NamedSystem | undefined {
  const free = systems.filter(({ name }) => !ignore.includes(name));
  const hint =
    systems.length > 0
      ? `It has ${formatList(systems.slice(0, 20).map(({ name }) => name))}.`
      : undefined;
  for (const wanted of "plant" in use ? [use.plant] : PLANT_NAMES) {
    const found =
      free.find(({ name }) => name === wanted) ?? free.find(({ name }) => leafOf(name) === wanted);
    const unreadable = skipped.find(({ name }) => name === wanted && !ignore.includes(name));
    if (found) return found;
    if (unreadable) throw new InputError(unreadable.reason, { line: unreadable.fault?.line });
  }
  if ("plant" in use) {
    throw new InputError(`The input has no system "${use.plant}" to use as the plant.`, { hint });
  }
  const others = free.filter(
    ({ name }) => !WEIGHT_NAMES.test(name) && name !== "s" && name !== "z",
  );
  if (others.length <= 1) return others.at(0);
  throw new InputError(
    `The input has several systems, and none is called ${formatList(PLANT_NAMES, "or")}.`,
    {
      hint: `It has ${formatList(others.slice(0, 20).map(({ name }) => name))}. Choose one, as with --use plant=${others[0].name}.`,
    },
  );
}

/** The matrices of a system, which has its delay approximated. */
function realized(
  label: string,
  system: LinearModel,
  { padeOrder = DEFAULT_PADE_ORDER }: PlantChoices,
): Omit<Derived, "open"> {
  const { A, B, C, D } = realize(system, padeOrder);
  if (A.rows === 0) {
    throw new InputError(`${label} is a plain gain, with no dynamics to design for.`);
  }
  const isApproximated = hasDelay(system) && system.sampleTime === 0;
  const longest = Math.max(...(system.delays?.flat() ?? [0]));
  const cancelled = cancelledUnstable(system).map((pole) => formatComplex(pole));
  return {
    matrices: { A, B2: B, ...(C.rows > 0 && { C }), ...(D.norm() > 0 && { D22: D }) },
    sampleTime: system.sampleTime,
    names: system.names,
    isSystem: true,
    hasChosenStates: system.dynamics.form === "transfer",
    ...(isApproximated && { systems: { G: system }, padeOrder }),
    understood: [
      ...(system.dynamics.form === "transfer"
        ? [`${label} is realized with ${formatCount(A.rows, "state")}, which Gainsmith chose.`]
        : []),
      ...(isApproximated
        ? [
            `Its delay of up to ${longest} s is replaced by a Padé approximant of order ${padeOrder}.`,
          ]
        : []),
    ],
    warnings:
      cancelled.length === 0
        ? []
        : [
            `In ${label}, zeros cancel the poles at ${formatList(cancelled)}, which are not stable. If the real plant has them, no controller of this model stabilizes it.`,
          ],
  };
}

/** A and B with a common suffix, such as A_spool and B_spool, if there is just one such pair. */
function bySuffix({ variables }: Contents): Derived | undefined {
  const find = (name: string): Variable | undefined =>
    variables.find((variable) => variable.name === name);
  const suffixes = variables.flatMap(({ name, matrix }) =>
    name.startsWith("A") &&
    matrix.rows === matrix.cols &&
    find(`B${name.slice(1)}`)?.matrix.rows === matrix.rows
      ? name.slice(1)
      : [],
  );
  if (suffixes.length !== 1) return undefined;
  const found = Object.entries({ A: "A", B: "B2", C: "C", D: "D22", Q: "Q", R: "R" }).flatMap(
    ([letter, role]) => {
      const variable = find(letter + suffixes[0]);
      return variable && variable.matrix.norm() > 0 ? { role, ...variable } : [];
    },
  );
  const understood = [
    `From the input, ${formatList(found.map(({ name, role }) => `${name} is read as ${role}`))}.`,
  ];
  return {
    matrices: Object.fromEntries(found.map(({ role, matrix }) => [role, matrix])),
    sampleTime: NaN,
    understood,
    warnings: [],
    open: ["C", "Q", "R", "W", "V"],
  };
}

function namesGiveAPlant(
  { variables, skipped, systems = [] }: Contents,
  { use = {}, ignore = [] }: PlantChoices,
): boolean {
  const names = [...variables, ...skipped]
    .map(({ name }) => name)
    .filter((name) => !ignore.includes(name));
  const roles = { ...proposeRoles(KINDS.plant, names), ...use };
  // Beside a system, a and b are the coefficients that it was made of.
  if (systems.length > 0) {
    return (
      "A" in use ||
      (/^A$/.test(leafOf(roles.A ?? "")) &&
        ["B2", "B1"].some((role) => leafOf(roles[role] ?? "").startsWith("B")))
    );
  }
  return "A" in roles;
}

function fromSource(
  contents: Contents,
  choices: PlantChoices,
  reading?: Reading,
): Derived | undefined {
  const ofCalls =
    "plant" in (choices.use ?? {}) && choices.call === undefined
      ? undefined
      : rolesOfCalls(contents, choices, reading);
  if (ofCalls) {
    const { G, ...weights } = ofCalls.systems ?? ({} as Partial<Record<string, LinearModel>>);
    if (!G) return ofCalls;
    const plant = realized("The plant", G, choices);
    const systems = { ...(weights as Record<string, LinearModel>), ...plant.systems };
    return {
      ...ofCalls,
      ...plant,
      systems,
      hasWeights: true,
      understood: [...ofCalls.understood, ...plant.understood],
      warnings: [...ofCalls.warnings, ...plant.warnings],
    };
  }
  // A task on the loop's frequency responses takes a system G before the matrices that it was made of.
  const prefersSystem =
    reading?.systems?.includes("WI") && contents.systems?.some(({ name }) => name === "G");
  if (!("plant" in (choices.use ?? {})) && !prefersSystem && namesGiveAPlant(contents, choices)) {
    return undefined;
  }
  const chosen = chosenSystem(contents, choices);
  if (!chosen) return bySuffix(contents);
  const plant = realized(chosen.name, chosen.system, choices);
  const open = PLANT_ROLES.map(({ name }) => name).filter((role) => !DYNAMICS.includes(role));
  return {
    ...plant,
    understood: [`The plant is the system ${chosen.name}.`, ...plant.understood],
    open,
  };
}

/** Fills the open roles by name, and then lets the user's choices override everything. */
function completedByName(
  derived: Derived,
  { variables }: Contents,
  { use = {}, ignore = [] }: PlantChoices,
): Derived {
  const matrices = Object.fromEntries(
    Object.entries(derived.matrices).map(([role, M]) => [role, "norm" in M ? M : Matrix.from(M)]),
  );
  const free = variables.filter(
    (variable) => !ignore.includes(variable.name) && !isNoFeedthrough(variable),
  );
  const proposal = proposeRoles(KINDS.plant, ["A", ...free.map(({ name }) => name)]);
  const { understood, warnings } = derived;
  const taken: string[] = [];
  for (const role of derived.open.filter((own) => !(own in matrices) && !(own in use))) {
    const variable = free.find(({ name }) => name === proposal[role]);
    const lacksOutputs = role === "D22" && !("C" in matrices);
    if (
      !variable ||
      lacksOutputs ||
      findShapeFaults(PLANT_ROLES, { ...matrices, [role]: variable.matrix }).length > 0
    ) {
      continue;
    }
    matrices[role] = variable.matrix;
    taken.push(variable.name);
  }
  const chosen = Object.entries(use).filter(
    ([role]) => ![...SYSTEM_ROLES, "plant", "Ts"].includes(role),
  );
  for (const [given, name] of chosen) {
    const role = PLANT_ROLES.find(
      (own) => own.name === given || own.aliases?.includes(given),
    )?.name;
    const variable = variables.find((own) => own.name === name);
    if (!role) {
      throw new InputError(
        `There is no role "${given}" here; the roles are ${formatList(PLANT_ROLES.map((own) => own.name))}.`,
      );
    }
    if (!variable) throw new InputError(`The input has no matrix "${name}" to use as ${given}.`);
    matrices[role] = variable.matrix;
  }
  const byName =
    taken.length > 0
      ? [`${formatList(taken)} ${taken.length > 1 ? "are" : "is"} taken by name.`]
      : [];
  const byChoice = chosen.map(([role, name]) => `${name} is used as ${role}, as you chose.`);
  return { ...derived, matrices, understood: [...understood, ...byName, ...byChoice], warnings };
}

/**
 * Nothing if plain names give the plant.
 *
 * @param reading Of the task that the plant is for. Without it, all that the input says is wanted.
 * @param period What an unstated sample time is, if the user has said so.
 * @throws InputError that names the first line that could not be evaluated and matters.
 */
export function derivedPlant(
  contents: Contents,
  choices: PlantChoices,
  reading?: Reading,
  period?: number,
): Derived | undefined {
  const found = fromSource(contents, choices, reading);
  if (!found) return undefined;
  const derived = completedByName(found, contents, choices);
  if (Number.isNaN(derived.sampleTime) || "Ts" in (choices.use ?? {})) {
    const { sampleTime, notes, warnings } = timeBaseIn(contents, choices, period);
    return {
      ...derived,
      sampleTime,
      understood: [...derived.understood, ...notes],
      warnings: [...derived.warnings, ...warnings],
    };
  }
  if (derived.sampleTime !== UNSTATED_PERIOD) return derived;
  const taken = period
    ? `It is taken to be the ${period} s that you gave.`
    : "It is taken as 1 s, so times count samples and frequencies are per sample.";
  return {
    ...derived,
    sampleTime: period || 1,
    understood: [
      ...derived.understood,
      `The plant is discrete, and its sample time is not stated. ${taken}`,
    ],
  };
}
