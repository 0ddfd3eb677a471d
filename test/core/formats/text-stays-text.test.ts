import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { buildExample } from "../../../src-core/examples/index.ts";
import { reportToHtml } from "../../../src-core/formats/report/html.ts";
import { reportToMarkdown } from "../../../src-core/formats/report/markdown.ts";
import { writeTable } from "../../../src-core/formats/write/csv.ts";
import { writeBundle } from "../../../src-core/formats/write/index.ts";
import { runTask } from "../../../src-core/tasks/table.ts";
import { resultBundle } from "../../../src-core/views/bundles.ts";
import { reportOf } from "../../../src-core/views/report.ts";

const NASTY =
  "=MARK(1) <img src=x> */ MARK() /* ??/ \\\nMARK()\rMARK()\u2028MARK() ^^M [link](x) | $x$ \0";

const model = {
  ...buildExample("dc-motor"),
  signals: { inputs: [NASTY], outputs: [NASTY], disturbances: [NASTY] },
};
const task = { id: "lqr", method: "auto", options: {} };
const run = {
  label: NASTY,
  model,
  task,
  result: runTask(task, model),
  plantName: NASTY,
  revision: 1,
  notes: NASTY,
  provenance: "",
};
const written = (format) => writeBundle(format, resultBundle(run, [NASTY], {}));

test.each([
  ["m", "%"],
  ["py", "#"],
  ["tex", "%"],
])("in a .%s file it stays in comments", (format, mark) => {
  const text = strFromU8(written(format));
  const lines = text.split(/[\n\r\u2028]/).filter((line) => line.includes("MARK"));
  expect(lines.length).toBeGreaterThan(0);
  for (const line of lines) expect(line.startsWith(`${mark} `)).toBe(true);
  expect(text).toContain("u = -K x");
  expect(text).not.toMatch(format === "tex" ? /\^\^|\0/ : /\0/);
});

test("in C source it cannot leave its comment", () => {
  const text = strFromU8(written("c"));
  expect(text).toContain("MARK");
  expect(text.replace(/\/\*[^]*?\*\//g, "")).not.toContain("MARK");
  expect(text).not.toMatch(/\?\?|\\/);
});

test("in a spreadsheet it is no formula", () => {
  const sheets = Object.values(unzipSync(written("xlsx")))
    .map((part) => strFromU8(part))
    .join("");
  expect(sheets).toContain('t="inlineStr"><is><t>=MARK(1) &lt;img');
  expect(sheets).not.toMatch(/<f[ >]|<img|\0/);
  expect(writeTable([["=1+1", '@a"b', -1]])).toBe(`"'=1+1","'@a""b",-1\n`);
});

test.each([[[run]], [[run, run]]])("in a report it is no markup", (runs) => {
  const html = reportToHtml(reportOf(runs));
  const markdown = reportToMarkdown(reportOf(runs));
  expect(html).toContain("&lt;img src=x&gt;");
  expect(html).not.toMatch(/<img|<script|url\((?!data:)|(href|src)="/);
  expect(markdown).toContain("\\[link\\](x) \\| \\$x\\$");
  expect(markdown).not.toMatch(/<img|[^\\]\[link/);
});
