<script lang="ts">
  import type { OptionTable, Task, TaskInfo } from "../../src-main/service/api.ts";
  import { ask } from "../state/api.ts";
  import { optionLabel } from "../widgets/option-label.ts";
  import type { Bench } from "./bench.svelte.ts";

  const {
    bench,
    info,
    options,
    task,
  }: { bench: Bench; info: TaskInfo; options: OptionTable; task(): Task } = $props();
  const keys = $derived(Object.keys(options).filter((name) => options[name].range));
  let chosenKey = $state<string>();
  const key = $derived(
    keys.find((name) => name === chosenKey) ??
      keys.find((name) => name === "gamma" || name === "r") ??
      keys[0],
  );
  let from = $state<number>();
  let to = $state<number>();
  let count = $state(17);
  let isLog = $state(true);
  let timeLimit = $state(20);

  /** Around the value in the form, and inside what the option allows. */
  const suggested = $derived.by(() => {
    const { range = {}, default: fallback = 1 } = options[key] ?? {};
    const centre = Number(bench.options[key] ?? fallback) || 1;
    const reach = key === "gamma" ? 10 : 100;
    const ends = [
      Math.max(centre / reach, range.atLeast ?? 0),
      Math.min(centre * reach, range.atMost ?? 0.95 * (range.below ?? Infinity)),
    ];
    return ends.map((end) => Number(end.toPrecision(3)));
  });

  const request = (): { plantId: number; task: Task; timeLimit: number } => ({
    plantId: bench.plantId,
    task: task(),
    timeLimit,
  });
  const sweep = (): Promise<void> =>
    bench.study(() =>
      ask("study.sweep", {
        ...request(),
        key,
        from: from ?? suggested[0],
        to: to ?? suggested[1],
        count,
        isLog,
      }),
    );
</script>

{#if keys.length > 0 || info.methods.length > 0}
  <details>
    <summary>{info.methods.length > 0 ? "Sweep, or run all methods" : "Sweep"}</summary>
    <div class="stack">
      {#if keys.length > 0}
        <label class="field">
          <span>Parameter</span>
          <select
            value={key}
            onchange={({ currentTarget }) =>
              ([chosenKey, from, to] = [currentTarget.value, undefined, undefined])}
          >
            {#each keys as name (name)}<option value={name}>
                {options[name].section?.isList ? name : optionLabel(name, options[name])}
              </option>{/each}
          </select>
        </label>
        <div class="row">
          <label class="field grow">
            <span>From</span><input
              type="number"
              step="any"
              placeholder={String(suggested[0])}
              bind:value={from}
            />
          </label>
          <label class="field grow">
            <span>To</span><input
              type="number"
              step="any"
              placeholder={String(suggested[1])}
              bind:value={to}
            />
          </label>
          <label class="field grow">
            <span>Points</span><input type="number" bind:value={count} />
          </label>
        </div>
        <div class="row">
          <label class="row grow"><input type="checkbox" bind:checked={isLog} />Logarithmic</label>
          <button type="button" onclick={sweep}>Sweep</button>
        </div>
      {/if}
      {#if info.methods.length > 0}
        <button type="button" onclick={() => bench.study(() => ask("study.methods", request()))}>
          Run all applicable methods
        </button>
      {/if}
      <label class="row small muted">
        Time limit for each, in s <input
          class="grow"
          type="number"
          step="any"
          bind:value={timeLimit}
        />
      </label>
    </div>
  </details>
{/if}

<style>
  input {
    color: var(--text);
  }
  button {
    justify-content: center;
  }
</style>
