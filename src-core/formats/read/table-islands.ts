/** Finds the groups of numbers in a table, and parts those that touch but have a name each. */
import { InputError } from "../../base/errors.ts";
import { isText, placesAlong, placesDown, type Area, type Grid, type Place } from "./table-grid.ts";
import { namesAMatrix } from "./table-names.ts";

/** Numbers next to each other in one line. */
interface Run {
  line: number;
  left: number;
  right: number;
}

export interface Island extends Area {
  runs: Run[];
  /** Whether only the names tell it from a neighbour. */
  isParted: boolean;
}

function groupsOf<Key>(runs: Run[], keyOf: (run: Run) => Key): Run[][] {
  const groups = new Map<Key, Run[]>();
  for (const run of runs) {
    const key = keyOf(run);
    const group = groups.get(key) ?? [];
    group.push(run);
    groups.set(key, group);
  }
  return [...groups.values()];
}

const islandOf = (runs: Run[], isParted: boolean): Island => ({
  top: runs[0].line,
  bottom: runs[runs.length - 1].line,
  left: runs.reduce((least, { left }) => Math.min(least, left), Infinity),
  right: runs.reduce((most, { right }) => Math.max(most, right), 0),
  runs,
  isParted,
});

function touchingRuns({ rows }: Grid): Run[][] {
  const all: Run[] = [];
  const parents = new Map<Run, Run>();
  const rootOf = (run: Run): Run => {
    let root = run;
    for (let up = parents.get(root); up; up = parents.get(root)) root = up;
    if (root !== run) parents.set(run, root);
    return root;
  };
  let previous: Run[] = [];
  for (const { line, cells } of rows) {
    const runs: Run[] = [];
    cells.forEach((cell, column) => {
      if (cell === "" || isText(cell)) return;
      const last = runs.at(-1);
      if (last?.right === column - 1) last.right = column;
      else runs.push({ line, left: column, right: column });
    });
    const above = previous.at(0)?.line === line - 1 ? previous : [];
    let first = 0;
    for (const run of runs) {
      while (first < above.length && above[first].right < run.left) first++;
      for (let k = first; k < above.length && above[k].left <= run.right; k++) {
        const [upper, lower] = [rootOf(above[k]), rootOf(run)];
        if (upper !== lower) parents.set(lower, upper);
      }
      all.push(run);
    }
    previous = runs;
  }
  return groupsOf(all, rootOf);
}

/**
 * The places along an edge at which a new matrix starts. A word at every place is a header or a
 * column of labels, unless the words are assignments.
 */
function startsAlong(edge: Place[], grid: Grid): Place[] {
  const named = edge.filter((place) => grid.text(place) !== "");
  const texts = named.map((place) => grid.text(place));
  const arePartings =
    named.length === edge.length
      ? texts.every((text) => text.endsWith("="))
      : texts.every(namesAMatrix);
  if (named.length < 2 || !arePartings) return [];
  if (named[0] === edge[0]) return named;
  throw new InputError(
    `It is unclear which numbers belong to ${grid.cite(named[0])}, and which to ${grid.cite(named[1])}.`,
    { hint: "Leave an empty row or column between two matrices." },
  );
}

function partedByNamesAbove(island: Island, grid: Grid): Island[] {
  const starts = startsAlong(placesAlong(island.top - 1, island.left, island.right), grid);
  if (starts.length === 0) return [island];
  const owners = starts.flatMap(({ column }, k) =>
    Array<number>((starts.at(k + 1)?.column ?? island.right + 1) - column).fill(k),
  );
  const ownerAt = (column: number): number => owners[column - island.left];
  const pieces = island.runs.flatMap(({ line, left, right }) =>
    starts.slice(ownerAt(left), ownerAt(right) + 1).map(({ column }) => ({
      line,
      left: Math.max(left, column),
      right: Math.min(right, (starts.at(ownerAt(column) + 1)?.column ?? Infinity) - 1),
    })),
  );
  return groupsOf(pieces, ({ left }) => ownerAt(left)).map((runs) => islandOf(runs, true));
}

function partedByNamesBeside(island: Island, grid: Grid): Island[] {
  const edge = placesDown(island, island.left - 1);
  const starts = new Set(startsAlong(edge, grid).map(({ line }) => line));
  if (starts.size === 0) return [island];
  let owner = island.top;
  const ownerOf = ({ line }: Run): number => (starts.has(line) ? (owner = line) : owner);
  return groupsOf(island.runs, ownerOf).map((runs) => islandOf(runs, true));
}

/**
 * In the order of reading.
 *
 * @returns Nothing if there are more than `most`.
 * @throws InputError if names stand at numbers that touch, and do not say where to part them.
 */
export function islandsIn(grid: Grid, most: number): Island[] {
  const groups = touchingRuns(grid);
  if (groups.length > most) return [];
  return groups
    .flatMap((runs) => partedByNamesAbove(islandOf(runs, false), grid))
    .flatMap((island) => partedByNamesBeside(island, grid));
}

/** The first cell of its rectangle that holds no number. */
export function holeIn({ runs, left, right }: Island): Place | undefined {
  const short = runs.find((run) => run.left !== left || run.right !== right);
  return short && { line: short.line, column: short.left === left ? short.right + 1 : left };
}
