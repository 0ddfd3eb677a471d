/**
 * The object subsystem (MCOS) of a MAT-file of level 5. MathWorks does not document it.
 *
 * A variable that is an object holds only a reference. The subsystem is a small MAT-file of its own,
 * with one cell array: first a catalogue, then a spare cell, then the values of all properties.
 * The catalogue consists of 32-bit words: a version, the number of names, eight offsets, the names,
 * and at the offsets the tables of SECTION. Row 0 of each table is unused, and names count from 1.
 */
import { InputError } from "../../base/errors.ts";
import { ByteReader } from "./bytes.ts";
import type { Budget } from "./limits.ts";
import { MatArray, damaged, utf16 } from "./mat5-array.ts";
import { CLASS, nextElement } from "./mat5-elements.ts";

const REFERENCE_MARK = 0xdd000000;
const VERSIONS = [2, 3, 4];
const SECTION = { classes: 0, customProperties: 1, objects: 2, properties: 3 };
const CLASS_WORDS = 4;
const OBJECT_WORDS = 6;
const PROPERTY_WORDS = 3;
const FIRST_VALUE_CELL = 2;
/** The other kinds of property hold a flag or a name in place, and no system needs them. */
const STORED_IN_CELL = 1;
/** The length that marks a missing string. */
const MISSING = 2n ** 64n - 1n;

export interface MatlabObject {
  /** Without its package. */
  className: string;
  /** Those that still have the default of their class are absent. */
  properties: Map<string, MatArray>;
}

/** Each list is a count and that many triples, padded to an even number of words. */
function propertyLists(words: Float64Array, budget: Budget): Float64Array[] {
  const lists: Float64Array[] = [];
  budget.spend(64 * words.length);
  for (let at = 0; at < words.length; at += at % 2) {
    const end = at + 1 + PROPERTY_WORDS * words[at];
    if (end > words.length) throw damaged("a list of properties is cut short");
    lists.push(words.subarray(at + 1, end));
    at = end;
  }
  return lists;
}

/** A string array packs into 64-bit words: a version, its shape, each length, and UTF-16 text. */
function unpackStrings(reader: ByteReader, budget: Budget): string[] {
  const [, dimensions] = reader.numbers("u8", 2);
  const count = reader.numbers("u8", dimensions).reduce((product, size) => product * size, 1);
  const { buffer, byteOffset, length } = reader.take(8 * count);
  const lengths = new DataView(buffer, byteOffset, length);
  budget.spend(32 * count);
  return Array.from({ length: count }, (_, k) => {
    const characters = lengths.getBigUint64(8 * k, reader.isLittle);
    return characters === MISSING
      ? ""
      : utf16(reader.take(2 * Number(characters)), reader.isLittle);
  });
}

export class ObjectStore {
  private readonly budget: Budget;
  private readonly cells: MatArray[];
  private readonly names: string[];
  private readonly classes: Float64Array;
  private readonly objects: Float64Array;
  private readonly properties: Float64Array[];
  /** Of classes that decide themselves what they save, as string does. */
  private readonly customProperties: Float64Array[];

  /** @param subsystem The file's nameless variable, after its header. */
  constructor(subsystem: ByteReader | undefined, budget: Budget) {
    if (!subsystem) throw damaged("the part that holds the objects is missing");
    this.budget = budget;
    const { body: file } = nextElement(subsystem);
    // Of a MAT-file's header it has only the version and the byte order.
    file.take(8);
    const wrapper = new MatArray(nextElement(file).body, budget).fields().get("MCOS");
    this.cells = wrapper?.wrapped().cells() ?? [];
    if (this.cells.length === 0) throw damaged("the catalogue of objects is missing");

    const catalogue = this.cells[0].bytes();
    const [version, nameCount, ...offsets] = catalogue.fork().numbers("u4", 10);
    if (!VERSIONS.includes(version)) throw damaged(`the objects have version ${version}`);
    const between = (start: number, end: number): Uint8Array => {
      const reader = catalogue.fork();
      reader.take(start);
      budget.spend(8 * Math.min(reader.remaining, Math.max(0, end - start)));
      return reader.take(end - start);
    };
    const section = (k: number): Float64Array => {
      const bytes = between(offsets[k], offsets[k + 1]);
      return new ByteReader(bytes, catalogue.isLittle).numbers("u4", Math.floor(bytes.length / 4));
    };
    budget.spend(32 * Math.min(nameCount, catalogue.remaining));
    this.names = new TextDecoder("latin1").decode(between(40, offsets[0])).split("\0", nameCount);
    this.classes = section(SECTION.classes);
    this.objects = section(SECTION.objects);
    this.properties = propertyLists(section(SECTION.properties), budget);
    this.customProperties = propertyLists(section(SECTION.customProperties), budget);
  }

  /** @param reference The mark, the number of dimensions, the sizes, each object, and the class. */
  objectAt(reference: MatArray): MatlabObject {
    const words = reference.matrix().data;
    if (
      words[0] !== REFERENCE_MARK ||
      !(words[1] >= 2 && words[1] < Math.min(64, words.length - 2))
    ) {
      throw damaged("something else stands where an object belongs");
    }
    const sizes = words.subarray(2, 2 + words[1]);
    if (sizes.some((size) => size !== 1)) {
      throw new InputError(`It is a ${sizes.join("×")} array of models.`, {
        hint: "Save one of them, such as G = models(:,:,1).",
      });
    }
    const start = OBJECT_WORDS * words[2 + sizes.length];
    const [classId, , , customId, listId] = this.objects.subarray(start, start + OBJECT_WORDS);
    const list: Float64Array | undefined = customId
      ? this.customProperties[customId]
      : this.properties[listId];
    if (!list) throw damaged("an object is missing");
    this.budget.spend(16 * list.length);
    const properties = new Map<string, MatArray>();
    for (let at = 0; at < list.length; at += PROPERTY_WORDS) {
      const [name, kind, cell] = list.subarray(at, at + PROPERTY_WORDS);
      if (kind !== STORED_IN_CELL) continue;
      const value = this.cells.at(FIRST_VALUE_CELL + cell);
      if (!value) throw damaged("the value of a property is missing");
      properties.set(this.nameAt(name), value);
    }
    return { className: this.nameAt(this.classes[CLASS_WORDS * classId + 1]), properties };
  }

  /** From characters, a cell array of them, or a string array: releases differ in this. */
  textsIn(array: MatArray | undefined): string[] {
    if (!array || array.isEmpty) return [];
    if (array.kind === CLASS.char) return [array.text()];
    if (array.kind === CLASS.cell) return array.cells().map((cell) => cell.text());
    const { className, properties } = this.objectAt(array);
    const packed = properties.get("any");
    if (className !== "string" || !packed) {
      throw damaged("something else stands where text belongs");
    }
    return unpackStrings(packed.bytes(), this.budget);
  }

  private nameAt(position: number): string {
    const name: string | undefined = this.names[position - 1];
    if (name === undefined) throw damaged("a name is missing");
    return name;
  }
}
