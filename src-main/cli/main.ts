/** The entry of the command line. */
import { CommanderError } from "commander";
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import { StorageError } from "../store/storage-error.ts";
import { buildProgram } from "./program.ts";
import { EXIT, printJson, warn } from "./terminal.ts";

function exitStatusFor(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  const isExplained = error instanceof InputError || error instanceof StorageError;
  const { message, hint } = isExplained
    ? error.explanation
    : { message: messageOf(error), hint: undefined };
  const status =
    error instanceof InputError || error instanceof CommanderError ? "invalid" : "failed";
  if (isExplained) warn([`gainsmith: ${message}`, hint].filter(Boolean).join("\n"));
  else if (!(error instanceof CommanderError)) {
    warn(`gainsmith met a fault of its own: ${error instanceof Error ? error.stack : message}`);
  }
  if (process.argv.includes("--json")) printJson({ status, message, hint });
  return EXIT[status];
}

// The reader of our output may stop early, as `head` does.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? process.exitCode : EXIT.failed),
);

try {
  await buildProgram(
    (status) => (process.exitCode = typeof status === "number" ? status : 0),
  ).parseAsync();
} catch (error) {
  process.exitCode = exitStatusFor(error);
}
