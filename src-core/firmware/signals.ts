/** Signals by their names. */
import { InputError } from "../base/errors.ts";
import { formatList } from "../base/wording.ts";
import type { Range } from "../formats/write/bundle.ts";
import type { Limits } from "../models/scenario.ts";

const MOST_LISTED = 20;

export function listed(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const rest = distinct.length > MOST_LISTED ? [`${distinct.length - MOST_LISTED} more`] : [];
  return formatList([...distinct.slice(0, MOST_LISTED).map((name) => `"${name}"`), ...rest]);
}

/**
 * @param kind What the names are, such as "input".
 * @param subject The part of a scenario or an export that names it.
 * @throws InputError that lists the names.
 */
export function placeOf(
  name: string,
  names: readonly string[],
  kind: string,
  subject: string,
): number {
  const place = names.indexOf(name);
  if (place >= 0) return place;
  throw new InputError(`The plant has no ${kind} "${name}". It has ${listed(names) || "none"}.`, {
    subject,
  });
}

/** The range of each input, unless none has one. @throws InputError if one is unknown or empty. */
export function rangesOf(limits: Limits, inputs: string[]): (Range | undefined)[] | undefined {
  const ranges = new Map<number, Range>();
  for (const [name, [low, high]] of Object.entries(limits)) {
    ranges.set(placeOf(name, inputs, "input", "limits"), [low, high]);
    if (!(Number.isFinite(low) && Number.isFinite(high) && low < high)) {
      throw new InputError(`The limits of ${name}, from ${low} to ${high}, leave it no range.`, {
        subject: "limits",
        hint: "Both must be finite, and the lower one below the upper.",
      });
    }
  }
  return ranges.size > 0 ? inputs.map((_, k) => ranges.get(k)) : undefined;
}
