import { randomBytes } from "node:crypto";
import { existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../src-core/base/errors.ts";
import { pause } from "./pause.ts";
import { StorageError, explainStorage } from "./storage-error.ts";

/** A virus scanner or an indexer lets go of a file within these waits, in milliseconds. */
const RETRY_WAITS = [20, 50, 100, 200, 400];
const OWNER_MAY_WRITE = 0o200;

/** The folder of the database. By default it is the one that Electron calls userData. */
export function homeFolder(): string {
  const { GAINSMITH_HOME, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (GAINSMITH_HOME) return resolve(GAINSMITH_HOME);
  if (process.platform === "win32") {
    return join(APPDATA ?? join(homedir(), "AppData", "Roaming"), "Gainsmith");
  }
  if (process.platform === "darwin") {
    return join(homedir(), "Library", "Application Support", "Gainsmith");
  }
  return join(XDG_CONFIG_HOME || join(homedir(), ".config"), "Gainsmith");
}

/** @throws InputError if no file can be there, so that this is known before a long computation. */
export function checkDestination(path: string): void {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found && !found.isFile()) {
    throw new InputError(`${path} is not a plain file, so it cannot be replaced.`);
  }
  if (!existsSync(dirname(path))) {
    throw new InputError(`The folder ${dirname(path)} does not exist.`);
  }
}

/**
 * Windows refuses to replace a file that a program has open, with the same codes as for one that is
 * read-only. The folder has just taken the new file, so the old one's mode tells the two apart.
 */
function replace(temporary: string, target: string, isWritable: boolean): void {
  for (const wait of [...RETRY_WAITS, undefined]) {
    try {
      return renameSync(temporary, target);
    } catch (error) {
      const isRefused = /^(EPERM|EACCES|EBUSY)$/.test(String((error as { code?: string }).code));
      if (process.platform !== "win32" || !isRefused || !isWritable) throw error;
      if (wait) pause(wait);
    }
  }
  throw new StorageError(
    `${target} cannot be replaced, most likely because another program has it open.`,
    "Close it there, in Excel for example, or choose another name. " +
      "If nothing has it open, check its permissions.",
  );
}

/** Writes the whole file, or leaves what was there. */
export function writeWhole(path: string, bytes: Uint8Array): void {
  checkDestination(path);
  const [target, mode] = existsSync(path)
    ? [realpathSync(path), statSync(path).mode]
    : [path, undefined];
  const temporary = join(dirname(target), `.gainsmith-${randomBytes(6).toString("hex")}.tmp`);
  try {
    writeFileSync(temporary, bytes, { flag: "wx", flush: true, mode });
    replace(temporary, target, mode === undefined || (mode & OWNER_MAY_WRITE) !== 0);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw explainStorage(error, path);
  }
}

/** A user's text as a file name that every system takes, and that is no path. */
export function safeFileName(text: string, extension: string): string {
  const stem = text
    .toWellFormed()
    .replace(/[\p{Cc}\p{Cf}<>:"/\\|?*\s]+/gu, " ")
    .replace(/^[ .-]+/, "");
  const short = Array.from(stem)
    .slice(0, 60)
    .join("")
    .replace(/[ .]+$/, "");
  const isReserved = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|^$/i.test(short);
  return `${isReserved ? `gainsmith ${short}`.trim() : short}.${extension}`;
}
