/** The commands of the menu bar. Electron shows them natively, and in a browser the page does. */

export const MENUS = [
  {
    label: "File",
    items: [
      { command: "new-project", label: "New project…" },
      { command: "new-plant", label: "New plant…", shortcut: "Alt+N" },
      { command: "examples", label: "Add an example…" },
      { command: "import", label: "Import…", shortcut: "Mod+O" },
      { command: "save", label: "Save plant", shortcut: "Mod+S" },
      { command: "export", label: "Export…", shortcut: "Mod+E" },
      { command: "export-project", label: "Export project…" },
      { command: "trash", label: "Trash…" },
    ],
  },
  {
    label: "Edit",
    items: [
      { command: "undo", label: "Undo", shortcut: "Mod+Z" },
      { command: "redo", label: "Redo", shortcut: "Mod+Shift+Z" },
    ],
  },
  {
    label: "Run",
    items: [
      { command: "solve", label: "Solve", shortcut: "Mod+Enter" },
      { command: "tune", label: "Tune for the requirements", shortcut: "Mod+Shift+Enter" },
      { command: "cancel", label: "Cancel", shortcut: "Mod+." },
    ],
  },
  {
    label: "View",
    items: [
      { command: "show-model", label: "Model", shortcut: "Alt+1" },
      { command: "show-design", label: "Design", shortcut: "Alt+2" },
      { command: "show-runs", label: "Runs", shortcut: "Alt+3" },
      { command: "show-simulation", label: "Simulation", shortcut: "Alt+4" },
      { command: "theme-light", label: "Light theme" },
      { command: "theme-dark", label: "Dark theme" },
      { command: "theme-system", label: "System theme" },
    ],
  },
  {
    label: "Help",
    items: [{ command: "help", label: "Conventions and shortcuts", shortcut: "F1" }],
  },
] as const;

export type Command = (typeof MENUS)[number]["items"][number]["command"];
