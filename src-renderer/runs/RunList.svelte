<script lang="ts">
  import type { InputOf, RunStatus } from "../../src-main/service/api.ts";
  import { benchOf } from "../design/bench.svelte.ts";
  import VerdictBadges from "../requirements/VerdictBadges.svelte";
  import { simulatorOf } from "../simulation/simulator.svelte.ts";
  import { app, type Plant } from "../state/app.svelte.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import Menu from "../widgets/Menu.svelte";
  import Notice from "../widgets/Notice.svelte";
  import Star from "../widgets/Star.svelte";
  import StatusBadge, { STATUS_LOOKS } from "../widgets/StatusBadge.svelte";
  import Comparison from "./Comparison.svelte";

  type Order = NonNullable<InputOf<"runs.list">["order"]>;

  const PAGE = 100;
  const MOST_COMPARED = 8;
  const FIGURES: [Order, string][] = [
    ["hinfNorm", "H∞ norm"],
    ["h2Norm", "H2 norm"],
    ["gainNorm", "‖Gain‖"],
    ["phaseMargin", "Phase margin"],
    ["digits", "Digits"],
  ];

  const { plant }: { plant: Plant } = $props();
  let filter = $state({
    text: "",
    status: "" as RunStatus | "",
    onlyStarred: false,
    wholeProject: false,
  });
  let order = $state<Order>("id");
  let ascending = $state(false);
  let limit = $state(PAGE);
  let selected = $state<number[]>([]);
  let compared = $state.raw<number[]>();

  const list = new Resource(
    "runs.list",
    () => ({
      projectId: plant.projectId,
      plantId: filter.wholeProject ? undefined : plant.id,
      text: filter.text,
      status: filter.status || undefined,
      onlyStarred: filter.onlyStarred,
      order,
      ascending,
      limit,
    }),
    () => app.version,
  );
  const isFiltered = $derived(filter.text !== "" || filter.status !== "" || filter.onlyStarred);

  async function reopen(id: number, plantId: number): Promise<void> {
    benchOf(plantId).closeStudy();
    await benchOf(plantId).reopen(id);
    app.open(plantId, "design");
  }

  async function trash(ids: number[]): Promise<void> {
    await app.trash(
      ids.map((id) => ({ type: "run", id })),
      ids.length === 1 ? `run ${ids[0]}` : `${ids.length} runs`,
    );
    selected = selected.filter((id) => !ids.includes(id));
  }
</script>

