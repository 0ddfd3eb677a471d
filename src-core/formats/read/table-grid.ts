/** A table as a plane of cells, for layouts in which it matters what stands beside what. */
import { isLabel, type Cell, type Locator, type Row } from "./table-rows.ts";
import { quote } from "./text.ts";

export interface Place {
  line: number;
  column: number;
}

/** With its last line and its last column. */
export interface Area {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** Signs and units that are no labels, because they have no letter or start with a digit. */
const SIGN_OR_UNIT = /^(?:=|[[(]?(?:-+|%|°|1\/\(?\p{L}.{0,20})[\])]?|\[1\])$/u;

export const isText = (cell: Cell): boolean =>
  typeof cell === "string" && (isLabel(cell) || SIGN_OR_UNIT.test(cell));

export const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, k) => first + k);

export const placesAlong = (line: number, left: number, right: number): Place[] =>
  range(left, right).map((column) => ({ line, column }));

export const placesDown = ({ top, bottom }: Area, column: number): Place[] =>
  range(top, bottom).map((line) => ({ line, column }));

export const keyOf = ({ line, column }: Place): string => `${line},${column}`;

export class Grid {
  readonly rows: Row[];
  private readonly lines: Map<number, Cell[]>;
  private readonly locate: Locator;
  private readonly claimed = new Set<string>();

  constructor(rows: Row[], locate: Locator) {
    this.rows = rows;
    this.lines = new Map(rows.map(({ line, cells }) => [line, cells]));
    this.locate = locate;
  }

  at({ line, column }: Place): Cell {
    return this.lines.get(line)?.[column] ?? "";
  }

  /** Whether a number stands there, or a number gone wrong. */
  hasValue(place: Place): boolean {
    const cell = this.at(place);
    return cell !== "" && !isText(cell);
  }

  /** Empty where there is no text. */
  text(place: Place): string {
    const cell = this.at(place);
    return isText(cell) ? String(cell) : "";
  }

  /** Text that has not been given a meaning yet. */
  freeText(place: Place): string {
    return this.claimed.has(keyOf(place)) ? "" : this.text(place);
  }

  claim(places: Place[]): void {
    for (const place of places) this.claimed.add(keyOf(place));
  }

  where({ line, column }: Place): string {
    return this.locate(line, column);
  }

  cite(place: Place): string {
    return `${quote(String(this.at(place)))} in ${this.where(place)}`;
  }
}
