/** Octave's own text format: for each variable, lines of "# key: value" and then its numbers. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { denseFrom, sparseFrom, transposeOf, type Values } from "./arrays.ts";
import {
  emptyContents,
  manyDimensions,
  matlabObject,
  notAMatrix,
  type Contents,
} from "./contents.ts";
import { checkNesting, checkSize, type Budget } from "./limits.ts";
import { parseReal, words } from "./numbers.ts";
import { quote } from "./text.ts";

interface Entry {
  name: string;
  keys: Map<string, string>;
  words: string[];
}

export const isOctaveText = (text: string): boolean =>
  /^[#%] name: .*\n[#%] type: /m.test(text.slice(0, 4096));

function entriesOf(text: string): Entry[] {
  const entries: Entry[] = [];
  for (const line of text.split("\n")) {
    const [, key, value] = /^[#%] (\w+): (.*)/.exec(line) ?? [];
    const entry = entries.at(-1);
    if (key === "name") entries.push({ name: value.trim(), keys: new Map(), words: [] });
    else if (key) entry?.keys.set(key, value.trim());
    else if (!/^[#%]/.test(line)) for (const word of words(line)) entry?.words.push(word);
  }
  return entries;
}

function valuesOf(name: string, texts: string[], isComplex: boolean): Values {
  const part = (k: number): Float64Array =>
    Float64Array.from(texts, (text) => {
      const value = parseReal(
        (/^\((.*),(.*)\)$/.exec(text.slice(0, 200))?.slice(1) ?? [text, "0"])[k].replace(
          /^NA$/,
          "NaN",
        ),
      );
      if (value === undefined) throw new InputError(`${quote(text)} in ${name} is not a number.`);
      return value;
    });
  return { re: part(0), im: isComplex ? part(1) : undefined };
}

/** The dimensions, and the words that are left for the values. */
function shapeOf({ keys, words: all }: Entry): { sizes: number[]; texts: string[] } {
  const count = Number(keys.get("ndims") ?? 0);
  if (count > 0) return { sizes: all.slice(0, count).map(Number), texts: all.slice(count) };
  return { sizes: [Number(keys.get("rows") ?? 1), Number(keys.get("columns") ?? 1)], texts: all };
}

function matrixOf(entry: Entry, name: string, type: string, budget: Budget): AnyMatrix {
  const { sizes, texts } = shapeOf(entry);
  const [rows, cols] = sizes;
  const isComplex = type.includes("complex");
  if (type.startsWith("sparse")) {
    if (texts.length !== 3 * Number(entry.keys.get("nnz"))) {
      throw new InputError(`${name} does not have the entries that it announces.`);
    }
    const [i, j, values] = [0, 1, 2].map((k) =>
      valuesOf(
        name,
        texts.filter((_, at) => at % 3 === k),
        isComplex && k === 2,
      ),
    );
    return sparseFrom(
      name,
      [rows, cols],
      i.re.map((index) => index - 1),
      j.re.map((index) => index - 1),
      values,
      budget,
    );
  }
  const values = valuesOf(name, texts, isComplex);
  if (type.endsWith("range")) {
    const [first, last, step] = values.re;
    const count = Math.max(0, Math.floor((last - first) / step + 1e-10) + 1);
    checkSize(name, 1, count);
    budget.spend(8 * count);
    return Matrix.build(1, count, (_, k) => first + k * step);
  }
  checkSize(name, rows, cols);
  if (type.includes("diagonal")) {
    const diagonal = denseFrom(name, [Math.min(rows, cols), 1], values);
    budget.spend(16 * rows * cols);
    return Matrix.build(rows, cols, (i, j) =>
      i !== j ? 0 : isComplex ? diagonal.entry(i, 0) : diagonal.get(i, 0),
    );
  }
  return entry.keys.has("ndims")
    ? denseFrom(name, [rows, cols], values)
    : transposeOf(denseFrom(name, [cols, rows], values));
}

export function readOctaveText(text: string, budget: Budget): Contents {
  const queue = entriesOf(text).reverse();
  const read = (contents: Contents, prefix: string, depth: number): void => {
    checkNesting(depth);
    const entry = queue.pop();
    if (!entry) {
      throw new InputError(
        "The file is cut short: a struct or cell array lacks some of its elements.",
      );
    }
    const name = prefix + entry.name;
    const type = entry.keys.get("type")?.replace("global ", "") ?? "unknown";
    const { sizes } = shapeOf(entry);
    if (/struct|cell|class/.test(type)) {
      const count =
        type === "cell"
          ? sizes.reduce((product, size) => product * size, 1)
          : Number(entry.keys.get("length"));
      for (let k = 0; k < count; k++) {
        read(type === "scalar struct" ? contents : emptyContents(), `${name}.`, depth + 1);
      }
      if (type === "class") {
        contents.skipped.push(matlabObject(name, entry.keys.get("classname") ?? "class"));
      } else if (type !== "scalar struct") {
        contents.skipped.push(notAMatrix(name, `a ${type} array`));
      }
    } else if (!/matrix|scalar|bool|range/.test(type) || type.startsWith("permutation")) {
      contents.skipped.push(
        notAMatrix(name, type.includes("string") ? "text" : `of the type "${type}"`),
      );
    } else if (sizes.length > 2) contents.skipped.push(manyDimensions(name, sizes));
    else contents.variables.push({ name, matrix: matrixOf(entry, name, type, budget) });
  };
  const contents = emptyContents();
  while (queue.length > 0) read(contents, "", 0);
  return contents;
}
