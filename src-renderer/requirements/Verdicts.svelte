<script lang="ts">
  import type { RunVerdict } from "../../src-main/service/api.ts";
  import { VERDICT_LOOKS } from "./looks.ts";

  const { verdicts, isOverRange }: { verdicts: RunVerdict[]; isOverRange: boolean } = $props();
  const metCount = $derived(verdicts.filter(({ met }) => met).length);
  const tally = $derived(
    verdicts.length === 1
      ? `The requirement is ${verdicts[0].text.state}`
      : metCount === verdicts.length
        ? `All ${metCount} requirements are met`
        : `${metCount} of ${verdicts.length} requirements ${metCount === 1 ? "is" : "are"} met`,
  );
</script>

<div class="stack" role="group" aria-label="Verdicts">
  <p role="status">
    <b>{tally}{isOverRange ? " over the range" : ""}.</b>
    {#if isOverRange}<span class="muted">
        Each value is the worst that sampling found there.
      </span>{/if}
  </p>
  <ul>
    {#each verdicts as { text: { requirement, value, state } } (requirement)}
      <li class="row {VERDICT_LOOKS[state].tone}">
        <span class="sign" aria-hidden="true">{VERDICT_LOOKS[state].sign}</span>
        <div>
          <p class="small">{requirement}</p>
          <p>
            {#if state !== "not judged"}<b>{value}</b>,{/if}
            {state}
          </p>
        </div>
      </li>
    {/each}
  </ul>
  {#if verdicts.some(({ value }) => value === undefined)}
    <p class="small muted">
      Not judged: this run has no such figure{isOverRange ? " over the range" : ""}. Solving again
      will judge it, if the loop has that figure.
    </p>
  {/if}
</div>

<style>
  .stack {
    gap: 5px;
  }
  ul {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
  }
  li {
    padding: 5px 14px 5px 10px;
    border-radius: 9px;
  }
  .sign {
    font-size: 19px;
    font-weight: 700;
  }
  li b {
    font-size: 15px;
    font-variant-numeric: tabular-nums;
  }
</style>
