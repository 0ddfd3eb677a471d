<script lang="ts">
  import { untrack } from "svelte";
  import type { Failure, ModelKind, OutputOf, Task } from "../../src-main/service/api.ts";
  import { benchOf } from "../design/bench.svelte.ts";
  import StoredMatrix from "../grid/StoredMatrix.svelte";
  import { firstOrigin, withOrigin } from "../script/choices.ts";
  import PadeField from "../script/PadeField.svelte";
  import PlantSummary from "../script/PlantSummary.svelte";
  import { ask, failureOf } from "../state/api.ts";
  import { app, type AppInfo, type Plant } from "../state/app.svelte.ts";
  import { upload } from "../state/files.ts";
  import { Resource } from "../state/resource.svelte.ts";
  import { toasts } from "../state/toasts.svelte.ts";
  import Dialog from "../widgets/Dialog.svelte";
  import Notice from "../widgets/Notice.svelte";
  import ImportOrigins from "./ImportOrigins.svelte";

  interface Props {
    info: AppInfo;
    /** The plant that is open, whose matrices may be replaced. */
    plant?: Plant;
    projectId?: number;
    files?: File[];
    text?: string;
  }

  const MOST_LISTED = 200;
  const SAMPLE = "m = 2; k = 8; c = 0.5;\nA = [0 1; -k/m -c/m]\nB = [0; 1/m]\nC = [1 0]";
  const { info, plant, projectId, ...given }: Props = $props();
  let files = $state.raw(untrack(() => given.files ?? []));
  let text = $state(untrack(() => given.text ?? ""));
  let name = $state("");
  let decimal = $state("");
  let isReading = $state(false);
  let replaces = $state(false);
  let preview = $state.raw<OutputOf<"import.read">>();
  let failure = $state.raw<Failure>();
  let kind = $state<ModelKind>("plant");
  /** The variable for each role. */
  let roles = $state.raw<Record<string, string>>({});
  /** The call or the system that gives the plant. Undefined if the roles above do. */
  let origin = $state<string>();
  let padeOrder = $state<number>();
  let isReproducing = $state(false);
  let peeked = $state<string>();
  let chooser = $state<HTMLInputElement>();

  const plantId = $derived(replaces ? plant?.id : undefined);
  const assignment = $derived(
    preview && origin === undefined
      ? { importId: preview.importId, kind, roles, plantId }
      : undefined,
  );
  const choice = $derived(
    preview && origin !== undefined
      ? { importId: preview.importId, choices: withOrigin({ padeOrder }, origin) }
      : undefined,
  );
  const check = new Resource("import.check", () => assignment);
  const derivation = new Resource("import.derive", () => choice);
  const overview = $derived(derivation.value?.overview);
  const refusal = $derived(derivation.value?.refusal ?? derivation.failure);
  const isReady = $derived(
    choice ? overview !== undefined : assignment && check.value?.length === 0,
  );
  const shown = $derived(preview?.variables.find((variable) => variable.name === peeked));

  function chooseKind(chosen: ModelKind): void {
    [kind, roles, replaces] = [chosen, preview?.proposals[chosen].roles ?? {}, false];
  }

  function chooseOrigin(chosen: string | undefined): void {
    origin = chosen;
    if (chosen !== undefined && kind !== "plant") chooseKind("plant");
  }

  function assign(variable: string, role: string): void {
    const others = Object.entries(roles).filter(
      ([key, value]) => key !== role && value !== variable,
    );
    roles = Object.fromEntries(role ? [...others, [role, variable]] : others);
  }

  async function importProjects(uploadIds: number[]): Promise<void> {
    for (const uploadId of uploadIds) {
      toasts.show({
        message: `Imported the project ${(await ask("project.import", { uploadId })).name}.`,
      });
    }
    app.dialog = undefined;
  }

  async function read(): Promise<void> {
    if (files.length === 0 && text.trim() === "") return;
    [isReading, failure, preview] = [true, undefined, undefined];
    try {
      const uploadIds: number[] = [];
      for (const file of files) uploadIds.push(await upload(file));
      if (files.length > 0 && files.every((file) => file.name.endsWith(".gainsmith"))) {
        return await importProjects(uploadIds);
      }
      preview = await ask("import.read", {
        uploadIds,
        text: text.trim() && text,
        decimal: (decimal || undefined) as "point" | undefined,
      });
      name ||=
        files
          .at(0)
          ?.name.replace(/\.[^.]*$/, "")
          .replace(/^[A-Z]\d{0,2}$/, "") || "Imported plant";
      chooseKind(preview.kind);
      [origin, padeOrder] = [firstOrigin(preview.offers), undefined];
    } catch (error) {
      failure = failureOf(error);
    } finally {
      isReading = false;
    }
  }

  async function accept(): Promise<void> {
    const id = choice
      ? await ask("import.acceptDerived", { ...choice, projectId, name, plantId })
      : assignment && (await ask("import.accept", { ...assignment, projectId, name }));
    app.open(id, replaces ? "model" : "design");
  }

  async function reproduce(call: string, task: Task): Promise<void> {
    chooseOrigin(call);
    if (!choice) return;
    [isReproducing, failure] = [true, undefined];
    try {
      const id = await ask("import.acceptDerived", { ...choice, projectId, name, plantId });
      app.dialog = undefined;
      app.open(id, "design");
      await benchOf(id).reproduce(task);
    } catch (error) {
      failure = failureOf(error);
    }
    isReproducing = false;
  }

  void read();
</script>

<Dialog
  title="Import"
  isWide
  action={{
    label: "Import",
    isDisabled: !isReady || isReproducing || name.trim() === "",
    run: accept,
  }}
