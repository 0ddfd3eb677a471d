/** A result on standard output, for a program or for a person. */
import { isDesign, titleOf } from "../../src-core/control/tasks.ts";
import { conventionOf } from "../../src-core/control/views/bundles.ts";
import type { SamplingView } from "../../src-core/control/views/sampling-check.ts";
import {
  figureTable,
  marginTable,
  matricesIn,
  poleTable,
  STATUS_WORDS,
  type Shown,
} from "../../src-core/control/views/tables.ts";
import { formatList, formatNumber } from "../../src-core/equations/wording.ts";
import { print, printMatrix, printTable } from "./terminal.ts";

const MOST_LISTED = 12;

/**
 * The keys of --json. Factors of a large X go only to a file, and what is for drawing stays out.
 */
export function jsonOf({ task, result }: Shown): object {
  const {
    matrices,
    standIn: _plant,
    standIns: _loops,
    compared: _models,
    shifts,
    ...rest
  } = result;
  const { Z: _Z, Zy: _Zy, Zc: _Zc, Zo: _Zo, ...shown } = matrices;
  if (task.id === "sylvester") delete shown.Y;
  const absent =
    task.id === "analyze" ? { hankelSingularValues: null, h2Norm: null, hinfNorm: null } : {};
  const plan = shifts && {
    rule: shifts.rule,
    pairs: shifts.pairs,
    bound: shifts.bound,
    predictedSteps: shifts.predictedSteps,
    actualSteps: shifts.actualSteps,
  };
  return Object.assign({ status: result.status }, absent, rest, shown, { shifts: plan });
}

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
  if (result.poles) {
    const verdicts = (["stable", "stabilizable", "detectable"] as const).map((word) =>
      result[word] ? word : `un${word}`,
    );
    print(`The plant is ${formatList(verdicts)}.`);
  }
  const all = Object.entries(task.id === "analyze" ? {} : matricesIn(result));
  const matrices = all.filter(([name]) =>
    isDesign(task.id) ? /^(K|L|M|[A-D]k)$/.test(name) : !name.includes("_"),
  );
  if (matrices.length > 0 && (isDesign(task.id) || "K" in result.matrices)) {
    print(conventionOf(shown));
  }
  for (const [name, M] of matrices) {
    print();
    printMatrix(name, M);
  }
  const poles = poleTable(shown);
  const tables = [
    { ...figureTable([shown]), header: [] },
    marginTable(shown),
    poles && { ...poles, rows: poles.rows.slice(0, MOST_LISTED) },
  ];
  for (const table of tables.filter((candidate) => candidate !== undefined)) {
    print();
    printTable(table);
  }
  if (poles && poles.rows.length > MOST_LISTED) {
    print("These are the least stable poles; --json has all that were computed.");
  }
  const hankel = result.hankelSingularValues
    ?.slice(0, MOST_LISTED)
    .map((value) => formatNumber(value, 7));
  if (hankel?.length) print(`\nThe largest Hankel singular values: ${hankel.join(", ")}`);
  if (result.shifts) {
    print(`\nShifts: ${result.shifts.rule}, ${result.shifts.pairs.length} in a cycle.`);
  }
  if (result.stabilityCheck) print(`\n${result.stabilityCheck}`);
}

export function printSampling({ summary, margins }: SamplingView): void {
  if (summary) print(`\nAs exported: ${summary}`);
  if (margins) printTable(margins);
}
