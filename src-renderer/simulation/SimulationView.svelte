<script lang="ts">
  import type { Scenario } from "../../src-main/service/api.ts";
  import { app, type Plant } from "../state/app.svelte.ts";
  import { offer } from "../state/commands.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import Menu, { type MenuItem } from "../widgets/Menu.svelte";
  import Notice from "../widgets/Notice.svelte";
  import Refusal from "../widgets/Refusal.svelte";
  import ChosenRun from "./ChosenRun.svelte";
  import ScenarioFields from "./ScenarioFields.svelte";
  import SimulationResult from "./SimulationResult.svelte";
  import type { Simulator } from "./simulator.svelte.ts";

  const MOST_OFFERED = 100;
  const MOST_OVERLAID = 8;

  const { plant, simulator }: { plant: Plant; simulator: Simulator } = $props();
  const list = new Resource(
    "runs.list",
    () => ({
      projectId: plant.projectId,
      plantId: plant.id,
      status: "solved" as const,
      limit: MOST_OFFERED,
    }),
    () => app.version,
  );
  const signals = new Resource(
    "scenario.signals",
    () => ({ plantId: plant.id }),
    () => plant.revisionId,
  );
  const offered = $derived(list.value?.runs.filter(({ hasLoop }) => hasLoop) ?? []);
  const ids = $derived(simulator.runIds ?? offered.slice(0, 1).map(({ id }) => id));
  const others = $derived(offered.filter(({ id }) => !ids.includes(id)));
  const { scenario, scenarios } = $derived(simulator);
  const names = $derived(scenarios.items.map(({ name }) => name).sort());
  const failure = $derived(list.failure ?? signals.failure);

  /** The dialog starts from the stored scenario, so what was just typed must be there. */
  async function openExport(id: number): Promise<void> {
    await scenarios.settled();
    app.dialog = { kind: "export", runIds: [id], format: "c" };
  }

  $effect(() => (ids.length > 0 ? offer({ export: () => openExport(ids[0]) }) : undefined));

  const runItems = (chosenWith: (id: number) => number[]): MenuItem[] =>
    others.map(({ id, name, isOutdated }) => ({
      label: `#${id} ${name}`,
      note: isOutdated ? "older revision" : undefined,
      run: () => (simulator.runIds = chosenWith(id)),
    }));

  function scenarioItems(own: Scenario): MenuItem[] {
    const apply = (name: string): Promise<void> =>
      Promise.resolve().then(() => simulator.rename(name));
    return [
      { label: "New scenario", isDisabled: ids.length === 0, run: () => simulator.addFor(ids[0]) },
      {
        label: "Rename…",
        run: () =>
          (app.dialog = { kind: "name", title: "Rename the scenario", name: own.name, apply }),
      },
      { label: "Duplicate", run: () => simulator.add({ ...own, name: `${own.name} copy` }) },
      { label: "Delete", run: () => simulator.remove(own) },
    ];
  }
</script>

<div class="simulation">
  {#if scenario}
    <div class="form" role="group" aria-label="Scenario">
      <div class="stack fields">
        <div class="row">
          <select
            class="grow"
            aria-label="Chosen scenario"
            value={scenario.name}
            onchange={({ currentTarget }) => simulator.choose(currentTarget.value)}
          >
            {#each names as name (name)}<option value={name}>{name}</option>{/each}
          </select>
          <Menu label="More for this scenario" icon="more" items={() => scenarioItems(scenario)} />
        </div>
        {#if signals.value}
          <ScenarioFields
            {scenario}
            signals={signals.value}
            plantSampleTime={plant.model.sampleTime}
            onedit={(change) => simulator.edit(change)}
          />
        {/if}
      </div>
    </div>
  {/if}
  <section class="stack" aria-label="Simulation">
    {#if failure}<Notice message={failure.message} hint={failure.hint} />{/if}
    {#if ids.length > 0}
      <div class="card stack runs">
        <ul class="stack" aria-label="Simulated runs">
          {#each ids as id (id)}
            <ChosenRun
              {id}
              onexport={() => openExport(id)}
              onremove={ids.length > 1
                ? () => (simulator.runIds = ids.filter((other) => other !== id))
                : undefined}
            />
          {/each}
        </ul>
        {#if others.length > 0}
          <div class="row choices">
            {#if ids.length < MOST_OVERLAID}
              <Menu label="+ Overlay a run" items={() => runItems((id) => [...ids, id])} />
            {/if}
            <Menu label="Simulate another run instead" items={() => runItems((id) => [id])} />
          </div>
        {/if}
      </div>
    {/if}
    <Refusal list={scenarios} />
    {#if ids.length > 0 && scenario}
      <SimulationResult
        {ids}
        scenario={scenarios.failure?.cause === "input" ? undefined : scenario}
      />
    {:else if ids.length > 0}
      <div class="empty grow">
        <h2>No scenario yet</h2>
        <p>
          A scenario runs the controller as it will be exported: sampled, with actuator limits,
          steps and sensor noise. It is kept with the plant.
        </p>
        <button
          class="primary"
          disabled={simulator.isSuggesting}
          onclick={() => simulator.addFor(ids[0])}
        >
          Add a scenario
        </button>
      </div>
    {:else if list.value}
      <div class="empty grow">
        <h2>No controller yet</h2>
        <p>Design one first. It then runs here as it will be exported, against the plant.</p>
        <button onclick={() => (app.tab = "design")}>Go to Design</button>
      </div>
    {/if}
  </section>
</div>

<style>
  .simulation {
    display: flex;
    height: 100%;
  }
  .form {
    flex: none;
    width: 300px;
    overflow: auto;
    background: var(--surface);
    border-right: 1px solid var(--line);
  }
  .fields {
    gap: 7px;
    padding: 12px;
  }
  select {
    font-weight: 600;
  }
  section {
    position: relative;
    flex: 1;
    padding: 10px 14px 16px;
    overflow: auto;
  }
  .runs {
    gap: 2px;
    padding: 6px 10px;
  }
  ul {
    gap: 4px;
  }
  .choices {
    margin-left: -7px;
  }
  .choices > :global(button) {
    min-height: 24px;
    color: var(--accent);
  }
</style>
