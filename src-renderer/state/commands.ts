/**
 * Menu items and shortcuts name commands, and whichever part of the page can carry one out offers
 * it.
 */
import type { Command } from "../../src-main/service/api.ts";

const offered = new Map<Command, (() => unknown)[]>();

export const isMac = navigator.platform.startsWith("Mac");

/** The last offer of a command wins. Gives the function that takes the offers back. */
export function offer(actions: Partial<Record<Command, () => unknown>>): () => void {
  const entries = Object.entries(actions) as [Command, () => unknown][];
  for (const [command, action] of entries) {
    offered.set(command, [...(offered.get(command) ?? []), action]);
  }
  return () => {
    for (const [command, action] of entries) {
      offered.set(command, offered.get(command)?.filter((other) => other !== action) ?? []);
    }
  };
}

export const isTextField = (element: unknown): boolean =>
  element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;

/** Undo and redo belong to the text field that has the focus, in a dialog too. */
export const isForTextField = (command: Command): boolean =>
  (command === "undo" || command === "redo") && isTextField(document.activeElement);

export const isOffered = (command: Command): boolean => Boolean(offered.get(command)?.length);

export const perform = (command: Command): void => void offered.get(command)?.at(-1)?.();

/**
 * Such as "Mod+S". Letters go by their place with Alt, which on a Mac would type another character.
 */
export function shortcutOf({
  ctrlKey,
  metaKey,
  altKey,
  shiftKey,
  key,
  code,
}: KeyboardEvent): string {
  const name = altKey
    ? code.replace(/^(Key|Digit)/, "")
    : key.length === 1
      ? key.toUpperCase()
      : key;
  return [(isMac ? metaKey : ctrlKey) && "Mod", altKey && "Alt", shiftKey && "Shift", name]
    .filter(Boolean)
    .join("+");
}

export const shortcutText = (shortcut: string): string =>
  shortcut.replace("Mod", isMac ? "⌘" : "Ctrl");
