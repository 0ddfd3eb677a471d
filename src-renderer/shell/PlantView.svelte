<script lang="ts">
  import { untrack } from "svelte";
  import { benchOf } from "../design/bench.svelte.ts";
  import DesignView from "../design/DesignView.svelte";
  import { drafts, trackPlant } from "../model/draft.svelte.ts";
  import ModelEditor from "../model/ModelEditor.svelte";
  import RunList from "../runs/RunList.svelte";
  import SimulationView from "../simulation/SimulationView.svelte";
  import { simulatorOf } from "../simulation/simulator.svelte.ts";
  import { app, type AppInfo, type Plant, type Tab } from "../state/app.svelte.ts";
  import { offer } from "../state/commands.ts";
  import Tabs from "../widgets/Tabs.svelte";

  const { plant, info }: { plant: Plant; info: AppInfo } = $props();
  const bench = benchOf(untrack(() => plant.id));
  const simulator = simulatorOf(untrack(() => plant.id));
  const canSimulate = $derived(plant.model.kind === "plant");
  const draft = $derived(drafts.get(plant.id));
  const tabs = $derived<{ key: Tab; title: string }[]>([
    { key: "model", title: "Model" },
    { key: "design", title: plant.model.kind === "plant" ? "Design" : "Solve" },
    { key: "runs", title: "Runs" },
    ...(canSimulate ? [{ key: "simulation" as const, title: "Simulation" }] : []),
  ]);

  async function save(): Promise<void> {
    if ((await draft?.save()) === false) app.tab = "model";
  }

  $effect(() => trackPlant(plant));
  $effect.pre(() => {
    const { requirements, scenarios } = plant.goals;
    untrack(() => {
      bench.requirements.follow(requirements);
      simulator.scenarios.follow(scenarios);
    });
  });
  $effect.pre(() => {
    if (app.tab === "simulation" && !canSimulate) app.tab = "design";
  });
  $effect(() =>
    canSimulate ? offer({ "show-simulation": () => (app.tab = "simulation") }) : undefined,
  );
  // Before the effects of the tabs, whose own offers are then the later ones.
  $effect.pre(() =>
    offer({
      save,
      export: () => (app.dialog = { kind: "export", plantId: plant.id }),
      solve: () => (app.tab = "design"),
      "show-model": () => (app.tab = "model"),
      "show-design": () => (app.tab = "design"),
      "show-runs": () => (app.tab = "runs"),
    }),
  );
</script>

<div class="row head">
  <h1 class="clip" title={plant.name}>{plant.name}</h1>
  <span class="badge">revision {plant.revision}</span>
  {#if plant.model.sampleTime > 0}<span class="badge">
      discrete, {plant.model.sampleTime} s
    </span>{/if}
  {#if draft?.isChanged}<span class="badge warn">edited</span>{/if}
  <span class="grow"></span>
  <Tabs label="View of the plant" {tabs} current={app.tab} onselect={(tab) => (app.tab = tab)} />
</div>
<div class="body">
  {#if app.tab === "design"}<DesignView {plant} {bench} kinds={info.requirements} />
  {:else if app.tab === "runs"}<RunList {plant} />
  {:else if app.tab === "simulation"}<SimulationView {plant} {simulator} />
  {:else if draft}<ModelEditor {draft} {info} />{/if}
</div>

<style>
  .head {
    padding: 7px 14px;
    background: var(--surface);
    border-bottom: 1px solid var(--line);
  }
  .head :global([role="tablist"]) {
    flex: none;
  }
  .head :global([role="tab"]) {
    padding: 0 16px;
  }
  .body {
    flex: 1;
    min-height: 0;
  }
</style>
