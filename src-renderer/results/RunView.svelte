<!-- One run, or a trial that has not been kept, which has a negative id. -->
<script lang="ts">
  import type { Task } from "../../src-main/service/api.ts";
  import RangeCard from "../requirements/RangeCard.svelte";
  import Verdicts from "../requirements/Verdicts.svelte";
  import { simulatorOf } from "../simulation/simulator.svelte.ts";
  import { ask } from "../state/api.ts";
  import { app } from "../state/app.svelte.ts";
  import { offer } from "../state/commands.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import { attempt } from "../state/toasts.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Equations from "../widgets/Equations.svelte";
  import Menu from "../widgets/Menu.svelte";
  import Notice from "../widgets/Notice.svelte";
  import Star from "../widgets/Star.svelte";
  import StatusBadge from "../widgets/StatusBadge.svelte";
  import Figures from "./Figures.svelte";
  import HeatMap from "./HeatMap.svelte";
  import Plots from "./Plots.svelte";
  import ResultMatrices from "./ResultMatrices.svelte";

  interface Props {
    id: number;
    onshow(id: number | undefined): void;
    /** Asks for this task again with one option changed, as a bound on a plot is moved. */
    ontune?: (task: Task, option: string, value: number) => void;
  }

  const { id, onshow, ontune }: Props = $props();
  const view = new Resource(
    "run.get",
    () => ({ id }),
    () => app.version,
  );
  /** The heading, the gains and the plots. It may be a first look. */
  const newest = $derived(view.value);
  let lastWhole: typeof newest;
  /** All else. Beside a first look, the figures of the result before keep their place until its own come. */
  const run = $derived.by(() => {
    if (!newest?.isGlance) return (lastWhole = newest);
    return lastWhole?.task.id === newest.task.id && lastWhole.status === "solved"
      ? lastWhole
      : newest;
  });
  const isGlance = $derived(newest?.isGlance ?? false);
  const hasBounds = $derived(
    ["minDiskMargin", "maxPole"].some((key) => (newest?.task.options[key] ?? "off") !== "off"),
  );
  const details = $derived(run?.details);
  const digits = $derived(run?.figures.digits);
  const solutionName = $derived(
    ["X", "Y"].filter((name) => details?.matrices.some((M) => M.name === name)).join(" and ") ||
      "the Riccati solutions",
  );
  /** The verdicts then give the numbers that matter, and the plots show their bounds. */
  const arePlotsFirst = $derived(Boolean(run?.requirements.length));
  const savedNotes = $derived(run?.notes ?? "");
  let certificate = $state<HTMLDetailsElement>();

  const openExport = (): void => void (app.dialog = { kind: "export", runIds: [id] });
  const canExport = $derived(details !== undefined);
  $effect(() => (canExport && !isGlance ? offer({ export: openExport }) : undefined));

  const keep = (): Promise<void> =>
    attempt(async () => onshow(await ask("run.keep", { draftId: run?.id ?? id })));

  async function trash(): Promise<void> {
    await app.trash([{ type: "run", id }], `run ${id}`);
    onshow(undefined);
  }

  function showCertificate(): void {
    if (certificate) certificate.open = true;
    certificate?.scrollIntoView({ block: "start" });
  }
</script>

