/** Limits that lie above any real use. Each is checked before the memory is asked for. */
import { gunzipSync, inflateSync } from "node:zlib";
import { InputError, messageOf } from "../../base/errors.ts";
import { formatBytes } from "../../base/wording.ts";

export const LIMITS = {
  fileBytes: 1e9,
  textBytes: 4e8,
  unpackedBytes: 1.5e9,
  /** Rows or columns. */
  dimension: 2e7,
  /** Stored entries of one matrix. */
  entries: 1e8,
  nesting: 32,
  variables: 10_000,
};

export function checkBytes(what: string, bytes: number, limit: number): void {
  if (bytes > limit) {
    throw new InputError(
      `${what} has ${formatBytes(bytes)}, and the limit is ${formatBytes(limit)}.`,
    );
  }
}

/** @param entries How many are stored, if not all. */
export function checkSize(name: string, rows: number, cols: number, entries = rows * cols): void {
  const label = `${name || "The matrix"} is said to be ${rows}×${cols}`;
  if (![rows, cols, entries].every((count) => Number.isInteger(count) && count >= 0)) {
    throw new InputError(`${label}, which is no size.`);
  }
  if (Math.max(rows, cols) > LIMITS.dimension || entries > LIMITS.entries) {
    throw new InputError(
      `${label}. The limits are ${LIMITS.dimension} rows or ` +
        `columns and ${LIMITS.entries} stored entries.`,
    );
  }
}

export function checkNesting(depth: number): void {
  if (depth > LIMITS.nesting) {
    throw new InputError(`The data are nested more than ${LIMITS.nesting} levels deep.`);
  }
}

/**
 * Counts the memory that one file unfolds into, by decompression or by describing much in few
 * bytes.
 */
export class Budget {
  private used = 0;

  spend(bytes: number): void {
    checkBytes("Unpacked, the file", (this.used += bytes), LIMITS.unpackedBytes);
  }

  /** @param most The size that the data may have, if that is known. */
  inflate(packed: Uint8Array, wrapper: "zlib" | "gzip", most = Infinity): Uint8Array {
    const maxOutputLength = Math.max(1, Math.min(most, LIMITS.unpackedBytes - this.used));
    try {
      const bytes = (wrapper === "zlib" ? inflateSync : gunzipSync)(packed, { maxOutputLength });
      this.spend(bytes.length);
      return bytes;
    } catch (error) {
      if (error instanceof RangeError) {
        throw new InputError(
          `Compressed data unpack to more than they declare, or than ` +
            `the limit of ${formatBytes(LIMITS.unpackedBytes)}.`,
        );
      }
      throw new InputError(`Compressed data are damaged: ${messageOf(error)}.`);
    }
  }
}
