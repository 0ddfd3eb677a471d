/**
 * Models and results are kept as JSON documents. Their arrays are kept apart, as little-endian
 * bytes under the SHA-256 of those bytes, so equal matrices are stored once and damage is noticed.
 * So are the files that a script reads.
 */
import { createHash } from "node:crypto";
import type { Connection } from "./database.ts";
import { damaged } from "./storage-error.ts";

const CHUNK_BYTES = 8 << 20;
const REFERENCE = /\{"\$(?:doubles|integers|bytes)":"([0-9a-f]{64})"\}/g;

export const digestOf = (bytes: Uint8Array): string =>
  createHash("sha256").update(bytes).digest("hex");

export const digestsIn = (document: string): string[] =>
  Array.from(document.matchAll(REFERENCE), (match) => match[1]);

/** @param keep Stores an array's bytes, and gives their digest. */
export function encode(value: unknown, keep: (bytes: Uint8Array) => string = digestOf): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (typeof item === "number" && (!Number.isFinite(item) || Object.is(item, -0))) {
      return { $number: item === 0 ? "-0" : String(item) };
    }
    if (item instanceof Uint8Array) return { $bytes: keep(item) };
    if (!(item instanceof Float64Array || item instanceof Int32Array)) return item;
    return {
      [item instanceof Int32Array ? "$integers" : "$doubles"]: keep(
        new Uint8Array(item.buffer, item.byteOffset, item.byteLength),
      ),
    };
  });
}

/** @param fetch Gives the bytes in a buffer of their own. Without it, the arrays are left out. */
export function decode(document: string, fetch?: (digest: string) => Uint8Array): unknown {
  if (!document.includes('{"$')) return JSON.parse(document);
  return JSON.parse(document, (_, item: Record<string, unknown> | null) => {
    if (typeof item !== "object" || item === null) return item;
    // A user's file may have one of these names, but what stands under it is then no string.
    const { $number, $doubles, $integers, $bytes } = item;
    if (typeof $number === "string") return Number($number);
    if (typeof $doubles === "string") return fetch && new Float64Array(fetch($doubles).buffer);
    if (typeof $integers === "string") return fetch && new Int32Array(fetch($integers).buffer);
    return typeof $bytes === "string" ? fetch?.($bytes) : item;
  });
}

export class ArrayStore {
  private readonly db: Connection;

  constructor(db: Connection) {
    this.db = db;
  }

  readonly keep = (bytes: Uint8Array): string => {
    const digest = digestOf(bytes);
    if (
      this.db.prepare("INSERT OR IGNORE INTO arrays VALUES (?, ?)").run(digest, bytes.length)
        .changes === 0
    ) {
      return digest;
    }
    const insert = this.db.prepare("INSERT INTO chunks VALUES (?, ?, ?)");
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      insert.run(digest, at, bytes.subarray(at, at + CHUNK_BYTES));
    }
    return digest;
  };

  readonly fetch = (digest: string): Uint8Array => {
    const bytes = new Uint8Array(
      Number(
        this.db.prepare("SELECT byte_length FROM arrays WHERE digest = ?").pluck().get(digest) ?? 0,
      ),
    );
    const chunks = this.db.prepare<[string], { position: number; bytes: Buffer }>(
      "SELECT position, bytes FROM chunks WHERE digest = ?",
    );
    for (const chunk of chunks.iterate(digest)) {
      if (chunk.position + chunk.bytes.length <= bytes.length) {
        bytes.set(chunk.bytes, chunk.position);
      }
    }
    if (digestOf(bytes) !== digest) {
      throw damaged(this.db.name, "a stored matrix no longer matches its checksum");
    }
    return bytes;
  };

  /** Deletes the arrays that no document mentions. */
  collectGarbage(): void {
    const documents = this.db
      .prepare<[], string>("SELECT model FROM revisions UNION ALL SELECT result FROM results")
      .pluck();
    const used = new Set<string>();
    for (const document of documents.iterate()) {
      for (const digest of digestsIn(document)) used.add(digest);
    }
    const remove = this.db.prepare("DELETE FROM arrays WHERE digest = ?");
    for (const digest of this.db.prepare<[], string>("SELECT digest FROM arrays").pluck().all()) {
      if (!used.has(digest)) remove.run(digest);
    }
  }
}
