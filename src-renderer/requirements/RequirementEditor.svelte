<script lang="ts">
  import { tick } from "svelte";
  import type { Relation, Requirement, RequirementName } from "../../src-main/service/api.ts";
  import { numberText } from "../grid/cells.ts";
  import { app, type AppInfo, type Plant } from "../state/app.svelte.ts";
  import type { KeptList } from "../state/kept-list.svelte.ts";
  import Icon from "../widgets/Icon.svelte";
  import Menu, { type MenuItem } from "../widgets/Menu.svelte";
  import NumberField from "../widgets/NumberField.svelte";
  import Refusal from "../widgets/Refusal.svelte";

  interface Props {
    plant: Plant;
    list: KeptList<Requirement>;
    kinds: AppInfo["requirements"];
  }

  const { plant, list, kinds }: Props = $props();
  let card = $state<HTMLElement>();
  const { source } = $derived(plant.model);
  const ranges = $derived(
    Object.entries(source?.ranges ?? {}).map(
      ([name, [low, high]]) => `${name} = ${numberText(low, 5)} to ${numberText(high, 5)}`,
    ),
  );

  const edit = (k: number, change: Partial<Requirement>): void =>
    list.set(list.items.with(k, { ...list.items[k], ...change }));

  async function add(name: RequirementName, relation: Relation): Promise<void> {
    list.set([...list.items, { name, relation, limit: NaN }]);
    await tick();
    card?.querySelector<HTMLElement>("li:last-child input")?.focus();
  }

  /** A figure that is bounded on one side can still be bounded on the other. */
  function additions(): MenuItem[] {
    return (Object.keys(kinds) as RequirementName[]).map((name) => {
      const { label, unit, meaning, relation } = kinds[name];
      const taken = list.items.filter((own) => own.name === name).map((own) => own.relation);
      const other = relation === "<=" ? ">=" : "<=";
      return {
        label: unit ? `${label} (${unit})` : label,
        note: meaning,
        isDisabled: taken.length > 1,
        run: () => add(name, taken.includes(relation) ? other : relation),
      };
    });
  }
</script>

<div class="card stack" role="group" aria-label="Requirements" bind:this={card}>
  <div class="row wrap heading">
    <h2>Requirements</h2>
    <p class="grow small muted">
      {#if ranges.length > 0}Judged over {ranges.join(", ")}.
      {:else if list.items.length === 0}Say what the loop must do, and Tune searches the weights.{/if}
      {#if source && ranges.length + list.items.length > 0}
        <button class="link" onclick={() => (app.tab = "model")}>
          {ranges.length > 0 ? "Ranges…" : "Give uncertain parameters a range"}
        </button>
      {/if}
    </p>
    <span class="add"><Menu label="+ Add a requirement" items={additions} /></span>
  </div>
  {#if list.items.length > 0}
    <ul class="row wrap">
      {#each list.items as { name, relation, limit }, k (k)}
        {@const { label, unit, meaning } = kinds[name]}
        <li class="row">
          <span title={meaning}>{label}</span>
          <select
            aria-label="{label}: relation"
            value={relation}
            onchange={({ currentTarget }) => edit(k, { relation: currentTarget.value as Relation })}
          >
            <option value="<=" aria-label="at most">≤</option>
            <option value=">=" aria-label="at least">≥</option>
          </select>
          <NumberField
            size={54}
            aria-label="{label}: limit"
            placeholder="limit"
            title={meaning}
            aria-invalid={Number.isNaN(limit)}
            value={limit}
            onvalue={(typed) => edit(k, { limit: typed })}
            onempty={() => edit(k, { limit: NaN })}
          />
          {unit}
          <button
            class="quiet"
            aria-label="Remove {label}"
            title="Remove"
            onclick={() => list.set(list.items.toSpliced(k, 1))}
          >
            <Icon name="close" />
          </button>
        </li>
      {/each}
    </ul>
  {/if}
  <Refusal {list} />
</div>

<style>
  .card {
    flex: none;
    gap: 6px;
    padding: 6px 10px;
  }
  .heading {
    row-gap: 0;
  }
  .heading p {
    flex-basis: 200px;
  }
  .add > :global(button) {
    font-weight: 600;
    color: var(--accent);
  }
  ul {
    gap: 6px;
    padding-bottom: 3px;
  }
  li {
    gap: 4px;
    padding: 2px 0 2px 8px;
    background: var(--page);
    border-radius: 7px;
  }
  select {
    padding-inline: 6px;
    cursor: pointer;
    appearance: none;
  }
  li button {
    padding-inline: 3px;
  }
</style>
