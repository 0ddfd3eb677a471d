<script lang="ts">
  interface Props {
    message: string;
    hint?: string;
    tone?: "bad" | "warn";
    /** The way out. */
    action?: { label: string; run(): void };
  }

  const { message, hint, tone = "bad", action }: Props = $props();
</script>

<div class="row {tone}" role={tone === "bad" ? "alert" : "status"}>
  <p class="grow">
    {message}{#if hint}<span>{hint}</span>{/if}
  </p>
  {#if action}<button type="button" onclick={() => action.run()}>{action.label}</button>{/if}
</div>

<style>
  div {
    padding: 8px 12px;
    overflow-wrap: anywhere;
    border-radius: 7px;
  }
  button {
    color: var(--text);
  }
  span {
    display: block;
    color: var(--text);
  }
</style>
