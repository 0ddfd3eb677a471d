/** The tables and the functions of a law in C99. `firmware/stepping.ts` does the same operations. */
import type { Matrix } from "../../../linalg/matrix.ts";
import { denseEntries, type StepLaw } from "../bundle.ts";
import { declarations, macros, signature, usage } from "./interface.ts";
import type { Dialect } from "./syntax.ts";

type Term = [table: string, vector: string, length: string];

const indented = (lines: string[]): string => lines.map((line) => `    ${line}\n`).join("");

const definition = (head: string, lines: string[]): string => `${head}\n{\n${indented(lines)}}\n`;

/** Sets `target` to the sum of the products of tables and vectors. */
const sumOfProducts = (c: Dialect, target: string, count: string, terms: Term[]): string[] => [
  `for (int i = 0; i < ${count}; i++) {`,
  `    ${c.real} sum = ${c.number(0)};`,
  ...terms.map(
    ([table, vector, length]) =>
      `    for (int j = 0; j < ${length}; j++) sum += ${c.name(table)}[i][j] * ${vector}[j];`,
  ),
  `    ${target}[i] = sum;`,
  "}",
];

function limiting(c: Dialect, { limits = [], H }: StepLaw): string[] {
  const everyOutput = `for (int i = 0; i < ${c.macro("OUTPUTS")}; i++)`;
  const clamps = limits.flatMap((range, k) =>
    (range ?? []).map((limit, side) => {
      const bound = c.number(limit);
      return `if (output[${k}] ${side === 0 ? "<" : ">"} ${bound}) output[${k}] = ${bound};`;
    }),
  );
  if (!H) return clamps;
  return [
    `${c.real} cut[${c.macro("OUTPUTS")}];`,
    `${everyOutput} cut[i] = output[i];`,
    ...clamps,
    `${everyOutput} cut[i] = output[i] - cut[i];`,
  ];
}

const compensatedSums = (c: Dialect, order: string): string[] => [
  `for (int i = 0; i < ${order}; i++) {`,
  "    /* These are volatile so that no optimizer cancels the remainder. */",
  `    volatile ${c.real} owed = increment[i] - state[${order} + i];`,
  `    volatile ${c.real} sum = state[i] + owed;`,
  `    volatile ${c.real} added = sum - state[i];`,
  `    state[${order} + i] = added - owed;`,
  "    state[i] = sum;",
  "}",
];

function stepBody(c: Dialect, law: StepLaw): string[] {
  const { A, H, isSingle, references } = law;
  const [inputs, outputs] = [c.macro("INPUTS"), c.macro("OUTPUTS")];
  const order = `${c.macro("STATES")}${isSingle ? " / 2" : ""}`;
  const terms = (ofState: string, ofInput: string): Term[] => [
    ...(A.rows > 0 ? [[ofState, "state", order] as Term] : []),
    [ofInput, "input", inputs],
    ...(references ? [[`${ofInput}r`, "reference", c.macro("REFERENCES")] as Term] : []),
  ];
  const output = [...sumOfProducts(c, "output", outputs, terms("C", "D")), ...limiting(c, law)];
  if (A.rows === 0) return output;
  const target = isSingle ? "increment" : "next";
  const correction: Term[] = H ? [["H", "cut", outputs]] : [];
  return [
    `${c.real} ${target}[${order}];`,
    ...output,
    ...sumOfProducts(c, target, order, [...terms("A", "B"), ...correction]),
    ...(isSingle
      ? compensatedSums(c, order)
      : [`for (int i = 0; i < ${order}; i++) state[i] = next[i];`]),
  ];
}

function tables(c: Dialect, { A, B, C, D, references, H }: StepLaw): string {
  const all = { A, B, C, D, Br: references?.Br, Dr: references?.Dr, H };
  const used = Object.entries(all).filter(
    (entry): entry is [string, Matrix] =>
      entry[1] !== undefined && (A.rows > 0 || entry[0].startsWith("D")),
  );
  return denseEntries({ matrices: Object.fromEntries(used) }, "text")
    .map(([name, M]) => c.table(name, M))
    .join("");
}

/** The step function alone. */
export function plainSource(c: Dialect, given: StepLaw): string {
  const law = { ...given, references: undefined };
  const head = signature(c, law, "step");
  return `${macros(c, law)}\n${tables(c, law)}${usage(law)}${head};\n\n${definition(head, stepBody(c, law))}`;
}

/** With the functions for references and for a reset, as far as the law has a use for them. */
export function fullSource(c: Dialect, law: StepLaw): string {
  const { A, references } = law;
  const functions = [
    definition(signature(c, law, references ? "track" : "step"), stepBody(c, law)),
  ];
  if (references) {
    functions.push(
      definition(signature(c, law, "step"), [
        `static const ${c.real} zero[${c.macro("REFERENCES")}] = {${c.number(0)}};`,
        `${c.name("track")}(${A.rows > 0 ? "state, " : ""}input, zero, output);`,
      ]),
    );
  }
  if (A.rows > 0) {
    functions.push(
      definition(signature(c, law, "reset"), [
        `for (int i = 0; i < ${c.macro("STATES")}; i++) state[i] = ${c.number(0)};`,
      ]),
    );
  }
  return `${declarations(c, law)}\n${tables(c, law)}${functions.join("\n")}`;
}
