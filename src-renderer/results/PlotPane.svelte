<!-- One plot with its selectors. Its table goes below all panes. -->
<script lang="ts" module>
  import type { PlotChoice, PlotKind } from "../../src-main/service/api.ts";

  /** What the user last chose. It holds wherever a result has it. */
  export interface Wanted {
    kind?: PlotKind;
    input?: string;
    output?: string;
  }
</script>

<script lang="ts">
  import { Resource } from "../state/resource.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Notice from "../widgets/Notice.svelte";
  import PlotView from "./PlotView.svelte";

  interface Props {
    name: string;
    ids: number[];
    choices: PlotChoice[];
    choice: PlotChoice;
    bounds: string[];
    wanted: Wanted;
    onchoose(change: Wanted): void;
    ontune?: (option: string, value: number) => void;
  }

  /** While a slider moves, the gain comes first, and the plots follow a few times a second. */
  const REST_MILLISECONDS = 100;
  const HEIGHT = 370;

  const { name, ids, choices, choice, bounds, wanted, onchoose, ontune }: Props = $props();
  const input = $derived(Math.max(0, choice.inputs.indexOf(wanted.input ?? "")));
  const output = $derived(
    Math.max(ids.length > 1 ? 0 : -1, choice.outputs.indexOf(wanted.output ?? "")),
  );
  const drawing = new Resource(
    "runs.plot",
    () => ({ ids, kind: choice.kind, input, output }),
    () => bounds,
    REST_MILLISECONDS,
  );
  const isCurrent = $derived(!drawing.isLoading && drawing.answered?.kind === choice.kind);

  export const isBusy = (): boolean => !isCurrent;
  export const drawnRuns = (): string | undefined => drawing.answered?.ids.join();
</script>

<div class="pane" role="group" aria-label={name}>
  <div class="row">
    <select
      class="kind"
      aria-label="Plot"
      value={choice.kind}
      onchange={({ currentTarget }) => onchoose({ kind: currentTarget.value as PlotKind })}
    >
      {#each Map.groupBy(choices, ({ group }) => group) as [group, members] (group)}
        <optgroup label={group}>
          {#each members as { kind, title } (kind)}<option value={kind}>{title}</option>{/each}
        </optgroup>
      {/each}
    </select>
    {#if choice.inputs.length > 1}
      <select
        aria-label={choice.group === "Loop gain" ? "Loop" : "Input"}
        value={input}
        onchange={({ currentTarget }) =>
          onchoose({ input: choice.inputs[Number(currentTarget.value)] })}
      >
        {#each choice.inputs as label, k (k)}<option value={k}>{label}</option>{/each}
      </select>
    {/if}
    {#if choice.outputs.length > 1}
      <select
        aria-label="Output"
        value={output}
        onchange={({ currentTarget }) =>
          onchoose({ output: choice.outputs[Number(currentTarget.value)] })}
      >
        {#if ids.length === 1}<option value={-1}>all</option>{/if}
        {#each choice.outputs as label, k (k)}<option value={k}>{label}</option>{/each}
      </select>
    {/if}
  </div>
  {#if drawing.failure}<Notice message={drawing.failure.message} hint={drawing.failure.hint} />
  {:else}
    {@const plots = drawing.value?.plots ?? []}
    {#each plots as plot, k (k)}
      <PlotView {plot} {ontune} height={plots.length > 1 ? 0.7 * HEIGHT : HEIGHT} />
    {:else}
      <p class="empty muted" style:height="{HEIGHT}px">Drawing…</p>
    {/each}
  {/if}
</div>
{#if drawing.value?.table}
  <div class="figures">
    <DataTable label="Figures of the response" table={drawing.value.table} />
  </div>
{/if}

<style>
  .pane {
    display: flex;
    flex-direction: column;
    gap: 6px;
    min-width: 0;
  }
  .row {
    gap: 4px;
  }
  select {
    min-width: 0;
    max-width: 220px;
    padding-inline: 3px;
    font-size: 12px;
    text-overflow: ellipsis;
  }
  select:last-child:not(.kind) {
    min-width: 56px;
  }
  .kind {
    flex-shrink: 3;
    min-width: 84px;
    font-weight: 600;
  }
  .figures {
    grid-column: 1 / -1;
    order: 1;
  }
</style>
