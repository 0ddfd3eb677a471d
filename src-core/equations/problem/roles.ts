/** Decides which variable of a file plays which role in an equation. */
import { InputError } from "../../base/errors.ts";
import { formatList } from "../../base/wording.ts";
import type { AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { findShapeFaults, type NamedMatrices, type ShapeRule } from "./shapes.ts";

export interface RoleTable {
  roles: readonly (ShapeRule & { aliases?: readonly string[] })[];
  required: readonly (readonly string[])[];
}

/** What the user has settled: `use` maps a role to a variable. */
export interface RoleChoices {
  use?: Record<string, string>;
  ignore?: readonly string[];
}

/** A variable's own name, without the struct that holds it. */
export const leafOf = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/**
 * The variable for each role, going by names alone. Another letter case counts only for a role that
 * is needed, or when A is written that way too: beside A and B, `r` is a radius and `g` is gravity.
 */
export function proposeRoles(table: RoleTable, names: readonly string[]): Record<string, string> {
  const only = (found: string[]): string | undefined => (found.length === 1 ? found[0] : undefined);
  const exactly = (alias: string): string | undefined =>
    names.includes(alias) ? alias : only(names.filter((name) => leafOf(name) === alias));
  const loosely = (alias: string): string | undefined =>
    only(names.filter((name) => leafOf(name).toLowerCase() === alias.toLowerCase()));

  const proposal: Record<string, string> = {};
  for (const find of [exactly, loosely]) {
    for (const { name, aliases = [name] } of table.roles) {
      const needed = table.required.some(
        (group) => group.includes(name) && !group.some((member) => member in proposal),
      );
      if (name in proposal || (find === loosely && exactly("A") && !needed)) continue;
      const variable = aliases
        .map(find)
        .find((found) => found && !Object.values(proposal).includes(found));
      if (variable) proposal[name] = variable;
    }
  }
  return proposal;
}

function settle(table: RoleTable, names: string[], choices: RoleChoices): Record<string, string> {
  const { use = {}, ignore = [] } = choices;
  const chosen: Record<string, string> = {};
  for (const [given, variable] of Object.entries(use)) {
    const role =
      table.roles.find(({ name }) => name === given) ??
      table.roles.find(({ aliases }) => aliases?.includes(given));
    if (!role) {
      const known = formatList(table.roles.map(({ name }) => name));
      throw new InputError(`There is no role "${given}" here; the roles are ${known}.`);
    }
    if (!names.includes(variable)) {
      const message = `The input has no matrix "${variable}" to use as ${given}.`;
      throw new InputError(message, { hint: `It has ${formatList(names)}.` });
    }
    chosen[role.name] = variable;
  }
  const taken = [...ignore, ...Object.values(chosen)];
  const free = names.filter((name) => !taken.includes(name));
  // A role that the user has filled displaces its alternatives: C given by choice wins over Q.
  const displaced = table.required.filter((group) => group.some((name) => name in chosen)).flat();
  const proposed = Object.entries(proposeRoles(table, free));
  return {
    ...Object.fromEntries(proposed.filter(([role]) => !displaced.includes(role))),
    ...chosen,
  };
}

/**
 * Picks and checks the matrices for each role.
 *
 * @throws InputError that names the variables at fault and the flag that settles the matter.
 */
export function assignRoles(
  table: RoleTable,
  variables: ReadonlyMap<string, AnyMatrix>,
  choices: RoleChoices = {},
): NamedMatrices {
  const names = [...variables.keys()];
  const sources = settle(table, names, choices);
  const missing = table.required.find((group) => !group.some((role) => role in sources));
  if (missing) {
    const found = names.length > 0 ? `The input has ${formatList(names)}. ` : "";
    throw new InputError(`The matrix ${formatList(missing, "or")} is missing.`, {
      subject: missing[0],
      hint: `${found}If it has another name, add --use ${missing[0]}=NAME.`,
    });
  }
  const matrices = Object.fromEntries(
    Object.entries(sources).map(([role, variable]) => [role, variables.get(variable)]),
  );
  const labelOf = (role: string): string =>
    sources[role] === role ? role : `${sources[role]} (used as ${role})`;
  const faults = findShapeFaults(table.roles, matrices, labelOf);
  if (faults.length === 0) return matrices;

  const isNeeded = (role: string): boolean =>
    table.required.some((group) => group.filter((name) => name in sources).join() === role);
  const needed = faults.find(({ name }) => isNeeded(name));
  if (needed) {
    const hint = `Correct it, or choose another variable with --use ${needed.name}=NAME.`;
    throw new InputError(needed.message, { subject: needed.name, hint });
  }
  const spare = faults.map(({ name }) => sources[name]);
  const subject = spare.length > 1 ? "they mean" : "it means";
  throw new InputError(faults.map(({ message }) => message).join(" "), {
    subject: faults[0].name,
    hint: `If ${subject} something else in this file, add --ignore ${spare.join(",")}.`,
  });
}
