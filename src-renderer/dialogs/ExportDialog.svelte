<script lang="ts">
  import type { InputOf } from "../../src-main/service/api.ts";
  import { ask } from "../state/api.ts";
  import type { AppInfo } from "../state/app.svelte.ts";
  import { receive } from "../state/files.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import Dialog from "../widgets/Dialog.svelte";
  import CodeOptions, { type CodeSettings } from "./CodeOptions.svelte";

  const REPORTS = [
    { extension: "pdf", title: "PDF" },
    { extension: "html", title: "Web page" },
    { extension: "md", title: "Markdown" },
  ] as const;

  const {
    info,
    plantId,
    runIds = [],
    suggested,
  }: { info: AppInfo; plantId?: number; runIds?: number[]; suggested?: string } = $props();
  const run = new Resource("run.get", () => (runIds.length === 1 ? { id: runIds[0] } : undefined));
  const names = $derived(run.value?.details?.matrices.map(({ name }) => name) ?? []);
  const groups = $derived([
    ...(plantId !== undefined || names.length > 0
      ? [{ title: "Matrices", formats: info.exportFormats }]
      : []),
    ...(runIds.length > 0 ? [{ title: "Report", formats: REPORTS }] : []),
  ]);
  let chosen = $state<string>();
  const format = $derived(chosen ?? suggested ?? groups[0].formats[0].extension);
  const report = $derived(REPORTS.find(({ extension }) => extension === format)?.extension);
  let only = $state("");
  const start = new Resource("run.codeStart", () =>
    runIds.length === 1 ? { id: runIds[0] } : undefined,
  );
  const isStepFunction = $derived(format === "c" && !only && start.value?.hasLaw !== false);
  let code = $state.raw<CodeSettings>();

  async function save(): Promise<void> {
    const options = {
      format: format as InputOf<"run.export">["format"],
      only: only ? [only] : undefined,
      ...(isStepFunction && code),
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
  action={{ label: "Export", isDisabled: isStepFunction && !code, run: save }}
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
            : format === "c" && start.value?.hasLaw
              ? "A step function"
              : "All matrices"}
        </option>
        {#each names as name (name)}<option value={name}>Only {name}</option>{/each}
      </select>
    </label>
  {/if}
  {#if isStepFunction && (plantId !== undefined || start.value)}
    <CodeOptions
      runId={plantId === undefined ? runIds[0] : undefined}
      start={start.value}
      onchange={(settings) => (code = settings)}
    />
  {/if}
  {#if !report && run.value?.details}<p class="small muted">
      {run.value.details.convention}{isStepFunction && code?.precision
        ? ""
        : " Every digit is kept."}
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
