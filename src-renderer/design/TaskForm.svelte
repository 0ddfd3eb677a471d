<script lang="ts">
  import type { OptionTable, Task, TaskInfo } from "../../src-main/service/api.ts";
  import type { Plant } from "../state/app.svelte.ts";
  import Equations from "../widgets/Equations.svelte";
  import Notice from "../widgets/Notice.svelte";
  import OptionField from "../widgets/OptionField.svelte";
  import type { Bench } from "./bench.svelte.ts";
  import StudyForm from "./StudyForm.svelte";

  interface Props {
    plant: Plant;
    bench: Bench;
    info: TaskInfo;
    method: TaskInfo["methods"][number] | undefined;
    task(): Task;
  }

  /** Above this order a solve is too slow to follow a slider. */
  const LIVE_ORDER = 300;

  const { plant, bench, info, method, task }: Props = $props();
  const groups = $derived(
    Object.entries(Object.groupBy([...plant.tasks, ...plant.unavailable], ({ group }) => group)),
  );
  const bySection = $derived(
    Map.groupBy(Object.entries(info.options), ([, { section }]) => section?.title),
  );
  /** The lists by signal come first. */
  const sections = $derived(
    [...bySection.values()]
      .flatMap((entries) => {
        const { section } = entries[0][1];
        return section ? { ...section, options: Object.fromEntries(entries) } : [];
      })
      .sort((a, b) => Number(b.isList ?? false) - Number(a.isList ?? false)),
  );

  function slide(key: string, value: number): void {
    bench.set(key, value);
    bench.previewer.follow(task());
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void bench.solve(task());
  }
</script>

{#snippet fields(options: OptionTable)}
  {#each Object.entries(options) as [name, option] (name)}
    {@const slides = option.slider && plant.model.matrices.A.rows <= LIVE_ORDER}
    <OptionField
      {name}
      {option}
      value={bench.options[name]}
      isInvalid={bench.failure?.subject === name}
      onchange={(value) => bench.set(name, value)}
      onslide={slides ? (value) => slide(name, value) : undefined}
    />
  {/each}
{/snippet}

<form aria-label="Task" onsubmit={submit}>
  <div class="stack fields">
    <select
      aria-label="Task"
      value={info.id}
      onchange={({ currentTarget }) =>
        bench.choose(plant.tasks.find(({ id }) => id === currentTarget.value) ?? info)}
    >
      {#each groups as [group, tasks] (group)}
        <optgroup label={group}>
          {#each tasks as choice (choice.id)}
            <option value={choice.id} disabled={"reason" in choice}>
              {choice.title}{"reason" in choice ? ` (${choice.reason})` : ""}
            </option>
          {/each}
        </optgroup>
      {/each}
    </select>
    <div class="small"><Equations tex={info.tex} /></div>
    {@render fields(Object.fromEntries(bySection.get(undefined) ?? []))}
    <div>
      {#each sections as { title, note, options } (title)}
        <details>
          <summary>
            {title}{Object.keys(options).some((key) => key in bench.options) ? " (set)" : ""}
          </summary>
          <div class="stack">
            {#if note}<p class="small muted">{note}</p>{/if}
            {@render fields(options)}
          </div>
        </details>
      {/each}
      {#if info.methods.length > 0}
        <details open={info.group === "Equation"}>
          <summary>Method: {method?.title}</summary>
          <div class="stack">
            <select aria-label="Method" bind:value={bench.method}>
              {#each info.methods as { id, title } (id)}<option value={id}>
                  {title} ({id})
                </option>{/each}
            </select>
            <p class="small muted">
              {method?.summary}
              {method?.needs.length ? `It needs ${method.needs.join(" and ")}.` : ""}
            </p>
            {@render fields(method?.options ?? {})}
          </div>
        </details>
      {/if}
      {#key info.id}<StudyForm
          {bench}
          {info}
          options={{ ...info.options, ...method?.options }}
          {task}
        />{/key}
    </div>
  </div>
  <div class="stack actions">
    {#if bench.failure}<Notice message={bench.failure.message} hint={bench.failure.hint} />{/if}
    <div class="row">
      <button class="primary grow" disabled={bench.running !== undefined}>Solve</button>
      {#if info.isTunable}
        <button
          type="button"
          class:primary={bench.requirements.items.length > 0}
          title="Search the weights until the requirements are met"
          disabled={bench.running !== undefined}
          onclick={() => bench.tune(task())}
        >
          Tune
        </button>
      {/if}
      <button
        type="button"
        disabled={!bench.running && !bench.previewer.isBusy}
        onclick={() => bench.cancel()}
      >
        Cancel
      </button>
      <button
        type="button"
        title="Set every option to its starting value"
        onclick={() => bench.reset(info)}
      >
        Reset
      </button>
    </div>
  </div>
</form>

<style>
  form {
    display: flex;
    flex-direction: column;
    min-height: 0;
    background: var(--surface);
    border-right: 1px solid var(--line);
  }
  .fields {
    position: relative;
    flex: 1;
    padding: 12px;
    overflow: auto;
  }
  .fields > :global(*) {
    flex: none;
  }
  .fields :global(details > .stack) {
    padding: 4px 0 10px;
  }
  .fields > select {
    font-weight: 600;
  }
  .actions {
    padding: 10px 12px;
    border-top: 1px solid var(--line);
  }
  .actions .row {
    gap: 6px;
  }
  .primary {
    justify-content: center;
  }
</style>
