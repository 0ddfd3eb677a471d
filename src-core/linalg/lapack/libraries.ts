/**
 * Where a system LAPACK is sought. The loaders of Windows and macOS look for a bare name in the
 * working folder too, where a library could lie beside someone else's project file. So on those
 * systems every name becomes an absolute path first.
 */
import { existsSync } from "node:fs";
import { posix, win32 } from "node:path";

/** Tuned libraries only: an untuned system LAPACK is slower than the embedded one. */
const USUAL_LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ["libopenblas.so.0", "libflexiblas.so.3", "libmkl_rt.so.2", "libmkl_rt.so"],
  darwin: ["/System/Library/Frameworks/Accelerate.framework/Accelerate", "libopenblas.dylib"],
  win32: ["libopenblas.dll", "openblas.dll", "mkl_rt.2.dll"],
};

/** Those of Homebrew on both processors, and of MacPorts. */
const MAC_FOLDERS = [
  "/opt/homebrew/opt/openblas/lib",
  "/usr/local/opt/openblas/lib",
  "/usr/local/lib",
  "/opt/local/lib",
];

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  exists(path: string): boolean;
}

const THIS_MACHINE: Machine = { platform: process.platform, env: process.env, exists: existsSync };

function locate(name: string, { platform, env, exists }: Machine): string[] {
  const path = platform === "win32" ? win32 : posix;
  if (path.basename(name) !== name) return [path.resolve(name)];
  if (platform !== "win32" && platform !== "darwin") return [name];
  const listed = (list = ""): string[] =>
    list.split(path.delimiter).map((folder) => folder.replaceAll('"', ""));
  const folders =
    platform === "win32" ? listed(env.PATH) : [...listed(env.DYLD_LIBRARY_PATH), ...MAC_FOLDERS];
  return folders
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name))
    .filter((candidate) => exists(candidate));
}

/** What to hand to the loader, in order: for this name or path, or else for the usual libraries. */
export function libraryCandidates(name: string | undefined, machine = THIS_MACHINE): string[] {
  const names = name ? [name] : (USUAL_LIBRARIES[machine.platform] ?? []);
  return names.flatMap((wanted) => locate(wanted, machine));
}
