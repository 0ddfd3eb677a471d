/** What the simulation tab of one plant holds: its scenarios, and the runs that are put through one. */
import type { Scenario } from "../../src-main/service/api.ts";
import { ask } from "../state/api.ts";
import { app } from "../state/app.svelte.ts";
import { KeptList } from "../state/kept-list.svelte.ts";
import { attempt, toasts } from "../state/toasts.svelte.ts";

export class Simulator {
  readonly scenarios: KeptList<Scenario>;
  /** Runs, or trials with negative ids. Undefined until the user chooses. */
  runIds = $state.raw<number[]>();
  /** Whether a scenario is being made to suit a run. */
  isSuggesting = $state(false);

  constructor(plantId: number) {
    this.scenarios = new KeptList({
      load: async () => (await ask("plant.get", { id: plantId })).goals.scenarios,
      save: (scenarios) => ask("scenarios.set", { plantId, scenarios }),
    });
  }

  /** The one in use is stored first, where a later start and the export of code find it. */
  get scenario(): Scenario | undefined {
    return this.scenarios.items.at(0);
  }

  choose(name: string): void {
    const rank = (own: Scenario): number => (own.name === name ? 0 : 1);
    this.scenarios.set(this.scenarios.items.toSorted((a, b) => rank(a) - rank(b)));
  }

  /** Opens the tab on this run, with a scenario that suits it if the plant has none. */
  async show(runId: number): Promise<void> {
    this.runIds = [runId];
    app.tab = "simulation";
    if (!this.scenario) await this.addFor(runId);
  }

  async addFor(runId: number): Promise<void> {
    this.isSuggesting = true;
    await attempt(async () => this.add(await ask("scenario.suggest", { runId })));
    this.isSuggesting = false;
  }

  /** It gets a number after its name if that is taken. */
  add(scenario: Scenario): void {
    let { name } = scenario;
    for (let number = 2; this.isTaken(name); number++) name = `${scenario.name} ${number}`;
    this.scenarios.set([{ ...scenario, name }, ...this.scenarios.items]);
  }

  edit(change: Partial<Scenario>): void {
    const { scenario, scenarios } = this;
    scenarios.set(scenarios.items.map((own) => (own === scenario ? { ...own, ...change } : own)));
  }

  /** @throws Error if another scenario has that name. */
  rename(typed: string): void {
    const name = typed.trim();
    if (name !== this.scenario?.name && this.isTaken(name)) {
      throw new Error(`There is a scenario called "${name}" already.`);
    }
    this.edit({ name });
  }

  remove(scenario: Scenario): void {
    this.scenarios.set(this.scenarios.items.filter(({ name }) => name !== scenario.name));
    toasts.show({
      message: `Deleted the scenario ${scenario.name}.`,
      action: { label: "Undo", run: () => this.add(scenario) },
    });
  }

  private isTaken(name: string): boolean {
    return this.scenarios.items.some((own) => own.name === name);
  }
}

const simulators: Partial<Record<number, Simulator>> = {};

export const simulatorOf = (plantId: number): Simulator =>
  (simulators[plantId] ??= new Simulator(plantId));
