<script lang="ts">
  import { untrack } from "svelte";
  import type { ModelKind } from "../../src-main/service/api.ts";
  import { zeros } from "../grid/cells.ts";
  import { ask } from "../state/api.ts";
  import { app, type AppInfo } from "../state/app.svelte.ts";
  import Dialog from "../widgets/Dialog.svelte";

  const STARTS: Record<ModelKind, { roles: string[]; sizes: Record<string, string> }> = {
    plant: {
      roles: ["A", "B1", "B2", "C"],
      sizes: { n: "States", m: "Inputs", q: "Disturbances", p: "Outputs" },
    },
    lyapunov: { roles: ["A", "B"], sizes: { n: "Order of A", m: "Columns of B" } },
    sylvester: { roles: ["A", "B", "C"], sizes: { n: "Order of A", k: "Order of B" } },
  };

  const SCRIPT = `m = 1;    % mass, kg
b = 0.5;  % damping, N s/m
k = 4;    % stiffness, N/m

s = tf('s');
G = 1/(m*s^2 + b*s + k)
`;

  const {
    info,
    projectId,
    asScript = false,
  }: { info: AppInfo; projectId?: number; asScript?: boolean } = $props();
  let isTyped = $state(untrack(() => asScript));
  let text = $state(SCRIPT);
  let name = $state("");
  let kind = $state<ModelKind>("plant");
  const sizes = $state<Record<string, number>>({ n: 2, m: 1, q: 1, p: 1, k: 2 });
  const isScript = $derived(isTyped && kind === "plant");

  async function create(): Promise<void> {
    const place = { projectId, name: name.trim() || info.kinds[kind].title };
    if (isScript) return app.open(await ask("plant.fromScript", { ...place, text }), "model");
    const roles = info.kinds[kind].roles.filter((role) => STARTS[kind].roles.includes(role.name));
    const matrices = Object.fromEntries(
      roles.map((role) => [role.name, zeros(sizes[role.shape[0]], sizes[role.shape[1]])]),
    );
    app.open(await ask("plant.create", { ...place, kind, matrices }), "model");
  }
</script>

<Dialog title="New plant" action={{ label: "Create", run: create }}>
  <label class="field">
    <span>Name</span><input
      bind:value={name}
      maxlength="200"
      placeholder={info.kinds[kind].title}
    />
  </label>
  <label class="field">
    <span>Kind</span>
    <select bind:value={kind}>
      {#each Object.entries(info.kinds) as [key, { title }] (key)}<option value={key}>
          {title}
        </option>{/each}
    </select>
  </label>
  {#if kind === "plant"}
    <div class="row" role="radiogroup" aria-label="Start from">
      <label class="row grow">
        <input type="radio" name="start" bind:group={isTyped} value={true} />A script or a formula
      </label>
      <label class="row grow">
        <input type="radio" name="start" bind:group={isTyped} value={false} />Empty matrices
      </label>
    </div>
  {/if}
  {#if isScript}
    <label class="field">
      <span>Script, in MATLAB or Python</span>
      <textarea rows="8" required spellcheck="false" bind:value={text}></textarea>
    </label>
    <p class="muted">It can be edited later, and each of its scalars gets a slider.</p>
  {:else}
    <div class="row">
      {#each Object.entries(STARTS[kind].sizes) as [dimension, label] (dimension)}
        <label class="field grow">
          <span>{label}</span><input
            type="number"
            min="1"
            max="1000"
            required
            bind:value={sizes[dimension]}
          />
        </label>
      {/each}
    </div>
    <p class="muted">
      The matrices start as zeros, for you to type or paste into. Sizes can be changed later.
    </p>
  {/if}
</Dialog>

<style>
  textarea {
    font-family: ui-monospace, monospace;
    resize: vertical;
  }
</style>
