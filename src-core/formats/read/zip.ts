import { crc32 } from "node:zlib";
import { unzipSync } from "fflate";
import { InputError, messageOf } from "../../base/errors.ts";
import { LIMITS, type Budget } from "./limits.ts";

const DIRECTORY_ENTRY = Buffer.from("PK\x01\x02", "latin1");

/** The checksums that the archive's directory lists, which the library does not compare. */
function listedChecksums(bytes: Uint8Array): Set<number> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const found = new Set<number>();
  for (
    let at = buffer.indexOf(DIRECTORY_ENTRY);
    at >= 0 && at + 20 <= buffer.length;
    at = buffer.indexOf(DIRECTORY_ENTRY, at + 4)
  ) {
    found.add(buffer.readUInt32LE(at + 16));
  }
  return found;
}

/** The wanted files of a ZIP archive. Their sizes are counted before any is unpacked. */
export function unzip(
  bytes: Uint8Array,
  isWanted: (path: string) => boolean,
  budget: Budget,
): Map<string, Uint8Array> {
  try {
    let count = 0;
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (++count > 10 * LIMITS.variables) {
          throw new InputError("The archive has too many files.");
        }
        if (isWanted(name)) budget.spend(originalSize);
        return false;
      },
    });
    const files = new Map(
      Object.entries(unzipSync(bytes, { filter: ({ name }) => isWanted(name) })),
    );
    const checksums = listedChecksums(bytes);
    for (const [path, data] of files) {
      if (!checksums.has(crc32(data))) throw new Error(`the checksum of ${path} is wrong`);
    }
    return files;
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`The archive is damaged: ${messageOf(error)}.`);
  }
}
