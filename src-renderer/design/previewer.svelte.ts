/**
 * Follows a slider. Each position gets a first look at once, and the position at which the slider
 * comes to rest gets its whole result.
 */
import type { Task } from "../../src-main/service/api.ts";
import { ask } from "../state/api.ts";
import { latestOnly } from "../state/resource.svelte.ts";
import { attempt } from "../state/toasts.svelte.ts";

/** A slider that has not moved for so long is at rest. */
const REST_MILLISECONDS = 120;
/** A stale solve that has run this long is stopped, which costs a new process, and not waited for. */
const PATIENCE_MILLISECONDS = 1000;

interface Host {
  readonly plantId: number;
  shownId: number | undefined;
  submit(request: () => Promise<void>): Promise<void>;
}

export class Previewer {
  isBusy = $state(false);
  private readonly host: Host;
  private readonly glances = latestOnly();
  private readonly wholes = latestOnly();
  /** Counts the positions, so that a late answer can tell that it is stale. */
  private position = 0;
  private resting: ReturnType<typeof setTimeout> | undefined;
  private solvingSince = Infinity;
  private glanceId: number | undefined;
  /** The last whole result, which comes back if a first look is withdrawn. */
  private wholeId: number | undefined;

  constructor(host: Host) {
    this.host = host;
  }

  follow(task: Task): void {
    const position = ++this.position;
    this.isBusy = true;
    clearTimeout(this.resting);
    this.glances(async () => {
      const outcome = await this.glance(task);
      if (outcome === "none") this.finish(task, position);
      else if (position !== this.position) return;
      else if (outcome === "shown") {
        this.resting = setTimeout(() => this.finish(task, position), REST_MILLISECONDS);
      } else {
        this.isBusy = false;
        this.withdraw();
      }
    });
  }

  /** Forgets what is under way. A first look does not stay on the screen. */
  stop(): void {
    if (!this.isBusy) return;
    this.position++;
    this.isBusy = false;
    clearTimeout(this.resting);
    this.withdraw();
    void attempt(() => ask("preview.cancel", {}));
  }

  private withdraw(): void {
    if (this.host.shownId === this.glanceId) this.host.shownId = this.wholeId;
  }

  private async glance(task: Task): Promise<"shown" | "none" | "refused"> {
    const { host } = this;
    let outcome: "shown" | "none" | "refused" = "refused";
    if (host.shownId !== this.glanceId) this.wholeId = host.shownId;
    await host.submit(async () => {
      const id = await ask("run.glance", { plantId: host.plantId, task, afterId: host.shownId });
      outcome = id === undefined ? "none" : "shown";
      if (id !== undefined && this.isBusy) host.shownId = this.glanceId = id;
    });
    return outcome;
  }

  private finish(task: Task, position: number): void {
    const { host } = this;
    if (performance.now() - this.solvingSince > PATIENCE_MILLISECONDS) {
      void attempt(() => ask("preview.cancel", { keepsGlance: true }));
    }
    this.wholes(async () => {
      if (!this.isBusy) return;
      this.solvingSince = performance.now();
      await host.submit(async () => {
        const id = await ask("run.preview", { plantId: host.plantId, task });
        if (id === undefined || !this.isBusy) return;
        // A task without first looks shows each result that it gets, even a stale one.
        if (position === this.position || host.shownId !== this.glanceId) host.shownId = id;
        this.wholeId = id;
      });
      this.solvingSince = Infinity;
      if (position !== this.position) return;
      this.isBusy = false;
      this.withdraw();
    });
  }
}
