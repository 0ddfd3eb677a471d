/** Tells a list of named values from a column vector whose rows have labels. */
import { followsValue, linesAbove } from "./table-captions.ts";
import { placesDown, range, type Area, type Grid, type Place } from "./table-grid.ts";
import { bare, nameIn, namesAMatrix } from "./table-names.ts";
import { isLabel } from "./table-rows.ts";

/** A description, a symbol and a unit or an "=" may stand before the value. */
const COLUMNS_BEFORE = 3;
const HEADING = /param|constant|konstant/i;
const COLUMN_HEAD = /^(?:values?|data|werte?|valeurs?|valor(?:e|es)?)$/i;
/** The heads of the column of names, the best first. */
const NAME_HEADS = [/^(?:symbol|variable)/i, /^(?:name|param|constant|quantity)/i];

export interface Parameter {
  name: string;
  label: Place;
  value: Place;
}

export interface ParameterList {
  parameters: Parameter[];
  /** Whether a heading says what it is. */
  isAnnounced: boolean;
  /** Its names, units, remarks and headings. */
  places: Place[];
}

export const announcesParameters = (text: string): boolean => HEADING.test(text);

/** The columns before the values that have a label in every row, the nearest first. */
function labelColumns(area: Area, grid: Grid): number[] {
  const columns: number[] = [];
  for (const column of range(area.left - COLUMNS_BEFORE, area.left - 1).reverse()) {
    const places = placesDown(area, column);
    const isOwn = (place: Place): boolean =>
      !grid.hasValue(place) && (!followsValue(place, grid) || grid.text(place).endsWith("="));
    if (!places.every(isOwn)) break;
    if (places.every((place) => isLabel(grid.freeText(place)))) columns.push(column);
    else if (columns.length > 0) break;
  }
  return columns;
}

/** The unit and the remarks after a value, up to a gap or the name of a matrix. */
function textAfter({ line, column }: Place, grid: Grid): Place[] {
  const places: Place[] = [];
  for (let next = column + 1; ; next++) {
    const text = grid.text({ line, column: next });
    const isName = namesAMatrix(text) && grid.hasValue({ line, column: next + 1 });
    if (text === "" || text.endsWith("=") || isName) return places;
    places.push({ line, column: next });
  }
}

/** The parameters whose values fill an area, if that is what it holds. */
export function parametersIn(area: Area, grid: Grid): ParameterList | undefined {
  const columns = area.left === area.right ? labelColumns(area, grid) : [];
  if (columns.length === 0) return undefined;
  const values = placesDown(area, area.left);
  const after = values.flatMap((value) => textAfter(value, grid));
  const lines = linesAbove({ ...area, left: columns[columns.length - 1] }, grid);
  const headings = lines.flat().map((place) => grid.text(place));
  const isAnnounced = headings.some(announcesParameters);
  const isAssigned = values.every(({ line }) =>
    grid.text({ line, column: area.left - 1 }).endsWith("="),
  );
  const isUnderWord = lines.some((line) => line.length === 1 && nameIn(grid.text(line[0])));
  const isList = isAnnounced || after.length > 0 || headings.some((text) => COLUMN_HEAD.test(text));
  if (!isAssigned && (headings.some(namesAMatrix) || (isUnderWord && !isList))) return undefined;

  const headOf = (column: number): string =>
    grid.text({ line: lines.at(0)?.[0].line ?? NaN, column });
  const nameColumn =
    NAME_HEADS.flatMap((head) => columns.filter((column) => head.test(headOf(column)))).at(0) ??
    columns.find((column) => placesDown(area, column).every((place) => nameIn(grid.text(place)))) ??
    columns[columns.length - 1];
  const parameters = values.map((value) => {
    const label = { line: value.line, column: nameColumn };
    const text = grid.text(label);
    return { name: nameIn(text)?.name ?? bare(text).replace(/\s+/g, "_"), label, value };
  });
  // A scalar matrix with its name at the left, as in "D = 0".
  if (
    values.length === 1 &&
    after.length === 0 &&
    !isAnnounced &&
    namesAMatrix(grid.text(parameters[0].label))
  ) {
    return undefined;
  }
  const before = range(columns[columns.length - 1], area.left - 1).flatMap((column) =>
    placesDown(area, column),
  );
  const header = lines.flat().filter((place) => !namesAMatrix(grid.text(place)));
  const headsAfter = textAfter({ line: area.top - 1, column: area.left }, grid).filter(
    (place) => !namesAMatrix(grid.text(place)),
  );
  return { parameters, isAnnounced, places: [before, after, header, headsAfter].flat() };
}
