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

  interface Props {
    figures: Figure[];
    /** Whether other figures of the run hold over a range, from which these must be told. */
    isNominal: boolean;
  }

  const { figures, isNominal }: Props = $props();
  const tracking = $derived(figures.filter(({ group }) => group === "Tracking"));
  const leading = $derived(
    LEADING.flatMap((key) =>
      figures.filter(
        (figure) => figure.key === key && !(key === "iterations" && figure.value === 0),
      ),
    ).slice(0, MOST),
  );
</script>

{#if isNominal}<h3>At the nominal parameters</h3>{/if}
<dl>
  {#each leading as { key, label, text } (key)}
    <div class="card">
      <dt class="small muted">{key === "residual" ? "Residual" : label}</dt>
      <dd>{text}</dd>
    </div>
  {/each}
</dl>
{#if tracking.length > 0}
  <div class="card row wrap tracking" role="group" aria-label="Tracking">
    <h3 title="For a unit step in each reference">Tracking</h3>
    <dl>
      {#each tracking as { key, label, text } (key)}
        <div class="row">
          <dt class="small muted">{label}</dt>
          <dd>{text}</dd>
        </div>
      {/each}
    </dl>
  </div>
{/if}

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
  }
  dl > .card {
    flex: 1 1 auto;
    max-width: 190px;
    padding: 6px 10px;
  }
  dd {
    font-size: 15px;
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }
  .tracking {
    gap: 2px 16px;
    padding: 6px 10px;
  }
  .tracking dl {
    flex: 1;
    gap: 2px 14px;
  }
  .tracking .row {
    gap: 5px;
  }
  .tracking dd {
    font-size: 13px;
  }
</style>
