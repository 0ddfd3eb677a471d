/** Decides what commas and points between digits mean in one table, and refuses to guess. */
import { InputError } from "../../base/errors.ts";
import type { Scalar } from "../../linalg/complex.ts";
import type { ReadOptions } from "./contents.ts";
import { parseScalar } from "./numbers.ts";
import { quote } from "./text.ts";

type Mark = NonNullable<ReadOptions["decimal"]>;

const GROUPED: Record<Mark, RegExp> = {
  point: /^[+-]?[1-9]\d{0,2}(?:[,'’\u00a0\u202f\u2009]\d{3})+(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:[.'’\u00a0\u202f\u2009]\d{3})+(?:,\d*)?$/,
};

export const DECIMAL_HINT =
  "Set the decimal mark (--decimal point or --decimal comma), or save the " +
  "numbers with decimal points and no thousands separators.";

export function parseWith(mark: Mark, text: string): Scalar | undefined {
  if (mark === "point") {
    return (
      parseScalar(text) ??
      (GROUPED.point.test(text) ? parseScalar(text.replace(/[^\d.+-]/g, "")) : undefined)
    );
  }
  const plain = GROUPED.comma.test(text) ? text.replace(/[^\d,+-]/g, "") : text;
  return plain.includes(".") ? undefined : parseScalar(plain.replaceAll(",", "."));
}

export const isNumber = (text: string): boolean =>
  (parseWith("point", text) ?? parseWith("comma", text)) !== undefined;

export interface PlacedText {
  text: string;
  place: () => string;
}

/**
 * A comma is the decimal mark if some number shows it to be, as 0,5 does. One that may group
 * thousands, as in 1,234, needs such a witness either way.
 */
export function decimalMarkOf(numbers: Iterable<PlacedText>): Mark {
  const witness: Partial<
    Record<Mark | "grouping" | "doubtfulComma" | "doubtfulPoint", PlacedText>
  > = {};
  for (const number of numbers) {
    const { text } = number;
    const hasComma = text.includes(",");
    if (!hasComma && (witness.point || !text.includes("."))) continue;
    const asPoint = parseWith("point", text) !== undefined;
    const asComma = parseWith("comma", text) !== undefined;
    if (asPoint && asComma) witness[hasComma ? "doubtfulComma" : "doubtfulPoint"] ??= number;
    else if (asComma) witness.comma ??= number;
    else if (asPoint) witness.point ??= number;
    if (asPoint && !asComma && hasComma) witness.grouping ??= number;
  }
  const named = ({ text, place }: PlacedText): string => `${quote(text)} in ${place()}`;
  const withPoint =
    witness.point ?? (witness.comma?.text.includes(".") ? undefined : witness.doubtfulPoint);
  if (witness.comma && withPoint) {
    throw new InputError(
      `The decimal mark is unclear: ${named(witness.comma)} has ` +
        `a comma, and ${named(withPoint)} has a point.`,
      { hint: DECIMAL_HINT },
    );
  }
  if (witness.doubtfulComma && !witness.comma && !witness.grouping) {
    throw new InputError(
      `${named(witness.doubtfulComma)} is ambiguous: ` +
        `its comma may be a decimal mark or a thousands separator.`,
      { hint: DECIMAL_HINT },
    );
  }
  return witness.comma ? "comma" : "point";
}
