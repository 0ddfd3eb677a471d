import { InputError } from "../../base/errors.ts";

/** A letter for signed, unsigned or floating, and the size in bytes, as NumPy writes them. */
export type NumberType = "i1" | "u1" | "i2" | "u2" | "i4" | "u4" | "i8" | "u8" | "f2" | "f4" | "f8";

function exactly(value: bigint): number {
  if (BigInt(Number(value)) === value) return Number(value);
  throw new InputError(`The integer ${value} has more digits than a double can hold.`);
}

function halfFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : exponent === 0
        ? fraction * 2 ** -14
        : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

const GETTERS: Record<NumberType, (view: DataView, at: number, isLittle: boolean) => number> = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i8: (view, at, isLittle) => exactly(view.getBigInt64(at, isLittle)),
  u8: (view, at, isLittle) => exactly(view.getBigUint64(at, isLittle)),
  f2: (view, at, isLittle) => halfFloat(view.getUint16(at, isLittle)),
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
};

export const isNumberType = (text: string): text is NumberType => Object.hasOwn(GETTERS, text);

export const sizeOf = (type: NumberType): number => Number(type[1]);

/** The text up to the first zero byte. */
export const latin1 = (bytes: Uint8Array): string =>
  new TextDecoder("latin1").decode(bytes).split("\0", 1)[0];

export const startsWith = (bytes: Uint8Array, text: string, at = 0): boolean =>
  text.split("").every((letter, k) => bytes[at + k] === letter.charCodeAt(0));

/** Reads on through bytes, and never past their end. */
export class ByteReader {
  readonly isLittle: boolean;
  private readonly bytes: Uint8Array;
  private at = 0;

  constructor(bytes: Uint8Array, isLittle: boolean) {
    this.bytes = bytes;
    this.isLittle = isLittle;
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  take(count: number): Uint8Array {
    if (!(count >= 0 && count <= this.remaining)) {
      throw new InputError(
        `The file is cut short or damaged: ` +
          `${count} more bytes are announced, and ${this.remaining} are left.`,
      );
    }
    return this.bytes.subarray(this.at, (this.at += count));
  }

  /** A second reader of what remains, which leaves this one where it is. */
  fork(): ByteReader {
    return new ByteReader(this.bytes.subarray(this.at), this.isLittle);
  }

  numbers(type: NumberType, count: number): Float64Array {
    const size = sizeOf(type);
    const get = GETTERS[type];
    const { buffer, byteOffset, length } = this.take(count * size);
    const view = new DataView(buffer, byteOffset, length);
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) values[k] = get(view, k * size, this.isLittle);
    return values;
  }

  number(type: NumberType): number {
    return this.numbers(type, 1)[0];
  }
}
