import type { Failure } from "../../src-main/service/api.ts";
import { failureOf } from "./api.ts";

interface Keeper<Item> {
  load(): Promise<Item[]>;
  save(items: Item[]): Promise<unknown>;
  /** Whether an item still waits for input, and so is on the screen only. */
  isUnfinished?(item: Item): boolean;
}

/** A list that is stored as it is edited. What is refused stays on the screen, with the cause. */
export class KeptList<Item> {
  items = $state.raw<Item[]>([]);
  failure = $state.raw<Failure>();
  private readonly keeper: Keeper<Item>;
  private queue = Promise.resolve();
  /** The stored list as it was last told of, in JSON. */
  private seen: string | undefined;

  constructor(keeper: Keeper<Item>) {
    this.keeper = keeper;
  }

  set(items: Item[]): void {
    this.items = items;
    this.inTurn(async () => {
      if (items !== this.items) return;
      await this.keeper.save(items.filter((item) => !this.keeper.isUnfinished?.(item)));
      this.failure = undefined;
    });
  }

  /** Tells what is stored. That news may be older than the last edit, so a change is read anew. */
  follow(stored: Item[]): void {
    const before = this.seen;
    this.seen = JSON.stringify(stored);
    if (before === undefined) this.items = stored;
    if (before === undefined || before === this.seen) return;
    const { items, keeper } = this;
    this.inTurn(async () => {
      if (this.failure || items.some((item) => keeper.isUnfinished?.(item))) return;
      const latest = await keeper.load();
      if (items === this.items) this.items = latest;
    });
  }

  /** Gives up what was refused. */
  revert(): void {
    this.inTurn(async () => {
      this.items = await this.keeper.load();
      this.failure = undefined;
    });
  }

  /** Waits for the edits so far, and gives the reason if they are not stored. */
  async settled(): Promise<Failure | undefined> {
    await this.queue;
    return this.failure;
  }

  private inTurn(work: () => Promise<void>): void {
    this.queue = this.queue
      .then(work)
      .catch((error: unknown) => void (this.failure = failureOf(error)));
  }
}
