<script lang="ts">
  import { onEvent } from "../state/api.ts";
  import { app } from "../state/app.svelte.ts";
  import { isForTextField, perform } from "../state/commands.ts";
  import { toasts } from "../state/toasts.svelte.ts";
  import Notice from "../widgets/Notice.svelte";
  import Toasts from "./Toasts.svelte";
  import Workspace from "./Workspace.svelte";

  void app.start();

  $effect(() => void (document.documentElement.dataset.theme = app.theme));
  $effect(() =>
    onEvent((event) => {
      if (event.type === "changed") app.version++;
      if (event.type === "notice") toasts.show(event.explanation);
      if (event.type !== "command") return;
      if (isForTextField(event.command)) document.execCommand(event.command);
      else if (!app.dialog) perform(event.command);
    }),
  );
</script>

{#if app.failure}
  <main class="stack">
    <h1>Gainsmith cannot open your work</h1>
    <Notice message={app.failure.message} hint={app.failure.hint} />
    <div><button onclick={() => app.start()}>Try again</button></div>
  </main>
{:else if app.info}
  <Workspace info={app.info} />
{/if}
<Toasts />

<style>
  main {
    max-width: 620px;
    margin: 20vh auto 0;
  }
</style>
