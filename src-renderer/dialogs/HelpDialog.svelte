<script lang="ts">
  import type { AppInfo } from "../state/app.svelte.ts";
  import { shortcutText } from "../state/commands.ts";
  import DataTable from "../widgets/DataTable.svelte";
  import Dialog from "../widgets/Dialog.svelte";
  import Equations from "../widgets/Equations.svelte";

  const PLANT = [String.raw`E\dot x = Ax + B_1w + B_2u`, "y = Cx", "z = (Cx, u)", "u = -Kx"];
  const GENERAL = ["z = C_1x + D_{11}w + D_{12}u", "y = Cx + D_{21}w + D_{22}u"];
  const ELSEWHERE = [
    ["Move and select in a grid", "Arrows, Shift+arrows, Mod+A"],
    ["Edit a cell, and go on", "Type or F2, then Enter or Tab"],
    ["Zoom into a plot", "Drag a box, or Ctrl+wheel"],
  ];

  const { info }: { info: AppInfo } = $props();
  const shortcuts = $derived(
    info.menus.flatMap(({ items }) =>
      items.flatMap((item) =>
        "shortcut" in item ? [[item.label.replace("…", ""), item.shortcut]] : [],
      ),
    ),
  );
</script>

<Dialog title="Conventions and shortcuts" isWide>
  <div class="columns">
    <div class="stack">
      <h3>A plant</h3>
      <Equations tex={PLANT} />
      <p>
        w is the disturbance, u the control, y the measurement and z the regulated output. The
        general form is used where its matrices are given:
      </p>
      <Equations tex={GENERAL} />
      <p>
        A closed loop's H∞ and H2 norms are from w to z. A dynamic controller acts as u =
        controller(y), with no further minus sign.
      </p>
      <h3>Three answers</h3>
      <p>
        <b>Solved</b> has passed every check. <b>No solution</b> has been shown not to exist.
        <b>Failed</b> could not be computed by this method.
      </p>
      <p class="small muted">Gainsmith {info.version} keeps your work in {info.home}.</p>
    </div>
    <DataTable
      label="Shortcuts"
      table={{
        header: ["Action", "Keys"],
        rows: [...shortcuts, ...ELSEWHERE].map(([action, keys]) => [
          action,
          keys.split(", ").map(shortcutText).join(", "),
        ]),
      }}
    />
  </div>
</Dialog>

<style>
  .columns {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 24px;
    overflow-wrap: anywhere;
  }
</style>
