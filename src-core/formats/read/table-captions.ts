/** The text around a block of numbers: its name, its header and the labels of its rows. */
import { placesAlong, placesDown, type Area, type Grid, type Place } from "./table-grid.ts";
import {
  CERTAINTY,
  nameIn,
  namesAMatrix,
  namesAPlantMatrix,
  type WrittenName,
} from "./table-names.ts";
import { isLabel } from "./table-rows.ts";

/** Room for a name, a blank line, a header and a line of units. */
const LINES_ABOVE = 4;

export interface PlacedName extends WrittenName {
  place: Place;
  side: "above" | "left";
}

export interface Captions {
  /** The surest first. */
  names: PlacedName[];
  rowLabels: Place[];
  columnLabels: Place[];
  /** All the text that was understood, be it only as a line of units. */
  places: Place[];
}

/** The free text in the lines above an area, the nearest line first, up to the next numbers. */
export function linesAbove({ top, left, right }: Area, grid: Grid): Place[][] {
  const lines: Place[][] = [];
  for (let line = top - 1; line >= top - LINES_ABOVE; line--) {
    const places = placesAlong(line, left, right);
    if (places.some((place) => grid.hasValue(place))) break;
    lines.push(places.filter((place) => grid.freeText(place) !== ""));
  }
  return lines.filter((places) => places.length > 0);
}

/** Whether text stands right after the numbers of another block, and so may be its remark. */
export const followsValue = ({ line, column }: Place, grid: Grid): boolean =>
  grid.hasValue({ line, column: column - 1 });

function placedName(place: Place, side: PlacedName["side"], grid: Grid): PlacedName[] {
  const written = nameIn(grid.freeText(place));
  if (!written) return [];
  const isAssigned = grid.text({ ...place, column: place.column + 1 }) === "=";
  return [{ ...written, ...(isAssigned && { certainty: CERTAINTY.assignment }), place, side }];
}

/** A lone name in the column at the left, at any height, perhaps beyond a gap or an "=". */
function nameBeside(area: Area, grid: Grid): PlacedName[] {
  for (const column of [area.left - 1, area.left - 2]) {
    const filled = placesDown(area, column).filter(
      (place) => !["", "="].includes(String(grid.at(place))),
    );
    if (filled.length > 1) return [];
    if (filled.length === 0) continue;
    return placedName(filled[0], "left", grid).filter(
      ({ certainty, place }) => certainty > CERTAINTY.word || !followsValue(place, grid),
    );
  }
  return [];
}

/** Over one column, a symbol such as F is its label only if the matrix has a name further up. */
function isColumnHead(place: Place, nextLine: Place[], grid: Grid): boolean {
  const text = grid.text(place);
  const isUnderName = nextLine.length === 1 && namesAMatrix(grid.text(nextLine[0]));
  return !namesAMatrix(text) || (isUnderName && !namesAPlantMatrix(text));
}

export function captionsOf(area: Area, grid: Grid): Captions {
  const { top, bottom, left, right } = area;
  const margin = placesDown(area, left - 1);
  const hasLabels = margin.every(
    (place) => isLabel(grid.freeText(place)) && !followsValue(place, grid),
  );
  const names = hasLabels ? nameBeside({ ...area, left: left - 1 }, grid) : [];
  // Beside a single row, one word may be its label or the name of the matrix.
  if (!hasLabels || top === bottom) names.push(...nameBeside(area, grid));

  const isMarginFree = margin.every((place) => !grid.hasValue(place));
  const headers: Place[][] = [];
  const places: Place[] = [];
  const lines = linesAbove({ ...area, left: isMarginFree ? left - 1 : left }, grid);
  for (const [k, line] of lines.entries()) {
    const over = line.filter(({ column }) => column >= left);
    const isHeader =
      over.length === right - left + 1 &&
      (right > left || isColumnHead(over[0], lines.at(k + 1) ?? [], grid));
    const corner = line.filter(({ column }) => column < left);
    // A plain word over one column is its label, and its name too if there is no better one.
    const isPlainWord = line.length === 1 && right === left && !namesAMatrix(grid.text(line[0]));
    const candidates = isHeader && !isPlainWord ? corner : line;
    const found = candidates
      .flatMap((place) => placedName(place, "above", grid))
      .filter(({ certainty }) => line.length === 1 || certainty > CERTAINTY.word);
    if (isHeader) {
      headers.push(over);
      places.push(...corner);
    }
    names.push(...found);
    if (found.some(({ certainty }) => certainty > CERTAINTY.word)) break;
  }
  names.sort((a, b) => b.certainty - a.certainty);

  const isName = (place: Place): boolean =>
    place.line === names[0]?.place.line && place.column === names[0].place.column;
  // Units stand under a header. Alone, "1/m" is rather an entry that was not worked out.
  const columnLabels =
    headers.findLast((line) =>
      line.every((place) => isLabel(grid.text(place)) && !isName(place)),
    ) ?? [];
  const rowLabels = hasLabels && !margin.some(isName) ? margin : [];
  const signs = margin.filter((place) => grid.text(place) === "=");
  return {
    names,
    rowLabels,
    columnLabels,
    places: [
      places,
      names.map(({ place }) => place),
      rowLabels,
      signs,
      columnLabels.length > 0 ? headers.flat() : [],
    ].flat(),
  };
}
