/** The tagged elements that a MAT-file of level 5 is made of. */
import { InputError } from "../../base/errors.ts";
import { ByteReader, latin1, sizeOf, type NumberType } from "./bytes.ts";
import type { Budget } from "./limits.ts";

export const ELEMENT = {
  int8: 1,
  int32: 5,
  uint32: 6,
  double: 9,
  matrix: 14,
  compressed: 15,
  uint16: 4,
};
export const CLASS = {
  cell: 1,
  struct: 2,
  object: 3,
  char: 4,
  sparse: 5,
  double: 6,
  lastNumeric: 15,
  opaque: 17,
};
export const COMPLEX_FLAG = 0x800;
export const LOGICAL_FLAG = 0x200;

const NUMBER_TYPES: Partial<Record<number, NumberType>> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};

export interface Element {
  type: number;
  body: ByteReader;
}

export function nextElement(reader: ByteReader): Element {
  const tag = reader.number("u4");
  const within = (bytes: Uint8Array): ByteReader => new ByteReader(bytes, reader.isLittle);
  // Up to four bytes of data share eight with their tag.
  if (tag >>> 16 !== 0) {
    return { type: tag & 0xffff, body: within(reader.take(4).subarray(0, tag >>> 16)) };
  }
  const size = reader.number("u4");
  const body = within(reader.take(size));
  if (tag !== ELEMENT.compressed) reader.take(Math.min(reader.remaining, (8 - (size % 8)) % 8));
  return { type: tag, body };
}

export function nextText(reader: ByteReader): string {
  const { body } = nextElement(reader);
  return latin1(body.take(body.remaining));
}

export function nextNumbers(reader: ByteReader, budget: Budget, asBytes = false): Float64Array {
  const { type, body } = nextElement(reader);
  const numberType = asBytes ? "u1" : NUMBER_TYPES[type];
  if (!numberType) throw new InputError(`The file is damaged: ${type} is no type of number.`);
  const count = Math.floor(body.remaining / sizeOf(numberType));
  budget.spend(count * (8 - sizeOf(numberType)));
  return body.numbers(numberType, count);
}

export interface ArrayHeader {
  flags: number;
  /** One of CLASS. */
  kind: number;
  sizes: number[];
  name: string;
}

export function nextHeader(reader: ByteReader, budget: Budget): ArrayHeader {
  const [flags] = nextNumbers(reader, budget);
  const kind = flags & 0xff;
  const sizes = kind === CLASS.opaque ? [] : [...nextNumbers(reader, budget).subarray(0, 64)];
  return { flags, kind, sizes, name: nextText(reader) };
}

/** The name and the array of each field of a single struct, whose header has been read. */
export function* nextFields(reader: ByteReader, budget: Budget): Generator<[string, ByteReader]> {
  const [nameLength] = nextNumbers(reader, budget);
  const { body: names } = nextElement(reader);
  while (names.remaining > 0) {
    if (!(nameLength >= 1)) throw new InputError("The field names of a struct are damaged.");
    yield [latin1(names.take(nameLength)), nextElement(reader).body];
  }
}
