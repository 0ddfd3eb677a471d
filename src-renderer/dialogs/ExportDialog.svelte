<script lang="ts">
  import type { InputOf } from "../../src-main/service/api.ts";
  import { ask } from "../state/api.ts";
  import type { AppInfo } from "../state/app.svelte.ts";
  import { receive } from "../state/files.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Dialog from "../widgets/Dialog.svelte";
  import Notice from "../widgets/Notice.svelte";

  const REPORTS = [
    { extension: "pdf", title: "PDF" },
    { extension: "html", title: "Web page" },
    { extension: "md", title: "Markdown" },
  ] as const;

  const {
    info,
    plantId,
    runIds = [],
  }: { info: AppInfo; plantId?: number; runIds?: number[] } = $props();
  const run = new Resource("run.get", () => (runIds.length === 1 ? { id: runIds[0] } : undefined));
  const names = $derived(run.value?.details?.matrices.map(({ name }) => name) ?? []);
  const groups = $derived([
    ...(plantId !== undefined || names.length > 0
      ? [{ title: "Matrices", formats: info.exportFormats }]
      : []),
    ...(runIds.length > 0 ? [{ title: "Report", formats: REPORTS }] : []),
  ]);
  let chosen = $state<string>();
  const format = $derived(chosen ?? groups[0].formats[0].extension);
  const report = $derived(REPORTS.find(({ extension }) => extension === format)?.extension);
  let only = $state("");
  let sampleTime = $state<number>();
  let discretization = $state<"tustin" | "zoh">("tustin");
  const check = new Resource("run.checkSampling", () =>
    format === "c" && !only && runIds.length === 1
      ? { id: runIds[0], sampleTime: sampleTime || undefined, discretization }
      : undefined,
  );

  async function save(): Promise<void> {
    const options = {
      format: format as InputOf<"run.export">["format"],
      only: only ? [only] : undefined,
      sampleTime: (format === "c" && sampleTime) || undefined,
      discretization,
    };
    if (report) receive(await ask("runs.report", { ids: runIds, format: report }));
    else {
      receive(
        await (plantId === undefined
          ? ask("run.export", { id: runIds[0], ...options })
          : ask("plant.export", { id: plantId, ...options })),
      );
    }
  }
</script>

<Dialog
  title={plantId !== undefined
    ? "Export the plant"
    : runIds.length > 1
      ? "Report of the comparison"
      : "Export the run"}
  isWide={format === "c" && plantId === undefined}
  action={{ label: "Export", isDisabled: check.failure !== undefined, run: save }}
>
  {#each groups as { title, formats } (title)}
    <fieldset>
      <legend class="small muted">{title}</legend>
      {#each formats as { extension, title: formatTitle } (extension)}
        <label class="row">
          <input
            type="radio"
            name="format"
            checked={extension === format}
            onchange={() => (chosen = extension)}
          />{formatTitle} <span class="muted">.{extension}</span>
        </label>
      {/each}
    </fieldset>
  {/each}
  {#if !report && names.length > 1}
    <label class="field">
      <span>What to write</span>
      <select bind:value={only}>
        <option value="">
          {format === "csv"
            ? "The gain or the main result"
            : format === "c"
              ? "A step function"
              : "All matrices"}
        </option>
        {#each names as name (name)}<option value={name}>Only {name}</option>{/each}
      </select>
    </label>
  {/if}
  {#if format === "c" && !only}
    <div class="row">
      <label class="field grow">
        <span>Sample time in s</span><input
          type="number"
          min="0"
          step="any"
          bind:value={sampleTime}
        />
      </label>
      <label class="field grow">
        <span>Discretization</span>
        <select bind:value={discretization}>
          <option value="tustin">Tustin's rule</option><option value="zoh">Zero-order hold</option>
        </select>
      </label>
    </div>
    {#if check.failure}
      <Notice message={check.failure.message} hint={check.failure.hint} />
    {:else if check.value?.summary}
      {#each check.value.warnings as message (message)}<Notice tone="warn" {message} />{/each}
      <p role="status">{check.value.summary}</p>
      {#if check.value.margins}
        <DataTable label="Margins of the sampled loop" table={check.value.margins} />
      {/if}
    {:else}
      <p class="small muted">
        These are needed only for a continuous system with states of its own.
      </p>
    {/if}
  {/if}
  {#if !report && run.value?.details}<p class="small muted">
      {run.value.details.convention} Every digit is kept.
    </p>{/if}
</Dialog>

<style>
  fieldset {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(185px, 1fr));
    gap: 5px;
    padding: 4px 0;
    margin: 0;
    border: 0;
  }
  .row:has([type="radio"]) {
    gap: 5px;
  }
</style>
