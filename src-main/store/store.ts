import { InputError } from "../../src-core/base/errors.ts";
import { openDatabase, type Connection } from "./database.ts";
import { ArrayStore } from "./documents.ts";

export type Value = string | number | null;

export const now = (): string => new Date().toISOString();

/**
 * The connection, with the few ways in which the tables are used. Every value goes in as a
 * parameter.
 */
export class Store {
  readonly db: Connection;
  readonly arrays: ArrayStore;

  constructor(folder: string) {
    this.db = openDatabase(folder);
    this.db.function("folded", { deterministic: true }, (text: string) => text.toLowerCase());
    this.arrays = new ArrayStore(this.db);
  }

  /** All of the work is on the disk when this returns, or none of it. */
  write<Result>(work: () => Result): Result {
    return this.db.transaction(work).immediate();
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.db.prepare<Value[], Row>(sql).all(...values);
  }

  /** @param what The thing that is sought, for the message if it is not there. */
  one<Row>(what: string, sql: string, ...values: Value[]): Row {
    const row = this.db.prepare<Value[], Row>(sql).get(...values);
    if (row === undefined) throw new InputError(`There is no ${what}. It may have been deleted.`);
    return row;
  }

  run(sql: string, ...values: Value[]): void {
    this.db.prepare<Value[]>(sql).run(...values);
  }

  /** The table and the keys are the program's own names. Gives the new row's id. */
  insert(table: string, row: Record<string, Value>): number {
    const keys = Object.keys(row);
    const sql = `INSERT INTO ${table} (${keys.join(", ")}) VALUES (${keys.map(() => "?").join(", ")})`;
    return Number(this.db.prepare<Value[]>(sql).run(...Object.values(row)).lastInsertRowid);
  }

  /** Changes when another program has written. */
  get dataVersion(): number {
    return this.db.pragma("data_version", { simple: true }) as number;
  }

  settings(): Partial<Record<string, string>> {
    return Object.fromEntries(
      this.all<{ key: string; value: string }>("SELECT key, value FROM settings").map(
        ({ key, value }) => [key, value],
      ),
    );
  }

  setSetting(key: string, value: string): void {
    this.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", key, value);
  }
}
