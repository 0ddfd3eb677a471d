import { InputError } from "../../src-core/base/errors.ts";
import type { TaskInfo } from "../../src-core/tasks/forms.ts";
import type { Task } from "../../src-core/tasks/table.ts";

/**
 * The task once for every method, each with its own defaults. A method that does not apply says so
 * itself.
 */
export function trialsOfMethods({ id, options }: Task, info: TaskInfo): Task[] {
  if (info.methods.length === 0) {
    throw new InputError(`${info.title} has no methods to choose from.`);
  }
  const kept = (ofMethod: object): Task["options"] =>
    Object.fromEntries(
      Object.entries(options).filter(
        ([key]) => key in info.options || (key === "tol" && key in ofMethod),
      ),
    );
  return info.methods.map((method) => ({ id, method: method.id, options: kept(method.options) }));
}
