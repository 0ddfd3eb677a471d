/** Writes the method table into docs/methods.md, between its two markers. */
import { readFileSync, writeFileSync } from "node:fs";
import { packageFile } from "../src-core/base/package-file.ts";
import { METHODS } from "../src-core/equations/method-table.ts";
import { NEEDS, type MethodInfo } from "../src-core/equations/solving/method.ts";

export const METHODS_PAGE = packageFile("docs", "methods.md");

const BETWEEN_MARKERS =
  /(?<=<!-- prettier-ignore-start -->\n)[^]*?(?=<!-- prettier-ignore-end -->)/;

function rowOf({ id, equations, summary, needs, options }: MethodInfo): string[] {
  const needed =
    needs.length > 0 ? ` Needs ${needs.map((need) => NEEDS[need]).join(" and ")}.` : "";
  return [`\`${id}\``, equations.join(", "), summary + needed, Object.keys(options).join(", ")];
}

export function withMethodList(page: string): string {
  const header = ["Method", "Equations", "When to choose it", "Options"];
  const rows = [header, header.map(() => "---"), ...METHODS.map(rowOf)];
  return page.replace(BETWEEN_MARKERS, () =>
    rows.map((row) => `| ${row.join(" | ")} |\n`).join(""),
  );
}

if (import.meta.main) {
  writeFileSync(METHODS_PAGE, withMethodList(readFileSync(METHODS_PAGE, "utf8")));
}
