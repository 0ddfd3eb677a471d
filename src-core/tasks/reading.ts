/** What a task takes from a set of files, with an account of what it understood and left out. */
import { InputError } from "../base/errors.ts";
import { formatList } from "../base/wording.ts";
import type { RoleChoices } from "../equations/problem/roles.ts";
import type { Contents } from "../formats/read/contents.ts";
import { completed, isNoFeedthrough, modelFrom } from "../models/from-contents.ts";
import { leftOutWarnings } from "../models/left-out.ts";
import { KINDS, type Model } from "../models/model.ts";
import { timeBaseIn, type TimeBase } from "../models/time-base.ts";
import type { AnyMatrix } from "../sparse/sparse-matrix.ts";
import { definitionOf, type TaskId } from "./table.ts";

export interface ReadModel {
  /** What the task reads. */
  model: Model;
  /** What a project is to keep of the same files. */
  whole: Model;
  understood: string[];
  warnings: string[];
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

/**
 * @param period What a sample time of −1 stands for, if the user has given one.
 * @throws InputError that names the variable at fault.
 */
export function readFor(
  id: TaskId,
  contents: Contents,
  choices: RoleChoices,
  period?: number,
): ReadModel {
  const { reading: table, kind, hasOwnTimeBase } = definitionOf(id);
  const time = (hasOwnTimeBase ? quietTimeBase : timeBaseIn)(contents, choices, period);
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
