<!-- A spreadsheet-like view. Only the cells in sight exist, so its cost does not grow with the matrix. -->
<script lang="ts">
  import { tick } from "svelte";
  import { shortcutOf } from "../state/commands.ts";
  import { isWithin, type Area, type Place } from "./cells.ts";

  interface Props {
    label: string;
    rows: number;
    cols: number;
    rowLabels?: string[];
    columnLabels?: string[];
    /** Without `digits`, the exact text. */
    textAt(place: Place, digits?: number): string;
    errorAt?(place: Place): string | undefined;
    copy(area: Area): string | undefined;
    onview?(area: Area): void;
    editing?: {
      type(place: Place, text: string): void;
      paste(area: Area, text: string): void;
      clear(area: Area): void;
    };
    /** The most rows that it shows at once. Without this it fills the height that it is given. */
    mostRows?: number;
  }

  const ROW = 26;
  const COLUMN = 112;
  const LABELS = 92;
  const SCROLLBAR = 16;
  const DIGITS = 6;
  /** Browsers lay out no element much larger than this. */
  const MOST_PIXELS = 8e6;

  const {
    label,
    rows,
    cols,
    rowLabels,
    columnLabels,
    textAt,
    errorAt,
    copy,
    onview,
    editing,
    mostRows,
  }: Props = $props();
  const id = $props.id();
  let [scroller, table]: (HTMLElement | undefined)[] = $state([]);
  let inner = $state.raw<DOMRectReadOnly>();
  let scrollTop = $state(0);
  let scrollLeft = $state(0);
  const width = $derived(Math.floor(inner?.width ?? 0));
  const height = $derived(Math.floor(inner?.height ?? 0));
  let pointed = $state({ row: 0, col: 0 });
  let anchored = $state({ row: 0, col: 0 });
  let typed = $state<string>();

  const inside = ({ row, col }: Place): Place => ({
    row: Math.max(0, Math.min(rows - 1, row)),
    col: Math.max(0, Math.min(cols - 1, col)),
  });
  const active = $derived(inside(pointed));
  const selection = $derived.by((): Area => {
    const other = inside(anchored);
    const top = Math.min(active.row, other.row);
    const left = Math.min(active.col, other.col);
    return {
      top,
      left,
      rows: Math.abs(active.row - other.row) + 1,
      cols: Math.abs(active.col - other.col) + 1,
    };
  });
  const fitting = $derived({
    rows: Math.max(1, Math.floor(height / ROW) - 1),
    cols: Math.max(1, Math.floor((width - LABELS) / COLUMN)),
  });
  const steps = $derived({
    row: Math.min(ROW, MOST_PIXELS / rows),
    col: Math.min(COLUMN, MOST_PIXELS / cols),
  });
  const view = $derived.by((): Area => {
    const top = Math.max(0, Math.min(rows - fitting.rows, Math.round(scrollTop / steps.row)));
    const left = Math.max(0, Math.min(cols - fitting.cols, Math.round(scrollLeft / steps.col)));
    return {
      top,
      left,
      rows: Math.min(rows - top, fitting.rows + 1),
      cols: Math.min(cols - left, fitting.cols + 1),
    };
  });
  $effect(() => onview?.(view));

  function moveTo(place: Place, extendsSelection = false): void {
    pointed = inside(place);
    if (!extendsSelection) anchored = pointed;
    const { row, col } = pointed;
    scrollTop = steps.row * Math.min(row, Math.max(view.top, row - fitting.rows + 1));
    scrollLeft = steps.col * Math.min(col, Math.max(view.left, col - fitting.cols + 1));
    scroller?.scrollTo(scrollLeft, scrollTop);
  }

  async function startTyping(text: string): Promise<void> {
    if (!editing) return;
    moveTo(active);
    typed = text;
    await tick();
    table?.querySelector("input")?.focus({ preventScroll: true });
  }

  function stopTyping(keeps: boolean): void {
    const text = typed;
    typed = undefined;
    if (keeps && text !== undefined && text !== textAt(active)) editing?.type(active, text);
  }

  function destinationOf(key: string, isBackward: boolean): Place | undefined {
    const { row, col } = active;
    const next = row * cols + col + (isBackward ? -1 : 1);
    const places: Partial<Record<string, Place>> = {
      ArrowUp: { row: row - 1, col },
      ArrowDown: { row: row + 1, col },
      ArrowLeft: { row, col: col - 1 },
      ArrowRight: { row, col: col + 1 },
      PageUp: { row: row - fitting.rows, col },
      PageDown: { row: row + fitting.rows, col },
      Home: { row, col: 0 },
      End: { row, col: cols },
      "Mod+Home": { row: 0, col: 0 },
      "Mod+End": { row: rows, col: cols },
      Enter: { row: row + (isBackward ? -1 : 1), col },
      Tab:
        next >= 0 && next < rows * cols
          ? { row: Math.floor(next / cols), col: next % cols }
          : active,
    };
    return places[key];
  }

  /** Tab moves along only from a cell that is being typed in. Otherwise it leaves the grid. */
  function press(event: KeyboardEvent): void {
    const key = shortcutOf(event).replace("Shift+", "");
    if (typed !== undefined) {
      if (!/^(Enter|Tab|Escape|ArrowUp|ArrowDown|Mod\+(S|Enter))$/.test(key)) return;
      stopTyping(key !== "Escape");
      table?.focus({ preventScroll: true });
      // A native menu sees only the keys that the page leaves alone.
      if (key.startsWith("Mod+")) return;
      moveTo(destinationOf(key, event.shiftKey) ?? active);
    } else if (editing && (key === "Enter" || key === "F2")) void startTyping(textAt(active));
    else if (editing && (key === "Delete" || key === "Backspace")) editing.clear(selection);
    else if (editing && key.length === 1) void startTyping(event.key);
    else if (key === "Mod+A") {
      [pointed, anchored] = [
        { row: 0, col: 0 },
        { row: rows, col: cols },
      ];
    } else {
      const destination = key === "Tab" ? undefined : destinationOf(key, false);
      if (!destination) return;
      moveTo(destination, event.shiftKey);
    }
    event.preventDefault();
  }

  function clipboard(event: ClipboardEvent): void {
    if (document.activeElement !== table) return;
    event.preventDefault();
    if (event.type === "paste") {
      editing?.paste(selection, event.clipboardData?.getData("text/plain") ?? "");
    } else {
      const text = copy(selection);
      if (text === undefined) return;
      event.clipboardData?.setData("text/plain", text);
      if (event.type === "cut") editing?.clear(selection);
    }
  }

  /** A right click outside the selection moves it, so that the context menu acts on that cell. */
  function point(event: MouseEvent, place: Place): void {
    const isContextClick = event.type === "mousedown" && event.button === 2;
    if (
      (isContextClick ? isWithin(place, selection) : event.buttons !== 1) ||
      event.target instanceof HTMLInputElement ||
      (event.type !== "mousedown" && document.activeElement !== table)
    ) {
      return;
    }
    stopTyping(true);
    pointed = place;
    if (event.type === "mousedown" && !event.shiftKey) anchored = place;
  }
