/**
 * Memory for matrices. Fresh memory costs a page fault for every 512 numbers, which is several
 * times the work of adding two matrices, so computations with many temporaries hand theirs back.
 */
import type { MatrixData } from "../base/matrix-data.ts";
import { allocate } from "./allocator.ts";
import { checkArray } from "./ceilings.ts";

/** Below this length the engine's own allocator is as quick. */
const SHORTEST = 64;
/** The most doubles that are held for reuse. */
const CAPACITY = 1 << 25;

const spare = new Map<number, Float64Array[]>();
let spareLength = 0;
/** What the innermost `recycling` has allocated so far. */
let allocated: Float64Array[] | undefined;

/** An array of zeros. @throws InputError if none of this length can be had. */
export function doubles(length: number): Float64Array {
  if (length < SHORTEST) return new Float64Array(length);
  checkArray("A matrix of this computation", 8 * length);
  const used = spare.get(length)?.pop();
  if (used) spareLength -= length;
  const array = used?.fill(0) ?? allocate(length);
  allocated?.push(array);
  return array;
}

function release(array: Float64Array): void {
  if (spareLength + array.length > CAPACITY) {
    spare.clear();
    spareLength = 0;
  }
  const sameLength = spare.get(array.length);
  if (sameLength) sameLength.push(array);
  else spare.set(array.length, [array]);
  spareLength += array.length;
}

/**
 * Runs a computation and takes back the memory of every matrix that it made and does not return.
 * The computation must therefore keep none of them anywhere else, such as in a cache or a closure.
 */
export function recycling<Results extends { [Name in keyof Results]: MatrixData | undefined }>(
  compute: () => Results,
): Results {
  const outer = allocated;
  const own: Float64Array[] = [];
  allocated = own;
  try {
    const results = compute();
    const kept = Object.values<MatrixData | undefined>(results).map((M) => M?.data.buffer);
    for (const array of own) {
      if (kept.includes(array.buffer)) outer?.push(array);
      else release(array);
    }
    return results;
  } finally {
    allocated = outer;
  }
}
