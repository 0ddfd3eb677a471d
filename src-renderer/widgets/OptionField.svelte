<script lang="ts">
  import type { Option, OptionValue } from "../../src-main/service/api.ts";
  import { numberText } from "../grid/cells.ts";
  import { optionLabel } from "./option-label.ts";

  interface Props {
    name: string;
    option: Option;
    value: OptionValue | undefined;
    isInvalid?: boolean;
    onchange(value: OptionValue | undefined): void;
    /** With this the field has a slider, over decades around the value that was last typed. */
    onslide?(value: number): void;
  }

  const { name, option, value, isInvalid = false, onchange, onslide }: Props = $props();
  const id = $props.id();
  const current = $derived(value ?? option.default);
  const label = $derived(optionLabel(name, option));
  const power = $derived(Number(current) > 0 ? Math.log10(Number(current)) : undefined);
  const reach = $derived(option.slider ?? 0);
  const usual = $derived(Number(option.default) > 0 ? Math.log10(Number(option.default)) : 0);
  let centre = $derived(usual);

  $effect(() => {
    if (power !== undefined && Math.abs(power - centre) > reach + 0.02) {
      centre = reach < 1 ? power : Math.round(power);
    }
  });
</script>

<div class="row">
  <label for={id} class:short={label.length <= 2} title="{name}: {option.description}">
    {label}
  </label>
  {#if typeof option.default === "boolean"}
    <input
      {id}
      type="checkbox"
      checked={current === true || current === "true"}
      onchange={(event) => onchange(event.currentTarget.checked)}
    />
  {:else if !option.range}
    <select
      {id}
      class="grow"
      value={current}
      title={option.description}
      onchange={(event) => onchange(event.currentTarget.value)}
    >
      {#each option.words ?? [] as word (word)}<option>{word}</option>{/each}
    </select>
  {:else}
    <input
      {id}
      class:grow={!onslide}
      class="number"
      value={typeof value === "number" ? numberText(value) : (value ?? "")}
      placeholder={String(option.default)}
      title={option.description}
      list={option.words && `${id}-words`}
      autocomplete="off"
      aria-invalid={isInvalid}
      oninput={(event) => onchange(event.currentTarget.value || undefined)}
    />
    {#if option.words}<datalist id="{id}-words">
        {#each option.words as word (word)}<option value={word}></option>{/each}
      </datalist>{/if}
    {#if onslide}
      <!-- A slider would hold a new value to its old ends, so it is made anew when they move. -->
      {#key centre}
        <input
          type="range"
          class="grow"
          aria-label="Tune {label}"
          aria-valuetext={String(current)}
          min={centre - reach}
          max={centre + reach}
          step={reach / 150}
          value={power ?? (current === 0 ? centre - reach : centre)}
          oninput={(event) =>
            onslide(Number((10 ** event.currentTarget.valueAsNumber).toPrecision(3)))}
        />
      {/key}
    {/if}
  {/if}
</div>
{#if !option.section?.isList}<p class="small muted">{option.description}</p>{/if}

<style>
  label {
    flex: none;
    width: 106px;
    line-height: 1.15;
    overflow-wrap: anywhere;
  }
  .short {
    width: 16px;
  }
  input::-webkit-calendar-picker-indicator {
    display: none !important;
  }
  .number {
    width: 76px;
  }
  p {
    margin: -7px 0 1px;
    font-size: 11.5px;
    line-height: 1.3;
  }
</style>
