<!-- A scalar of a script, with a slider over a decade each way, or over the range that it is given. -->
<script lang="ts">
  import type { Parameter } from "../../src-main/service/api.ts";
  import { numberText } from "../grid/cells.ts";
  import { shortcutOf } from "../state/commands.ts";

  interface Props {
    parameter: Parameter;
    /** What replaces the script's value, if anything does. */
    value: number | undefined;
    onchange(value: number | undefined): void;
    /** Gives it a range, if it has none yet. */
    onvary?: () => void;
  }

  /** Of the slider, to each side of its middle. */
  const STEPS = 100;
  const { parameter, value, onchange, onvary }: Props = $props();
  const id = $props.id();
  const { name, written, line, range } = $derived(parameter);
  const current = $derived(value ?? written);
  const reset = $derived(value === undefined ? "Reset" : `Reset to ${numberText(written, 4)}`);
  const [low, high] = $derived(range ?? [-1, 1]);
  const isLinear = $derived(range !== undefined || written === 0);
  /** From −1 to 1. */
  const position = $derived(
    isLinear
      ? (2 * current - low - high) / (high - low || 1)
      : Math.log10(Math.max(current / written, 0.1)),
  );

  function valueAt(place: number): number {
    if (!isLinear) return place === 0 ? written : Number((written * 10 ** place).toPrecision(3));
    return Number(((low + high + place * (high - low)) / 2).toPrecision(6));
  }

  const set = (given: number): void => onchange(given === written ? undefined : given);

  function type(input: HTMLInputElement): void {
    if (!Number.isFinite(input.valueAsNumber)) input.value = String(current);
    else if (input.valueAsNumber !== current) set(input.valueAsNumber);
  }
</script>

<div class="row">
  <label for={id} class="clip" title="{name}, line {line}">{name}</label>
  <input
    {id}
    type="number"
    step="any"
    class:changed={value !== undefined}
    value={current}
    onchange={({ currentTarget }) => type(currentTarget)}
    onkeydown={(event) => /^Mod\+(S|Enter)$/.test(shortcutOf(event)) && type(event.currentTarget)}
  />
  <input
    type="range"
    class="grow"
    aria-label="Tune {name}"
    aria-valuetext={String(current)}
    min={-STEPS}
    max={STEPS}
    value={Math.round(position * STEPS)}
    oninput={({ currentTarget }) => set(valueAt(currentTarget.valueAsNumber / STEPS))}
  />
  <button
    class="link small"
    aria-label="{reset}: {name}"
    title="Back to the script's value"
    disabled={value === undefined}
    onclick={() => onchange(undefined)}
  >
    <span class="clip">{reset}</span>
  </button>
  <button
    class="link small vary"
    aria-label="Give {name} a range"
    title="It is uncertain: judge every design over a range of it"
    disabled={!onvary}
    onclick={onvary}
  >
    ± Range
  </button>
</div>

<style>
  label {
    flex: none;
    width: 68px;
    font-family: ui-monospace, monospace;
  }
  input[type="number"] {
    width: 88px;
  }
  input[type="number"].changed {
    font-weight: 600;
    background: var(--warn-tint);
  }
  button {
    flex: none;
    width: 80px;
  }
  .vary {
    width: auto;
  }
  .vary:disabled {
    visibility: hidden;
  }
</style>
