/** A script's variables as matrices and systems. A field of a struct or a dict is `struct.field`. */
import { InputError } from "../base/errors.ts";
import type { Datum } from "./running/machine.ts";
import { arrayOf, holdsNumbers, isScalar, matrixOf } from "./values/coercion.ts";
import { Formula } from "./values/entries.ts";
import { Dict, List, Struct, System, Unknown, known, type Value } from "./values/value.ts";

const DEEPEST = 3;

function datumOf(name: string, value: Value): Datum | undefined {
  const label = name || "The matrix";
  try {
    known(value);
    if (value instanceof System) return { system: value.model };
    if (typeof value === "string" && /(^|\.)Ts$/.test(name)) {
      return value.trim() && Number.isFinite(Number(value))
        ? { matrix: matrixOf(Number(value)) }
        : { reason: `${name} is text, not a number.` };
    }
    if (!isScalar(value) && !holdsNumbers(value) && !(value instanceof List)) return undefined;
    if (typeof value === "boolean" || (value instanceof Formula && value.operands.length === 0)) {
      return undefined;
    }
    return { matrix: matrixOf(value), isVector: arrayOf(value).rank === 1 };
  } catch (error) {
    if (error instanceof InputError) {
      return { reason: `${label} cannot be read: ${error.message}.` };
    }
    if (!(error instanceof Unknown)) throw error;
    const { fault } = error;
    const place = `line ${fault.line}${fault.fileName ? ` of ${fault.fileName}` : ""}`;
    return error.isHarmless && fault.reason.startsWith("the module")
      ? undefined
      : { reason: `${label} cannot be read in ${place}: ${fault.reason}.`, fault };
  }
}

export function dataOf(
  variables: Iterable<readonly [string, Value]>,
  data = new Map<string, Datum>(),
  depth = 0,
): Map<string, Datum> {
  for (const [name, value] of variables) {
    const isObject = value instanceof Struct && !value.isClass && !value.fields.has("__name__");
    const fields = isObject
      ? [...value.fields]
      : value instanceof Dict && !value.spoiled
        ? [...value.pairs.values()]
        : undefined;
    const datum = fields ? undefined : datumOf(name, value);
    if (datum) data.set(name, datum);
    if (fields && depth < DEEPEST && data.size < 5000) {
      dataOf(
        fields.flatMap(([key, field]) =>
          typeof key === "string" ? [[`${name}.${key}`, field] as const] : [],
        ),
        data,
        depth + 1,
      );
    }
  }
  return data;
}
