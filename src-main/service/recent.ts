import { InputError } from "../../src-core/base/errors.ts";

/** Keeps the most recently used entries. */
export class Recent<Value> {
  private readonly entries = new Map<number, Value>();
  private readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get(key: number): Value | undefined {
    const value = this.entries.get(key);
    return value === undefined ? undefined : this.set(key, value);
  }

  set(key: number, value: Value): Value {
    this.entries.delete(key);
    this.entries.set(key, value);
    for (const oldest of [...this.entries.keys()].slice(0, -this.capacity)) {
      this.entries.delete(oldest);
    }
    return value;
  }

  delete(key: number): void {
    this.entries.delete(key);
  }

  /** @throws InputError if it has been forgotten. */
  require(key: number, what: string): Value {
    const value = this.get(key);
    if (value === undefined) {
      throw new InputError(`This ${what} is no longer held in memory. Please do it again.`);
    }
    return value;
  }
}
