/** A report as one Markdown file, with its plots inside it. */
import { oneLine } from "../write/bundle.ts";
import type { Block, Report, Table } from "./document.ts";
import { matrixTables } from "./matrix-tables.ts";
import { plotToSvg } from "./svg.ts";

/** Text that starts no emphasis, link, tag, formula, list or table cell. */
function plain(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]|$~#!@]|:(?=\/\/)|(?<=\bwww)\./gi, "\\$&")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/^(?:[-+](?= |-|$)|=)|(?<=^\d+)[.)](?= |$)/, "\\$&");
}

function tableMarkdown({ header, rows }: Table): string {
  return [header.map(plain), header.map(() => "---"), ...rows.map((row) => row.map(plain))]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

function blockMarkdown(block: Block): string {
  switch (block.kind) {
    case "heading":
      return `## ${plain(block.text)}`;
    case "paragraph":
      return plain(block.text);
    case "note":
      return block.text
        .split("\n")
        .map((line) => `> ${plain(line)}`)
        .join("  \n");
    case "code":
      // Indented, since no line of the text can end such a block.
      return block.text
        .split(/\r\n?|\n/)
        .map((line) => `    ${line}`)
        .join("\n");
    case "equation":
      return `$$\n${block.tex}\n$$`;
    case "table":
      return tableMarkdown(block.table);
    case "matrix":
      return matrixTables(block).map(tableMarkdown).join("\n\n");
    case "plots":
      return block.plots
        .map(
          (plot) =>
            `![${plain(plot.title)}](data:image/svg+xml;base64,${Buffer.from(plotToSvg(plot)).toString("base64")})`,
        )
        .join("\n\n");
  }
}

export function reportToMarkdown({ title, subtitle, blocks }: Report): string {
  return `${[`# ${plain(title)}`, plain(subtitle), ...blocks.map(blockMarkdown)].join("\n\n")}\n`;
}
