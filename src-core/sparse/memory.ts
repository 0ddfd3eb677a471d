import { totalmem } from "node:os";
import { InputError } from "../base/errors.ts";
import { checkArray, gigabytes } from "../linalg/ceilings.ts";

/** The share of the machine's memory that one job may plan to use. */
const SHARE = 0.75;

/** It is asked for once, since that reads files. */
let machine: number | undefined;

/** In bytes. GAINSMITH_MEMORY_GB sets it. */
export function memoryBudget(): number {
  machine ??= Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return 1e9 * Number(process.env.GAINSMITH_MEMORY_GB) || SHARE * machine;
}

/**
 * @param largestArray The part of the bytes that cannot be split.
 * @throws InputError with the estimated need, if that is more than a job may use.
 */
export function checkMemory(work: string, bytes: number, largestArray = 0): void {
  checkArray(work, largestArray);
  if (bytes <= memoryBudget()) return;
  throw new InputError(
    `${work} would need about ${gigabytes(bytes)} of memory, ` +
      `and ${gigabytes(memoryBudget())} may be used.`,
    { hint: "Use a coarser model or fewer inputs and outputs, or raise GAINSMITH_MEMORY_GB." },
  );
}
