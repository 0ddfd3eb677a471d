/** Builds MAT-files with objects in them, as MATLAB lays them out. */

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc((8 - (bytes.length % 8)) % 8)]);
const element = (type, ...parts) => {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(type, body.length), padded(body)]);
};
const ascii = (text) => element(1, Buffer.from(text));
const doubles = (values) => element(9, Buffer.from(Float64Array.from(values).buffer));
const array = (flags, sizes, name, ...rest) =>
  element(14, element(6, words(flags, 0)), element(5, words(...sizes)), ascii(name), ...rest);
const opaque = (name, className, inner) =>
  element(14, element(6, words(17, 0)), ascii(name), ascii("MCOS"), ascii(className), inner);
const bytesArray = (bytes) => array(9, [1, bytes.length], "", element(2, bytes));
const byColumns = (rows) => (rows[0] ?? []).flatMap((_, j) => rows.map((row) => row[j]));
const sizesOf = (rows) => [rows.length, rows[0]?.length ?? 0];

export const numbers = (rows, name = "") => array(6, sizesOf(rows), name, doubles(byColumns(rows)));

export const complexColumn = (re, im) => array(0x806, [re.length, 1], "", doubles(re), doubles(im));

export const chars = (text) =>
  array(4, [1, text.length], "", element(4, Buffer.from(text, "utf16le")));

export const cells = (rows) => array(1, sizesOf(rows), "", ...byColumns(rows));

export const struct = (fields, name = "") =>
  array(
    2,
    [1, 1],
    name,
    element(5, words(32)),
    ascii(
      Object.keys(fields)
        .map((key) => key.padEnd(32, "\0"))
        .join(""),
    ),
    ...Object.values(fields),
  );

export class SavedObjects {
  names = [];
  values = [];
  classes = [words(0, 0, 0, 0)];
  objects = [words(0, 0, 0, 0, 0, 0)];
  lists = { plain: [words(0, 0)], custom: [words(0, 0)] };

  /** Stores an object, and gives the reference to it, or to an array of `count` like it. */
  add(className, properties, count = 1) {
    const triples = Object.entries(properties).flatMap(([key, value]) => [
      this.names.push(key),
      1,
      this.values.push(value) - 1,
    ]);
    const isCustom = className === "string";
    const list =
      this.lists[isCustom ? "custom" : "plain"].push(
        padded(words(triples.length / 3, ...triples)),
      ) - 1;
    const classId = this.classes.push(words(0, this.names.push(className), 0, 0)) - 1;
    const id =
      this.objects.push(words(classId, 0, 0, isCustom ? list : 0, isCustom ? 0 : list, 0)) - 1;
    const reference = [0xdd000000, 2, count, 1, ...Array(count).fill(id), classId];
    return array(13, [reference.length, 1], "", element(6, words(...reference)));
  }

  strings(...texts) {
    const head = [1, 2, texts.length, 1, ...texts.map(({ length }) => length)];
    const packed = Buffer.concat([
      words(...head.flatMap((value) => [value, 0])),
      padded(Buffer.from(texts.join(""), "utf16le")),
    ]);
    return this.add("string", { any: array(15, [1, packed.length / 8], "", element(13, packed)) });
  }

  system(name, className, data, properties = {}, count = 1) {
    const Data_ = this.add(
      `${className}data`,
      { Delay: struct({}), Ts: numbers([[0]]), ...data },
      count,
    );
    return opaque(name, className, this.add(className, { ...properties, Data_ }));
  }

  file(...variables) {
    const { names, classes, lists, objects, values } = this;
    const sections = [
      padded(Buffer.from(`${names.join("\0")}\0`)),
      ...[classes, lists.custom, objects, lists.plain].map((parts) => Buffer.concat(parts)),
    ];
    const offsets = Array.from(
      { length: 8 },
      (_, k) => 40 + Buffer.concat(sections.slice(0, k + 1)).length,
    );
    const catalogue = Buffer.concat([words(3, names.length, ...offsets), ...sections]);
    const column = [bytesArray(catalogue), element(14), ...values].map((cell) => [cell]);
    const wrapper = struct({ MCOS: opaque("", "FileWrapper__", cells(column)) });
    return Buffer.concat([
      Buffer.from(`${"MATLAB 5.0 MAT-file".padEnd(124)}\0\x01IM`),
      ...variables,
      bytesArray(Buffer.concat([Buffer.from("\0\x01IM\0\0\0\0"), wrapper])),
    ]);
  }
}
