/** Requirements and scenarios belong to a plant, so changing them makes no revision. */
import { InputError } from "../../src-core/base/errors.ts";
import { rangesOf } from "../../src-core/firmware/signals.ts";
import { checkScenario } from "../../src-core/firmware/stimuli.ts";
import type { Goals } from "../../src-core/models/goals.ts";
import { checkRequirements } from "../../src-core/models/requirements.ts";
import { decode, encode } from "./documents.ts";
import { GOALS } from "./goal-schemas.ts";
import type { Store } from "./store.ts";

export const NO_GOALS = encode({ requirements: [], scenarios: [] } satisfies Goals);

/**
 * A scenario may name signals that the plant has lost, which only a simulation minds.
 *
 * @throws InputError or ZodError.
 */
export function checkedGoals(given: unknown): Goals {
  const goals = GOALS.parse(given);
  checkRequirements(goals.requirements);
  for (const scenario of goals.scenarios) {
    checkScenario(scenario);
    rangesOf(scenario.limits, Object.keys(scenario.limits));
  }
  const names = goals.scenarios.map(({ name }) => name);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice === undefined) return goals;
  throw new InputError(`There is a scenario called "${twice}" already.`, { subject: "name" });
}

export function loadGoals(store: Store, plantId: number): Goals {
  const sql = "SELECT goals FROM plants WHERE id = ?";
  return decode(store.one<{ goals: string }>(`plant ${plantId}`, sql, plantId).goals) as Goals;
}

/** A list that is given takes the place of the stored one. */
export function setGoals(store: Store, plantId: number, changes: Partial<Goals>): void {
  store.write(() => {
    const old = loadGoals(store, plantId);
    const { requirements = old.requirements, scenarios = old.scenarios } = changes;
    const goals = encode(checkedGoals({ requirements, scenarios }));
    store.run("UPDATE plants SET goals = ? WHERE id = ?", goals, plantId);
  });
}

/** A new item takes the place of an old one with its key, or else goes to the end. */
const merged = <Item>(old: Item[], added: Item[], keyOf: (item: Item) => string): Item[] => [
  ...new Map([...old, ...added].map((item) => [keyOf(item), item])).values(),
];

/** @throws InputError if a requirement excludes one that the plant has. */
export function addGoals(store: Store, plantId: number, added: Partial<Goals>): void {
  store.write(() => {
    const old = loadGoals(store, plantId);
    const requirements = merged(
      old.requirements,
      added.requirements ?? [],
      ({ name, relation }) => name + relation,
    );
    try {
      checkRequirements(requirements);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`With the requirements that the plant has already, ${error.message}`, {
        subject: "requirements",
        hint: "Nothing was saved. Change the plant's requirements in the app, or save to another plant.",
      });
    }
    const scenarios = merged(old.scenarios, added.scenarios ?? [], ({ name }) => name);
    setGoals(store, plantId, { requirements, scenarios });
  });
}
