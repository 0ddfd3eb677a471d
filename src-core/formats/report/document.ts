/**
 * Plots and reports as plain data, which the page, HTML and Markdown each draw in their own way.
 */
import type { MatrixData } from "../../base/matrix-data.ts";

export interface Axis {
  /** With its unit. */
  label: string;
  isLog?: boolean;
  /** Where the data alone would choose badly, as when an unstable response dwarfs the others. */
  range?: [number, number];
  isWhole?: boolean;
}

export interface Series {
  label: string;
  x: number[];
  y: number[];
  style: "line" | "dashed" | "steps" | "marked" | "crosses" | "circles" | "guide";
  /** An index into the palette. Guides are grey. */
  colour: number;
}

export interface Plot {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
}

export interface Table {
  header: string[];
  rows: string[][];
}

export type Block =
  | { kind: "heading" | "paragraph" | "note"; text: string }
  | { kind: "equation"; tex: string }
  | { kind: "table"; table: Table }
  | {
      kind: "matrix";
      name: string;
      matrix: MatrixData;
      rowLabels?: string[];
      columnLabels?: string[];
    }
  | { kind: "plots"; plots: Plot[] };

export interface Report {
  title: string;
  subtitle: string;
  blocks: Block[];
}
