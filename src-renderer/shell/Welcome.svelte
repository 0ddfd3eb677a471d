<script lang="ts">
  import { ask } from "../state/api.ts";
  import { app, type AppInfo } from "../state/app.svelte.ts";
  import { perform } from "../state/commands.ts";
  import { attempt } from "../state/toasts.svelte.ts";

  const SHOWN = 6;
  const { info, project }: { info: AppInfo; project?: { id: number; name: string } } = $props();

  const add = (id: string): Promise<void> =>
    attempt(async () =>
      app.open(
        await ask("plant.fromExample", { projectId: project?.id, id, options: {} }),
        "design",
      ),
    );
</script>

<div class="stack welcome">
  <h1>{project ? `Add a plant to ${project.name}` : "From a plant to a controller"}</h1>
  <p class="muted">
    Bring your own script, transfer function or matrices, or start with an example. Files can be
    dropped, and text pasted, anywhere in this window.
  </p>
  <div class="row">
    <button class="primary" onclick={() => perform("import")}>Import a plant…</button>
    <button onclick={() => (app.dialog = { kind: "new-plant", asScript: true })}>
      Type one in…
    </button>
  </div>
  <h2>Examples</h2>
  <div class="examples">
    {#each info.examples.slice(0, SHOWN) as { id, title, description } (id)}
      <button class="card" onclick={() => add(id)}>
        <b>{title}</b><span class="muted">{description}</span>
      </button>
    {/each}
  </div>
  <div>
    <button class="link" onclick={() => perform("examples")}>
      The thermal plate, other sizes, and the papers' examples…
    </button>
  </div>
</div>

<style>
  .welcome {
    width: 100%;
    max-width: 900px;
    padding: 24px;
    margin: auto;
  }
  h1 {
    font-size: 24px;
    overflow-wrap: anywhere;
  }
  h2 {
    margin-top: 18px;
  }
  .examples {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: 10px;
  }
  .card {
    flex-direction: column;
    gap: 4px;
    align-items: flex-start;
    padding: 12px 14px;
    text-align: left;
    white-space: normal;
    border-color: var(--line);
    border-radius: 9px;
  }
  .card:hover {
    border-color: var(--accent);
  }
</style>
