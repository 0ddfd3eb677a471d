import { join } from "node:path";
import { ZodError } from "zod";
import { InputError, messageOf, type Explanation } from "../../src-core/base/errors.ts";
import { JobEnded } from "../solver/runner.ts";
import { DATABASE_FILE } from "../store/database.ts";
import { StorageError, explainStorage } from "../store/storage-error.ts";
import type { Context } from "./context.ts";

/** An error as plain data, which is all that survives the way to the page. */
export interface Failure extends Explanation {
  cause: "input" | "storage" | "solver" | "internal";
}

export function explain({ host }: Context, thrown: unknown): Failure {
  const error = explainStorage(thrown, join(host.home, DATABASE_FILE));
  if (error instanceof InputError) return { ...error.explanation, cause: "input" };
  if (error instanceof StorageError) return { ...error.explanation, cause: "storage" };
  if (error instanceof JobEnded) return { message: error.message, cause: "solver" };
  if (error instanceof ZodError) {
    const [{ path, message }] = error.issues;
    return {
      message: `${path.join(".") || "The request"} is not valid: ${message}.`,
      subject: path.at(-1)?.toString(),
      cause: "input",
    };
  }
  console.error(error);
  return { message: `Gainsmith met a fault of its own: ${messageOf(error)}`, cause: "internal" };
}
