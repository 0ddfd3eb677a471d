<script lang="ts">
  const MOST = 10;
  const { order, onchange }: { order: number; onchange(order: number): void } = $props();
</script>

<label class="row">
  <span class="muted">Padé order of the delay</span>
  <select value={order} onchange={({ currentTarget }) => onchange(Number(currentTarget.value))}>
    {#each { length: Math.max(MOST, order) }, k}<option value={k + 1}>{k + 1}</option>{/each}
  </select>
</label>
