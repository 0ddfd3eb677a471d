<script lang="ts">
  import type { Scenario } from "../../src-main/service/api.ts";
  import PlotView from "../results/PlotView.svelte";
  import { Resource } from "../state/resource.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Notice from "../widgets/Notice.svelte";

  const REST_MILLISECONDS = 80;
  const HEIGHT = 420;

  const { ids, scenario }: { ids: number[]; scenario: Scenario | undefined } = $props();
  const simulation = new Resource(
    "runs.simulate",
    () => scenario && { ids, scenario },
    undefined,
    REST_MILLISECONDS,
  );
</script>

<div class="stack" role="group" aria-label="Response" aria-busy={simulation.isLoading}>
  {#if simulation.failure}
    <Notice message={simulation.failure.message} hint={simulation.failure.hint} />
  {:else if simulation.value}
    {@const { plots, table, summary, warnings } = simulation.value}
    {#each warnings as message, k (k)}<Notice tone="warn" {message} />{/each}
    <div class="card stack">
      {#each plots as plot, k (k)}<PlotView {plot} height={HEIGHT} />{/each}
      <p class="small muted">{summary}</p>
      {#if table}<DataTable label="Figures of the simulation" {table} />{/if}
    </div>
  {:else if scenario}
    <p class="row"><progress aria-label="Simulating"></progress> Simulating…</p>
  {/if}
</div>

<style>
  [aria-busy="true"] .card {
    opacity: 0.5;
    transition: opacity 0s 0.6s;
  }
</style>
