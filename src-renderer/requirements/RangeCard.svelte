<!-- How a fixed controller fares over the ranges of the script's parameters. -->
<script lang="ts">
  import type { RunDetails } from "../../src-main/service/api.ts";
  import { drafts } from "../model/draft.svelte.ts";
  import { app } from "../state/app.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";

  interface Props {
    range: NonNullable<RunDetails["range"]>;
    plantId: number;
    isOutdated: boolean;
  }

  const { range, plantId, isOutdated }: Props = $props();
  const draft = $derived(drafts.get(plantId));
  const script = $derived(isOutdated || draft?.areNumbersChanged ? undefined : draft?.edits.script);

  function tryWorst(): void {
    draft?.editScript({ parameters: { ...script?.parameters, ...range.worst } });
    app.tab = "model";
  }
</script>

<div class="card" role="group" aria-label="Over the range">
  <div class="stack">
    <h3 class="row">
      Over the range
      <span class="badge {range.isStable ? 'good' : 'bad'}">
        {range.isStable ? "✓ stable at every sample" : "✗ unstable"}
      </span>
    </h3>
    <p class="small muted">{range.summary}</p>
    {#if script}
      <button
        class="link small"
        title="Sets them in the script's parameters, where Undo takes them back"
        onclick={tryWorst}
      >
        Try the worst parameters in the model
      </button>
    {/if}
  </div>
  <DataTable label="Worst parameters" table={range.table} />
</div>

<style>
  .card {
    display: flex;
    flex-wrap: wrap;
    gap: 6px 20px;
    padding-block: 8px;
  }
  .stack {
    flex: 1 1 260px;
    gap: 4px;
    align-items: flex-start;
  }
</style>
