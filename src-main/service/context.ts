/** What the handlers share. */
import type { Explanation } from "../../src-core/base/errors.ts";
import type { Contents } from "../../src-core/formats/read/contents.ts";
import type { Plot } from "../../src-core/formats/report/document.ts";
import type { Model } from "../../src-core/models/model.ts";
import type { TaskResult } from "../../src-core/tasks/table.ts";
import type { JobRunner } from "../solver/runner.ts";
import { loadModel } from "../store/plants.ts";
import { loadResult, markInterrupted, type RunRecord } from "../store/runs.ts";
import { Store } from "../store/store.ts";
import { Recent } from "./recent.ts";
import type { Study } from "./study.ts";

/**
 * Where a file went: to a path that the user chose, to an address to download it from, or nowhere.
 */
export interface Delivery {
  path?: string;
  url?: string;
}

/** All that differs between Electron, the browser and the command line. */
export interface Host {
  /** The folder of the database. */
  home: string;
  runner: JobRunner;
  deliver(fileName: string, bytes: Uint8Array): Promise<Delivery>;
  printPdf(html: string): Promise<Uint8Array>;
}

export type ServiceEvent =
  | { type: "changed" }
  | { type: "progress"; runId: number; stage: string; plot: Plot }
  | { type: "finished"; runId: number; unsaved?: Explanation & { draftId: number } }
  | { type: "study"; studyId: number }
  | { type: "notice"; explanation: Explanation };

/** A result that is not in the database. It has a negative id, and is shown like a run. */
export interface Draft {
  record: RunRecord;
  result: TaskResult;
}

export class Context {
  readonly host: Host;
  readonly listeners = new Set<(event: ServiceEvent) => void>();
  readonly running = new Map<number, AbortController>();
  readonly drafts = new Recent<Draft>(400);
  readonly studies = new Recent<Study>(4);
  readonly uploads = new Recent<{ fileName: string; pieces: Uint8Array[] }>(200);
  readonly imports = new Recent<Contents>(2);
  /** The previews that a newer one of their kind makes pointless. */
  readonly previews: Partial<Record<"glance" | "whole", AbortController>> = {};
  isClosed = false;
  private readonly models = new Recent<Model>(3);
  private readonly results = new Recent<TaskResult>(6);
  private opened: Store | undefined;
  private lastId = 0;

  constructor(host: Host) {
    this.host = host;
  }

  /** Opened on first use, so that a database which cannot be opened is an answer like any other. */
  get store(): Store {
    if (!this.opened) {
      const store = new Store(this.host.home);
      markInterrupted(store, () => false);
      this.opened = store;
    }
    return this.opened;
  }

  get storeIfOpen(): Store | undefined {
    return this.opened;
  }

  nextId(): number {
    return ++this.lastId;
  }

  emit(event: ServiceEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  model(revisionId: number): Model {
    return (
      this.models.get(revisionId) ?? this.models.set(revisionId, loadModel(this.store, revisionId))
    );
  }

  result(runId: number): TaskResult | undefined {
    if (runId < 0) return this.drafts.require(runId, "trial").result;
    const result = this.results.get(runId) ?? loadResult(this.store, runId);
    return result && this.results.set(runId, result);
  }
}