</script>

<svelte:document oncopy={clipboard} oncut={clipboard} onpastecapture={clipboard} />

<div
  class="scroller"
  class:fills={!mostRows}
  bind:this={scroller}
  bind:contentRect={inner}
  style:overflow-x={cols > fitting.cols ? "scroll" : "hidden"}
  style:overflow-y={rows > (mostRows ?? fitting.rows) ? "scroll" : "hidden"}
  style:height={mostRows &&
    `${(Math.min(rows, mostRows) + 1) * ROW + 2 + (cols > fitting.cols ? SCROLLBAR : 0)}px`}
  onscroll={({ currentTarget }) => {
    const hasMoved =
      Math.abs(currentTarget.scrollTop - scrollTop) +
        Math.abs(currentTarget.scrollLeft - scrollLeft) >
      1;
    if (hasMoved) stopTyping(true);
    ({ scrollTop, scrollLeft } = currentTarget);
  }}
>
  <div
    style:height="{height + Math.max(0, rows - fitting.rows) * steps.row}px"
    style:width="{width + Math.max(0, cols - fitting.cols) * steps.col}px"
  >
    <div class="window" style:height="{height}px" style:width="{width}px">
      <table
        bind:this={table}
        role="grid"
        tabindex="0"
        aria-label={label}
        aria-rowcount={rows + 1}
        aria-colcount={cols + 1}
        aria-readonly={!editing}
        aria-activedescendant={isWithin(active, view) ? id : undefined}
        style:width="{LABELS + view.cols * COLUMN}px"
        onkeydown={press}
      >
        <thead>
          <tr>
            <th scope="col" style:width="{LABELS}px"><span class="hidden-label">Row</span></th>
            {#each { length: view.cols }, j}<th scope="col">
                {columnLabels?.[view.left + j] ?? view.left + j + 1}
              </th>{/each}
          </tr>
        </thead>
        <tbody>
          {#each { length: view.rows }, i}
            <tr aria-rowindex={view.top + i + 2}>
              <th scope="row">{rowLabels?.[view.top + i] ?? view.top + i + 1}</th>
              {#each { length: view.cols }, j}
                {@const place = { row: view.top + i, col: view.left + j }}
                {@const isActive = place.row === active.row && place.col === active.col}
                {@const text = textAt(place, DIGITS)}
                {@const error = errorAt?.(place)}
                <td
                  role="gridcell"
                  id={isActive ? id : undefined}
                  class:active={isActive}
                  class:muted={text === "0"}
                  aria-colindex={place.col + 2}
                  aria-selected={isWithin(place, selection)}
                  aria-invalid={error !== undefined}
                  title={error ?? textAt(place)}
                  onmousedown={(event) => point(event, place)}
                  onmouseenter={(event) => point(event, place)}
                  ondblclick={() => startTyping(typed ?? textAt(place))}
                >
                  {#if isActive && typed !== undefined}
                    <input
                      bind:value={typed}
                      aria-label="Row {place.row + 1}, column {place.col + 1}"
                      onblur={() => queueMicrotask(() => stopTyping(true))}
                    />
                  {:else}{text}{/if}
                </td>
              {/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  </div>
</div>

<style>
  .scroller {
    flex: none;
    background: var(--surface);
    border: 1px solid var(--line);
    border-radius: 6px;
  }
  .scroller:focus-within {
    border-color: var(--accent);
  }
  .fills {
    flex: 1 1 0;
    min-height: 120px;
  }
  .window {
    position: sticky;
    top: 0;
    left: 0;
    overflow: clip;
  }
  table {
    table-layout: fixed;
    border-spacing: 0;
    font-variant-numeric: tabular-nums;
    user-select: none;
    outline: none;
  }
  th,
  td {
    height: 26px;
    padding: 0 7px;
    overflow: hidden;
    text-align: right;
    text-overflow: ellipsis;
    white-space: nowrap;
    border: solid var(--line);
    border-width: 0 1px 1px 0;
  }
  th {
    font-size: 12px;
    font-weight: 500;
    color: var(--muted);
    background: var(--raised);
  }
  td {
    position: relative;
    cursor: cell;
  }
  table:focus-within td[aria-selected="true"] {
    background: var(--tint);
  }
  table:focus-within .active {
    box-shadow: inset 0 0 0 2px var(--accent);
  }
  table td[aria-invalid="true"],
  table:focus-within td[aria-invalid="true"] {
    color: var(--bad);
    text-decoration: underline wavy;
    background: var(--bad-tint);
  }
  td input {
    position: absolute;
    inset: 0;
    width: 100%;
    min-height: 0;
    color: var(--text);
    text-align: right;
    border-radius: 0;
  }
</style>
