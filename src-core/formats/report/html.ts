/** A report as one file that needs nothing else, and may run no script. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import katex from "katex";
import { escapeMarkup } from "../write/markup.ts";
import type { Block, Report, Table } from "./document.ts";
import { matrixTables } from "./matrix-tables.ts";
import { plotToSvg } from "./svg.ts";
import { STYLE } from "./style.ts";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:";
/** The faces that our equations use. */
const MATH_FONTS = /KaTeX_(Main-Regular|Math-Italic|Size[12]-Regular|SansSerif-Regular)\.woff2/;

function mathStyle(): string {
  const file = (name: string): Buffer =>
    readFileSync(createRequire(import.meta.url).resolve(`katex/dist/${name}`));
  return file("katex.min.css")
    .toString()
    .replace(/@font-face\{[^}]*\}/g, (face) => {
      const font = MATH_FONTS.exec(face)?.[0];
      return font
        ? face.replace(
            /src:[^;}]*/,
            `src:url(data:font/woff2;base64,${file(`fonts/${font}`).toString("base64")})`,
          )
        : "";
    });
}

function tableHtml({ header, rows }: Table, className = ""): string {
  const cell = (tag: string, text: string): string => `<${tag}>${escapeMarkup(text)}</${tag}>`;
  const body = rows.map(
    (row) => `<tr>${row.map((text, j) => cell(j === 0 ? "th" : "td", text)).join("")}</tr>`,
  );
  return (
    `<table class="${className}"><thead>` +
    `<tr>${header.map((text) => cell("th", text)).join("")}</tr>` +
    `</thead><tbody>${body.join("")}</tbody></table>`
  );
}

function blockHtml(block: Block): string {
  switch (block.kind) {
    case "heading":
      return `<h2>${escapeMarkup(block.text)}</h2>`;
    case "paragraph":
    case "note":
      return `<p class="${block.kind}">${escapeMarkup(block.text)}</p>`;
    case "code":
      return `<pre>${escapeMarkup(block.text)}</pre>`;
    case "equation":
      return katex.renderToString(block.tex, { displayMode: true });
    case "table":
      return `<div>${tableHtml(block.table)}</div>`;
    case "matrix":
      return matrixTables(block)
        .map((table) => tableHtml(table, "matrix"))
        .join("");
    case "plots":
      return `<div class="plots">${block.plots.map(plotToSvg).join("")}</div>`;
  }
}

export function reportToHtml({ title, subtitle, blocks }: Report): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${escapeMarkup(title)}</title>
<style>${mathStyle()}${STYLE}</style>
</head>
<body>
<h1>${escapeMarkup(title)}</h1>
<p class="subtitle">${escapeMarkup(subtitle)}</p>
${blocks.map(blockHtml).join("\n")}
</body>
</html>
`;
}
