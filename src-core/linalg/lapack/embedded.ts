import { readFileSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { packageFile } from "../../base/package-file.ts";
import { gigabytes } from "../ceilings.ts";
import { SIGNATURES, type Argument, type LapackProvider, type Routine } from "./routines.ts";

// The memory layout that emlapack was compiled for: constants, then its stack, then free space.
const STATIC_BASE = 1024;
const HEAP_POINTER = 1 << 16;
const STACK_BASE = HEAP_POINTER + 64;
const STACK_END = 8 << 20;
const TABLE_SIZE = 19;
const PAGE = 1 << 16;
const INITIAL_PAGES = 256;
const MAXIMUM_PAGES = 32768;

type WasmFunction = (...addresses: number[]) => number;

function instantiate(
  name: string,
  imports: (module: WebAssembly.Module) => object,
): Record<string, WasmFunction> {
  const module = new WebAssembly.Module(readFileSync(packageFile("dist", "lapack", name)));
  const instance = new WebAssembly.Instance(module, imports(module) as WebAssembly.Imports);
  return instance.exports as Record<string, WasmFunction>;
}

/** The C runtime that the module expects. Only a LAPACK argument error would reach its I/O. */
function cRuntime(module: WebAssembly.Module, memory: WebAssembly.Memory): object {
  const unreachable = WebAssembly.Module.imports(module)
    .filter((entry) => entry.module === "env" && entry.kind === "function")
    .map(({ name }): [string, () => never] => [
      name,
      () => {
        throw new Error(`The embedded LAPACK stopped in ${name}.`);
      },
    ]);
  return {
    ...Object.fromEntries(unreachable),
    memory,
    table: new WebAssembly.Table({ initial: TABLE_SIZE, maximum: TABLE_SIZE, element: "anyfunc" }),
    memoryBase: STATIC_BASE,
    tableBase: 0,
    DYNAMICTOP_PTR: HEAP_POINTER,
    STACKTOP: STACK_BASE,
    STACK_MAX: STACK_END,
    _emscripten_memcpy_big: (to: number, from: number, bytes: number): number => {
      new Uint8Array(memory.buffer).copyWithin(to, from, from + bytes);
      return to;
    },
  };
}

const paddedSize = (argument: Argument): number =>
  typeof argument === "object" ? 16 * Math.ceil(argument.byteLength / 16 + 1) : 16;

/**
 * Reference LAPACK 3.2.1 as WebAssembly, with the BLAS that matters for speed replaced by the SIMD
 * kernels in `assembly/`. Arguments are copied into the module's memory and back for each call.
 */
export function loadEmbeddedLapack(): LapackProvider {
  const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MAXIMUM_PAGES });
  const kernels = instantiate("kernels.wasm", () => ({ env: { memory } }));
  const library = instantiate("lapack.wasm", (module) => ({
    kernels,
    env: cRuntime(module, memory),
    "global.Math": { pow: Math.pow },
    asm2wasm: { "f64-to-int": (value: number): number => value | 0 },
  }));
  const infoAddress = kernels.reserveBuffers(STACK_END);
  let doubles = new Float64Array(memory.buffer);
  let integers = new Int32Array(memory.buffer);

  function growTo(bytes: number): void {
    const missing = Math.ceil((bytes - doubles.byteLength) / PAGE);
    if (missing <= 0) return;
    if (bytes > MAXIMUM_PAGES * PAGE) {
      throw new InputError(
        `One step would need ${gigabytes(bytes)}, and the embedded LAPACK can address 2 GiB.`,
        { hint: "Install OpenBLAS, which has no such limit." },
      );
    }
    memory.grow(missing);
    doubles = new Float64Array(memory.buffer);
    integers = new Int32Array(memory.buffer);
  }

  function invoke(routine: Routine, args: readonly Argument[]): number {
    const signature = SIGNATURES[routine];
    let end = infoAddress + 16;
    const addresses = args.map((argument) => (end += paddedSize(argument)) - paddedSize(argument));
    growTo(end);
    args.forEach((argument, k) => {
      const address = addresses[k];
      if (typeof argument === "string") integers[address / 4] = argument.charCodeAt(0);
      else if (typeof argument === "number") integers[address / 4] = argument;
      else if (argument instanceof Int32Array) integers.set(argument, address / 4);
      else if (signature[k] !== "o") doubles.set(argument, address / 8);
    });
    integers[infoAddress / 4] = 0;
    const run = kernels[routine] ?? library[`_${routine}_`] ?? library[`_f2c_${routine}`];
    run(...addresses, infoAddress);
    args.forEach((argument, k) => {
      if (typeof argument !== "object" || signature[k] === "r") return;
      const start = addresses[k] / argument.BYTES_PER_ELEMENT;
      const source = argument instanceof Int32Array ? integers : doubles;
      argument.set(source.subarray(start, start + argument.length));
    });
    return integers[infoAddress / 4];
  }

  return { kind: "embedded", description: "LAPACK 3.2.1 (WebAssembly)", invoke };
}
