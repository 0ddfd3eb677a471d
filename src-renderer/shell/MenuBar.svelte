<!-- The menus and their shortcuts, for a browser. Electron has them natively. -->
<script lang="ts">
  import icon from "../../resources/icon.svg";
  import { app, type AppInfo } from "../state/app.svelte.ts";
  import {
    isForTextField,
    isOffered,
    perform,
    shortcutOf,
    shortcutText,
  } from "../state/commands.ts";
  import Menu, { type MenuItem } from "../widgets/Menu.svelte";

  type Item = AppInfo["menus"][number]["items"][number];

  const { menus }: { menus: AppInfo["menus"] } = $props();
  const keysOf = (item: Item): string | undefined =>
    "shortcut" in item ? item.shortcut : undefined;

  const entryOf = (item: Item): MenuItem => ({
    label: item.label,
    shortcut: shortcutText(keysOf(item) ?? ""),
    isDisabled: !isOffered(item.command),
    run: () => perform(item.command),
  });

  function press(event: KeyboardEvent): void {
    const item = menus
      .flatMap(({ items }): readonly Item[] => items)
      .find((candidate) => keysOf(candidate) === shortcutOf(event));
    if (!item || isForTextField(item.command)) return;
    event.preventDefault();
    if (!app.dialog) perform(item.command);
  }
</script>

<svelte:window onkeydown={press} />

<header class="row">
  <img src={icon} alt="" width="20" height="20" /><b>Gainsmith</b>
  {#each menus as { label, items } (label)}<Menu {label} items={() => items.map(entryOf)} />{/each}
</header>

<style>
  header {
    grid-area: menu;
    gap: 2px;
    padding: 3px 12px;
    background: var(--surface);
    border-bottom: 1px solid var(--line);
  }
  b {
    margin: 0 14px 0 6px;
  }
</style>
