/** CodeMirror as the editor of a script. It is large, so it is loaded when it is first needed. */
import { python } from "@codemirror/lang-python";
import {
  HighlightStyle,
  StreamLanguage,
  bracketMatching,
  syntaxHighlighting,
} from "@codemirror/language";
import { octave } from "@codemirror/legacy-modes/mode/octave";
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { Compartment, Prec, Transaction, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { minimalSetup } from "codemirror";
import type { Command, Language } from "../../src-main/service/api.ts";
import { perform } from "../state/commands.ts";

/** A remark on a line. An error stops the plant; a warning is on a line that it does not need. */
export interface Mark {
  line: number;
  message: string;
  severity: "error" | "warning" | "info";
}

const LANGUAGES: Record<Language, Extension> = {
  matlab: StreamLanguage.define(octave),
  python: python(),
};

/** Undo belongs to the plant's draft, so that the keys, the menu and the buttons agree. */
const COMMANDS: Record<string, Command> = {
  "Mod-z": "undo",
  "Mod-Shift-z": "redo",
  "Mod-y": "redo",
  "Mod-Enter": "solve",
};

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  {
    tag: [tags.standard(tags.variableName), tags.function(tags.variableName)],
    color: "var(--accent)",
  },
  { tag: [tags.number, tags.bool, tags.atom], color: "var(--good)" },
  { tag: tags.string, color: "var(--warn)" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%", color: "var(--text)", background: "var(--surface)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "ui-monospace, monospace", lineHeight: "1.55" },
  ".cm-gutters": {
    color: "var(--muted)",
    background: "var(--surface)",
    borderColor: "var(--line)",
  },
  ".cm-cursor": { borderColor: "var(--text)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground":
    { background: "color-mix(in srgb, var(--accent) 25%, transparent)" },
  ".cm-tooltip, .cm-panels": {
    color: "var(--text)",
    background: "var(--raised)",
    borderColor: "var(--edge)",
  },
  ".cm-tooltip": { maxWidth: "60ch" },
});

export class CodeMirror {
  private readonly view: EditorView;
  private readonly language = new Compartment();

  constructor(host: HTMLElement, label: string, onchange: (text: string) => void) {
    // The content security policy allows no style elements, and in a shadow root it needs none.
    const root = host.attachShadow({ mode: "open" });
    const commands = Object.entries(COMMANDS).map(([key, command]) => ({
      key,
      stopPropagation: true,
      run: () => (perform(command), true),
    }));
    this.view = new EditorView({
      root,
      parent: root,
      extensions: [
        Prec.highest(keymap.of(commands)),
        minimalSetup,
        keymap.of(lintKeymap),
        lineNumbers(),
        lintGutter(),
        bracketMatching(),
        syntaxHighlighting(COLOURS),
        THEME,
        this.language.of([]),
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        // A file that is dropped is for the import, here as anywhere.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of(({ state: { doc }, transactions }) => {
          if (
            transactions.some((step) => step.docChanged && !step.annotation(Transaction.remote))
          ) {
            onchange(doc.toString());
          }
        }),
      ],
    });
  }

  /** Replaces only what differs, and puts the cursor there. */
  setText(given: string): void {
    const { state } = this.view;
    const [old, text] = [state.doc.toString(), state.toText(given).toString()];
    if (old === text) return;
    const shorter = Math.min(old.length, text.length);
    let from = 0;
    let tail = 0;
    while (from < shorter && old[from] === text[from]) from++;
    while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({
      changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
      selection: { anchor: old === "" ? 0 : text.length - tail },
      scrollIntoView: true,
      annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)],
    });
  }

  setLanguage(language: Language): void {
    this.view.dispatch({ effects: this.language.reconfigure(LANGUAGES[language]) });
  }

  setMarks(marks: Mark[]): void {
    const { state } = this.view;
    const diagnostics = marks
      .filter(({ line }) => line >= 1 && line <= state.doc.lines)
      .map(({ line, message, severity }): Diagnostic => {
        const { from, to, text } = state.doc.line(line);
        return { from: from + Math.max(0, text.search(/\S/)), to, message, severity };
      });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.max(1, Math.min(line, doc.lines))).from;
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }
}
