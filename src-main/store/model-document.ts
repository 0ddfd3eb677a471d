/** The one form in which a model is stored, so that equal models have equal documents. */
import type { Model, PlantChoices } from "../../src-core/models/model.ts";

const byKey = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);

/** The same data with the keys of every object in order. */
function ordered(value: unknown): unknown {
  // A Buffer would write itself into JSON as a list of numbers.
  if (value instanceof Uint8Array) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(ordered);
  const entries = Object.entries(value).sort(byKey);
  return Object.fromEntries(entries.map(([key, item]) => [key, ordered(item)]));
}

const unlessEmpty = <Items extends object>(items: Items | undefined): Items | undefined =>
  items && Object.keys(items).length > 0 ? items : undefined;

const settled = ({ use, ignore, call, padeOrder, ranges }: PlantChoices): PlantChoices => ({
  use: unlessEmpty(use),
  ignore: unlessEmpty(ignore),
  call,
  padeOrder,
  ranges: unlessEmpty(ranges),
});

/** A model that has only what format 1 knew gets the document that it had there. */
export function storedForm(model: Model): object {
  const { kind, sampleTime, signals, origin, matrices, systems, padeOrder, source } = model;
  return {
    kind,
    sampleTime,
    signals,
    origin,
    matrices: Object.fromEntries(Object.entries(matrices).sort(byKey)),
    systems: ordered(unlessEmpty(systems)),
    padeOrder,
    source: ordered(source && { ...source, choices: settled(source.choices) }),
  };
}
