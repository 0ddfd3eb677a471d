<script lang="ts">
  import { app, type AppInfo, type OpenDialog, type Plant } from "../state/app.svelte.ts";
  import ExamplesDialog from "./ExamplesDialog.svelte";
  import ExportDialog from "./ExportDialog.svelte";
  import HelpDialog from "./HelpDialog.svelte";
  import ImportDialog from "./ImportDialog.svelte";
  import NameDialog from "./NameDialog.svelte";
  import NewPlantDialog from "./NewPlantDialog.svelte";
  import TrashDialog from "./TrashDialog.svelte";

  const { info, plant, projectId }: { info: AppInfo; plant?: Plant; projectId?: number } = $props();
  /** As a list, so that a dialog keeps its own request while it closes. */
  const open = $derived<OpenDialog[]>(app.dialog ? [app.dialog] : []);
</script>

{#each open as dialog (dialog)}
  {#if dialog.kind === "name"}<NameDialog {...dialog} />
  {:else if dialog.kind === "new-plant"}<NewPlantDialog
      {info}
      asScript={dialog.asScript}
      projectId={dialog.projectId ?? projectId}
    />
  {:else if dialog.kind === "examples"}<ExamplesDialog
      {info}
      projectId={dialog.projectId ?? projectId}
    />
  {:else if dialog.kind === "import"}<ImportDialog
      {info}
      {plant}
      projectId={dialog.projectId ?? projectId}
      files={dialog.files}
      text={dialog.text}
    />
  {:else if dialog.kind === "export"}<ExportDialog
      {info}
      plantId={dialog.plantId}
      runIds={dialog.runIds}
      suggested={dialog.format}
    />
  {:else if dialog.kind === "trash"}<TrashDialog />
  {:else}<HelpDialog {info} />{/if}
{/each}
