import { formatShape } from "../../src-core/base/wording.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { describeCall } from "../../src-core/models/from-calls.ts";
import { findNonFinite } from "../../src-core/sparse/sparse-matrix.ts";
import { sizeOf } from "../../src-core/systems/linear-models/making.ts";
import { listOf, readInputs, type InputFlags } from "./inputs.ts";
import { print, printJson, printMatrix, printTable, warn } from "./terminal.ts";

/** The command that shows what is read from files. */
export async function inspectCommand(
  inputs: string[],
  flags: InputFlags & { json?: boolean },
): Promise<void> {
  const {
    variables: all,
    skipped,
    notes,
    signals,
    systems = [],
    script,
  } = await readInputs(inputs, flags);
  const variables = all.filter(({ name }) => !listOf(flags.ignore).includes(name));
  for (const { reason } of skipped) warn(`Skipped: ${reason}`);
  for (const { name, matrix } of variables) {
    if (findNonFinite(matrix)) warn(`Warning: ${name} has entries that are NaN or infinite.`);
  }
  if (flags.json) {
    const labelled = variables.filter(({ rowLabels, columnLabels }) => rowLabels ?? columnLabels);
    const labels = Object.fromEntries(
      labelled.map(({ name, rowLabels, columnLabels }) => [
        name,
        { rows: rowLabels, columns: columnLabels },
      ]),
    );
    printJson({
      matrices: Object.fromEntries(variables.map(({ name, matrix }) => [name, matrix])),
      labels,
      signals,
      skipped,
      notes,
      systems: systems.map(({ name, system }) => {
        const [outputs, inputs] = sizeOf(system);
        return { name, form: system.dynamics.form, outputs, inputs, sampleTime: system.sampleTime };
      }),
      calls: script?.calls.map(({ kind, text, line, fileName, fault }) => ({
        kind,
        text,
        line,
        fileName,
        fault,
      })),
      parameters: script?.parameters,
    });
    return;
  }
  const kindOf = (matrix: (typeof all)[0]["matrix"]): string =>
    (matrix instanceof Matrix ? "dense" : `sparse, ${matrix.count} entries`) +
    (matrix.isComplex ? ", complex" : "");
  printTable({
    header: ["Name", "Size", "Kind", "Labels"],
    rows: [
      ...variables.map(({ name, matrix, rowLabels, columnLabels }) => [
        name,
        formatShape(matrix),
        kindOf(matrix),
        (columnLabels ?? rowLabels ?? []).slice(0, 8).join(", "),
      ]),
      ...systems.map(({ name, system }) => [
        name,
        sizeOf(system).join("×"),
        `${system.dynamics.form} system`,
        "",
      ]),
    ],
  });
  script?.calls.forEach((call, k) => print(`--call ${k + 1} takes ${describeCall(call)}.`));
  if (script?.parameters.length) {
    print(
      `Parameters: ${script.parameters.map(({ name, value }) => `${name} = ${value}`).join(", ")}`,
    );
  }
  for (const { name, matrix } of variables.slice(0, 20)) {
    print();
    printMatrix(name, matrix);
  }
}
