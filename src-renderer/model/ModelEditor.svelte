<script lang="ts">
  import { MOST_GRID_ENTRIES } from "../../src-core/base/page.ts";
  import type { SignalGroup } from "../../src-main/service/api.ts";
  import { zeros } from "../grid/cells.ts";
  import ScriptPane from "../script/ScriptPane.svelte";
  import { app, type AppInfo } from "../state/app.svelte.ts";
  import { isTextField, offer, shortcutOf } from "../state/commands.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import type { Draft } from "./draft.svelte.ts";
  import Icon from "../widgets/Icon.svelte";
  import Menu from "../widgets/Menu.svelte";
  import Notice from "../widgets/Notice.svelte";
  import MatrixPane from "./MatrixPane.svelte";
  import SignalsPane from "./SignalsPane.svelte";

  const { draft, info }: { draft: Draft; info: AppInfo } = $props();
  let chosen = $state("script");

  const { kind, source, systems } = $derived(draft.plant.model);
  const script = $derived(
    draft.isScriptChanged || (chosen === "script" && !draft.areNumbersChanged)
      ? draft.edits.script
      : undefined,
  );
  /** What a change of the numbers takes from the plant. */
  const atStake = $derived(
    [source && "its script", systems?.G && "its exact delay"].filter(Boolean).join(" and "),
  );
  const { roles } = $derived(info.kinds[kind]);
  const present = $derived(roles.filter(({ name }) => name in draft.shapes));
  const role = $derived(
    script || chosen === "signals"
      ? undefined
      : (present.find(({ name }) => name === chosen) ?? present[0]),
  );
  const check = new Resource("plant.check", () => ({ kind, shapes: draft.shapes }));
  const faults = $derived(check.value ?? []);

  /** The size that the first matrix with this dimension gives it. */
  function sizeOf(dimension: string): number | undefined {
    const owner = present.find(({ shape }) => shape.some((side) => side === dimension));
    return owner && draft.shapes[owner.name][owner.shape[0] === dimension ? "rows" : "cols"];
  }

  function namesAlong(dimension: string): string[] | undefined {
    const group = (Object.keys(info.signalGroups) as SignalGroup[]).find(
      (key) => info.signalGroups[key].dimension === dimension,
    );
    if (!group || kind !== "plant" || (sizeOf(dimension) ?? 0) > 10_000) return undefined;
    return Array.from(
      { length: sizeOf(dimension) ?? 0 },
      (_, k) => draft.edits.signals[group]?.[k] || `${info.signalGroups[group].letter}${k + 1}`,
    );
  }

  function resize(dimension: string, size: number): void {
    const affected = present.filter(({ shape }) => shape.some((side) => side === dimension));
    draft.resize(
      affected.map(({ name, shape }) => [
        name,
        shape[0] === dimension ? size : draft.shapes[name].rows,
        shape[1] === dimension ? size : draft.shapes[name].cols,
      ]),
    );
  }

  /** A square matrix starts as the identity, which is what its absence means for most of them. */
  function add({ name, shape }: (typeof roles)[number]): void {
    const M = zeros(sizeOf(shape[0]) ?? 1, sizeOf(shape[1]) ?? 1);
    if (shape[0] === shape[1]) for (let k = 0; k < M.rows; k++) M.data[k * (M.rows + 1)] = 1;
    draft.replace({ [name]: M });
    chosen = name;
  }

  $effect(() => offer({ undo: () => draft.step(-1), redo: () => draft.step(1) }));

  /** The menu has one shortcut for Redo, and users know two. */
  function press(event: KeyboardEvent): void {
    if (shortcutOf(event) !== "Mod+Y" || isTextField(event.target) || app.dialog) return;
    event.preventDefault();
    draft.step(1);
  }
</script>

<svelte:window onkeydown={press} />

