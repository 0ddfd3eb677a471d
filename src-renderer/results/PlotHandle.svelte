<!-- A point on a bound that is dragged, or moved by the arrow keys, to change an option. -->
<script lang="ts">
  import type { Scale } from "chart.js";
  import type { Handle } from "../../src-main/service/api.ts";
  import { optionLabel } from "../widgets/option-label.ts";

  interface Props {
    handle: Handle;
    scales: { x: Scale; y: Scale };
    ontune(option: string, value: number): void;
    onhold(isHeld: boolean): void;
  }

  /** An arrow key moves it by 1 dB, or by as much in frequency. */
  const KEY_FACTOR = 10 ** (1 / 20);
  /** For so long after a move it waits for the plot to follow. */
  const PATIENCE_MILLISECONDS = 1000;
  const STEPS: Partial<Record<string, number>> = {
    ArrowRight: 1,
    ArrowUp: 1,
    ArrowLeft: -1,
    ArrowDown: -1,
  };

  const { handle, scales, ontune, onhold }: Props = $props();
  let asked = $state<number>();
  let grip = $state.raw<{ clientX: number; clientY: number; value: number }>();
  const value = $derived(asked ?? handle.value);
  const isSideways = $derived(handle.moves === "sideways");
  const sense = $derived(handle.moves === "down" ? -1 : 1);
  const label = $derived(optionLabel(handle.option));
  const place = $derived.by(() => {
    const factor = value / handle.value;
    const x = handle.x * (isSideways ? factor : 1);
    const y = handle.y + (isSideways ? 0 : 20 * sense * Math.log10(factor));
    const inside = ({ min, max }: Scale, at: number): number => Math.max(min, Math.min(max, at));
    return {
      left: scales.x.getPixelForValue(inside(scales.x, x)),
      top: scales.y.getPixelForValue(inside(scales.y, y)),
    };
  });

  $effect(() => {
    if (asked === undefined || grip) return;
    const timer = setTimeout(() => (asked = undefined), PATIENCE_MILLISECONDS);
    return () => clearTimeout(timer);
  });

  function move(to: number): void {
    const rounded = Number(to.toPrecision(3));
    if (rounded !== value) ontune(handle.option, (asked = rounded));
  }

  function hold(event: PointerEvent & { currentTarget: HTMLElement }): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    grip = { clientX: event.clientX, clientY: event.clientY, value };
    onhold(true);
  }

  /** By the way that the pointer has gone, since a warning that appears can shift the plot. */
  function drag({ clientX, clientY }: PointerEvent): void {
    if (!grip) return;
    const { x, y } = scales;
    const decades = isSideways
      ? ((clientX - grip.clientX) / x.width) * Math.log10(x.max / x.min)
      : (((grip.clientY - clientY) / y.height) * sense * (y.max - y.min)) / 20;
    move(grip.value * 10 ** decades);
  }

  function release(): void {
    grip = undefined;
    onhold(false);
  }

  function press(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    move(value * KEY_FACTOR ** (step * sense));
  }
</script>

<div
  role="slider"
  tabindex="0"
  aria-label="Move the bound: {label}"
  aria-orientation={isSideways ? "horizontal" : "vertical"}
  aria-valuenow={value}
  aria-valuemin={value / 1000}
  aria-valuemax={value * 1000}
  class:sideways={isSideways}
  style:left="{place.left}px"
  style:top="{place.top}px"
  onpointerdown={hold}
  onpointermove={drag}
  onlostpointercapture={release}
  onkeydown={press}
>
  <span aria-hidden="true">{isSideways ? "↔" : "↕"}</span>
  <span class="tag small" class:before={place.left > (scales.x.left + scales.x.right) / 2}>
    {label}: {Number(value.toPrecision(3))}
  </span>
</div>

<style>
  div {
    position: absolute;
    display: grid;
    place-content: center;
    width: 17px;
    height: 17px;
    font-size: 12px;
    line-height: 1;
    color: var(--accent);
    background: var(--surface);
    border: 1.5px solid var(--accent);
    border-radius: 4px;
    translate: -50% -50%;
    cursor: ns-resize;
    touch-action: none;
    user-select: none;
  }
  .sideways {
    cursor: ew-resize;
  }
  .tag {
    position: absolute;
    top: 20px;
    left: 0;
    display: none;
    padding: 3px 5px;
    white-space: nowrap;
    background: var(--surface);
    border: 1px solid var(--line);
    border-radius: 4px;
  }
  .before {
    right: 0;
    left: auto;
  }
  div:is(:hover, :focus) .tag {
    display: block;
  }
</style>
