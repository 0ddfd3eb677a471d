/** Reading a matrix at two sizes, one four times the other, shows whether a reader is linear. */
import { readContents } from "../../src-core/formats/read/index.ts";
import { writeBundle } from "../../src-core/formats/write/index.ts";
import { RandomSource } from "../../src-core/linalg/random.ts";
import { readFor } from "../../src-core/tasks/reading.ts";
import { formatSeconds, medianTime, printTable } from "./timing.ts";

function fileOf(format, n) {
  const A = new RandomSource(n).matrix(n, n);
  if (format !== "mtx") {
    return writeBundle(format, { about: [], matrices: { A }, principal: ["A"] });
  }
  const entries = Array.from(
    A.data,
    (value, k) => `${1 + (k % n)} ${1 + Math.floor(k / n)} ${value}`,
  );
  return Buffer.from(
    `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${n * n}\n${entries.join("\n")}\n`,
  );
}

/** A chain of 20 masses, built entry by entry, with a design, a long simulation and plots. */
function longScript(format) {
  const isPython = format === "py";
  const entry = (i, j) => (isPython ? `A[${i}, ${j}]` : `A(${i + 1}, ${j + 1})`);
  const head = isPython
    ? ["import numpy as np, control", "import matplotlib.pyplot as plt", "A = np.eye(40, k=20)"]
    : ["A = diag(ones(20, 1), 20);"];
  const masses = Array.from({ length: 20 }, (_, k) => [
    `m${k} = ${1 + k / 10};`,
    `k${k} = ${5 + k}*m${k};`,
    `${entry(20 + k, k)} = -2*k${k}/m${k};`,
    `${entry(20 + k, (k + 1) % 20)} = 0.5*k${k}/m${k};`,
    `${entry(20 + k, 20 + k)} = -0.1/m${k};`,
  ]).flat();
  const design = isPython
    ? [
        "B = np.eye(40)[:, 38:]",
        "K, S, E = control.lqr(A, B, np.eye(40), np.eye(2))",
        "x = np.ones(40)",
        "for k in range(100000):",
        "    x = x + 1e-3*(A - B @ K) @ x",
      ]
    : [
        "B = [zeros(38, 2); eye(2)];",
        "[K, S, E] = lqr(A, B, eye(40), eye(2));",
        "x = ones(40, 1);",
        "for k = 1:100000",
        "  x(:, k + 1) = x(:, k) + 1e-3*(A - B*K)*x(:, k);",
        "end",
      ];
  const lines = [...head, ...masses, ...design];
  while (lines.length < 500) {
    lines.push(`y${lines.length} = 2*K;`, `${isPython ? "plt." : ""}plot(x);`);
  }
  return lines.join("\n");
}

export async function benchFiles() {
  const rows = [];
  for (const format of ["mat", "npz", "json", "mtx", "csv", "m", "py", "xlsx"]) {
    const times = [];
    for (const bytes of [500, 1000].map((n) => fileOf(format, n))) {
      times.push(await medianTime(() => readContents(bytes, `A.${format}`), 3));
    }
    rows.push([`.${format}`, ...times.map(formatSeconds)]);
  }
  printTable("Reading a dense matrix", ["Format", "500×500", "1000×1000"], rows);

  const opening = [];
  for (const format of ["m", "py"]) {
    const bytes = Buffer.from(longScript(format));
    const open = async () => readFor("lqr", await readContents(bytes, `long.${format}`), {});
    const start = performance.now();
    await open();
    const first = (performance.now() - start) / 1000;
    opening.push([`.${format}`, formatSeconds(first), formatSeconds(await medianTime(open, 5))]);
  }
  printTable("Opening a script of 500 lines", ["Format", "First", "Again"], opening);
}
