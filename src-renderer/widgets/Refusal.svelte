<!-- Why an edit is not stored, with the way back to what is. -->
<script lang="ts" generics="Item">
  import type { KeptList } from "../state/kept-list.svelte.ts";
  import Notice from "./Notice.svelte";

  const { list }: { list: KeptList<Item> } = $props();
</script>

{#if list.failure}
  <Notice
    message="Not saved. {list.failure.message}"
    hint={list.failure.hint}
    action={{ label: "Revert", run: () => list.revert() }}
  />
{/if}