<div class="editor">
  <nav class="stack" aria-label="Parts of the model">
    <ul>
      {#if source}
        <li>
          <button
            class="quiet"
            aria-current={script !== undefined}
            disabled={draft.areNumbersChanged}
            onclick={() => (chosen = "script")}
          >
            <b>Script</b><span class="small muted clip">{source.fileName || "Typed in"}</span>
          </button>
        </li>
      {/if}
      {#each present as { name, meaning } (name)}
        {@const isFaulty =
          faults.some((fault) => fault.name === name) ||
          draft.edits.badCells.some((cell) => cell.role === name)}
        <li>
          <button
            class="quiet"
            aria-current={role?.name === name}
            disabled={draft.isScriptChanged}
            onclick={() => (chosen = name)}
          >
            <span class="row">
              <b class="grow">{name}</b><span class="badge" class:bad={isFaulty}>
                {isFaulty ? "! " : ""}{draft.shapes[name].rows} × {draft.shapes[name].cols}
              </span>
            </span>
            <span class="small muted clip">{meaning}</span>
          </button>
        </li>
      {/each}
      {#if kind === "plant"}
        <li>
          <button
            class="quiet"
            aria-current={!role && !script}
            disabled={draft.isScriptChanged}
            onclick={() => (chosen = "signals")}
          >
            <b>Signals</b><span class="small muted">Names and sample time</span>
          </button>
        </li>
      {/if}
    </ul>
    {#if draft.isScriptChanged}
      <p class="small muted">The matrices follow the script when it is saved.</p>
    {:else if !script}
      <Menu
        label="+ Add a matrix"
        items={() =>
          roles
            .filter(({ name }) => !(name in draft.shapes))
            .map((other) => ({
              label: `${other.name}: ${other.meaning}`,
              isDisabled:
                (sizeOf(other.shape[0]) ?? 1) * (sizeOf(other.shape[1]) ?? 1) > MOST_GRID_ENTRIES,
              run: () => add(other),
            }))}
      />
    {/if}
  </nav>

  <section class="stack" aria-label="Editor">
    <div class="row">
      <p class="grow muted clip" title={draft.plant.description}>{draft.plant.description}</p>
      <button
        class="quiet"
        aria-label="Undo"
        title="Undo"
        disabled={!draft.canUndo}
        onclick={() => draft.step(-1)}
      >
        <Icon name="undo" />
      </button>
      <button
        class="quiet"
        aria-label="Redo"
        title="Redo"
        disabled={!draft.canRedo}
        onclick={() => draft.step(1)}
      >
        <Icon name="redo" />
      </button>
      <button disabled={!draft.isChanged} onclick={() => draft.revert()}>Revert</button>
      <button class="primary" disabled={!draft.isChanged} onclick={() => draft.save()}>
        {draft.isChanged ? "Save" : "Saved"}
      </button>
    </div>
    {#if atStake && !script}
      <Notice
        tone="warn"
        message={draft.areNumbersChanged
          ? `Saving will detach the plant from ${atStake}.`
          : `Changing ${role ? "a matrix" : "the sample time"} here detaches the plant from ${atStake}.`}
        hint={draft.areNumbersChanged
          ? "Undo or Revert to prevent that. Earlier revisions stay as they are."
          : source && "To keep it, edit the script instead."}
      />
    {/if}
    {#if script && source}
      <ScriptPane {draft} {script} storedLanguage={source.language} />
    {:else if role}
      {#key role.name}
        <MatrixPane
          {draft}
          {role}
          rowLabels={namesAlong(role.shape[0])}
          columnLabels={namesAlong(role.shape[1])}
          onresize={resize}
        />
      {/key}
    {:else}
      <SignalsPane {draft} {info} {sizeOf} />
    {/if}
    {#each faults.slice(0, 3) as { name, message } (name)}<Notice {message} />{/each}
    {#if draft.failure && !faults.some(({ message }) => message === draft.failure?.message)}
      {@const { message, hint } = draft.failure}
      <Notice
        message={script ? `Not saved. ${message}` : message}
        hint={script ? undefined : hint}
      />
    {:else if draft.edits.badCells.length > 0}
      <Notice message={draft.edits.badCells[0].message} />
    {/if}
  </section>
</div>

<style>
  .editor {
    display: grid;
    grid-template-columns: 230px minmax(0, 1fr);
    height: 100%;
  }
  nav {
    padding: 10px;
    overflow: auto;
    background: var(--surface);
    border-right: 1px solid var(--line);
  }
  nav li button {
    flex-direction: column;
    gap: 0;
    align-items: stretch;
    width: 100%;
    padding: 5px 8px;
    text-align: left;
  }
  nav li button[aria-current="true"] {
    background: var(--tint);
  }
  section {
    padding: 10px 16px 14px;
    overflow: auto;
  }
</style>
