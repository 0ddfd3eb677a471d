/** Models as matrices of entries: picking, placing and joining them. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest, range } from "../../linalg/scalars.ts";
import { append, merged, series, stacked, sum } from "../connections.ts";
import type { LinearModel } from "../linear-model.ts";
import { picked, type StateSpace } from "../state-space.ts";
import { delaysOf, fromGain, sizeOf } from "./making.ts";
import { pruned } from "./minimal.ts";
import { combined, finished, isScalar, shapeOf } from "./operands.ts";
import { MOST_ORDER, constantRatio, tabulated } from "./ratios.ts";

type Side = "inputs" | "outputs";

const countOf = (model: LinearModel, side: Side): number =>
  sizeOf(model)[side === "outputs" ? 0 : 1];

const joinedNames = (models: readonly LinearModel[], side: Side): string[] =>
  models.flatMap((model) => model.names?.[side] ?? Array<string>(countOf(model, side)).fill(""));

/** The names of signals that the models share, unless they disagree. */
export function sharedNames(models: readonly LinearModel[], side: Side): string[] | undefined {
  const lists = models.flatMap(({ names }) => (names?.[side] ? [names[side]] : []));
  return lists.every((list) => list.every((name, k) => name === lists[0][k]))
    ? lists.at(0)
    : undefined;
}

const beside = <Entry>(grids: Entry[][][]): Entry[][] =>
  grids[0].map((_, i) => grids.flatMap((grid) => grid[i]));

const below = <Entry>(grids: Entry[][][]): Entry[][] => grids.flat();

/** The models joined so that they share that side. Empty ones are skipped. */
function joined(all: readonly LinearModel[], shared: Side): LinearModel {
  const models = all.filter((model) => !sizeOf(model).includes(0));
  if (models.length <= 1) return models.at(0) ?? fromGain(Matrix.zeros(0), 0);
  const misfit = models.find((model) => countOf(model, shared) !== countOf(models[0], shared));
  const isRow = shared === "outputs";
  if (misfit) {
    throw new InputError(
      `Systems ${isRow ? "side by side" : "above each other"} need equally many ${shared}, but they are ${shapeOf(models[0])} and ${shapeOf(misfit)}.`,
    );
  }
  const [join, own] = isRow ? ([beside, "inputs"] as const) : ([below, "outputs"] as const);
  const result = combined(models, {
    onSystems: (systems) => (isRow ? merged : stacked)(...systems),
    onRatios: join,
  });
  return finished(result, join(models.map(delaysOf)), {
    [shared]: sharedNames(models, shared),
    [own]: joinedNames(models, own),
  });
}

/** [a, b; c, d], with the states in the order of reading. */
export const modelBlocks = (grid: readonly (readonly LinearModel[])[]): LinearModel =>
  joined(
    grid.map((row) => joined(row, "outputs")),
    "inputs",
  );

/** The models along a diagonal. */
export function modelAppend(models: readonly LinearModel[]): LinearModel {
  if (models.length === 0) return fromGain(Matrix.zeros(0), 0);
  const sizes = models.map(sizeOf);
  const diagonal = <Entry>(grids: Entry[][][], zero: Entry): Entry[][] =>
    below(
      grids.map((grid, i) =>
        beside(sizes.map(([, m], j) => (i === j ? grid : tabulated(grid.length, m, () => zero)))),
      ),
    );
  const result = combined(models, {
    onSystems: (systems) => append(...systems),
    onRatios: (grids) => diagonal(grids, constantRatio(0)),
  });
  return finished(result, diagonal(models.map(delaysOf), 0), {
    inputs: joinedNames(models, "inputs"),
    outputs: joinedNames(models, "outputs"),
  });
}

function requireIndices(indices: readonly number[], count: number, side: Side): void {
  const wrong = indices.find((k) => !Number.isInteger(k) || k < 0 || k >= count);
  if (wrong !== undefined) {
    throw new InputError(
      `The ${side} are numbered from 1 to ${count}, so there is no number ${wrong + 1}.`,
    );
  }
}

