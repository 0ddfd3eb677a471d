import { InputError } from "../base/errors.ts";
import { resolveOptions, type OptionValues } from "../base/options.ts";
import { formatList } from "../base/wording.ts";
import type { Model } from "../models/model.ts";
import type { Example } from "./example.ts";
import { PAPER_EXAMPLES } from "./papers.ts";
import { PHYSICAL_EXAMPLES } from "./physical.ts";
import { thermalExample } from "./thermal.ts";

export const EXAMPLES: readonly Example[] = [
  ...PHYSICAL_EXAMPLES,
  thermalExample,
  ...PAPER_EXAMPLES,
];

/** @throws InputError for an unknown example or a bad option. */
export function buildExample(id: string, given: OptionValues = {}): Model {
  const example = EXAMPLES.find((candidate) => candidate.id === id);
  if (!example) {
    throw new InputError(`There is no example "${id}".`, {
      hint: `The examples are ${formatList(EXAMPLES.map((known) => known.id))}.`,
    });
  }
  const options = resolveOptions(example.options, given, `The example ${id}`);
  return {
    kind: "plant",
    sampleTime: 0,
    signals: {},
    ...example.build(options),
    origin: { example: id, options },
  };
}
