/**
 * An array inside a MATLAB object. It is decoded only as far as it is asked about, because objects
 * carry much that is of no use here, such as user data.
 */
import { InputError } from "../../base/errors.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { denseFrom } from "./arrays.ts";
import type { ByteReader } from "./bytes.ts";
import type { Budget } from "./limits.ts";
import {
  CLASS,
  COMPLEX_FLAG,
  nextElement,
  nextFields,
  nextHeader,
  nextNumbers,
  nextText,
  type ArrayHeader,
} from "./mat5-elements.ts";

/** About what one array costs in memory before any of its entries are decoded. */
const ARRAY_BYTES = 400;
/** An element without a body stands for []. */
const EMPTY: ArrayHeader = { flags: 0, kind: CLASS.double, sizes: [0, 0], name: "" };
/** By type of element. The other types of text have two bytes for each character. */
const NARROW_ENCODINGS: Partial<Record<number, string>> = { 1: "latin1", 2: "latin1", 16: "utf-8" };

export const damaged = (what: string): InputError =>
  new InputError(`The file is damaged, or its layout is unknown: ${what}.`);

export const utf16 = (bytes: Uint8Array, isLittle: boolean): string =>
  new TextDecoder(isLittle ? "utf-16le" : "utf-16be").decode(bytes);

export class MatArray {
  readonly kind: number;
  readonly sizes: number[];
  private readonly flags: number;
  private readonly body: ByteReader;
  private readonly budget: Budget;

  constructor(body: ByteReader, budget: Budget) {
    budget.spend(ARRAY_BYTES);
    this.body = body.fork();
    this.budget = budget;
    const header = body.remaining === 0 ? EMPTY : nextHeader(this.body, budget);
    ({ kind: this.kind, sizes: this.sizes, flags: this.flags } = header);
  }

  get isEmpty(): boolean {
    return this.sizes.includes(0);
  }

  matrix(): Matrix {
    const [rows, cols] = this.sizes;
    const isNumeric = this.kind >= CLASS.double && this.kind <= CLASS.lastNumeric;
    if (!isNumeric) throw damaged("something else stands where numbers belong");
    const reader = this.open();
    const re = this.isEmpty ? new Float64Array(0) : nextNumbers(reader, this.budget);
    const im =
      this.flags & COMPLEX_FLAG && !this.isEmpty ? nextNumbers(reader, this.budget) : undefined;
    return denseFrom("An array", [rows, cols], { re, im }).realIfPossible();
  }

  /** The entries as they are stored, for arrays that pack other things than numbers. */
  bytes(): ByteReader {
    return nextElement(this.open()).body;
  }

  text(): string {
    if (this.isEmpty) return "";
    if (this.kind !== CLASS.char) throw damaged("something else stands where text belongs");
    const { type, body } = nextElement(this.open());
    const bytes = body.take(body.remaining);
    const encoding = NARROW_ENCODINGS[type];
    return encoding ? new TextDecoder(encoding).decode(bytes) : utf16(bytes, body.isLittle);
  }

  /** In column-major order. */
  cells(): MatArray[] {
    if (this.kind !== CLASS.cell) throw damaged("something else stands where a cell array belongs");
    const reader = this.open();
    const cells: MatArray[] = [];
    while (reader.remaining > 0) cells.push(new MatArray(nextElement(reader).body, this.budget));
    return cells;
  }

  fields(): Map<string, MatArray> {
    const fields = new Map<string, MatArray>();
    if (this.isEmpty) return fields;
    if (this.kind !== CLASS.struct) throw damaged("something else stands where a struct belongs");
    for (const [name, body] of nextFields(this.open(), this.budget)) {
      fields.set(name, new MatArray(body, this.budget));
    }
    return fields;
  }

  /** The array inside an opaque one, after the names of its type system and its class. */
  wrapped(): MatArray {
    if (this.kind !== CLASS.opaque) throw damaged("something else stands where an object belongs");
    const reader = this.open();
    nextText(reader);
    nextText(reader);
    return new MatArray(nextElement(reader).body, this.budget);
  }

  /** Many objects may share one array, so each reading of it is paid for. */
  private open(): ByteReader {
    this.budget.spend(this.body.remaining);
    return this.body.fork();
  }
}
