/** Plants that are typed and edited as scripts. */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import {
  SIGNAL_GROUPS,
  signalCount,
  type Model,
  type SignalGroup,
  type SignalNames,
} from "../../src-core/models/model.ts";
import { modelOf, type PlantSource } from "../solver/derivation.ts";
import { addRevision, getPlant } from "../store/plants.ts";
import { SIGNALS, SOURCE } from "../store/schemas.ts";
import type { Context } from "./context.ts";
import { ID, NAME, change, query } from "./handler.ts";
import { addPlant, checked } from "./plants.ts";
import { evaluated } from "./sources.ts";

const EDIT = z.object({
  /** The revision that the edit started from, which has the files that the script reads. */
  revisionId: ID,
  script: SOURCE.pick({ text: true, parameters: true, choices: true }),
});

function edited(context: Context, { revisionId, script }: z.output<typeof EDIT>): PlantSource {
  const { source } = context.model(revisionId);
  if (!source) throw new InputError("This revision was not made by a script.");
  return { ...source, ...script };
}

/**
 * Names that were just typed come first, and then the script's. Older names stay while their group
 * keeps its size.
 */
function signalsAfter(old: Model, made: Model, typed: SignalNames): SignalNames {
  const groups = (Object.keys(SIGNAL_GROUPS) as SignalGroup[]).map((group) => {
    const kept = signalCount(old, group) === signalCount(made, group) ? typed[group] : undefined;
    const isNew = JSON.stringify(typed[group]) !== JSON.stringify(old.signals[group]);
    return [group, isNew ? (kept ?? made.signals[group]) : (made.signals[group] ?? kept)] as const;
  });
  return Object.fromEntries(groups);
}

export const scriptHandlers = {
  /** A fault of the script is part of the answer. */
  "script.evaluate": query(EDIT, async (context, edit) => {
    const source = edited(context, edit);
    const { derivation, ...found } = await evaluated(context, source);
    const { overview, refusal } = derivation;
    return { ...found, overview, refusal, companions: Object.keys(source.companions) };
  }),

  "script.save": change(
    EDIT.extend({ id: ID, signals: SIGNALS }),
    async (context, { id, signals, ...edit }) => {
      const made = modelOf((await evaluated(context, edited(context, edit))).derivation);
      return addRevision(
        context.store,
        getPlant(context.store, id).id,
        checked({ ...made, signals: signalsAfter(context.model(edit.revisionId), made, signals) }),
      );
    },
  ),

  "plant.fromScript": change(
    z.object({ projectId: ID.optional(), name: NAME, text: SOURCE.shape.text }),
    async (context, { projectId, name, text }) => {
      const blank = { fileName: "", companions: {}, parameters: {}, choices: {} };
      const { derivation } = await evaluated(context, { ...blank, language: "matlab", text });
      return addPlant(context, projectId, name, modelOf(derivation));
    },
  ),
};