>
  <div class="row">
    <input
      bind:this={chooser}
      type="file"
      multiple
      hidden
      aria-label="Files"
      onchange={({ currentTarget }) => (
        (files = [...(currentTarget.files ?? [])]),
        (currentTarget.value = ""),
        read()
      )}
    />
    <button type="button" onclick={() => chooser?.click()}>Choose files…</button>
    <span class="grow muted clip">
      {files.map((file) => file.name).join(", ") ||
        "or drop them here: .mat, .npy, .npz, .xlsx, .csv, .mtx, .json, .m, .py, .gainsmith"}
    </span>
    <label class="row small muted">
      Decimal mark
      <select bind:value={decimal} onchange={read}>
        <option value="">detect</option><option>point</option><option>comma</option>
      </select>
    </label>
  </div>
  {#if files.length === 0}
    <label class="field">
      <span>Or type or paste MATLAB, Python or a table. It is evaluated in a sandbox.</span>
      <textarea
        rows={preview ? 3 : 7}
        bind:value={text}
        oninput={() => (preview = undefined)}
        spellcheck="false"
        placeholder={SAMPLE}></textarea>
    </label>
    {#if !preview}<div>
        <button type="button" disabled={text.trim() === ""} onclick={read}>Read the text</button>
      </div>{/if}
  {/if}
  {#if isReading}<p class="row" role="status">
      <progress aria-label="Reading"></progress> Reading…
    </p>{/if}
  {#if failure}<Notice message={failure.message} hint={failure.hint} />{/if}

  {#if preview}
    <div class="row">
      <label class="field grow">
        <span>Name</span><input bind:value={name} maxlength="200" disabled={replaces} />
      </label>
      <label class="field">
        <span>Kind</span>
        <select
          value={kind}
          disabled={origin !== undefined}
          onchange={({ currentTarget }) => chooseKind(currentTarget.value as ModelKind)}
        >
          {#each Object.entries(info.kinds) as [key, { title }] (key)}<option value={key}>
              {title}
            </option>{/each}
        </select>
      </label>
    </div>
    {#if plant?.model.kind === kind}<label class="row">
        <input type="checkbox" bind:checked={replaces} />Put {choice
          ? "this plant"
          : "these matrices"} into {plant.name}, as a new revision{!choice && plant.model.source
          ? " that replaces its script"
          : ""}
      </label>{/if}
    {#if preview.offers.calls.length + preview.offers.systems.length > 0}
      <ImportOrigins
        offers={preview.offers}
        {origin}
        hasMatrices={preview.variables.length > 0}
        isBusy={isReproducing || name.trim() === ""}
        onchoose={chooseOrigin}
        onreproduce={reproduce}
      />
    {/if}
  {/if}
  {#if preview && choice}
    <section class="card stack" aria-label="Resulting system" aria-busy={derivation.isLoading}>
      {#if refusal}
        {#if refusal.message !== failure?.message}<Notice
            message={refusal.message}
            hint={refusal.hint}
          />{/if}
      {:else if overview}
        <PlantSummary {overview} isFolded />
        {#if overview.padeOrder !== undefined}
          <PadeField order={overview.padeOrder} onchange={(order) => (padeOrder = order)} />
        {/if}
      {:else}<progress aria-label="Evaluating"></progress>{/if}
    </section>
    {#each preview.notes as message, k (k)}<Notice tone="warn" {message} />{/each}
  {:else if preview}
    {#each check.value ?? [] as { message }, k (k)}<Notice {message} />{/each}
    {#each [...preview.proposals[kind].notes, ...preview.notes] as message, k (k)}<Notice
        tone="warn"
        {message}
      />{/each}
    <table class="data" aria-label="Variables">
      <thead>
        <tr><th scope="col">Variable</th><th scope="col">Size</th><th scope="col">Role</th></tr>
      </thead>
      <tbody>
        {#each preview.variables.slice(0, MOST_LISTED) as variable (variable.name)}
          <tr>
            <th scope="row">
              <button
                type="button"
                class="link"
                title="Show its numbers"
                onclick={() => (peeked = peeked === variable.name ? undefined : variable.name)}
              >
                {variable.name}
              </button>
            </th>
            <td>
              {variable.rows} × {variable.cols}{variable.isSparse
                ? ", sparse"
                : ""}{variable.isComplex ? ", complex" : ""}
            </td>
            <td>
              <select
                aria-label="Role of {variable.name}"
                value={Object.keys(roles).find((role) => roles[role] === variable.name) ?? ""}
                onchange={({ currentTarget }) => assign(variable.name, currentTarget.value)}
              >
                <option value="">Not used</option>
                {#each info.kinds[kind].roles as role (role.name)}<option value={role.name}>
                    {role.name}: {role.meaning}
                  </option>{/each}
              </select>
            </td>
          </tr>
          {#if shown === variable}
            <tr>
              <td colspan="3" class="peek">
                <StoredMatrix
                  address={{ owner: "import", id: preview.importId, name: variable.name }}
                  rows={variable.rows}
                  cols={variable.cols}
                  mostRows={5}
                />
              </td>
            </tr>
          {/if}
        {/each}
        {#each preview.skipped.slice(0, MOST_LISTED) as skipped, k (k)}
          <tr class="muted">
            <th scope="row">{skipped.name}</th><td colspan="2" class="small">{skipped.reason}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</Dialog>

<style>
  textarea {
    font-family: ui-monospace, monospace;
    resize: vertical;
  }
  table.data > * > tr > * {
    padding-block: 2px;
  }
  .peek {
    max-width: 0;
  }
  select {
    color: var(--text);
  }
</style>
