<!-- How a step function is written in C, and the check of its loop. -->
<script lang="ts" module>
  import type { InputOf, OutputOf } from "../../src-main/service/api.ts";

  export type CodeSettings = Omit<InputOf<"run.export">, "id" | "format" | "only" | "file">;
</script>

<script lang="ts">
  import { untrack } from "svelte";
  import { Resource } from "../state/resource.svelte.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Notice from "../widgets/Notice.svelte";

  interface Props {
    /** Missing for a plant, which closes no loop. */
    runId?: number;
    start?: OutputOf<"run.codeStart">;
    /** Gets no settings while they cannot be exported. */
    onchange(settings: CodeSettings | undefined): void;
  }

  const { runId, start, onchange }: Props = $props();
  const first = untrack(() => start);
  let sampleTime = $state(first?.sampleTime);
  let discretization = $state(first?.discretization ?? "tustin");
  let precision = $state(first?.precision ?? "double");
  let prefix = $state("");
  let wantsHeader = $state(first?.hasHeader ?? false);
  let hasTestVector = $state(false);
  const actuators = $state<{ name: string; low?: number | null; high?: number | null }[]>(
    (first?.actuators ?? []).map(({ name, range }) => ({
      name,
      low: range?.[0],
      high: range?.[1],
    })),
  );
  const isDiscrete = (first?.designedFor ?? 0) > 0;

  const limits = $derived(
    Object.fromEntries(
      actuators.flatMap(({ name, low, high }) =>
        typeof high === "number" ? [[name, [low ?? -high, high] as [number, number]]] : [],
      ),
    ),
  );
  const halfGiven = $derived(
    actuators.find(({ low, high }) => typeof low === "number" && typeof high !== "number"),
  );
  const needsHeader = $derived(
    precision === "single" || prefix !== "" || hasTestVector || Object.keys(limits).length > 0,
  );
  const law = $derived({
    sampleTime: (!isDiscrete && sampleTime) || undefined,
    discretization,
    precision: precision === "single" ? precision : undefined,
    limits,
  });
  const check = new Resource("run.checkSampling", () =>
    runId === undefined ? undefined : { id: runId, ...law },
  );
  const stem = $derived(prefix || "gainsmith");

  $effect(() =>
    onchange(
      check.failure || halfGiven
        ? undefined
        : { ...law, prefix: prefix || undefined, hasHeader: wantsHeader, hasTestVector },
    ),
  );
</script>

<div class="columns">
  <label class="field">
    <span>Sample time in s</span>
    {#if isDiscrete}
      <input value={first?.designedFor} disabled />
    {:else}
      <input type="number" min="0" step="any" bind:value={sampleTime} />
    {/if}
  </label>
  <label class="field">
    <span>Discretization</span>
    <select bind:value={discretization} disabled={isDiscrete}>
      <option value="tustin">{isDiscrete ? "As designed" : "Tustin's rule"}</option>
      <option value="zoh">{isDiscrete ? "As designed" : "Zero-order hold"}</option>
    </select>
  </label>
  <label class="field">
    <span>Precision</span>
    <select bind:value={precision}>
      <option value="double">Double</option><option value="single">Single (float)</option>
    </select>
  </label>
  <label class="field">
    <span>Prefix of the names</span>
    <input bind:value={prefix} placeholder="gainsmith" spellcheck="false" />
  </label>
  {#each actuators as actuator, k (k)}
    <label class="field">
      <span>Lower limit of {actuator.name}</span>
      <input
        type="number"
        step="any"
        placeholder={typeof actuator.high === "number" ? String(-actuator.high) : "None"}
        bind:value={actuator.low}
      />
    </label>
    <label class="field">
      <span>Upper limit of {actuator.name}</span>
      <input type="number" step="any" placeholder="None" bind:value={actuator.high} />
    </label>
  {/each}
</div>
<div class="row choices">
  <label class="row">
    <input
      type="checkbox"
      checked={wantsHeader || needsHeader}
      disabled={needsHeader}
      onchange={({ currentTarget }) => (wantsHeader = currentTarget.checked)}
    />Header, references and reset
  </label>
  <label class="row"><input type="checkbox" bind:checked={hasTestVector} />Test vector</label>
  {#if wantsHeader || needsHeader}
    <span class="small muted">
      One .zip with {stem}.c{hasTestVector ? `, ${stem}_test.c` : ""} and {stem}.h
    </span>
  {/if}
</div>
{#if first?.scenario}
  <p class="small muted">These start from the scenario “{first.scenario}”.</p>
{/if}
{#if halfGiven}
  <Notice message="{halfGiven.name} has a lower limit, and needs an upper one too." />
{:else if check.failure}
  {@const { message, hint, subject } = check.failure}
  <Notice {message} hint={subject === "sampleTime" && !sampleTime ? undefined : hint} />
{:else if check.value?.summary}
  {#each check.value.warnings as message (message)}<Notice tone="warn" {message} />{/each}
  <p role="status">{check.value.summary}</p>
  {#if check.value.margins}
    <DataTable label="Margins of the sampled loop" table={check.value.margins} />
  {/if}
{:else}
  <p class="small muted">
    A sample time is needed only for a continuous system with states of its own.
  </p>
{/if}

<style>
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(170px, 1fr));
    gap: 8px;
  }
  .choices {
    flex-wrap: wrap;
    gap: 6px 18px;
  }
  .choices label {
    gap: 5px;
  }
</style>
