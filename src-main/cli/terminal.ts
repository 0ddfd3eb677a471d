/** Results go to standard output, and everything else to standard error. */
import type { Progress } from "../../src-core/base/outcome.ts";
import { formatComplex, formatNumber, formatShape } from "../../src-core/base/wording.ts";
import type { Table } from "../../src-core/formats/report/document.ts";
import { oneLine, rowsOf } from "../../src-core/formats/write/bundle.ts";
import { toJson } from "../../src-core/formats/write/json.ts";
import { toDense, type AnyMatrix } from "../../src-core/sparse/sparse-matrix.ts";

export const EXIT = { solved: 0, failed: 1, invalid: 2, "no-solution": 3, unmet: 4 };

const MOST_PRINTED = { rows: 30, cols: 12 };
const PROGRESS_MILLISECONDS = { terminal: 100, log: 2000 };

/** Names from files and projects cannot send control codes to the terminal. */
const harmless = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, " ");

export const print = (text = ""): void => void process.stdout.write(`${harmless(text)}\n`);

export const warn = (text: string): void => void process.stderr.write(`${harmless(text)}\n`);

/** On a terminal, one line that the next status replaces. */
export function showStatus(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r${text}\x1b[K`);
}

export const printJson = (value: unknown): void => void process.stdout.write(`${toJson(value)}\n`);

function aligned(rows: string[][], isRight: boolean): string {
  const widths = rows[0].map((_, j) =>
    rows.reduce((width, row) => Math.max(width, row[j].length), 0),
  );
  return rows
    .map((row) =>
      row
        .map((cell, j) => (isRight ? cell.padStart(widths[j] + 2) : cell.padEnd(widths[j] + 2)))
        .join("")
        .trimEnd(),
    )
    .join("\n");
}

export function printTable({ header, rows }: Table): void {
  const lines = [...(header.length > 0 ? [header] : []), ...rows];
  if (lines.length > 0) {
    print(
      aligned(
        lines.map((row) => row.map(oneLine)),
        false,
      ),
    );
  }
}

export function printMatrix(name: string, M: AnyMatrix): void {
  if (M.rows > MOST_PRINTED.rows || M.cols > MOST_PRINTED.cols || M.rows * M.cols === 0) {
    print(`${name} is ${formatShape(M)}, with the Frobenius norm ${formatNumber(M.norm(), 9)}.`);
    return;
  }
  const dense = toDense(M);
  print(
    `${name} =\n${aligned(
      rowsOf(dense, (i, j) =>
        M.isComplex ? formatComplex(dense.entry(i, j)) : formatNumber(dense.get(i, j), 9),
      ),
      true,
    )}`,
  );
}

/** Says now and then how a long solve is getting on. A quick one says nothing. */
export function progressReporter(): { report: (progress: Progress) => void; clear: () => void } {
  const { stderr } = process;
  const interval = PROGRESS_MILLISECONDS[stderr.isTTY ? "terminal" : "log"];
  let shownAt = performance.now();
  return {
    report({ history, stages }) {
      const stage = stages.at(-1);
      if (!stage || performance.now() - shownAt < interval) return;
      shownAt = performance.now();
      const line =
        stage.steps > 0
          ? `${stage.name}, step ${stage.steps}: ` +
            `${stage.measure} ${formatNumber(history[history.length - 1], 2)}`
          : stage.name;
      (stderr.isTTY ? showStatus : warn)(line);
    },
    clear: () => showStatus(""),
  };
}
