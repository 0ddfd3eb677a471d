<!-- The scalars of a script, each with its value and perhaps a range. -->
<script lang="ts">
  import type { Parameter } from "../../src-main/service/api.ts";
  import type { Draft, ScriptEdit } from "../model/draft.svelte.ts";
  import Notice from "../widgets/Notice.svelte";
  import ParameterField from "./ParameterField.svelte";
  import RangeField from "./RangeField.svelte";
  import { firstRange, type Range } from "./ranges.ts";

  const {
    draft,
    script,
    parameters,
  }: { draft: Draft; script: ScriptEdit; parameters: Parameter[] } = $props();
  const ranges = $derived(script.choices.ranges ?? {});
  const orphans = $derived(
    Object.keys(ranges).filter((name) => !parameters.some((own) => own.name === name)),
  );
  /** A revision of format 2 was stored without the ranges of its script. */
  const hasIdleRanges = $derived(
    !draft.isScriptChanged &&
      !draft.plant.model.source?.ranges &&
      parameters.some(({ range }) => range && range[0] < range[1]),
  );

  const own = <Value,>(values: Record<string, Value>, name: string): Value | undefined =>
    Object.hasOwn(values, name) ? values[name] : undefined;

  function replaced<Value>(
    values: Record<string, Value>,
    name: string,
    value: Value | undefined,
  ): Record<string, Value> {
    const { [name]: _, ...rest } = values;
    return value === undefined ? rest : { ...rest, [name]: value };
  }

  const setValue = (name: string, value: number | undefined): void =>
    draft.editScript({ parameters: replaced(script.parameters, name, value) }, `parameter ${name}`);

  const setRange = (name: string, range: Range | undefined): void =>
    draft.editScript(
      { choices: { ...script.choices, ranges: replaced(ranges, name, range) } },
      `range ${name}`,
    );
</script>

{#each orphans as name (name)}
  <Notice
    tone="warn"
    message="{name} has a range, but is no longer a parameter of the script."
    action={{ label: `Remove the range of ${name}`, run: () => setRange(name, undefined) }}
  />
{/each}
{#if hasIdleRanges}
  <Notice
    tone="warn"
    message="This revision was saved without the ranges that ureal gives, so runs are not judged over them."
    action={{ label: "Use the ranges", run: () => draft.editScript({}) }}
  />
{/if}
{#if parameters.length > 0}
  <div class="card stack" role="group" aria-label="Parameters">
    {#each parameters as parameter, k (k)}
      {@const { name, written } = parameter}
      {@const value = own(script.parameters, name)}
      {@const chosen = own(ranges, name)}
      {@const range = chosen ?? parameter.range}
      <ParameterField
        {parameter}
        {value}
        onchange={(typed) => setValue(name, typed)}
        onvary={range ? undefined : () => setRange(name, firstRange(value ?? written))}
      />
      {#if range}
        <RangeField
          {name}
          value={value ?? written}
          {range}
          origin={!parameter.range ? "chosen" : chosen ? "override" : "ureal"}
          onchange={(typed) => setRange(name, typed)}
        />
      {/if}
    {/each}
  </div>
{/if}

<style>
  .card {
    flex: none;
    gap: 4px;
    max-height: 42%;
    padding-block: 8px;
    overflow: auto;
  }
</style>
