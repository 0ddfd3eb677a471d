/**
 * Keeps the temporaries of a computation in memory that is warm. Left alone, glibc maps each large
 * array afresh and unmaps it when it dies, so that every new matrix starts with page faults.
 */
import { koffi } from "./lapack/native.ts";

/** Small jobs end before any of this would pay. */
const FIRST_BYTES = 2 << 20;

const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, MADV_HUGEPAGE] = [-1, -3, 14];
const PAGE = 4096;
/** Free memory up to this size stays with the process. */
const KEPT_BYTES = 256 << 20;
/** The largest block that glibc will serve from its heap. */
const LARGEST_BLOCK = 32 << 20;
const HUGE_BLOCKS = 6;

type Native = (...args: number[]) => number | bigint;

/** Lets glibc reuse its heap for large arrays, and asks for the start of that heap in huge pages. */
function tuneHeap(): void {
  const library = koffi().load("libc.so.6");
  const [mallopt, malloc, madvise, free] = [
    "int mallopt(int, int)",
    "size_t malloc(size_t)",
    "int madvise(size_t, size_t, int)",
    "void free(size_t)",
  ].map((signature) => library.func(signature) as Native);
  mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
  mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
  // The blocks are never touched, so they take addresses and no memory.
  const size = LARGEST_BLOCK - 2 * PAGE;
  const blocks = Array.from({ length: HUGE_BLOCKS }, () => Number(malloc(size))).filter(Boolean);
  for (const block of blocks) madvise(block - (block % PAGE), size + PAGE, MADV_HUGEPAGE);
  for (const block of blocks) free(block);
}

let allocatedBytes = 0;

/** A new array of zeros. The tuning only saves time, so a system that lacks it goes without. */
export function allocate(length: number): Float64Array {
  const wasSmall = allocatedBytes <= FIRST_BYTES;
  allocatedBytes += 8 * length;
  // Electron has an allocator of its own in place of the C library's.
  if (
    wasSmall &&
    allocatedBytes > FIRST_BYTES &&
    process.platform === "linux" &&
    !("electron" in process.versions)
  ) {
    try {
      tuneHeap();
    } catch {
      // It is not glibc, or koffi has no binary for it.
    }
  }
  return new Float64Array(length);
}
