import { existsSync, readFileSync, writeFileSync } from "node:fs";

/**
 * better-sqlite3 ships its binaries, and says so with `"gypfile": false`. Installing from a lock
 * file, npm 10 looks for that key in the lock alone, and without it runs node-gyp, which needs
 * Python and a compiler. npm drops the key whenever it rewrites the lock, so this puts it back.
 */
export function keepSqliteUncompiled(lockPath) {
  if (!existsSync(lockPath)) return;
  const lock = JSON.parse(readFileSync(lockPath, "utf8"));
  const entry = lock.packages?.["node_modules/better-sqlite3"];
  if (!entry || entry.gypfile === false) return;
  entry.gypfile = false;
  writeFileSync(lockPath, `${JSON.stringify(lock, null, 2)}\n`);
}
