<!-- The plots of one run, or of several overlaid: two at once where there is room. -->
<script lang="ts" module>
  import type { Wanted } from "./PlotPane.svelte";

  /** The choices outlast a result that has no plots. */
  const wanted = $state<Wanted[]>([{}, {}]);
</script>

<script lang="ts">
  import type { PlotChoice } from "../../src-main/service/api.ts";
  import PlotPane from "./PlotPane.svelte";

  interface Props {
    ids: number[];
    choices: PlotChoice[];
    /** The requirements in words. The plots draw them, and so follow their changes. */
    bounds: string[];
    ontune?: (option: string, value: number) => void;
  }

  /** In pixels. */
  const ROOM_FOR_TWO = 620;

  const { ids, choices, bounds, ontune }: Props = $props();
  let width = $state(0);
  const panes = $state<(ReturnType<typeof PlotPane> | null)[]>([]);

  const chosen = (k: number): PlotChoice | undefined =>
    choices.find(({ kind }) => kind === wanted[k].kind);
  const shown = $derived.by(() => {
    const first = chosen(0) ?? choices[0];
    if (width < ROOM_FOR_TWO || choices.length < 2) return [first];
    const usual = choices.find(({ group }) => group === "Frequency") ?? choices[1];
    return [first, chosen(1) ?? usual];
  });
</script>

<section
  class="card"
  aria-label="Plots"
  aria-busy={width === 0 || shown.some((_, k) => panes[k]?.isBusy() ?? true)}
  data-runs={panes[0]?.drawnRuns()}
  style:grid-template-columns="repeat({shown.length}, minmax(0, 1fr))"
  bind:offsetWidth={width}
>
  {#each shown as choice, k (k)}
    <PlotPane
      bind:this={panes[k]}
      name={k === 0 ? "First plot" : "Second plot"}
      {ids}
      {choices}
      {choice}
      {bounds}
      wanted={wanted[k]}
      onchoose={(change) => Object.assign(wanted[k], change)}
      {ontune}
    />
  {/each}
</section>

<style>
  section {
    display: grid;
    gap: 10px 14px;
  }
</style>
