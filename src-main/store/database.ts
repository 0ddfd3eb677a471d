/** Opening the database without ever harming one that this version cannot use. */
import { mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type Sqlite from "better-sqlite3";
import { MIGRATIONS } from "./migrations.ts";
import { pause } from "./pause.ts";
import { StorageError, damaged, explainStorage } from "./storage-error.ts";

export const DATABASE_FILE = "gainsmith.db";
/** "Gain" in ASCII. */
const APPLICATION_ID = 0x4761696e;
const BUSY_MILLISECONDS = 30_000;
/** A larger file is checked without its matrices, which their digests guard. */
const FULL_CHECK_BYTES = 200e6;

export type Connection = Sqlite.Database;

function connect(path: string, readonly: boolean): Connection {
  const Database = createRequire(import.meta.url)("better-sqlite3") as typeof Sqlite;
  return new Database(path, { readonly, timeout: BUSY_MILLISECONDS });
}

const versionOf = (db: Connection): number => db.pragma("user_version", { simple: true }) as number;

/** Looks at an existing file through a connection that cannot write. */
function inspect(path: string, size: number, latest: number): void {
  const db = connect(path, true);
  try {
    db.exec("BEGIN");
    const tables = db
      .prepare("SELECT name FROM sqlite_schema WHERE type = 'table'")
      .pluck()
      .all() as string[];
    if (tables.length > 0 && db.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
      throw new StorageError(
        `${path} is a database of another program. It has been left untouched.`,
        "Move it away, or set GAINSMITH_HOME to another folder.",
      );
    }
    if (versionOf(db) > latest) {
      throw new StorageError(
        `The database ${path} was written by a newer Gainsmith: ` +
          `its format is ${versionOf(db)}, and this one knows up to ${latest}. ` +
          `It has been left untouched.`,
        "Upgrade Gainsmith, or set GAINSMITH_HOME to another folder.",
      );
    }
    const scopes =
      size <= FULL_CHECK_BYTES
        ? ["1"]
        : tables.filter((name) => /^\w+$/.test(name) && name !== "chunks");
    for (const scope of scopes) {
      const verdict = String(db.pragma(`quick_check(${scope})`, { simple: true }));
      if (verdict !== "ok") throw damaged(path, verdict.split("\n").at(-1) ?? verdict);
    }
  } finally {
    db.close();
  }
}

/**
 * SQLite does not wait for this lock by itself, and two programs may be creating the file at once.
 */
function switchToWal(db: Connection): void {
  for (const deadline = Date.now() + BUSY_MILLISECONDS; ;) {
    try {
      db.pragma("journal_mode = WAL");
      return;
    } catch (error) {
      if ((error as { code?: string }).code !== "SQLITE_BUSY" || Date.now() > deadline) throw error;
      pause(10);
    }
  }
}

function backUp(db: Connection, version: number): void {
  const backup = `${db.name}.format-${version}.${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}.backup`;
  const partial = `${backup}.${process.pid}.tmp`;
  try {
    db.prepare("VACUUM INTO ?").run(partial);
    renameSync(partial, backup);
  } finally {
    rmSync(partial, { force: true });
  }
}

function migrate(db: Connection, migrations: readonly string[]): void {
  const version = versionOf(db);
  if (version >= migrations.length) return;
  if (version > 0) backUp(db, version);
  db.transaction(() => {
    // Another program may have done it in the meantime.
    for (const step of migrations.slice(versionOf(db))) db.exec(step);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${Math.max(versionOf(db), migrations.length)}`);
  }).immediate();
}

/** @throws StorageError that says why the database cannot be used. */
export function openDatabase(folder: string, migrations = MIGRATIONS): Connection {
  const path = join(folder, DATABASE_FILE);
  let db: Connection | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size > 0) inspect(path, size, migrations.length);
    db = connect(path, false);
    switchToWal(db);
    db.pragma("synchronous = FULL");
    db.pragma("foreign_keys = ON");
    migrate(db, migrations);
    return db;
  } catch (error) {
    db?.close();
    throw explainStorage(error, path);
  }
}
