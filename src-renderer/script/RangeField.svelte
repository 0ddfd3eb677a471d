<!-- Where a parameter may lie: between two ends, or within some percent of its value. -->
<script lang="ts">
  import NumberField from "../widgets/NumberField.svelte";
  import { rangeAround, type Range } from "./ranges.ts";

  interface Props {
    name: string;
    value: number;
    range: Range;
    /** Whose range it is: the script's own, one that overrides that, or one that was given here. */
    origin: "ureal" | "override" | "chosen";
    onchange(range: Range | undefined): void;
  }

  const { name, value, range, origin, onchange }: Props = $props();
  const [low, high] = $derived(range);
  const isEmpty = $derived(!(low < high));
  const percent = $derived(
    Math.abs(low + high - 2 * value) <= 1e-9 * Math.abs(value) && value !== 0
      ? Number(((50 * (high - low)) / Math.abs(value)).toPrecision(8))
      : undefined,
  );
</script>

<div class="row wrap small" role="group" aria-label="Range of {name}">
  <span class="muted">from</span>
  <NumberField
    aria-label="Lowest {name}"
    aria-invalid={isEmpty}
    value={low}
    onvalue={(typed) => onchange([typed, high])}
  />
  <span class="muted">to</span>
  <NumberField
    aria-label="Highest {name}"
    aria-invalid={isEmpty}
    value={high}
    onvalue={(typed) => onchange([low, typed])}
  />
  {#if value !== 0}
    <span class="muted">or ±</span>
    <NumberField
      size={48}
      aria-label="Percent around {name}"
      value={percent}
      onvalue={(typed) => onchange(rangeAround(value, typed))}
    />
    <span class="muted">%</span>
  {/if}
  {#if origin === "ureal"}<span class="badge">from ureal</span>
  {:else}
    {@const action = origin === "override" ? "Back to ureal" : "Remove"}
    <button class="link" aria-label="{action}: range of {name}" onclick={() => onchange(undefined)}>
      {action}
    </button>
  {/if}
</div>
{#if isEmpty}
  <p class="small bad">This range is empty: {low} is not below {high}.</p>
{/if}

<style>
  div {
    gap: 5px;
    padding: 0 0 4px 12px;
  }
  p {
    padding: 2px 8px;
    border-radius: 6px;
  }
</style>
