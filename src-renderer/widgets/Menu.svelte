<script lang="ts" module>
  export interface MenuItem {
    label: string;
    shortcut?: string;
    /** What the item means, beside its label. */
    note?: string;
    isDisabled?: boolean;
    run(): unknown;
  }
</script>

<script lang="ts">
  import { tick } from "svelte";
  import Icon, { type IconName } from "./Icon.svelte";

  interface Props {
    label: string;
    icon?: IconName;
    /** Asked for when the menu opens. */
    items(): MenuItem[];
  }

  const { label, icon, items }: Props = $props();
  const id = $props.id();
  let [button, list]: (HTMLElement | undefined)[] = $state([]);
  let shown = $state.raw<MenuItem[]>([]);

  const entries = (): HTMLElement[] => [
    ...(list?.querySelectorAll<HTMLElement>("button:enabled") ?? []),
  ];

  async function toggled({ newState }: ToggleEvent): Promise<void> {
    shown = newState === "open" ? items() : [];
    await tick();
    if (!button || !list || newState !== "open") return;
    const { left, bottom } = button.getBoundingClientRect();
    list.style.left = `${Math.max(0, Math.min(left, innerWidth - list.offsetWidth - 8))}px`;
    list.style.top = `${Math.min(bottom + 2, innerHeight - list.offsetHeight - 8)}px`;
    entries().at(0)?.focus();
  }

  function move(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Tab") list?.hidePopover();
    if (!step) return;
    event.preventDefault();
    const all = entries();
    all.at((all.indexOf(event.target as HTMLElement) + step) % all.length)?.focus();
  }

  function choose(item: MenuItem): void {
    list?.hidePopover();
    item.run();
  }
</script>

<button
  type="button"
  class="quiet"
  bind:this={button}
  popovertarget={id}
  aria-haspopup="menu"
  aria-label={icon && label}
  title={icon && label}
>
  {#if icon}<Icon name={icon} />{:else}{label}{/if}
</button>
<div
  {id}
  bind:this={list}
  popover
  role="menu"
  aria-label={label}
  tabindex="-1"
  ontoggle={toggled}
  onkeydown={move}
>
  {#each shown as item (item.label)}
    <button
      type="button"
      role="menuitem"
      class="quiet"
      disabled={item.isDisabled}
      onclick={() => choose(item)}
    >
      {item.label}
      {#if item.note}<span class="small muted">{item.note}</span>{/if}
      {#if item.shortcut}<kbd>{item.shortcut}</kbd>{/if}
    </button>
  {/each}
</div>

<style>
  div {
    inset: auto;
    min-width: 190px;
    max-height: calc(100vh - 16px);
    padding: 4px;
    margin: 0;
    color: var(--text);
    font-weight: 400;
    background: var(--surface);
    border: 1px solid var(--line);
    border-radius: 8px;
    box-shadow: var(--shadow);
  }
  div:not(:has(button)) {
    visibility: hidden;
  }
  div button {
    display: flex;
    gap: 24px;
    justify-content: space-between;
    width: 100%;
  }
</style>
