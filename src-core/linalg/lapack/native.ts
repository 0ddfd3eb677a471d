import { createRequire } from "node:module";
import type * as Koffi from "koffi";

/** Threaded `dgetrf` in OpenBLAS overflows koffi's default stack of 2 MiB. */
const STACK_BYTES = 16 << 20;

let configuredKoffi: typeof Koffi | undefined;

/** koffi is loaded on demand, and takes its settings only before the first library. */
export function koffi(): typeof Koffi {
  if (!configuredKoffi) {
    const loaded = createRequire(import.meta.url)("koffi") as typeof Koffi;
    if (loaded.config().sync_stack_size !== STACK_BYTES) {
      loaded.config({ sync_stack_size: STACK_BYTES });
    }
    configuredKoffi = loaded;
  }
  return configuredKoffi;
}