{#if view.failure}<Notice message={view.failure.message} hint={view.failure.hint} />
{:else if run && newest}
  <article class="stack" class:stale={isGlance} aria-label="Result" aria-busy={isGlance}>
    <div class="row wrap head">
      <h2 class="clip" title={newest.name}>
        {#if newest.id > 0}<span class="muted">#{newest.id}</span>{/if}
        {newest.name}
      </h2>
      {#if isGlance}
        <span
          class="badge"
          title="Its loop is stable. The whole design follows when the slider rests."
        >
          First look{hasBounds ? ", without the bounds" : ""}
        </span>
      {:else}<StatusBadge status={run.status} />{/if}
      <span class="grow"></span>
      {#if newest.id < 0}
        <span class="badge warn">Not saved</span>
        <button class="primary" disabled={isGlance} onclick={keep}>Keep as a run</button>
      {:else}<Star id={run.id} starred={run.starred} />{/if}
      {#if details?.hasPlant}
        <button
          class="primary"
          onclick={() =>
            attempt(async () => app.open(await ask("plant.fromReduction", { runId: id }), "model"))}
        >
          Save as a new plant
        </button>
      {/if}
      {#if run.hasLoop}
        <button disabled={isGlance} onclick={() => simulatorOf(run.plantId).show(run.id)}>
          Simulate…
        </button>
      {/if}
      {#if canExport}<button disabled={isGlance} onclick={openExport}>Export…</button>{/if}
      {#if newest.id > 0}
        <Menu
          label="More for this run"
          icon="more"
          items={() => [
            { label: "Rename…", run: () => app.rename({ type: "run", id }, run.name) },
            { label: "Duplicate", run: () => app.duplicate({ type: "run", id }) },
            { label: "Move to the trash", run: trash },
          ]}
        />
      {/if}
    </div>

    {#if run.requirements.length > 0}
      <Verdicts verdicts={run.requirements} isOverRange={details?.range !== undefined} />
    {/if}
    {#if details}
      <p class="small muted">
        {#if digits !== undefined}
          <button
            class="badge digits {digits >= 8 ? 'good' : 'warn'}"
            title="Of the equation's solution, not of your model or the loop's figures. Click for the certificate."
            onclick={showCertificate}
          >
            {digits} correct digits in {solutionName}
          </button>
        {/if}
        {#if details.understood}<span data-part="understood">
            {details.understood.join(" ")}
          </span>{/if}
      </p>
    {/if}
    {#if run.isOutdated}<Notice
        tone="warn"
        message="This run belongs to revision {run.revision} of the plant, which has been changed since."
        hint="Solve runs it again on the plant as it is now."
      />{/if}
    {#if run.message}<Notice
        tone={run.status === "failed" ? "bad" : "warn"}
        message={run.message}
        hint={details?.hint}
      />{/if}
    {#each details?.warnings ?? [] as message, k (k)}<Notice tone="warn" {message} />{/each}

    {#if details}
      {#if details.verdicts}
        <p class="row">
          {#each Object.entries(details.verdicts) as [word, holds] (word)}<span
              class="badge {holds ? 'good' : 'warn'}"
            >
              {holds ? word : `not ${word}`}
            </span>{/each}
        </p>
      {/if}
      {#snippet responses()}
        {#if details.plots.length > 0}<Plots
            ids={[newest.id]}
            choices={newest.details?.plots ?? details.plots}
            bounds={run.requirements.map(({ text }) => text.requirement)}
            ontune={ontune && !newest.isOutdated
              ? (option, value) => ontune(newest.task, option, value)
              : undefined}
          />{/if}
        {#if details.range}
          <RangeCard range={details.range} plantId={run.plantId} isOutdated={run.isOutdated} />
        {/if}
      {/snippet}
      {#if arePlotsFirst}{@render responses()}{/if}
      {#if run.status === "solved"}<Figures
          figures={run.described}
          isNominal={details.range !== undefined}
        />{/if}
      {#if details.grid}<HeatMap runId={run.id} {...details.grid} />{/if}
      {#if details.matrices.length > 0 && /^[KL]$/.test(details.matrices[0].name)}<ResultMatrices
          runId={newest.id}
          details={newest.details ?? details}
        />{/if}
      {#if details.shifts}
        {@const { rule, count, predictedSteps, actualSteps } = details.shifts}
        <p class="card">
          {rule}: {count} in a cycle.
          <b>
            Predicted steps: {predictedSteps ?? "unknown"}. Actual steps: {actualSteps ??
              "unknown"}.
          </b>
        </p>
      {/if}
      {#if !arePlotsFirst}{@render responses()}{/if}
      {#if details.matrices.length > 0 && !/^[KL]$/.test(details.matrices[0].name)}<ResultMatrices
          runId={newest.id}
          details={newest.details ?? details}
        />{/if}

      <div class="card">
        {#if details.tables.margins}
          <details open>
            <summary>Margins</summary><DataTable label="Margins" table={details.tables.margins} />
          </details>
        {/if}
        {#if details.tables.poles}
          <details open={details.verdicts !== undefined}>
            <summary>Poles, least stable first</summary><DataTable
              label="Poles"
              table={details.tables.poles}
            />
          </details>
        {/if}
        {#each [["Zeros", details.tables.zeros], ["DC gain", details.tables.dcGain]] as const as [label, table] (label)}
          {#if table}
            <details open><summary>{label}</summary><DataTable {label} {table} /></details>
          {/if}
        {/each}
        <details bind:this={certificate}>
          <summary>Certificate and all figures</summary>
          <div class="stack">
            <Equations tex={details.tex} />
            {#if details.stabilityCheck}<p>{details.stabilityCheck}</p>{/if}
            <DataTable
              label="All figures"
              table={{
                header: ["Figure", "Value"],
                rows: run.described.map(({ label, text }) => [label, text]),
              }}
            />
            {#if details.tables.stages}<DataTable
                label="What was done"
                table={details.tables.stages}
              />{/if}
            <p class="small muted">
              Computed on {new Date(run.createdAt).toLocaleString()} by Gainsmith {run.appVersion} with
              {details.lapackLibrary}, on revision {run.revision}.
            </p>
          </div>
        </details>
        {#if details.tables.parameters}<details>
            <summary>Parameters</summary><DataTable
              label="Parameters"
              table={details.tables.parameters}
            />
          </details>{/if}
      </div>
    {/if}

    {#if newest.id > 0}
      {#key run.id}
        <label class="field">
          <span>Notes</span>
          <textarea
            rows="2"
            value={savedNotes}
            placeholder="What you tried, and what you make of it"
            onchange={({ currentTarget }) =>
              attempt(() => ask("run.annotate", { id: run.id, notes: currentTarget.value }))}
          ></textarea>
        </label>
      {/key}
    {/if}
  </article>
{/if}

<style>
  h2 {
    flex: 1000 1 140px;
    max-width: max-content;
  }
  .stale > :global(:not(.head, [aria-label="Plots"], [aria-label="Matrices"])) {
    opacity: 0.4;
  }
  .digits {
    margin-right: 4px;
    min-height: 20px;
    border: 0;
  }
  details > :global(:not(summary)) {
    margin-bottom: 10px;
  }
  textarea {
    resize: vertical;
  }
</style>
