import { createRequire } from "node:module";
import { basename } from "node:path";
import type * as Koffi from "koffi";
import { SIGNATURES, type Argument, type LapackProvider, type Routine } from "./routines.ts";

/** Threaded `dgetrf` in OpenBLAS overflows koffi's default stack of 2 MiB. */
const STACK_BYTES = 16 << 20;

/** A call gets more than one thread if one of its arrays is longer than this. */
const THREADED_LENGTH = 1 << 15;

const C_TYPES: Record<string, string> = {
  c: "const char *",
  i: "const int *",
  I: "int *",
  "!": "int *",
};

type NativeFunction = (...args: unknown[]) => unknown;

let configuredKoffi: typeof Koffi | undefined;

/** koffi is loaded on demand, and takes its settings only before the first library. */
function koffi(): typeof Koffi {
  if (!configuredKoffi) {
    const loaded = createRequire(import.meta.url)("koffi") as typeof Koffi;
    if (loaded.config().sync_stack_size !== STACK_BYTES) {
      loaded.config({ sync_stack_size: STACK_BYTES });
    }
    configuredKoffi = loaded;
  }
  return configuredKoffi;
}

type Library = ReturnType<typeof Koffi.load>;

function bind(library: Library, routine: Routine): (args: readonly Argument[]) => number {
  const letters = SIGNATURES[routine].split("");
  // gfortran expects the length of each character argument after the declared ones.
  const lengths = letters.filter((letter) => letter === "c").map(() => 1);
  const types = letters.map((letter) => C_TYPES[letter] ?? "double *");
  const native = library.func(`${routine}_`, "void", [
    ...types,
    ...lengths.map(() => "size_t"),
  ]) as NativeFunction;
  const info = new Int32Array(1);
  const trailing = letters.includes("!") ? [info, ...lengths] : lengths;
  const cells = letters.map(() => new Int32Array(1));
  return (args) => {
    const pointers = args.map((value, k) =>
      typeof value === "number" ? cells[k].fill(value) : value,
    );
    native(...pointers, ...trailing);
    return info[0];
  };
}

function describe(library: Library, name: string): string {
  let configuration: string;
  try {
    configuration = String((library.func("const char *openblas_get_config()") as NativeFunction)());
  } catch {
    return basename(name);
  }
  if (configuration.includes("USE64BITINT")) throw new Error("it takes 64-bit integers");
  return configuration.split(" ").slice(0, 2).join(" ");
}

/**
 * OpenBLAS wakes its threads even for tiny problems, and they then spin on the cores that the
 * window needs. This gives a function to call with each routine's arguments, which keeps small ones
 * on one thread.
 */
function threadSwitch(library: Library): (args: readonly Argument[]) => void {
  let setThreads: NativeFunction, most: number;
  try {
    setThreads = library.func("void openblas_set_num_threads(int)") as NativeFunction;
    most = Number((library.func("int openblas_get_num_threads()") as NativeFunction)());
  } catch {
    return () => undefined;
  }
  let current = most;
  return (args) => {
    const isLarge = args.some(
      (value) => value instanceof Float64Array && value.length > THREADED_LENGTH,
    );
    const wanted = isLarge ? most : 1;
    if (wanted !== current) setThreads((current = wanted));
  };
}

/**
 * A shared library such as OpenBLAS, Accelerate or MKL, called in place on our typed arrays.
 *
 * @throws if the library cannot be loaded or lacks a routine.
 */
export function loadSystemLapack(name: string): LapackProvider {
  const library = koffi().load(name);
  const routines = Object.keys(SIGNATURES) as Routine[];
  const bound = Object.fromEntries(routines.map((routine) => [routine, bind(library, routine)]));
  const chooseThreads = threadSwitch(library);
  return {
    kind: "system",
    description: describe(library, name),
    invoke(routine, args) {
      chooseThreads(args);
      return bound[routine](args);
    },
  };
}
