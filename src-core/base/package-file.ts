import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

function findRoot(folder: string): string {
  if (existsSync(join(folder, "package.json"))) return folder;
  if (dirname(folder) === folder) throw new Error("Gainsmith's package.json is missing.");
  return findRoot(dirname(folder));
}

/** A path inside the installed package, whether this code runs from source or from a bundle. */
export function packageFile(...segments: string[]): string {
  return join(findRoot(import.meta.dirname), ...segments);
}
