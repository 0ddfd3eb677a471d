import { InputError, messageOf } from "../../base/errors.ts";
import { CEILINGS } from "../ceilings.ts";
import { doubles } from "../storage.ts";
import { loadEmbeddedLapack } from "./embedded.ts";
import { libraryCandidates } from "./libraries.ts";
import type { ArgumentsOf, LapackProvider, Routine } from "./routines.ts";
import { passesSelfTest } from "./self-test.ts";
import { loadSystemLapack } from "./system.ts";

/** The first of the libraries that loads and computes correctly, or why none does. */
function firstWorking(libraries: string[]): LapackProvider | string {
  const reasons: string[] = [];
  for (const name of libraries) {
    try {
      const provider = loadSystemLapack(name);
      if (passesSelfTest(provider)) return provider;
      reasons.push(`${name}: it failed the self-test`);
    } catch (error) {
      reasons.push(`${name}: ${messageOf(error)}`);
    }
  }
  return reasons.join("; ") || "none was found";
}

/**
 * @param setting "embedded", "system" or a library's path. Without one, the system's library is
 *   used if it works, and the embedded one otherwise.
 */
export function selectProvider(setting: string | undefined): LapackProvider {
  if (setting === "embedded") return loadEmbeddedLapack();
  const found = firstWorking(libraryCandidates(setting === "system" ? undefined : setting));
  if (typeof found !== "string") return found;
  if (!setting) return loadEmbeddedLapack();
  throw new InputError(
    `GAINSMITH_LAPACK is "${setting}", but no such LAPACK could be used (${found}).`,
    { hint: "Install OpenBLAS, or set GAINSMITH_LAPACK=embedded." },
  );
}

let active: LapackProvider | undefined;

/** The provider of this process, chosen by GAINSMITH_LAPACK on first use. */
export function activeProvider(): LapackProvider {
  return (active ??= selectProvider(process.env.GAINSMITH_LAPACK));
}

/** The bytes of arguments beyond which a call is to be split, where it can be. */
export const callCapacity = (): number =>
  activeProvider().kind === "embedded" ? CEILINGS.embeddedCall : Infinity;

/** Calls a routine with Fortran's arguments, and returns INFO where it is not an argument error. */
export function lapack<Name extends Routine>(routine: Name, ...args: ArgumentsOf<Name>): number {
  const info = activeProvider().invoke(routine, args);
  if (info < 0) throw new Error(`${routine} rejected its argument ${-info}.`);
  return info;
}

/** A workspace of up to this many doubles is kept for the next call. */
const KEPT_WORKSPACE = 1 << 18;
let workspace: Float64Array = new Float64Array(2);

/** Asks a routine for its best workspace (LWORK = −1), then runs it with that. */
export function withWorkspace(run: (work: Float64Array, size: number) => number): number {
  workspace[0] = 0;
  run(workspace.subarray(0, 2), -1);
  const size = Math.max(1, Math.ceil(workspace[0]));
  // Complex routines count pairs.
  const length = 2 * size;
  if (length > KEPT_WORKSPACE) return run(doubles(length), size);
  if (length > workspace.length) {
    workspace = new Float64Array(Math.max(length, 2 * workspace.length));
  }
  return run(workspace.subarray(0, length), size);
}
