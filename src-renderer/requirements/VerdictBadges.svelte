<!-- The verdicts of a run, in a line of a list. -->
<script lang="ts">
  import type { RunVerdict } from "../../src-main/service/api.ts";
  import { VERDICT_LOOKS } from "./looks.ts";

  const { verdicts }: { verdicts: RunVerdict[] } = $props();
</script>

<ul class="row wrap" aria-label="Requirements">
  {#each verdicts as { text: { requirement, value, state } } (requirement)}
    <li
      class="badge {VERDICT_LOOKS[state].tone}"
      title={state === "not judged"
        ? "Not judged. Solving again will judge it."
        : `${value}, ${state}`}
    >
      <span aria-hidden="true">{VERDICT_LOOKS[state].sign}</span>
      {requirement}<span class="hidden-label">: {state}</span>
    </li>
  {/each}
</ul>

<style>
  ul {
    gap: 3px;
    padding-bottom: 2px;
  }
  li {
    position: relative;
    font-weight: 500;
  }
</style>
