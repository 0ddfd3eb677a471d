<!-- A number that is reported as it is typed. An empty field is NaN. -->
<script lang="ts">
  import type { HTMLInputAttributes } from "svelte/elements";

  interface Props extends Omit<HTMLInputAttributes, "value" | "type"> {
    value: number | undefined;
    /** In pixels. */
    size?: number;
    onvalue(value: number): void;
  }

  const { value, size = 72, onvalue, ...attributes }: Props = $props();
</script>

<input
  type="number"
  step="any"
  style:width="{size}px"
  {...attributes}
  bind:value={
    () => (Number.isFinite(value) ? value : null),
    (typed: number | null | undefined) => onvalue(typed ?? NaN)
  }
/>

<style>
  input {
    appearance: textfield;
  }
  input::-webkit-inner-spin-button {
    display: none;
  }
</style>
