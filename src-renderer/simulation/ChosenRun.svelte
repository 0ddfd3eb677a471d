<!-- A run that is being simulated, with the way on to its code. -->
<script lang="ts">
  import { app } from "../state/app.svelte.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import Icon from "../widgets/Icon.svelte";

  const { id, onexport, onremove }: { id: number; onexport(): void; onremove?: () => void } =
    $props();
  const view = new Resource(
    "run.get",
    () => ({ id }),
    () => app.version,
  );
  const run = $derived(view.value);
  const label = $derived(id > 0 ? `#${id} ${run?.name ?? ""}` : (run?.name ?? "A trial"));
</script>

<li class="row">
  <b class="clip" title={label}>{label}</b>
  {#if id < 0}<span class="badge warn">Not saved</span>{/if}
  {#if run?.isOutdated}
    <span class="badge warn" title="It is simulated against the plant as it was then">
      older revision
    </span>
  {/if}
  <span class="grow muted">{view.failure?.message}</span>
  <button class:primary={!onremove} disabled={!run} onclick={onexport}>Export…</button>
  {#if onremove}
    <button
      class="quiet"
      aria-label="Remove {label}"
      title="Remove from the plot"
      onclick={onremove}
    >
      <Icon name="close" />
    </button>
  {/if}
</li>
