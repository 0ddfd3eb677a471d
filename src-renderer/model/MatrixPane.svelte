<script lang="ts">
  import { MOST_GRID_ENTRIES } from "../../src-core/base/page.ts";
  import { areaText, entryText, type Place } from "../grid/cells.ts";
  import { attempt } from "../state/toasts.svelte.ts";
  import type { Draft } from "./draft.svelte.ts";
  import Grid from "../grid/Grid.svelte";
  import Sparsity from "../grid/Sparsity.svelte";
  import StoredMatrix from "../grid/StoredMatrix.svelte";
  import Tabs from "../widgets/Tabs.svelte";

  interface Props {
    draft: Draft;
    role: { name: string; meaning: string; shape: string[] };
    rowLabels?: string[];
    columnLabels?: string[];
    onresize(dimension: string, size: number): void;
  }

  /** From this order on, a square matrix says more as a picture. */
  const LARGE = 40;
  const VIEWS = [
    { key: "values", title: "Values" },
    { key: "pattern", title: "Sparsity" },
  ];
  const { draft, role, rowLabels, columnLabels, onresize }: Props = $props();
  let chosenView = $state<string>();

  const { name } = $derived(role);
  const { rows, cols } = $derived(draft.shapes[name] ?? { rows: 0, cols: 0 });
  const isEditable = $derived(rows * cols <= MOST_GRID_ENTRIES);
  const hasPattern = $derived(Math.min(rows, cols) >= LARGE && !draft.edits.matrices[name]);
  const view = $derived(
    hasPattern ? (chosenView ?? (isEditable ? "values" : "pattern")) : "values",
  );
  const address = $derived({ owner: "revision" as const, id: draft.plant.revisionId, name });
  const M = $derived(draft.matrix(name));

  $effect(() => {
    if (isEditable && !M && rows > 0) void attempt(() => draft.load(name));
  });

  const textAt = (place: Place, digits?: number): string =>
    draft.badCellAt(name, place)?.text ?? (M ? entryText(M, place.row, place.col, digits) : "");

  function resized(input: HTMLInputElement, side: number, old: number): void {
    const size = input.valueAsNumber;
    input.value = String(old);
    if (Number.isInteger(size) && size >= 1) onresize(role.shape[side], size);
  }
</script>

<div class="row">
  <h2>{name}</h2>
  <span class="grow muted clip">{role.meaning}</span>
  {#if hasPattern}<Tabs
      label="View"
      tabs={VIEWS}
      current={view}
      onselect={(key) => (chosenView = key)}
    />{/if}
  {#each [rows, cols] as size, side (side)}
    <label class="row small muted">
      {side === 0 ? "Rows" : "Columns"}
      <input
        type="number"
        min="1"
        value={size}
        disabled={!isEditable}
        onchange={({ currentTarget }) => resized(currentTarget, side, size)}
      />
    </label>
  {/each}
  {#if name !== "A"}<button onclick={() => draft.replace({ [name]: null })}>Remove</button>{/if}
</div>

{#if view === "pattern"}
  <Sparsity {address} {rows} {cols} />
{:else if isEditable}
  <Grid
    label="Matrix {name}"
    {rows}
    {cols}
    {rowLabels}
    {columnLabels}
    {textAt}
    errorAt={(place) => draft.badCellAt(name, place)?.message}
    copy={(area) => M && areaText(M, area)}
    editing={{
      type: (place, text) => draft.type(name, place, text),
      paste: (area, text) => draft.paste(name, area, text),
      clear: (area) => draft.clear(name, area),
    }}
  />
  <p class="small muted">
    Type numbers or expressions such as 1/3, sqrt(2) or eye(3). Paste from a spreadsheet, MATLAB or
    NumPy.
  </p>
{:else}
  <StoredMatrix {address} {rows} {cols} {rowLabels} {columnLabels} />
  <p class="small muted">This matrix is too large to edit here. Import a file to replace it.</p>
{/if}

<style>
  input {
    width: 84px;
    color: var(--text);
  }
</style>
