<!-- The script of a plant and its parameters, with what they give beside them. -->
<script lang="ts">
  import { untrack } from "svelte";
  import type { Language } from "../../src-main/service/api.ts";
  import type { Draft, ScriptEdit } from "../model/draft.svelte.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import Notice from "../widgets/Notice.svelte";
  import { originOf, placeOf, withOrigin } from "./choices.ts";
  import type { Mark } from "./code-mirror.ts";
  import CodeEditor from "./CodeEditor.svelte";
  import PadeField from "./PadeField.svelte";
  import ParameterList from "./ParameterList.svelte";
  import PlantSummary from "./PlantSummary.svelte";

  const PAUSE_MILLISECONDS = 250;
  const MOST_FAULTS = 50;
  const {
    draft,
    script,
    storedLanguage,
  }: { draft: Draft; script: ScriptEdit; storedLanguage: Language } = $props();
  let editor = $state<CodeEditor>();
  const typed = $derived(script.text);
  /** The text as it was at the last pause in typing. */
  let text = $state(untrack(() => typed));

  $effect(() => {
    const latest = typed;
    const timer = setTimeout(() => (text = latest), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  });

  const evaluation = new Resource("script.evaluate", () => ({
    revisionId: draft.plant.revisionId,
    script: { ...script, text },
  }));
  const found = $derived(evaluation.value);
  const isCurrent = $derived(evaluation.answered?.script.text === typed);
  const refusal = $derived(found?.refusal ?? evaluation.failure);
  const language = $derived(found?.language ?? storedLanguage);
  const { calls, systems } = $derived(found?.offers ?? { calls: [], systems: [] });
  const others = $derived(
    (found?.faults ?? []).filter(({ fileName, line }) => fileName || line !== refusal?.line),
  );
  const marks = $derived<Mark[]>([
    ...(refusal?.line
      ? [{ line: refusal.line, message: refusal.message, severity: "error" as const }]
      : []),
    ...others
      .filter(({ fileName }) => !fileName)
      .map(({ line, reason }) => ({ line, message: reason, severity: "warning" as const })),
    ...(found?.parameters ?? [])
      .filter(({ value, written }) => value !== written)
      .map(({ name, value, line }) => ({
        line,
        message: `${name} is ${value} here, as its slider says.`,
        severity: "info" as const,
      })),
  ]);
  const origin = $derived(originOf(script.choices));
  const origins = $derived([
    ...calls.map((call, k) => [`call ${k + 1}`, `${placeOf(call)}: ${call.text}`]),
    ...systems.map(({ name }) => [`system ${name}`, `The system ${name}`]),
  ]);
  const settled = $derived([
    ...Object.entries(script.choices.use ?? {}).flatMap(([role, name]) =>
      role === "plant" ? [] : `${name} is ${role}`,
    ),
    ...(script.choices.ignore ?? []).map((name) => `${name} is left out`),
  ]);
  const padeOrder = $derived(found?.overview ? found.overview.padeOrder : script.choices.padeOrder);

  const choose = (chosen: string): void =>
    draft.editScript({ choices: withOrigin(script.choices, chosen) });
</script>

<div class="pane">
  <div class="stack">
    <CodeEditor
      bind:this={editor}
      text={typed}
      {language}
      marks={isCurrent ? marks : undefined}
      onchange={(edited) => draft.editScript({ text: edited }, "text")}
    />
    {#if found?.companions.length}
      <p class="small muted">Kept with it: {found.companions.join(", ")}</p>
    {/if}
    {#if found}<ParameterList {draft} {script} parameters={found.parameters} />{/if}
  </div>

  <!-- svelte-ignore a11y_no_noninteractive_tabindex (It scrolls, so the keyboard must reach it.) -->
  <section
    class="card stack"
    aria-label="Resulting system"
    aria-busy={!isCurrent || evaluation.isLoading}
    tabindex="0"
  >
    {#if origins.length > 1 || origin}
      <label class="row">
        <span class="muted">Plant from</span>
        <select
          class="grow"
          value={origin}
          onchange={({ currentTarget }) => choose(currentTarget.value)}
        >
          <option value="">
            {calls.length > 0 ? "The first design call" : "The script's names"}
          </option>
          {#each origins as [key, title] (key)}<option value={key}>{title}</option>{/each}
        </select>
      </label>
    {/if}
    {#if settled.length > 0}
      <p class="row">
        <span class="grow muted">As chosen on import, {settled.join(", ")}.</span>
        <button class="link" onclick={() => choose(origin)}>Forget that</button>
      </p>
    {/if}
    {#if padeOrder !== undefined}
      <PadeField
        order={padeOrder}
        onchange={(order) => draft.editScript({ choices: { ...script.choices, padeOrder: order } })}
      />
    {/if}
    {#if refusal}
      {@const { message, hint, line } = refusal}
      <Notice {message} {hint} />
      {#if line}<div>
          <button class="link" onclick={() => editor?.goTo(line)}>Go to line {line}</button>
        </div>{/if}
    {:else if found?.overview}
      <PlantSummary overview={found.overview} />
    {:else}
      <p class="row"><progress aria-label="Evaluating"></progress> Evaluating…</p>
    {/if}
    {#if others.length > 0}
      <details>
        <summary>Lines that were not evaluated ({others.length})</summary>
        <ul>
          {#each others.slice(0, MOST_FAULTS) as fault, k (k)}
            <li class="small">
              {#if fault.fileName}{placeOf(fault)}:{:else}
                <button class="link" onclick={() => editor?.goTo(fault.line)}>
                  {placeOf(fault)}:
                </button>
              {/if}
              {fault.reason}
            </li>
          {/each}
        </ul>
      </details>
    {/if}
  </section>
</div>

<style>
  .pane {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / minmax(0, 4fr) minmax(0, 3fr);
    gap: 12px;
    min-height: 320px;
  }
  section {
    overflow: auto;
  }
  li {
    overflow-wrap: anywhere;
  }
</style>
