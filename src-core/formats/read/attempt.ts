import { InputError } from "../../base/errors.ts";

/** What is read, or why it cannot be, for a reader that has something else to go on with. */
export function attempt<Value>(read: () => Value): Value | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
