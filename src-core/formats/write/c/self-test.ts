/** A test vector as a C function that needs no library, and so runs on any target. */
import { Matrix } from "../../../linalg/matrix.ts";
import { denseEntries, type StepLaw, type TestCall } from "../bundle.ts";
import { macros, signature } from "./interface.ts";
import { comment, withCLinkage, type Dialect } from "./syntax.ts";

export const selfTestDeclaration = (c: Dialect): string =>
  comment([
    "Runs the test vector. It returns 0 if all is well, and otherwise the number of the first",
    "call that is wrong, counted from 1.",
  ]) + `int ${c.name("self_test")}(void);\n`;

/** The lines that make call k, and leave its results in `found`. */
function oneCall(c: Dialect, { A, isSingle, references }: StepLaw): string[] {
  const [states, outputs] = [c.macro("STATES"), c.macro("OUTPUTS")];
  const [before, given] = [`${c.name("test_state")}[k]`, `${c.name("test_given")}[k]`];
  const state = A.rows > 0 ? "state, " : "";
  const step = `${c.name("step")}(${state}${given}, found);`;
  const call = references
    ? [
        `const ${c.real} *reference = ${given} + ${c.macro("INPUTS")};`,
        "int tracks = 0;",
        `for (int i = 0; i < ${c.macro("REFERENCES")}; i++) tracks |= reference[i] > 0 || reference[i] < 0;`,
        `if (tracks) ${c.name("track")}(${state}${given}, reference, found);`,
        `else ${step}`,
      ]
    : [step];
  if (A.rows === 0) return call;
  return [
    `${c.real} state[${states}];`,
    `for (int i = 0; i < ${states}; i++) state[i] = ${before}[i];`,
    ...call,
    ...(isSingle
      ? [
          `for (int i = 0; i < ${states} / 2; i++) {`,
          `    volatile float added = state[i] - ${before}[i];`,
          `    found[${outputs} + i] = added - state[${states} / 2 + i];`,
          "}",
        ]
      : [`for (int i = 0; i < ${states}; i++) found[${outputs} + i] = state[i];`]),
    `${c.name("reset")}(state);`,
    `for (int i = 0; i < ${states}; i++) {`,
    "    if (!(state[i] >= 0 && state[i] <= 0)) return k + 1;",
    "}",
  ];
}

export function selfTestSource(c: Dialect, law: StepLaw, calls: TestCall[]): string {
  const parts = ["state", "given", "expected", "tolerances"] as const;
  const matrices = Object.fromEntries(
    parts
      .filter((part) => calls[0][part].length > 0)
      .map((part) => [`test_${part}`, Matrix.fromRows(calls.map((call) => call[part]))]),
  );
  const tables = denseEntries({ matrices }, "text").map(([name, M]) => c.table(name, M));
  const tested = [
    "step" as const,
    ...(law.references ? ["track" as const] : []),
    ...(law.A.rows > 0 ? ["reset" as const] : []),
  ].map((name) => `${signature(c, law, name)};\n`);
  const [selfTest, main] = [c.name("self_test"), c.macro("TEST_MAIN")];
  const results = calls[0].expected.length;
  const loop = [
    `${c.real} found[${results}];`,
    ...oneCall(c, law),
    `for (int i = 0; i < ${results}; i++) {`,
    `    const ${c.real} error = found[i] - ${c.name("test_expected")}[k][i];`,
    `    const ${c.real} tolerance = ${c.name("test_tolerances")}[k][i];`,
    "    if (!(error <= tolerance && -error <= tolerance)) return k + 1;",
    "}",
  ];
  const about = comment([
    `Link this with the controller and call ${selfTest}, or define ${main} for a program.`,
    "Each row is one call: its state, its input and references, the output and the next state",
    `that it must give${law.isSingle ? " (as what is added to the state)" : ""}, and the error that rounding may leave in each.`,
  ]);
  return `${macros(c, law)}
${withCLinkage(`${tested.join("")}\n${selfTestDeclaration(c)}`)}
${about}${tables.map((table) => `static ${table}`).join("")}int ${selfTest}(void)
{
    for (int k = 0; k < ${calls.length}; k++) {
${loop.map((line) => `        ${line}\n`).join("")}    }
    return 0;
}

#ifdef ${main}
#include <stdio.h>

int main(void)
{
    const int wrong = ${selfTest}();
    if (wrong) printf("Call %d of ${calls.length} is wrong.\\n", wrong);
    else printf("All ${calls.length} calls are right.\\n");
    return wrong != 0;
}
#endif
`;
}