{#snippet heading(key: Order, title: string)}
  <th scope="col" aria-sort={order !== key ? undefined : ascending ? "ascending" : "descending"}>
    <button
      class="link"
      onclick={() => ([order, ascending] = [key, order === key ? !ascending : key !== "id"])}
    >
      {title}{order !== key ? "" : ascending ? " ↑" : " ↓"}
    </button>
  </th>
{/snippet}

{#if compared}
  <Comparison ids={compared} onclose={() => (compared = undefined)} />
{:else}
  <section class="stack" aria-label="Runs">
    <div class="row wrap">
      <input
        type="search"
        aria-label="Filter the runs"
        placeholder="Filter by name, note or method"
        bind:value={filter.text}
      />
      <select aria-label="Status" bind:value={filter.status}>
        <option value="">Any status</option>
        {#each Object.entries(STATUS_LOOKS) as [status, { word }] (status)}<option value={status}>
            {word}
          </option>{/each}
      </select>
      <label class="row"><input type="checkbox" bind:checked={filter.onlyStarred} />Starred</label>
      <label class="row grow">
        <input type="checkbox" bind:checked={filter.wholeProject} />Whole project
      </label>
      <button disabled={selected.length === 0} onclick={() => trash(selected)}>
        Move to the trash
      </button>
      <button
        class="primary"
        title="Select 2 to {MOST_COMPARED} runs"
        disabled={selected.length < 2 || selected.length > MOST_COMPARED}
        onclick={() => (compared = selected.toSorted((a, b) => a - b))}
      >
        Compare{selected.length > 1 ? ` ${selected.length}` : ""}
      </button>
    </div>

    {#if list.failure}<Notice message={list.failure.message} hint={list.failure.hint} />
    {:else if list.value?.total === 0}
      <div class="empty grow">
        <h2>{isFiltered ? "No run matches" : "No runs yet"}</h2>
        <p>
          {isFiltered
            ? "Try other words, or clear the filters."
            : "Every solve is saved here with its parameters, so that you can compare it with the others."}
        </p>
        {#if !isFiltered}<button onclick={() => (app.tab = "design")}>Go to Design</button>{/if}
      </div>
    {:else if list.value}
      <div class="card">
        <table class="data">
          <thead>
            <tr>
              <th scope="col" colspan="2"><span class="hidden-label">Select and star</span></th>
              {@render heading("id", "#")}{@render heading("name", "Name")}
              {#if filter.wholeProject}{@render heading("plant", "Plant")}{/if}
              {@render heading("status", "Status")}
              {#each FIGURES as [key, title] (key)}{@render heading(key, title)}{/each}
              <th scope="col">When</th><th scope="col"><span class="hidden-label">More</span></th>
            </tr>
          </thead>
          <tbody>
            {#each list.value.runs as run (run.id)}
              <tr>
                <td class="tight">
                  <input
                    type="checkbox"
                    aria-label="Select run {run.id}"
                    value={run.id}
                    bind:group={selected}
                  />
                </td>
                <td class="tight"><Star id={run.id} starred={run.starred} /></td>
                <td class="muted">{run.id}</td>
                <th scope="row" class="name">
                  <div class="row">
                    <button
                      class="link"
                      title={run.name}
                      onclick={() => reopen(run.id, run.plantId)}
                    >
                      <span class="clip">{run.name}</span>
                    </button>
                    {#if run.isOutdated}<span
                        class="badge warn"
                        title="The plant has been changed since this run"
                      >
                        older revision
                      </span>{/if}
                    {#if run.figures.unstableSamples}<span class="badge bad">
                        unstable in its range
                      </span>{/if}
                  </div>
                  {#if run.requirements.length > 0}<VerdictBadges
                      verdicts={run.requirements}
                    />{/if}
                  {#if run.notes}<p class="small muted clip" title={run.notes}>{run.notes}</p>{/if}
                </th>
                {#if filter.wholeProject}<td class="plant clip">{run.plantName}</td>{/if}
                <td title={run.message}><StatusBadge status={run.status} /></td>
                {#each FIGURES as [key] (key)}<td>{run.texts[key] ?? ""}</td>{/each}
                <td class="muted">
                  {new Date(run.createdAt).toLocaleString(undefined, {
                    month: "short",
                    day: "numeric",
                    hour: "2-digit",
                    minute: "2-digit",
                    hour12: false,
                  })}
                </td>
                <td class="tight">
                  <Menu
                    label="More for run {run.id}"
                    icon="more"
                    items={() => [
                      { label: "Open with its parameters", run: () => reopen(run.id, run.plantId) },
                      {
                        label: "Rename…",
                        run: () => app.rename({ type: "run", id: run.id }, run.name),
                      },
                      { label: "Duplicate", run: () => app.duplicate({ type: "run", id: run.id }) },
                      {
                        label: "Simulate…",
                        isDisabled: !run.hasLoop || run.plantId !== plant.id,
                        run: () => simulatorOf(plant.id).show(run.id),
                      },
                      {
                        label: "Export…",
                        run: () => (app.dialog = { kind: "export", runIds: [run.id] }),
                      },
                      { label: "Move to the trash", run: () => trash([run.id]) },
                    ]}
                  />
                </td>
              </tr>
            {/each}
          </tbody>
        </table>
      </div>
      <p class="row muted">
        {list.value.runs.length} of {list.value.total} shown
        {#if list.value.runs.length < list.value.total}<button onclick={() => (limit += PAGE)}>
            Show more
          </button>{/if}
      </p>
    {/if}
  </section>
{/if}

<style>
  section {
    position: relative;
    height: 100%;
    padding: 12px 16px;
    overflow: auto;
  }
  input[type="search"] {
    width: 230px;
  }
  .card {
    padding: 2px 8px;
  }
  table {
    width: 100%;
    white-space: nowrap;
  }
  table.data :is(th, td) {
    padding-right: 8px;
  }
  table.data .tight {
    width: 1px;
    padding: 0 2px;
  }
  tbody tr:last-child > * {
    border-bottom: 0;
  }
  .name {
    width: 100%;
    max-width: 0;
  }
  .name button {
    min-width: 0;
  }
  .plant {
    max-width: 120px;
  }
  thead button {
    font-weight: inherit;
    color: inherit;
  }
</style>
