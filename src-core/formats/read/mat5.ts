/** MAT-files of level 5, which MATLAB writes with -v6 and -v7: a tree of tagged elements. */
import { constants, inflateSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { columnsFromStarts, denseFrom, sparseFrom } from "./arrays.ts";
import { attempt } from "./attempt.ts";
import { ByteReader, startsWith } from "./bytes.ts";
import {
  emptyContents,
  manyDimensions,
  matlabObject,
  notAMatrix,
  type Contents,
} from "./contents.ts";
import { LIMITS, checkBytes, checkNesting, checkSize, type Budget } from "./limits.ts";
import { MatArray } from "./mat5-array.ts";
import {
  CLASS,
  COMPLEX_FLAG,
  ELEMENT,
  LOGICAL_FLAG,
  nextElement,
  nextFields,
  nextHeader,
  nextNumbers,
  nextText,
  type Element,
} from "./mat5-elements.ts";
import { ObjectStore } from "./mat5-objects.ts";
import { isSystemClass, systemFrom, unreadSystem } from "./matlab-systems.ts";

export { CLASS, COMPLEX_FLAG, ELEMENT };

export const MAT_HEADER_BYTES = 128;

/** 1 for level 5 and 2 for version 7.3, whatever the header's text says. */
export function matVersion(bytes: Uint8Array): number | undefined {
  if (startsWith(bytes, "IM", 126) && bytes[124] === 0) return bytes[125];
  return startsWith(bytes, "MI", 126) && bytes[125] === 0 ? bytes[124] : undefined;
}

/** An object whose insides come later in the file. */
interface SavedObject {
  name: string;
  className: string;
  reference: ByteReader;
}

class Mat5Reader {
  readonly contents = emptyContents();
  private readonly budget: Budget;
  private readonly savedSystems: SavedObject[] = [];
  private subsystem: ByteReader | undefined;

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

  private readArray(reader: ByteReader, fieldName: string | undefined, depth: number): void {
    const { variables, skipped } = this.contents;
    if (reader.remaining === 0) return;
    const { flags, kind, sizes, name: ownName } = nextHeader(reader, this.budget);
    const name = fieldName ?? ownName;
    const [rows, cols] = sizes;

    // MATLAB keeps the insides of its objects in a last variable without a name.
    if (name === "") this.subsystem = reader;
    else if (kind === CLASS.opaque || kind === CLASS.object) {
      const isInSubsystem = kind === CLASS.opaque && nextText(reader) === "MCOS";
      const className = nextText(reader);
      if (isInSubsystem && isSystemClass(className)) {
        this.savedSystems.push({ name, className, reference: reader });
      } else skipped.push(matlabObject(name, className));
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
      const rowIndices = nextNumbers(reader, this.budget);
      const starts = nextNumbers(reader, this.budget);
      const re = nextNumbers(reader, this.budget, (flags & LOGICAL_FLAG) !== 0);
      const values = {
        re: flags & LOGICAL_FLAG ? rowIndices.map(() => 1) : re,
        im: flags & COMPLEX_FLAG ? nextNumbers(reader, this.budget) : undefined,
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
        re: nextNumbers(reader, this.budget),
        im: flags & COMPLEX_FLAG ? nextNumbers(reader, this.budget) : undefined,
      };
      variables.push({ name, matrix: denseFrom(name, [rows, cols], values) });
    }
  }

  private readStruct(reader: ByteReader, name: string, depth: number): void {
    checkNesting(depth);
    for (const [field, array] of nextFields(reader, this.budget)) {
      this.readArray(array, `${name}.${field}`, depth + 1);
    }
  }

  /** To be called after the last variable. What goes wrong here costs only the system itself. */
  readSystems(): void {
    const { contents, budget, subsystem, savedSystems } = this;
    if (savedSystems.length === 0) return;
    if (savedSystems.length > LIMITS.variables) {
      throw new InputError(`The file has more than ${LIMITS.variables} variables.`);
    }
    const store = attempt(() => new ObjectStore(subsystem, budget));
    for (const { name, className, reference } of savedSystems) {
      const found =
        store instanceof InputError
          ? store
          : attempt(() => {
              const array = new MatArray(nextElement(reference).body, budget);
              return systemFrom(store.objectAt(array), store, budget);
            });
      if (found instanceof InputError) {
        contents.skipped.push(unreadSystem(name, className, found));
      } else {
        (contents.systems ??= []).push({ name, system: found.system });
        contents.notes.push(...found.notes.map((note) => `${name}: ${note}`));
      }
    }
  }
}

export function readMat5(bytes: Uint8Array, budget: Budget): Contents {
  const reader = new ByteReader(bytes.subarray(MAT_HEADER_BYTES), startsWith(bytes, "IM", 126));
  const file = new Mat5Reader(budget);
  while (reader.remaining > 0) file.readVariable(nextElement(reader));
  file.readSystems();
  return file.contents;
}
