<!-- The design calls and the systems of an import, one of which gives the plant. -->
<script lang="ts">
  import type { Offers, Task } from "../../src-main/service/api.ts";
  import { placeOf } from "../script/choices.ts";

  interface Props {
    offers: Offers;
    /** Undefined for matrices by their names. */
    origin: string | undefined;
    hasMatrices: boolean;
    isBusy: boolean;
    onchoose(origin: string | undefined): void;
    onreproduce(origin: string, task: Task): void;
  }

  const MOST_LISTED = 100;
  const { offers, origin, hasMatrices, isBusy, onchoose, onreproduce }: Props = $props();
  const id = $props.id();
</script>

{#snippet radio(key: string | undefined)}
  <input type="radio" name={id} checked={origin === key} onchange={() => onchoose(key)} />
{/snippet}

<fieldset>
  <legend class="small muted">Take the plant from</legend>
  {#each offers.calls.slice(0, MOST_LISTED) as call, k (k)}
    {@const { text, fault, warnings, task } = call}
    <div class="row">
      <label class="row grow">
        {@render radio(`call ${k + 1}`)}
        <span class="place">{placeOf(call)}</span>
        <code class="clip" title={text}>{text}</code>
      </label>
      {#if task}
        <button
          type="button"
          aria-label="Reproduce {text}, {placeOf(call)}"
          title="Import the plant and run this design"
          disabled={isBusy}
          onclick={() => onreproduce(`call ${k + 1}`, task)}
        >
          Reproduce
        </button>
      {:else if !fault}
        <span class="small muted">Gives the plant, but not its design</span>
      {/if}
    </div>
    {#if fault}<p class="small fault">{placeOf(fault)}: {fault.reason}.</p>{/if}
    {#if task}
      {#each warnings as warning, j (j)}<p class="small caveat">{warning}</p>{/each}
    {/if}
  {/each}
  {#if offers.isDerived && offers.calls.length === 0 && offers.systems.length > 1}
    <label class="row">{@render radio("")} The system that is named as a plant, such as G</label>
  {/if}
  {#each offers.systems.slice(0, MOST_LISTED) as { name, description }, k (k)}
    <label class="row">
      {@render radio(`system ${name}`)}
      <span class="place">System</span><code>{name}</code>
      <span class="muted clip">{description}</span>
    </label>
  {/each}
  {#if hasMatrices}
    <label class="row">{@render radio(undefined)} Matrices, with roles that I choose</label>
  {/if}
</fieldset>

<style>
  fieldset {
    min-width: 0;
    padding: 0;
    margin: 0;
    border: 0;
  }
  legend {
    padding: 0;
  }
  label {
    min-height: 31px;
  }
  .place {
    flex: none;
    min-width: 56px;
  }
  code {
    font:
      12.5px ui-monospace,
      monospace;
  }
  p {
    margin-left: 29px;
    overflow-wrap: anywhere;
  }
  .fault {
    color: var(--bad);
  }
  .caveat {
    color: var(--warn);
  }
</style>
