import type { Requirement } from "../../src-main/service/api.ts";
import { ask } from "../state/api.ts";
import { KeptList } from "../state/kept-list.svelte.ts";

/** A requirement whose limit has not been typed yet has NaN for it. */
export const requirementList = (plantId: number): KeptList<Requirement> =>
  new KeptList({
    load: async () => (await ask("plant.get", { id: plantId })).goals.requirements,
    save: (requirements) => ask("requirements.set", { plantId, requirements }),
    isUnfinished: ({ limit }) => Number.isNaN(limit),
  });
