import type { Goals } from "../models/goals.ts";
import type { Model, Outline } from "../models/model.ts";
import type { Labels, Presentation } from "../tasks/presentation.ts";
import { definitionOf, type Task, type TaskResult } from "../tasks/table.ts";

/** A result with all that is needed to show it. */
export interface Shown<Plant = Outline> {
  label: string;
  model: Plant;
  task: Task;
  result: TaskResult;
  /** Those that its plant has now. */
  goals?: Partial<Goals>;
}

/** A run on a plot. It keeps its colour and its name where others lack that plot. */
export interface Overlaid extends Shown<Model> {
  colour: number;
  isAlone: boolean;
}

const presentations = new WeakMap<Shown, Presentation>();

export function presentationOf(shown: Shown): Presentation {
  const { task, result, model } = shown;
  const presentation = presentations.get(shown) ?? definitionOf(task.id).present(result, model);
  presentations.set(shown, presentation);
  return presentation;
}

export const labelsOf = (shown: Shown, name: string): Labels =>
  presentationOf(shown).labelsOf?.(name) ?? {};
