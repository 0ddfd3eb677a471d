/** Limits on a single block of memory, which hold however much memory the machine has. */
import { InputError } from "../base/errors.ts";

const IS_ELECTRON = "electron" in process.versions;

export const CEILINGS = {
  /** In bytes. Chromium's allocator, which Electron uses, hands out just under 2 GiB at once. */
  array: IS_ELECTRON ? 2 ** 31 - 2 ** 22 : Infinity,
  /**
   * The bytes that a call of the embedded LAPACK should take. It can address 2 GiB, but keeps
   * whatever it has once used.
   */
  embeddedCall: 2 ** 29,
};

export const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;

/** @throws InputError if one array of this size cannot be had. */
export function checkArray(work: string, bytes: number): void {
  if (bytes <= CEILINGS.array) return;
  throw new InputError(
    `${work} would need ${gigabytes(bytes)} in one array, ` +
      `and the desktop app is limited to ${gigabytes(CEILINGS.array)} for each.`,
    { hint: "The command line and gainsmith app --browser have no such limit." },
  );
}
