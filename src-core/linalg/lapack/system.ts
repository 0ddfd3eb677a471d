import { basename } from "node:path";
import type * as Koffi from "koffi";
import { koffi } from "./native.ts";
import { SIGNATURES, type Argument, type LapackProvider, type Routine } from "./routines.ts";
import { threadedCaller } from "./threads.ts";

const C_TYPES: Record<string, string> = {
  c: "const char *",
  i: "const int *",
  I: "int *",
  "!": "int *",
};

type NativeFunction = (...args: unknown[]) => unknown;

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

/** Other libraries than OpenBLAS choose their threads by themselves. */
function callerFor(library: Library): ReturnType<typeof threadedCaller> {
  try {
    const setThreads = library.func("void openblas_set_num_threads(int)") as NativeFunction;
    const most = (library.func("int openblas_get_num_threads()") as NativeFunction)();
    return threadedCaller(Number(most), setThreads);
  } catch {
    return threadedCaller(1, () => undefined);
  }
}

/**
 * A shared library such as OpenBLAS, Accelerate or MKL, called in place on our typed arrays.
 *
 * @throws if the library cannot be loaded or lacks a routine.
 */
export function loadSystemLapack(name: string): LapackProvider {
  // An idle thread of OpenBLAS spins for 2²⁶ cycles, on the core that the compiler and the window need.
  process.env.OPENBLAS_THREAD_TIMEOUT ??= "18";
  const library = koffi().load(name);
  const routines = Object.keys(SIGNATURES) as Routine[];
  const bound = Object.fromEntries(routines.map((routine) => [routine, bind(library, routine)]));
  const withThreads = callerFor(library);
  return {
    kind: "system",
    description: describe(library, name),
    invoke: (routine, args) => withThreads(routine, args, () => bound[routine](args)),
  };
}
