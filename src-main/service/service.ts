/** The one service behind all three hosts: named handlers, each with a schema for its request. */
import { InputError } from "../../src-core/base/errors.ts";
import type { Model } from "../../src-core/models/model.ts";
import { markInterrupted } from "../store/runs.ts";
import { Context, type Host, type ServiceEvent } from "./context.ts";
import { explain, type Failure } from "./explain.ts";
import { exportHandlers } from "./exports.ts";
import { fileUnder, type Filed, type FiledRun } from "./filing.ts";
import { goalHandlers } from "./goals.ts";
import type { Handler } from "./handler.ts";
import { importHandlers } from "./imports.ts";
import { matrixHandlers } from "./matrices.ts";
import { plantHandlers } from "./plants.ts";
import { previewHandlers } from "./previews.ts";
import { runHandlers } from "./runs.ts";
import { scriptHandlers } from "./scripts.ts";
import { simulationHandlers } from "./simulations.ts";
import { studyHandlers } from "./studies.ts";
import { viewHandlers } from "./views.ts";
import { workspaceHandlers } from "./workspace.ts";

const HANDLERS = {
  ...workspaceHandlers,
  ...plantHandlers,
  ...goalHandlers,
  ...importHandlers,
  ...scriptHandlers,
  ...matrixHandlers,
  ...runHandlers,
  ...previewHandlers,
  ...viewHandlers,
  ...simulationHandlers,
  ...studyHandlers,
  ...exportHandlers,
};

export type RequestName = keyof typeof HANDLERS;
export type InputOf<Name extends RequestName> =
  (typeof HANDLERS)[Name] extends Handler<infer Input, unknown> ? Input : never;
export type OutputOf<Name extends RequestName> =
  (typeof HANDLERS)[Name] extends Handler<unknown, infer Output> ? Output : never;

export type Reply<Output = unknown> = { ok: true; value: Output } | { ok: false; failure: Failure };

/** How often the database is looked at for what other programs have done. */
const WATCH_MILLISECONDS = 1500;

export class Service {
  private readonly context: Context;
  private watcher: NodeJS.Timeout | undefined;

  constructor(host: Host) {
    this.context = new Context(host);
  }

  /** Takes anything from anywhere, and never throws. */
  handle(name: unknown, input: unknown): Promise<Reply> {
    return this.answer(async () => {
      if (typeof name !== "string" || !Object.hasOwn(HANDLERS, name)) {
        throw new InputError("There is no such request.");
      }
      const handler: Handler<unknown, unknown> = HANDLERS[name as RequestName];
      const value = await handler.run(this.context, handler.schema.parse(input) as never);
      if (handler.changes) this.context.emit({ type: "changed" });
      return value;
    });
  }

  /** The same, with types. */
  request<Name extends RequestName>(
    name: Name,
    input: InputOf<Name>,
  ): Promise<Reply<OutputOf<Name>>> {
    return this.handle(name, input) as Promise<Reply<OutputOf<Name>>>;
  }

  /** Stores a model, and a result that a host has computed for it, with its goals. */
  file(
    names: { project: string; plant: string },
    model: Model,
    run?: FiledRun,
  ): Promise<Reply<Filed>> {
    return this.answer(() => fileUnder(this.context, names, model, run));
  }

  /** Gives the function that ends the subscription. */
  subscribe(listener: (event: ServiceEvent) => void): () => void {
    this.context.listeners.add(listener);
    this.watcher ??= this.watch();
    return () => this.context.listeners.delete(listener);
  }

  close(): void {
    const { context } = this;
    clearInterval(this.watcher);
    context.isClosed = true;
    context.host.runner.close();
    const store = context.storeIfOpen;
    if (!store?.db.open) return;
    void this.answer(() => markInterrupted(store, () => false));
    store.db.close();
  }

  private async answer<Output>(work: () => Output | Promise<Output>): Promise<Reply<Output>> {
    try {
      return { ok: true, value: await work() };
    } catch (error) {
      return { ok: false, failure: explain(this.context, error) };
    }
  }

  private watch(): NodeJS.Timeout {
    const { context } = this;
    let seen: number | undefined;
    const look = (): void => {
      const store = context.storeIfOpen;
      if (!store) return;
      const hasChanged =
        markInterrupted(store, (id) => context.running.has(id)) || store.dataVersion !== seen;
      seen = store.dataVersion;
      if (hasChanged) context.emit({ type: "changed" });
    };
    return setInterval(() => void this.answer(look), WATCH_MILLISECONDS).unref();
  }
}
