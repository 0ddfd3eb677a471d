/** The plants that a script gives while its parameters move in their ranges. */
import { InputError } from "../base/errors.ts";
import { formatList, formatNumber } from "../base/wording.ts";
import type { Contents } from "../formats/read/contents.ts";
import type { Model, Ranges } from "./model.ts";

export type Parameters = Record<string, number>;

export interface Family {
  ranges: Ranges;
  /** The values that the design is made for. */
  nominal: Parameters;
  /** Whether the plant is a transfer function, whose states are not physical ones. */
  hasChosenStates: boolean;
  /** @throws InputError if the script gives no plant there. */
  modelAt(parameters: Parameters): Model;
}

/** Such as "m = 1.2 and k = 30". */
export const describeParameters = (parameters: Parameters): string =>
  formatList(
    Object.entries(parameters).map(([name, value]) => `${name} = ${formatNumber(value, 5)}`),
  );

/**
 * Those of `ureal`, and over them those that were chosen. None if there are none.
 *
 * @throws InputError for a name that is no parameter of the script, or an empty range.
 */
export function rangesIn({ script }: Contents, chosen: Ranges = {}): Ranges | undefined {
  const { parameters = [] } = script ?? {};
  const names = parameters.map(({ name }) => name);
  for (const [name, [low, high]] of Object.entries(chosen)) {
    if (!names.includes(name)) {
      throw new InputError(
        script
          ? `The script sets no scalar "${name}" that could vary.`
          : `Only a script has parameters such as "${name}" that could vary.`,
        {
          subject: name,
          hint:
            names.length > 0 ? `Its parameters are ${formatList(names.slice(0, 60))}.` : undefined,
        },
      );
    }
    if (!(low < high)) {
      throw new InputError(`The range of ${name} is empty: ${low} is not below ${high}.`, {
        subject: name,
        hint: "Give the lower end first.",
      });
    }
  }
  const own = parameters.flatMap(({ name, range }) =>
    range && range[0] < range[1] ? [[name, range] as const] : [],
  );
  // In one order however they were given, since the samples depend on it.
  const ranges = Object.entries({ ...Object.fromEntries(own), ...chosen });
  return ranges.length > 0
    ? Object.fromEntries(ranges.sort(([a], [b]) => (a < b ? -1 : 1)))
    : undefined;
}
