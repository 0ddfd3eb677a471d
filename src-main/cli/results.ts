/** A result on standard output, for a program or for a person. */
import { formatList, formatNumber } from "../../src-core/base/wording.ts";
import { titleOf } from "../../src-core/tasks/table.ts";
import { rangeView, requirementTable } from "../../src-core/views/requirement-tables.ts";
import type { SamplingView } from "../../src-core/views/sampling-check.ts";
import { presentationOf, type Shown } from "../../src-core/views/shown.ts";
import {
  STATUS_WORDS,
  dcGainTable,
  figureTable,
  marginTable,
  poleTable,
  zeroTable,
} from "../../src-core/views/tables.ts";
import { print, printMatrix, printTable } from "./terminal.ts";

const MOST_LISTED = 12;

export function printResult(shown: Shown): void {
  const { task, result } = shown;
  print(
    `${titleOf(task.id)}: ` +
      `${STATUS_WORDS[result.status].toLowerCase()}${task.method === "auto" ? "" : ` (${task.method})`}.`,
  );
  print(`${(result.understood ?? []).join("\n")}\n`);
  if (result.status !== "solved") {
    print([result.message, result.hint].filter(Boolean).join("\n"));
    return;
  }
  const { verdicts, matrices, printed, hasGain, convention, ...rest } = presentationOf(shown);
  if (verdicts) {
    const words = Object.entries(verdicts).map(([word, holds]) => (holds ? word : `un${word}`));
    print(`The plant is ${formatList(words)}.`);
  }
  if (hasGain && printed.length > 0) print(convention);
  for (const name of printed) {
    print();
    printMatrix(name, matrices[name]);
  }
  const poles = poleTable(shown);
  const zeros = zeroTable(shown);
  const tables = [
    { ...figureTable([shown]), header: [] },
    marginTable(shown),
    poles && { ...poles, rows: poles.rows.slice(0, MOST_LISTED) },
    zeros && { ...zeros, rows: zeros.rows.slice(0, MOST_LISTED) },
    dcGainTable(shown),
  ];
  for (const table of tables.filter((candidate) => candidate !== undefined)) {
    print();
    printTable(table);
  }
  const cut = Object.entries({ poles, zeros }).flatMap(([name, table]) =>
    table && table.rows.length > MOST_LISTED ? name : [],
  );
  if (cut.length > 0) {
    print(`These are the least stable ${formatList(cut)}; --json has all that were computed.`);
  }
  const hankel = rest.hankel?.values.slice(0, MOST_LISTED).map((value) => formatNumber(value, 7));
  if (hankel?.length) print(`\nThe largest Hankel singular values: ${hankel.join(", ")}`);
  if (rest.shifts) {
    print(`\nShifts: ${rest.shifts.rule}, ${rest.shifts.pairs.length} in a cycle.`);
  }
  if (rest.stabilityCheck) print(`\n${rest.stabilityCheck}`);
  const overRange = rangeView(shown);
  if (overRange) print(`\n${overRange.summary}`);
  for (const table of [overRange?.table, requirementTable([shown])]) {
    if (!table) continue;
    print();
    printTable(table);
  }
}

/** As a shell takes it. */
const quoted = (text: string): string =>
  /^[\w.=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export function printTuned({ task, result }: Shown): void {
  if (result.status !== "solved") return;
  const flags = Object.entries(task.options).map(
    ([key, value]) => `--set ${quoted(`${key}=${value}`)}`,
  );
  print(`\ngainsmith design ${task.id} gives the same with ${flags.join(" ") || "no option"}`);
}

export function printSampling({ summary, margins }: SamplingView): void {
  if (summary) print(`\nAs exported: ${summary}`);
  if (margins) printTable(margins);
}