/** These outputs and inputs, counted from 0. Every state is kept. */
export function modelEntries(
  a: LinearModel,
  rows: readonly number[],
  cols: readonly number[],
): LinearModel {
  const [p, m] = sizeOf(a);
  requireIndices(rows, p, "outputs");
  requireIndices(cols, m, "inputs");
  const pick = <Entry>(grid: Entry[][]): Entry[][] => rows.map((i) => cols.map((j) => grid[i][j]));
  const result = combined([a], {
    onSystems: ([system]) => picked(system, rows, cols),
    onRatios: ([grid]) => pick(grid),
  });
  const { inputs, outputs } = a.names ?? {};
  return finished(result, pick(delaysOf(a)), {
    inputs: inputs && cols.map((j) => inputs[j]),
    outputs: outputs && rows.map((i) => outputs[i]),
  });
}

/** A 1×1 model in every entry of a matrix. Its states are not copied. */
export const repeated = (a: LinearModel, rows: number, cols: number): LinearModel =>
  isScalar(a) && rows * cols !== 1
    ? modelEntries(
        { ...a, names: { states: a.names?.states } },
        range(rows).fill(0),
        range(cols).fill(0),
      )
    : a;

/** The system with signal k taken from its signal `outputs[k]` or `inputs[k]`, or zero for −1. */
function routed(system: StateSpace, outputs: number[], inputs: number[]): StateSpace {
  const selector = (sources: number[], count: number): Matrix =>
    Matrix.build(sources.length, count, (k, source) => Number(sources[k] === source));
  return series(
    selector(inputs, system.D.cols).adjoint(),
    system,
    selector(outputs, system.D.rows),
  );
}

/** a(rows, cols) = value, counted from 0. The model grows with zeros, and a 1×1 value fills. */
export function withEntries(
  a: LinearModel,
  rows: readonly number[],
  cols: readonly number[],
  value: LinearModel,
): LinearModel {
  const [p, m] = sizeOf(a);
  requireIndices(rows, Math.max(p, MOST_ORDER), "outputs");
  requireIndices(cols, Math.max(m, MOST_ORDER), "inputs");
  const block = repeated(value, rows.length, cols.length);
  if (shapeOf(block) !== `${rows.length}×${cols.length}`) {
    throw new InputError(
      `A ${shapeOf(value)} system does not fit into ${rows.length}×${cols.length} entries.`,
    );
  }
  const [outputs, inputs] = [
    range(Math.max(p, largest(rows) + 1)),
    range(Math.max(m, largest(cols) + 1)),
  ];
  const [fromRow, fromCol] = [
    outputs.map((i) => rows.lastIndexOf(i)),
    inputs.map((j) => cols.lastIndexOf(j)),
  ];
  const placed = <Entry>([old, fresh]: Entry[][][], zero: Entry): Entry[][] =>
    tabulated(outputs.length, inputs.length, (i, j) =>
      fromRow[i] >= 0 && fromCol[j] >= 0
        ? fresh[fromRow[i]][fromCol[j]]
        : (old.at(i)?.at(j) ?? zero),
    );
  const only = (sources: number[], isReplaced: boolean): number[] =>
    sources.map((source, k) => (source >= 0 === isReplaced ? k : -1));
  const result = combined([a, block], {
    onRatios: (grids) => placed(grids, constantRatio(0)),
    onSystems([old, fresh]) {
      const otherColumns = pruned(routed(old, outputs, only(fromCol, false)));
      const otherRows = pruned(routed(old, only(fromRow, false), only(fromCol, true)));
      const isUntouched = rows.every((i) => i >= p) || cols.every((j) => j >= m);
      const rest = isUntouched ? [routed(old, outputs, inputs)] : [otherColumns, otherRows];
      return sum(...rest, routed(fresh, fromRow, fromCol));
    },
  });
  const grown = (side: Side, signals: number[]): string[] =>
    signals.map((k) => a.names?.[side]?.at(k) ?? "");
  return finished({ ...result, names: {} }, placed([delaysOf(a), delaysOf(block)], 0), {
    inputs: grown("inputs", inputs),
    outputs: grown("outputs", outputs),
  });
}
