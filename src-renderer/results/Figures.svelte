<script lang="ts">
  import type { Figure } from "../../src-main/service/api.ts";

  /** The first of these that a result has are shown large. */
  const LEADING = [
    "gamma",
    "gammaOptimal",
    "estimationRms",
    "hinfNorm",
    "h2Norm",
    "order",
    "errorBound",
    "phaseMargin",
    "gainMargin",
    "longestSampleTime",
    "delayMargin",
    "controlRms",
    "residual",
    "stabilityMargin",
    "rank",
    "iterations",
    "predictedSteps",
    "seconds",
  ];
  const MOST = 6;

  const { figures }: { figures: Figure[] } = $props();
  const leading = $derived(
    LEADING.flatMap((key) =>
      figures.filter(
        (figure) => figure.key === key && !(key === "iterations" && figure.value === 0),
      ),
    ).slice(0, MOST),
  );
</script>

<dl>
  {#each leading as { key, label, text } (key)}
    <div class="card">
      <dt class="small muted">{key === "residual" ? "Residual" : label}</dt>
      <dd>{text}</dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
  }
  .card {
    flex: 1 1 auto;
    max-width: 190px;
    padding: 6px 10px;
  }
  dd {
    font-size: 15px;
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }
</style>
