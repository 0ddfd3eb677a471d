<script lang="ts">
  import type { OptionValues, Task } from "../../src-main/service/api.ts";
  import RequirementEditor from "../requirements/RequirementEditor.svelte";
  import PlotView from "../results/PlotView.svelte";
  import RunView from "../results/RunView.svelte";
  import { app, type AppInfo, type Plant } from "../state/app.svelte.ts";
  import { offer } from "../state/commands.ts";
  import Equations from "../widgets/Equations.svelte";
  import type { Bench } from "./bench.svelte.ts";
  import StudyView from "./StudyView.svelte";
  import TaskForm from "./TaskForm.svelte";

  const { plant, bench, kinds }: { plant: Plant; bench: Bench; kinds: AppInfo["requirements"] } =
    $props();
  const info = $derived(plant.tasks.find(({ id }) => id === bench.taskId) ?? plant.tasks.at(0));
  const method = $derived(info?.methods.find(({ id }) => id === bench.method));

  /** The form, without what belongs to another method or to a signal that is gone. */
  function task(): Task {
    const known = { ...method?.options, ...info?.options };
    const options: OptionValues = Object.fromEntries(
      Object.entries(bench.options).filter(([key]) => key in known),
    );
    return { id: info?.id ?? "lqr", method: method?.id ?? "auto", options };
  }

  /** Puts the shown run's task in the form, with one option moved as far as it may go. */
  function moveOption(shown: Task, option: string, value: number): void {
    const ofShown = plant.tasks.find(({ id }) => id === shown.id);
    const { range = {} } = ofShown?.options[option] ?? {};
    const least = range.atLeast ?? 1.01 * (range.above ?? 0);
    const most = range.atMost ?? 0.99 * (range.below ?? Infinity);
    const options = { ...shown.options, [option]: Math.max(least, Math.min(most, value)) };
    if (ofShown && shown.id !== bench.taskId) bench.choose(ofShown);
    bench.load({ ...shown, options });
    bench.previewer.follow(task());
  }

  $effect(() => offer({ solve: () => bench.solve(task()), cancel: () => bench.cancel() }));
  $effect(() => (info?.isTunable ? offer({ tune: () => bench.tune(task()) }) : undefined));
</script>

{#if info}
  <div class="design">
    <TaskForm {plant} {bench} {info} {method} {task} />
    <section class="stack" aria-label="Results">
      {#if info.closesLoop}<RequirementEditor {plant} list={bench.requirements} {kinds} />{/if}
      {#if bench.studyId !== undefined}
        {#key bench.studyId}<StudyView id={bench.studyId} {bench} />{/key}
      {/if}
      {#if bench.running}
        <div class="card stack progress" role="status">
          <div class="row">
            <progress aria-label={bench.isTuning ? "Tuning" : "Solving"}></progress>
            <b class="grow">{bench.running.stage}…</b>
            {#if bench.isTuning}<button onclick={() => bench.cancel()}>Cancel tuning</button>{/if}
          </div>
          {#if bench.running.plot?.series.length}<PlotView
              plot={bench.running.plot}
              height={340}
            />{/if}
        </div>
      {/if}
      {#if bench.shownId !== undefined}
        <div class:faded={bench.running} inert={bench.running !== undefined}>
          <RunView id={bench.shownId} onshow={(id) => (bench.shownId = id)} ontune={moveOption} />
        </div>
      {:else if bench.studyId === undefined && !bench.running}
        <div class="empty grow">
          <h2>{info.title}</h2>
          <p>{info.summary}</p>
          <Equations tex={info.tex} />
          <p>
            Solve saves a run. The sliders try values live, and save nothing until you keep one.
          </p>
        </div>
      {/if}
    </section>
  </div>
{:else}
  <div class="empty">
    <h2>Nothing can be solved yet</h2>
    <p>The model lacks a matrix that every task needs.</p>
    <button onclick={() => (app.tab = "model")}>Edit the model</button>
  </div>
{/if}

<style>
  .design {
    display: grid;
    grid-template-columns: 300px minmax(0, 1fr);
    height: 100%;
  }
  section {
    position: relative;
    padding: 10px 14px 16px;
    overflow: auto;
  }
  .empty :global(.row) {
    justify-content: center;
    margin: 10px 0;
    font-size: 14px;
  }
  .faded {
    opacity: 0.4;
    transition: opacity 0s 0.25s;
  }
  /* A quick solve should not make the page jump. */
  .progress {
    animation: appear 0.25s step-end;
  }
  @keyframes appear {
    from {
      position: absolute;
      visibility: hidden;
    }
    to {
      position: absolute;
      visibility: hidden;
    }
  }
</style>
