<!-- A part of a scenario: a row for each signal that it names, and a menu to add one. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import Icon from "../widgets/Icon.svelte";
  import Menu from "../widgets/Menu.svelte";

  interface Props {
    title: string;
    /** One row, in words that follow "Add" and "Remove". */
    noun: string;
    /** The signal of each row. */
    named: string[];
    /** The plant's signals that a row may name. */
    known: string[];
    /** Whether a signal can have several rows. */
    mayRepeat?: boolean;
    onadd(signal: string): void;
    onremove(row: number): void;
    fields: Snippet<[row: number]>;
  }

  const { title, noun, named, known, mayRepeat = false, onadd, onremove, fields }: Props = $props();
  const free = $derived(
    known.filter((name, k) => known.indexOf(name) === k && (mayRepeat || !named.includes(name))),
  );
</script>

<div class="part" role="group" aria-label={title}>
  <div class="row heading">
    <h3 class="grow">{title}</h3>
    {#if free.length > 0}
      <Menu
        label="Add {noun}"
        icon="plus"
        items={() => free.map((name) => ({ label: name, run: () => onadd(name) }))}
      />
    {/if}
  </div>
  {#each named as signal, k (k)}
    <div class="row">
      <span class="grow clip" title={signal}>{signal}</span>
      {@render fields(k)}
      <button
        class="quiet remove"
        aria-label="Remove {noun}: {signal}"
        title="Remove"
        onclick={() => onremove(k)}
      >
        <Icon name="close" />
      </button>
    </div>
  {/each}
</div>

<style>
  .part {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 3px;
    padding-top: 3px;
    border-top: 1px solid var(--line);
  }
  .row {
    gap: 4px;
  }
  .heading {
    min-height: 28px;
  }
</style>
