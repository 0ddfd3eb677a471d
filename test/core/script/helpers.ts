import { gather } from "../../../src-core/formats/read/gather.ts";
import { chosenOptions } from "../../../src-core/tasks/forms.ts";
import { readFor } from "../../../src-core/tasks/reading.ts";
import { runTask } from "../../../src-core/tasks/table.ts";

export const rowsOf = ({ rows, cols, data }) =>
  Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (_, j) => data[i + j * rows] + 0),
  );

/** The first file is the script. */
export const readFiles = (files, options = {}) =>
  gather(
    Object.entries(files).map(([fileName, text]) => ({
      fileName,
      bytes: new TextEncoder().encode(text),
    })),
    options,
  );

/** The value of x, or why it has none. */
export async function valueOfX(fileName, text) {
  const { variables, skipped } = await readFiles({ [fileName]: `one = 1\n${text}` });
  const found = variables.find(({ name }) => name === "x");
  return found ? rowsOf(found.matrix) : skipped.find(({ name }) => name === "x")?.reason;
}

export async function run(id, files, choices = {}, options = {}) {
  const { model, whole, understood, warnings } = readFor(
    id,
    await readFiles(files, options),
    choices,
  );
  const task = { id, method: "auto", options: {} };
  const result = runTask({ ...task, options: chosenOptions(task, model) }, model);
  return { ...result, model, whole, said: [...understood, ...warnings].join(" "), warnings };
}

export function expectClose(expect, actual, wanted, digits = 9) {
  expect(actual).toEqual(wanted.map((row) => row.map((entry) => expect.closeTo(entry, digits))));
}
