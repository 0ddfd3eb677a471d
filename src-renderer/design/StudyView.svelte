<script lang="ts">
  import PlotView from "../results/PlotView.svelte";
  import { onEvent } from "../state/api.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import Icon from "../widgets/Icon.svelte";
  import Notice from "../widgets/Notice.svelte";
  import StatusBadge from "../widgets/StatusBadge.svelte";
  import type { Bench } from "./bench.svelte.ts";

  const OF_METHODS = ["iterations", "innerIterations", "seconds", "residual", "errorEstimate"];
  const OF_SWEEPS = [
    "hinfNorm",
    "outputRms",
    "controlRms",
    "phaseMargin",
    "gainNorm",
    "iterations",
    "errorBound",
  ];

  const { id, bench }: { id: number; bench: Bench } = $props();
  let news = $state(0);
  let chosen = $state<{ x?: string; y?: string }>({});
  let axes = $state.raw<{ key: string; label: string }[]>([]);

  /** A design's first sweep shows what performance costs in effort, unless γ is what is swept. */
  const has = (key: string): boolean => axes.some((axis) => axis.key === key);
  const x = $derived(chosen.x ?? (has("controlRms") && !has("gamma") ? "controlRms" : ""));
  const y = $derived(
    chosen.y ??
      (x === "controlRms"
        ? "outputRms"
        : ["hinfNorm", "errorBound", "gamma", "iterations"]
            .filter(has)
            .map((key) => (key === "gamma" ? "gainNorm" : key))
            .at(0)) ??
      "iterations",
  );
  const study = new Resource(
    "study.get",
    () => ({ id, x, y }),
    () => news,
  );
  const trials = $derived(study.value?.trials ?? []);
  const done = $derived(trials.filter(({ status }) => status !== "running").length);
  const columns = $derived(
    (study.value?.isSweep ? OF_SWEEPS : OF_METHODS)
      .flatMap((key) => axes.filter((axis) => axis.key === key))
      .slice(0, 5),
  );

  $effect(() => onEvent((event) => event.type === "study" && event.studyId === id && news++));
  $effect(() => void (axes = study.value?.axes ?? []));
</script>

<section class="card stack" aria-label="Study">
  <div class="row">
    <h2>{study.value?.isSweep ? "Sweep" : "All methods"}</h2>
    <span class="muted grow" role="status">{done} of {trials.length} done</span>
    {#if study.value?.isSweep && axes.length > 0}
      <select
        aria-label="Vertical axis"
        value={y}
        onchange={({ currentTarget }) => (chosen.y = currentTarget.value)}
      >
        {#each axes as { key, label } (key)}<option value={key}>{label}</option>{/each}
      </select>
      against
      <select
        aria-label="Horizontal axis"
        value={x}
        onchange={({ currentTarget }) => (chosen.x = currentTarget.value)}
      >
        <option value="">the parameter</option>
        {#each axes as { key, label } (key)}<option value={key}>{label}</option>{/each}
      </select>
    {/if}
    {#if done < trials.length}<button onclick={() => bench.cancel()}>Stop</button>{/if}
    <button class="quiet" aria-label="Close the study" onclick={() => bench.closeStudy()}>
      <Icon name="close" />
    </button>
  </div>
  {#if study.failure}<Notice message={study.failure.message} />{/if}
  {#if study.value?.plot}<PlotView
      plot={study.value.plot}
      height={study.value.isSweep ? 290 : 340}
    />{/if}
  {#if bench.shownId !== undefined}
    <button class="link" onclick={() => (bench.shownId = undefined)}>Back to the table</button>
  {:else}
    <table class="data" aria-label="Trials">
      <thead>
        <tr>
          <th scope="col">Trial</th><th scope="col">
            Status
          </th>{#each columns as { key, label } (key)}<th scope="col">{label}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each trials as { label, status, message, draftId, texts }, k (k)}
          <tr>
            <th scope="row">
              {#if draftId === undefined}{label}{:else}<button
                  class="link"
                  onclick={() => bench.reopen(draftId)}
                >
                  {label}
                </button>{/if}
            </th>
            <td><StatusBadge {status} /></td>
            {#if message}<td
                colspan={Math.max(1, columns.length)}
                class="small muted"
                class:clip={study.value?.isSweep}
                title={message}
              >
                {message}
              </td>
            {:else}{#each columns as { key } (key)}<td>{texts[key] ?? ""}</td>{/each}{/if}
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</section>

<style>
  select {
    max-width: 150px;
  }
  td.clip {
    max-width: 0;
  }
  tbody th {
    white-space: nowrap;
  }
</style>
