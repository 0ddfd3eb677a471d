<!-- The plant that a script or a system gives. -->
<script lang="ts">
  import type { PlantOverview } from "../../src-main/service/api.ts";
  import { entryText } from "../grid/cells.ts";
  import Notice from "../widgets/Notice.svelte";

  const DIGITS = 5;
  const { overview, isFolded = false }: { overview: PlantOverview; isFolded?: boolean } = $props();
</script>

<p><b>{overview.description}</b></p>
{#each overview.understood as sentence, k (k)}<p>{sentence}</p>{/each}
{#each overview.warnings as message, k (k)}<Notice tone="warn" {message} />{/each}
{#if overview.poles?.length}
  <ul class="row wrap poles" aria-label="Poles">
    <li class="muted">Poles</li>
    {#each overview.poles as { text, isUnstable }, k (k)}
      <li class="badge" class:bad={isUnstable}>{text}{isUnstable ? ", unstable" : ""}</li>
    {/each}
  </ul>
{/if}
<details open={!isFolded}>
  <summary>Matrices</summary>
  <div class="row wrap matrices">
    {#each overview.matrices as { role, meaning, rows, cols, values } (role)}
      <table aria-label="Matrix {role}">
        <caption title={meaning}><b>{role}</b> <span class="muted">{rows} × {cols}</span></caption>
        {#if values}
          <tbody>
            {#each { length: rows }, i}
              <tr>
                {#each { length: cols }, j}<td>{entryText(values, i, j, DIGITS)}</td>{/each}
              </tr>
            {/each}
          </tbody>
        {/if}
      </table>
    {/each}
  </div>
</details>
{#each overview.systems as { name, description } (name)}
  <p><b>{name}</b> <span class="muted">{description}</span></p>
{/each}

<style>
  p {
    overflow-wrap: anywhere;
  }
  .poles {
    gap: 4px 6px;
  }
  .matrices {
    gap: 10px 18px;
    align-items: flex-start;
  }
  table {
    border-spacing: 0;
    font-variant-numeric: tabular-nums;
  }
  caption {
    text-align: left;
    white-space: nowrap;
  }
  td {
    padding: 1px 7px;
    text-align: right;
    white-space: nowrap;
    background: var(--raised);
  }
</style>
