/** MAT-files of level 4: for each variable five integers, a name and the values. */
import { InputError } from "../../base/errors.ts";
import { denseFrom, sparseFrom } from "./arrays.ts";
import { ByteReader, latin1, type NumberType } from "./bytes.ts";
import { emptyContents, notAMatrix, type Contents } from "./contents.ts";
import { checkSize, type Budget } from "./limits.ts";

const TYPES: NumberType[] = ["f8", "f4", "i4", "i2", "u2", "u1"];
const HEADER_BYTES = 20;
const [TEXT, SPARSE] = [1, 2];

interface Header {
  type: NumberType;
  kind: number;
  rows: number;
  cols: number;
  isComplex: boolean;
  nameLength: number;
}

/** The first integer's decimal digits are the byte order, zero, the number type and the kind. */
function readHeader(reader: ByteReader): Header | undefined {
  const [code, rows, cols, imaginary, nameLength] = reader.numbers("i4", 5);
  const digits = code - (reader.isLittle ? 0 : 1000);
  const type = TYPES[Math.floor(digits / 10)] as NumberType | undefined;
  const kind = digits % 10;
  const isSound =
    kind <= SPARSE &&
    rows >= 0 &&
    cols >= 0 &&
    (imaginary === 0 || imaginary === 1) &&
    nameLength > 0 &&
    nameLength < 256;
  return type && isSound
    ? { type, kind, rows, cols, isComplex: imaginary === 1, nameLength }
    : undefined;
}

const byteOrderOf = (bytes: Uint8Array): boolean | undefined =>
  bytes.length > HEADER_BYTES
    ? [true, false].find((isLittle) => readHeader(new ByteReader(bytes, isLittle)))
    : undefined;

export const isMat4 = (bytes: Uint8Array): boolean => byteOrderOf(bytes) !== undefined;

export function readMat4(bytes: Uint8Array, budget: Budget): Contents {
  const reader = new ByteReader(bytes, byteOrderOf(bytes) ?? true);
  const contents = emptyContents();
  while (reader.remaining > 0) {
    const header = readHeader(reader);
    if (!header) throw new InputError("The header of a variable is damaged.");
    const { type, kind, rows, cols } = header;
    const name = latin1(reader.take(header.nameLength));
    checkSize(name, rows, cols);
    const re = reader.numbers(type, rows * cols);
    const im = header.isComplex ? reader.numbers(type, rows * cols) : undefined;
    if (kind === TEXT) contents.skipped.push(notAMatrix(name, "text"));
    else if (kind !== SPARSE) {
      contents.variables.push({ name, matrix: denseFrom(name, [rows, cols], { re, im }) });
    } else {
      // A table of row, column, real and perhaps imaginary part. Its last line holds the size.
      if (rows < 1 || cols < 3) {
        throw new InputError(`The table of the sparse matrix ${name} is damaged.`);
      }
      const column = (j: number): Float64Array => re.subarray(j * rows, (j + 1) * rows - 1);
      const [rowIndices, colIndices] = [0, 1].map((j) => column(j).map((index) => index - 1));
      const values = { re: column(2), im: cols > 3 ? column(3) : undefined };
      contents.variables.push({
        name,
        matrix: sparseFrom(
          name,
          [re[rows - 1], re[2 * rows - 1]],
          rowIndices,
          colIndices,
          values,
          budget,
        ),
      });
    }
  }
  return contents;
}
