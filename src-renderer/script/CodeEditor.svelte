<script lang="ts">
  import { onMount } from "svelte";
  import type { Language } from "../../src-main/service/api.ts";
  import { attempt } from "../state/toasts.svelte.ts";
  import type { CodeMirror, Mark } from "./code-mirror.ts";

  interface Props {
    text: string;
    language: Language;
    /** Undefined while they are being worked out. The old ones then move with the text. */
    marks: Mark[] | undefined;
    onchange(text: string): void;
  }

  const { text, language, marks, onchange }: Props = $props();
  let host = $state<HTMLElement>();
  let editor = $state.raw<CodeMirror>();

  export const goTo = (line: number): void => editor?.goTo(line);

  onMount(() => {
    void attempt(async () => {
      const { CodeMirror } = await import("./code-mirror.ts");
      if (host?.isConnected) editor = new CodeMirror(host, "Script", (typed) => onchange(typed));
    });
    return () => editor?.destroy();
  });

  $effect(() => editor?.setText(text));
  $effect(() => editor?.setLanguage(language));
  $effect(() => marks && editor?.setMarks(marks));
</script>

<div bind:this={host}></div>

<style>
  div {
    flex: 1;
    min-height: 140px;
    overflow: hidden;
    background: var(--surface);
    border: 1px solid var(--edge);
    border-radius: 6px;
  }
  div:focus-within {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
</style>
