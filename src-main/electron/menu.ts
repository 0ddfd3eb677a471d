import type { MenuItemConstructorOptions } from "electron";
import { MENUS, type Command } from "../service/menus.ts";

const isMac = process.platform === "darwin";

/** A grid is not editable in Chromium's eyes, but it handles the events that these roles send. */
export const CLIPBOARD_ITEMS: MenuItemConstructorOptions[] = [
  { role: "cut" },
  { role: "copy" },
  { role: "paste" },
];

const NATIVE_ITEMS: Partial<Record<string, MenuItemConstructorOptions[]>> = {
  File: [{ role: isMac ? "close" : "quit" }],
  Edit: [...CLIPBOARD_ITEMS, { role: "selectAll" }],
  View: [
    { role: "resetZoom" },
    { role: "zoomIn" },
    { role: "zoomOut" },
    { role: "togglefullscreen" },
  ],
};

export function menuTemplate(send: (command: Command) => void): MenuItemConstructorOptions[] {
  const menus = MENUS.map(({ label, items }): MenuItemConstructorOptions => {
    const own = items.map((item) => ({
      label: item.label,
      accelerator: "shortcut" in item ? item.shortcut.replace("Mod", "CmdOrCtrl") : undefined,
      click: () => send(item.command),
    }));
    const native = NATIVE_ITEMS[label];
    return { label, submenu: native ? [...own, { type: "separator" }, ...native] : own };
  });
  return [...(isMac ? [{ role: "appMenu" as const }] : []), ...menus];
}
