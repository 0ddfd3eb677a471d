<!-- A number that is reported as it is typed. -->
<script lang="ts">
  import type { HTMLInputAttributes } from "svelte/elements";

  interface Props extends Omit<HTMLInputAttributes, "value" | "type" | "size"> {
    value: number | undefined;
    /** In pixels. */
    size?: number | "full";
    onvalue(value: number): void;
    /** Without this, a field that is left empty shows its last value again. */
    onempty?: () => void;
  }

  const { value, size = 72, onvalue, onempty, ...attributes }: Props = $props();
  const shown = $derived(Number.isFinite(value) ? value : undefined);
  let input = $state<HTMLInputElement>();

  // Text that already means this number, such as "1.50", is left as it is being typed.
  $effect(() => {
    if (input && !Object.is(input.valueAsNumber, shown ?? NaN)) input.value = String(shown ?? "");
  });
</script>

<input
  bind:this={input}
  type="number"
  step="any"
  style:width={size === "full" ? "100%" : `${size}px`}
  {...attributes}
  oninput={({ currentTarget: { valueAsNumber } }) =>
    Number.isFinite(valueAsNumber) ? onvalue(valueAsNumber) : onempty?.()}
  onblur={({ currentTarget }) => (currentTarget.value ||= String(shown ?? ""))}
/>

<style>
  input {
    appearance: textfield;
  }
  input::-webkit-inner-spin-button {
    display: none;
  }
</style>
