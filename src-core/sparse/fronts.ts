/** The symbolic analysis of the multifrontal method. It serves every matrix of one pattern. */
import { dissect, type Dissection, type Graph } from "./dissection.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";

/**
 * A dense matrix over a cluster's nodes, its pivots, and then the later nodes that they touch. It
 * holds only numbers, since an array for each front would make every garbage collection slow.
 */
export interface Front {
  /** The positions of the pivots. */
  start: number;
  end: number;
  /** Where the later nodes are listed in `borders` and `inParent`, and their number. */
  borderAt: number;
  rest: number;
  /** The first of the fronts whose Schur complements are added to this one. */
  child: Front | undefined;
  /** The next one among its parent's. */
  sibling: Front | undefined;
  /** Offsets, in entries: of its columns and its rows in the factors, and of its complement. */
  lowerAt: number;
  upperAt: number;
  stackAt: number;
}

export interface FrontTree {
  order: Int32Array;
  fronts: Front[];
  /** The positions of each front's later nodes, ascending. */
  borders: Int32Array;
  /** The index of each of them in the parent's front. */
  inParent: Int32Array;
  /** The matrix entries, front after front: those of front f start at `entryStarts[f]`. */
  entryStarts: Int32Array;
  entrySources: Int32Array;
  entryPlaces: Int32Array;
  lowerLength: number;
  upperLength: number;
  stackLength: number;
  largestFront: number;
}

type Shape = Omit<FrontTree, "order" | "inParent" | `entry${string}`>;

/** A stable counting sort: the items with key k are those from `starts[k]` up to `starts[k + 1]`. */
function groupedBy(keys: Int32Array, count: number): { starts: Int32Array; items: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const items = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) items[next[keys[k]]++] = k;
  return { starts, items };
}

/** The pattern of M + Mᵀ, which on most meshes is that of M. */
function symmetricGraph(pattern: SparseMatrix): Graph {
  const ones = pattern.withData(new Float64Array(pattern.count).fill(1), false);
  return ones.isSymmetric() ? pattern : ones.plus(ones.transpose());
}

/** The borders of the fronts, one after the other. */
class Borders {
  positions: Int32Array;
  length = 0;
  /** The end of the pivots of the last front that listed each position. */
  private readonly seenBy: Int32Array;

  constructor(order: number) {
    this.positions = new Int32Array(order);
    this.seenBy = new Int32Array(order);
  }

  /** Lists a position for the front whose pivots end at `end`, if it is later and new to it. */
  add(position: number, end: number): void {
    if (position < end || this.seenBy[position] === end) return;
    this.seenBy[position] = end;
    if (this.length === this.positions.length) {
      const longer = new Int32Array(2 * this.length);
      longer.set(this.positions);
      this.positions = longer;
    }
    this.positions[this.length++] = position;
  }
}

function shapeOf(graph: Graph, { order, clusters }: Dissection, positions: Int32Array): Shape {
  const { columnStarts, rowIndices } = graph;
  const borders = new Borders(order.length);
  const sizes = { lowerLength: 0, upperLength: 0, stackLength: 0, largestFront: 0 };
  const waiting: Front[] = [];
  const fronts = clusters.map(({ start, end, partStart }): Front => {
    const borderAt = borders.length;
    for (let k = start; k < end; k++) {
      const last = columnStarts[order[k] + 1];
      for (let at = columnStarts[order[k]]; at < last; at++) {
        borders.add(positions[rowIndices[at]], end);
      }
    }
    let child: Front | undefined;
    for (let top = waiting.at(-1); top && top.start >= partStart; top = waiting.at(-1)) {
      for (let k = 0; k < top.rest; k++) borders.add(borders.positions[top.borderAt + k], end);
      top.sibling = child;
      child = waiting.pop();
    }
    borders.positions.subarray(borderAt, borders.length).sort();
    const [pivots, rest] = [end - start, borders.length - borderAt];
    const below = waiting.at(-1);
    const stackAt = below ? below.stackAt + below.rest * below.rest : 0;
    const { lowerLength: lowerAt, upperLength: upperAt } = sizes;
    const front = {
      start,
      end,
      borderAt,
      rest,
      child,
      sibling: undefined,
      lowerAt,
      upperAt,
      stackAt,
    };
    if (rest > 0) waiting.push(front);
    sizes.lowerLength += (pivots + rest) * pivots;
    sizes.upperLength += rest * pivots;
    sizes.stackLength = Math.max(sizes.stackLength, stackAt + rest * rest);
    sizes.largestFront = Math.max(sizes.largestFront, pivots + rest);
    return front;
  });
  return { fronts, borders: borders.positions.subarray(0, borders.length), ...sizes };
}

/** For each entry of the matrix, the front that is the first to meet it. */
function ownersOf(pattern: SparseMatrix, positions: Int32Array, fronts: Front[]): Int32Array {
  const { cols, columnStarts, rowIndices } = pattern;
  const byPosition = new Int32Array(cols);
  fronts.forEach(({ start, end }, f) => byPosition.fill(f, start, end));
  const owners = new Int32Array(pattern.count);
  for (let j = 0; j < cols; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      owners[k] = byPosition[Math.min(positions[j], positions[rowIndices[k]])];
    }
  }
  return owners;
}

export function analyzePattern(pattern: SparseMatrix): FrontTree {
  const graph = symmetricGraph(pattern);
  const dissection = dissect(graph);
  const { order } = dissection;
  const positions = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) positions[order[k]] = k;
  const shape = shapeOf(graph, dissection, positions);
  const { fronts, borders } = shape;
  const owners = ownersOf(pattern, positions, fronts);
  const { starts: entryStarts, items: entrySources } = groupedBy(owners, fronts.length);
  const entryPlaces = new Int32Array(pattern.count);
  const inParent = new Int32Array(borders.length);
  const [rowIndices, colIndices] = [pattern.rowIndices, pattern.colIndices()];
  const local = new Int32Array(order.length);
  fronts.forEach(({ start, end, borderAt, rest, child: first }, f) => {
    const pivots = end - start;
    for (let k = 0; k < pivots; k++) local[start + k] = k;
    for (let k = 0; k < rest; k++) local[borders[borderAt + k]] = pivots + k;
    for (let child = first; child; child = child.sibling) {
      for (let k = child.borderAt; k < child.borderAt + child.rest; k++) {
        inParent[k] = local[borders[k]];
      }
    }
    for (let k = entryStarts[f]; k < entryStarts[f + 1]; k++) {
      const row = local[positions[rowIndices[entrySources[k]]]];
      entryPlaces[k] = row + (pivots + rest) * local[positions[colIndices[entrySources[k]]]];
    }
  });
  return { order, inParent, entryStarts, entrySources, entryPlaces, ...shape };
}
