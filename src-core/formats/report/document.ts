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
  /** Ticks lie at multiples of this. */
  step?: number;
}

export const GREY = -1;

export interface Series {
  label: string;
  x: number[];
  y: number[];
  /**
   * Circles are for zeros alone. An arrow is a head at the first point, aimed at the second. A bound
   * is a requirement. Faint lines and specks are those of the plants in a range.
   */
  style:
    | "line"
    | "dashed"
    | "steps"
    | "marked"
    | "guide"
    | "bound"
    | "faint"
    | "specks"
    | "crosses"
    | "circles"
    | "dots"
    | "plus"
    | "arrow";
  /** An index into the palette, or GREY. Guides are grey. */
  colour: number;
}

/** A point on a bound, in rad/s and dB, that scales an option when it is moved. */
export interface Handle {
  option: string;
  value: number;
  x: number;
  y: number;
  /** The way in which the option grows. */
  moves: "sideways" | "up" | "down";
}

export interface Panel {
  y: Axis;
  series: Series[];
}

export interface Plot extends Panel {
  title: string;
  /** What the reader must know, such as what lies outside. */
  note?: string;
  x: Axis;
  /** A second panel on the same x axis. */
  below?: Panel;
  /** Whether one range is widened until a circle is round. */
  isToScale?: boolean;
  handles?: Handle[];
}

export interface Table {
  header: string[];
  rows: string[][];
}

export type Block =
  | { kind: "heading" | "paragraph" | "note" | "code"; text: string }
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
