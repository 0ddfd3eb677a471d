/** An imported plant keeps its script, provided that the script alone gives that plant again. */
import { proposeRoles } from "../../src-core/equations/problem/roles.ts";
import type { Contents } from "../../src-core/formats/read/contents.ts";
import { isNoFeedthrough, rolesByShape } from "../../src-core/models/from-contents.ts";
import { KINDS, type Model } from "../../src-core/models/model.ts";
import type { Evaluation, PlantSource } from "../solver/derivation.ts";
import { encode } from "../store/documents.ts";
import type { Context } from "./context.ts";

/** The evaluator has limits of its own. This one is for what is computed from its values. */
const EVALUATE_SECONDS = 120;

const NOT_KEPT = {
  message: "The plant was imported without its script, which alone does not give these matrices.",
  hint: "To keep the script, have it define or load all of them, and import it as a new plant.",
};

export const evaluated = ({ host }: Context, source: PlantSource): Promise<Evaluation> =>
  host.runner.run("evaluate", source, { timeLimit: EVALUATE_SECONDS });

/**
 * The script with choices that may give these roles. The first says only what names do not, so that
 * the script can be edited freely.
 */
export function sourcesForRoles(contents: Contents, roles: Record<string, string>): PlantSource[] {
  const { script, variables, skipped } = contents;
  if (!script) return [];
  const names = [...variables.filter((variable) => !isNoFeedthrough(variable)), ...skipped].map(
    ({ name }) => name,
  );
  const named = { ...proposeRoles(KINDS.plant, names), ...rolesByShape(KINDS.plant, variables) };
  const ignore = Object.values(named).filter((name) => !Object.values(roles).includes(name));
  const unusual = Object.entries(roles).filter(
    ([role, name]) => named[role] !== name && names.includes(name),
  );
  return [Object.fromEntries(unusual), roles].map((use) => ({
    ...script.source,
    choices: { use, ignore },
  }));
}

/** A feedthrough of zero says no more than its absence. */
function fingerprint({ matrices, sampleTime }: Model): string {
  const entries = Object.entries(matrices)
    .filter(([role, { data }]) => role !== "D22" || data.some(Boolean))
    .map(([role, { rows, cols, data }]) => encode([role, rows, cols, data]));
  return [sampleTime, ...entries.sort()].join();
}

/** The model with the first of these sources that gives it. If none does, the page is told. */
export async function withSource(
  context: Context,
  model: Model,
  candidates: PlantSource[],
): Promise<Model> {
  for (const source of candidates) {
    const again = (await evaluated(context, source)).derivation.model;
    if (again && fingerprint(again) === fingerprint(model)) {
      return { ...again, signals: model.signals };
    }
  }
  if (candidates.length > 0) context.emit({ type: "notice", explanation: NOT_KEPT });
  return model;
}
