/** C99 source with constant tables and, where the matrices define a law, a step function. */
import { InputError } from "../../base/errors.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import {
  commentLines,
  denseEntries,
  floatText,
  oneLine,
  rowsOf,
  type Bundle,
  type StepLaw,
} from "./bundle.ts";

/** Nothing in it can end the comment, open another, form a trigraph or splice a line. */
function comment(lines: string[]): string {
  const harmless = (line: string): string =>
    oneLine(line)
      .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
      .replaceAll("\\", "∖");
  return `/*\n${lines.map((line) => ` * ${harmless(line)}`.trimEnd()).join("\n")}\n */\n`;
}

function table(name: string, M: Matrix): string {
  if (M.isComplex) return table(`${name}_re`, M.real()) + table(`${name}_im`, M.imaginary());
  if (!Number.isFinite(M.norm())) {
    throw new InputError(`${name} has entries that are not finite.`, {
      hint: "Choose a shorter sample time, or Tustin's rule.",
    });
  }
  const rows = rowsOf(M, (i, j) => floatText(M.get(i, j))).map(
    (row) => `    {${row.join(", ")}},\n`,
  );
  return `const double gainsmith_${name}[${M.rows}][${M.cols}] = {\n${rows.join("")}};\n\n`;
}

/** Sets `target` to the sum of the products of tables and vectors. */
function sumOfProducts(
  target: string,
  count: string,
  terms: [table: string, vector: string, length: string][],
): string {
  const loops = terms.map(
    ([name, vector, length]) =>
      `        for (int j = 0; j < GAINSMITH_${length}; ` +
      `j++) sum += gainsmith_${name}[i][j] * ${vector}[j];\n`,
  );
  return (
    `    for (int i = 0; i < GAINSMITH_${count}; i++) {\n        double sum = 0.0;\n` +
    `${loops.join("")}        ${target}[i] = sum;\n    }\n`
  );
}

function stepFunction({ A, B, C, D, sampleTime, inputs, outputs, notes = [] }: StepLaw): string {
  const hasStates = A.rows > 0;
  const sizes = {
    INPUTS: D.cols,
    OUTPUTS: D.rows,
    STATES: A.rows,
    ...(sampleTime > 0 && { SAMPLE_TIME: floatText(sampleTime) }),
  };
  const signature =
    `void gainsmith_step(${hasStates ? "double state[], " : ""}const ` +
    `double input[], double output[])`;
  const usage = [
    sampleTime > 0
      ? `Call it every ${sampleTime} s.${hasStates ? " The state starts at zero." : ""}`
      : "The gain is that of a continuous design, so call it well above the loop's bandwidth.",
    ...notes,
    hasStates
      ? "output = C state + D input, and then state = A state + B input."
      : "output = D input.",
    `input: ${inputs.join(", ")}`,
    `output: ${outputs.join(", ")}`,
    "The arrays must not overlap.",
  ];
  const body = hasStates
    ? "    double next[GAINSMITH_STATES];\n" +
      sumOfProducts("output", "OUTPUTS", [
        ["C", "state", "STATES"],
        ["D", "input", "INPUTS"],
      ]) +
      sumOfProducts("next", "STATES", [
        ["A", "state", "STATES"],
        ["B", "input", "INPUTS"],
      ]) +
      "    for (int i = 0; i < GAINSMITH_STATES; i++) state[i] = next[i];\n"
    : sumOfProducts("output", "OUTPUTS", [["D", "input", "INPUTS"]]);
  const defines = Object.entries(sizes).map(
    ([name, value]) => `#define GAINSMITH_${name} ${value}\n`,
  );
  const tables = denseEntries({ matrices: hasStates ? { A, B, C, D } : { D } }, "text").map(
    ([name, M]) => table(name, M),
  );
  return (
    `${defines.join("")}\n${tables.join("")}${comment(usage)}${signature};\n\n` +
    `${signature}\n{\n${body}}\n`
  );
}

export function writeC(bundle: Bundle): string {
  const body = bundle.law
    ? stepFunction(bundle.law())
    : denseEntries(bundle, "text")
        .map(([name, M]) => table(name, M))
        .join("");
  return `${comment(["Written by Gainsmith.", "", ...commentLines(bundle)])}\n${body}`;
}
