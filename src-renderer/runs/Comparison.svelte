<script lang="ts">
  import { areaText, entryText } from "../grid/cells.ts";
  import Grid from "../grid/Grid.svelte";
  import Plots from "../results/Plots.svelte";
  import { app } from "../state/app.svelte.ts";
  import { offer } from "../state/commands.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Notice from "../widgets/Notice.svelte";

  const { ids, onclose }: { ids: number[]; onclose(): void } = $props();
  const comparison = new Resource(
    "runs.compare",
    () => ({ ids }),
    () => app.version,
  );
  const openReport = (): void => void (app.dialog = { kind: "export", runIds: ids });

  $effect(() => offer({ export: openReport }));
</script>

<section class="stack" aria-label="Comparison">
  <div class="row">
    <button onclick={onclose}>← All runs</button>
    <h2 class="grow">{ids.length} runs compared</h2>
    <button onclick={openReport}>Report…</button>
  </div>
  {#if comparison.failure}<Notice message={comparison.failure.message} />
  {:else if comparison.value}
    {@const { outdated, requirements, parameters, figures, differences, plots } = comparison.value}
    {#if outdated.length > 0}<Notice
        tone="warn"
        message="Of an older revision of the plant: {outdated.join('; ')}."
      />{/if}
    {#if requirements}
      <div class="card stack">
        <h3>Requirements</h3>
        <DataTable label="Requirements" table={requirements} />
        {#if requirements.rows.some((row) => row.some((cell) => cell.endsWith("not judged")))}
          <p class="small muted">Where a run is not judged, solving it again will judge it.</p>
        {/if}
      </div>
    {/if}
    {#if plots.length > 0}<Plots
        {ids}
        choices={plots}
        bounds={requirements?.rows.map(([text]) => text) ?? []}
      />{/if}
    <div class="card stack">
      <h3>Parameters that differ</h3>
      {#if parameters.rows.length > 0}<DataTable
          label="Parameters that differ"
          table={parameters}
        />{:else}<p class="muted">None.</p>{/if}
      <h3>Figures of merit</h3>
      <DataTable label="Figures of merit" table={figures} />
    </div>
    {#each differences as { title, share, matrix, rowLabels, columnLabels } (title)}
      <div class="card stack">
        <h3>{title}</h3>
        <p class="muted">Its norm is {share} of the latter's.</p>
        {#if matrix}
          <Grid
            label={title}
            rows={matrix.rows}
            cols={matrix.cols}
            {rowLabels}
            {columnLabels}
            mostRows={8}
            textAt={({ row, col }, digits) => entryText(matrix, row, col, digits)}
            copy={(area) => areaText(matrix, area)}
          />
        {/if}
      </div>
    {/each}
  {/if}
</section>

<style>
  section {
    position: relative;
    height: 100%;
    padding: 12px 16px;
    overflow: auto;
  }
  section :global(table.data) {
    width: 100%;
    table-layout: fixed;
  }
</style>
