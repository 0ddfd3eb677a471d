import { InputError, messageOf, type Explanation } from "../../src-core/base/errors.ts";

/** The database or a file could not be used. The request itself was fine. */
export class StorageError extends Error {
  override readonly name = "StorageError";
  readonly explanation: Explanation;

  constructor(message: string, hint: string) {
    super(message);
    this.explanation = { message, hint };
  }
}

export const damaged = (path: string, detail: string): StorageError =>
  new StorageError(
    `The database ${path} is damaged (${detail}). It has been left untouched.`,
    "Restore a copy of it, or move it away to start afresh; " +
      "the sqlite3 program's .recover may save part of it.",
  );

/** SQLite's binding is a prebuilt library, which an old system cannot load. */
function unloadable(detail: string): StorageError {
  const needed = /GLIBC_([\d.]+)\W* not found/.exec(detail)?.[1];
  const rest = "The commands that store nothing, such as design and solve, still work.";
  return needed
    ? new StorageError(
        `Projects cannot be stored on this system: its glibc is older than ${needed}, which ` +
          "the database library needs.",
        `Use a Linux with glibc 2.34 or later, such as Ubuntu 22.04, Debian 12 or RHEL 9. ${rest}`,
      )
    : new StorageError(
        `The database library cannot be loaded: ${detail}`,
        `Install Gainsmith again. ${rest}`,
      );
}

/** The error in the user's words, if the disk or SQLite raised it. */
export function explainStorage(error: unknown, path: string): unknown {
  if (
    error instanceof StorageError ||
    error instanceof InputError ||
    !(error instanceof Error) ||
    !("code" in error)
  ) {
    return error;
  }
  const code = String(error.code);
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT|EFBIG|SQLITE_IOERR_(WRITE|SHMSIZE|FSYNC|TRUNCATE))/.test(code)) {
    return new StorageError(
      `Nothing was saved, because the disk that holds ${path} is full or refuses to write.`,
      "Free some space, and save again.",
    );
  }
  if (/^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EPERM|EROFS)/.test(code)) {
    return new StorageError(
      `${path} cannot be written, because it or its folder is read-only.`,
      "Change the permissions, or choose another folder. GAINSMITH_HOME moves the database.",
    );
  }
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) {
    return new StorageError(
      `Nothing was saved, because another program keeps ${path} locked.`,
      "Let it finish or close it, and save again.",
    );
  }
  if (code === "ERR_DLOPEN_FAILED") return unloadable(error.message);
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return damaged(path, error.message);
  if (/^(SQLITE_IOERR|E[A-Z]+$)/.test(code)) {
    return new StorageError(
      `${path} could not be used: ${messageOf(error)}.`,
      "Check the path and the disk.",
    );
  }
  return error;
}
