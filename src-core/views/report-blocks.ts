import type { Block, Table } from "../formats/report/document.ts";

export const heading = (text: string): Block => ({ kind: "heading", text });
export const paragraph = (text: string): Block => ({ kind: "paragraph", text });
export const tableBlock = (table: Table | undefined): Block[] =>
  table?.rows.length ? [{ kind: "table", table }] : [];
export const section = (title: string, blocks: Block[]): Block[] =>
  blocks.length > 0 ? [heading(title), ...blocks] : [];
