<script lang="ts">
  import { Chart, type Scale } from "chart.js";
  import { untrack } from "svelte";
  import type { Plot } from "../../src-main/service/api.ts";
  import { ask } from "../state/api.ts";
  import { app } from "../state/app.svelte.ts";
  import { receive } from "../state/files.ts";
  import { attempt } from "../state/toasts.svelte.ts";
  import Menu from "../widgets/Menu.svelte";
  import { backdrop, datasetsOf, fitted, lookOf, optionsOf, toScale } from "./chart-config.ts";
  import PlotHandle from "./PlotHandle.svelte";

  interface Props {
    plot: Plot;
    height?: number;
    /** With this the plot's handles can be moved. */
    ontune?: (option: string, value: number) => void;
  }

  const { plot, height = 290, ontune }: Props = $props();
  /** The chart's scales, as of its last layout. */
  let scales = $state.raw<{ x: Scale; y: Scale }>();
  /** The axes stand still while a handle is dragged. */
  let heldAxes = $state.raw<Pick<Plot, "x" | "y">>();
  let width = $state(0);
  let chart = $state.raw<Chart<"scatter">>();
  let isZoomed = $state(false);
  let resets = $state(0);
  const look = $derived(lookOf(app.isDark));

  function create(canvas: HTMLCanvasElement): () => void {
    const created = new Chart(canvas, {
      type: "scatter",
      data: { datasets: [] },
      options: { animation: false, maintainAspectRatio: false },
      plugins: [
        backdrop(() => look.surface),
        {
          id: "layout",
          afterUpdate: ({ scales: all }) =>
            void (scales = "x" in all ? { x: all.x, y: all.y } : undefined),
        },
      ],
    });
    chart = created;
    return () => created.destroy();
  }

  $effect(() => {
    if (!chart || resets < 0) return;
    const shown = { ...plot, ...heldAxes, title: fitted(plot.title, width) };
    const onZoom = (): void => void (isZoomed = true);
    chart.data.datasets = datasetsOf(shown, look);
    chart.options = optionsOf(shown, look, onZoom);
    chart.update();
    if (plot.isToScale && width > 0) {
      chart.resize();
      chart.options = optionsOf(
        toScale(shown, chart.chartArea.width, chart.chartArea.height),
        look,
        onZoom,
      );
      chart.update();
    }
    isZoomed = false;
  });

  function axesInSight(): Pick<Plot, "x" | "y"> | undefined {
    return (
      scales && {
        x: { ...plot.x, range: [scales.x.min, scales.x.max] },
        y: { ...plot.y, range: [scales.y.min, scales.y.max] },
      }
    );
  }

  async function savePng(): Promise<void> {
    const blob = await new Promise<Blob | null>((resolve) => chart?.canvas.toBlob(resolve));
    if (blob) {
      receive(
        await ask("plot.savePng", {
          title: plot.title,
          bytes: new Uint8Array(await blob.arrayBuffer()),
        }),
      );
    }
  }
</script>

<div class="plot" style:height="{height}px" bind:clientWidth={width}>
  <div
    class="frame"
    role="img"
    aria-label="{plot.title}: {plot.y.label}{plot.below
      ? ` and ${plot.below.y.label}`
      : ''} against {plot.x.label}"
  >
    <canvas {@attach (canvas) => untrack(() => create(canvas))}></canvas>
  </div>
  {#if ontune && scales}
    {#each plot.handles ?? [] as handle, k (k)}
      <PlotHandle
        {handle}
        {scales}
        {ontune}
        onhold={(isHeld) => (heldAxes = isHeld ? axesInSight() : undefined)}
      />
    {/each}
  {/if}
  <div class="tools row">
    {#if isZoomed}<button class="small" onclick={() => resets++}>Reset zoom</button>{/if}
    <Menu
      label="Save the plot {plot.title}"
      icon="more"
      items={() => [
        { label: "Save as PNG", run: () => attempt(savePng) },
        {
          label: "Save as CSV",
          run: () => attempt(async () => receive(await ask("plot.saveCsv", plot))),
        },
      ]}
    />
  </div>
</div>
{#if plot.note}<p class="small muted">{plot.note}</p>{/if}

<style>
  .plot {
    position: relative;
    min-width: 0;
  }
  .frame {
    position: absolute;
    inset: 0;
    cursor: crosshair;
  }
  .tools {
    position: absolute;
    top: -3px;
    right: 0;
    gap: 2px;
  }
</style>
