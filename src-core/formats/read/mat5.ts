/** MAT-files of level 5, which MATLAB writes with -v6 and -v7: a tree of tagged elements. */
import { constants, inflateSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { columnsFromStarts, denseFrom, sparseFrom } from "./arrays.ts";
import { ByteReader, latin1, sizeOf, startsWith, type NumberType } from "./bytes.ts";
import {
  emptyContents,
  manyDimensions,
  matlabObject,
  notAMatrix,
  type Contents,
} from "./contents.ts";
import { LIMITS, checkBytes, checkNesting, checkSize, type Budget } from "./limits.ts";

export const MAT_HEADER_BYTES = 128;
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
const LOGICAL_FLAG = 0x200;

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

/** 1 for level 5 and 2 for version 7.3, whatever the header's text says. */
export function matVersion(bytes: Uint8Array): number | undefined {
  if (startsWith(bytes, "IM", 126) && bytes[124] === 0) return bytes[125];
  return startsWith(bytes, "MI", 126) && bytes[125] === 0 ? bytes[124] : undefined;
}

interface Element {
  type: number;
  body: ByteReader;
}

function nextElement(reader: ByteReader): Element {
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

function nextText(reader: ByteReader): string {
  const { body } = nextElement(reader);
  return latin1(body.take(body.remaining));
}

class Mat5Reader {
  readonly contents = emptyContents();
  private readonly budget: Budget;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  readVariable({ type, body }: Element): void {
    const element =
      type === ELEMENT.compressed
        ? nextElement(new ByteReader(this.unpack(body), body.isLittle))
        : { type, body };
    if (element.type !== ELEMENT.matrix) {
      throw new InputError(
        `The file is damaged: it has an element of type ${element.type} where a variable belongs.`,
      );
    }
    this.readArray(element.body, undefined, 0);
  }

  /**
   * The first bytes tell the whole size, so that too large a variable is refused before it is
   * unpacked.
   */
  private unpack(body: ByteReader): Uint8Array {
    const packed = body.take(body.remaining);
    let start: Uint8Array;
    try {
      start = inflateSync(packed.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH });
    } catch {
      throw new InputError("Compressed data are damaged.");
    }
    const [, size] = new ByteReader(start, body.isLittle).numbers("u4", 2);
    checkBytes("Unpacked, a variable", size, LIMITS.unpackedBytes);
    return this.budget.inflate(packed, "zlib", size + 16);
  }

  private nextNumbers(reader: ByteReader, asBytes = false): Float64Array {
    const { type, body } = nextElement(reader);
    const numberType = asBytes ? "u1" : NUMBER_TYPES[type];
    if (!numberType) throw new InputError(`The file is damaged: ${type} is no type of number.`);
    const count = Math.floor(body.remaining / sizeOf(numberType));
    this.budget.spend(count * (8 - sizeOf(numberType)));
    return body.numbers(numberType, count);
  }

  private readArray(reader: ByteReader, fieldName: string | undefined, depth: number): void {
    const { variables, skipped } = this.contents;
    if (reader.remaining === 0) return;
    const [flags] = this.nextNumbers(reader);
    const kind = flags & 0xff;
    const sizes = kind === CLASS.opaque ? [] : [...this.nextNumbers(reader).subarray(0, 64)];
    const ownName = nextText(reader);
    const name = fieldName ?? ownName;
    const [rows, cols] = sizes;
    // MATLAB keeps the insides of its objects in a last variable without a name.
    if (name === "") return;

    if (kind === CLASS.opaque || kind === CLASS.object) {
      if (kind === CLASS.opaque) nextText(reader);
      skipped.push(matlabObject(name, nextText(reader)));
    } else if (kind === CLASS.struct && sizes.every((size) => size === 1)) {
      this.readStruct(reader, name, depth);
    } else if (kind < CLASS.sparse || kind > CLASS.lastNumeric) {
      skipped.push(
        notAMatrix(
          name,
          {
            [CLASS.cell]: "a cell array",
            [CLASS.struct]: "an array of structs",
            [CLASS.char]: "text",
          }[kind] ?? "a function or the like",
        ),
      );
    } else if (sizes.slice(2).some((size) => size !== 1)) skipped.push(manyDimensions(name, sizes));
    else if (kind === CLASS.sparse) {
      const rowIndices = this.nextNumbers(reader);
      const starts = this.nextNumbers(reader);
      const re = this.nextNumbers(reader, (flags & LOGICAL_FLAG) !== 0);
      const values = {
        re: flags & LOGICAL_FLAG ? rowIndices.map(() => 1) : re,
        im: flags & COMPLEX_FLAG ? this.nextNumbers(reader) : undefined,
      };
      if (starts.length !== cols + 1) {
        throw new InputError(`The column offsets of ${name} are damaged.`);
      }
      const colIndices = columnsFromStarts(name, starts, rowIndices.length);
      variables.push({
        name,
        matrix: sparseFrom(name, [rows, cols], rowIndices, colIndices, values, this.budget),
      });
    } else {
      checkSize(name, rows, cols);
      const values = {
        re: this.nextNumbers(reader),
        im: flags & COMPLEX_FLAG ? this.nextNumbers(reader) : undefined,
      };
      variables.push({ name, matrix: denseFrom(name, [rows, cols], values) });
    }
  }

  private readStruct(reader: ByteReader, name: string, depth: number): void {
    checkNesting(depth);
    const [nameLength] = this.nextNumbers(reader);
    const { body: names } = nextElement(reader);
    while (names.remaining > 0) {
      if (!(nameLength >= 1)) throw new InputError(`The field names of ${name} are damaged.`);
      this.readArray(
        nextElement(reader).body,
        `${name}.${latin1(names.take(nameLength))}`,
        depth + 1,
      );
    }
  }
}

export function readMat5(bytes: Uint8Array, budget: Budget): Contents {
  const reader = new ByteReader(bytes.subarray(MAT_HEADER_BYTES), startsWith(bytes, "IM", 126));
  const file = new Mat5Reader(budget);
  while (reader.remaining > 0) file.readVariable(nextElement(reader));
  return file.contents;
}
