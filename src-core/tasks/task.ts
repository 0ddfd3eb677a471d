/** How a task declares itself. */
import type { OptionTable, OptionValues } from "../base/options.ts";
import type { Outcome, Progress } from "../base/outcome.ts";
import type { Demands } from "../designs/requirements/demands.ts";
import type { EquationId } from "../equations/catalogue.ts";
import { describePlant } from "../models/description.ts";
import type { Reading } from "../models/left-out.ts";
import { PLANT_ROLES, type Model, type ModelKind, type Outline } from "../models/model.ts";
import type { ShiftReport } from "../shifts/report.ts";
import type { FigureValues } from "./figures.ts";
import type { Presentation } from "./presentation.ts";

export interface Settings {
  method: string;
  /** As the user gave them. The result has them all, resolved. */
  options: OptionValues;
}

export interface Request extends Settings {
  demands?: Demands;
}

export interface TaskDefinition<Id extends string = string, Result extends Outcome = Outcome> {
  id: Id;
  title: string;
  group: "Design" | "Equation" | "Analysis";
  summary: string;
  /** What a file is read as, and the matrices that are taken from it. */
  kind: ModelKind;
  reading: Reading;
  /** Whether it is continuous or discrete by itself, whatever the model's sample time. */
  hasOwnTimeBase?: boolean;
  /** Whether it belongs among this model's tasks at all. */
  isOffered(model: Outline): boolean;
  /** Why it cannot be run on the model, beyond a missing matrix: "needs …". */
  obstacle?(model: Outline): string | undefined;
  /** In TeX. */
  formulas(model: Outline): string[];
  options(model: Outline): OptionTable;
  /** The equation whose methods it can use; none if it chooses its own. */
  equation?(model: Outline): EquationId | undefined;
  /** @throws InputError for a model, method or option that is not valid. */
  run(model: Model, request: Request, onProgress?: (progress: Progress) => void): Result;
  /**
   * A first look at its result, for a slider. It must not be stored.
   *
   * @param before A result for nearly the same options.
   */
  glance?(model: Model, request: Settings, before: Result | undefined): Result;
  /** Whether its result is a controller, of which requirements can be asked. */
  closesLoop?: boolean;
  /** Searches its options for the requirements, and gives them with their result. */
  tune?(
    model: Model,
    request: Request,
    onProgress?: (progress: Progress) => void,
  ): { options: OptionValues; result: Result };
  /** What it took the model to be, a sentence each. */
  understood(model: Model, result: Result): string[];
  /** Warnings on a model that may not mean to it what it means to the user. */
  caveats?(model: Model): string[];
  figures(result: Result): FigureValues;
  present(result: Result, model: Outline): Presentation;
  /** The keys of --json. */
  json(result: Result): object;
}

export const defineTask = <const Id extends string, Result extends Outcome>(
  task: TaskDefinition<Id, Result>,
): TaskDefinition<Id, Result> => task;

/** What the tasks on a real plant have in common. */
export function onPlant(
  roles: string[],
  required: string[][],
): Pick<TaskDefinition, "kind" | "reading" | "isOffered" | "obstacle" | "understood"> {
  return {
    kind: "plant",
    reading: { roles: PLANT_ROLES.filter(({ name }) => roles.includes(name)), required },
    isOffered: ({ kind }) => kind === "plant",
    obstacle: ({ matrices }) =>
      Object.values(matrices).some(({ isComplex }) => isComplex) ? "needs a real plant" : undefined,
    understood: (model, { options }) => [describePlant(model, options)],
  };
}

/** A result with its matrices among its keys. The factors of a large X go only to a file. */
export function flatJson<Result extends Outcome & { shifts?: ShiftReport }>(
  result: Result,
): object {
  const { matrices, shifts, status, ...rest } = result;
  const { Z: _Z, Zy: _Zy, Zc: _Zc, Zo: _Zo, ...shown } = matrices;
  const plan = shifts && {
    rule: shifts.rule,
    pairs: shifts.pairs,
    bound: shifts.bound,
    predictedSteps: shifts.predictedSteps,
    actualSteps: shifts.actualSteps,
  };
  return { status, ...rest, ...shown, shifts: plan };
}
