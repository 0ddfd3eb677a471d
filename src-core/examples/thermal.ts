/** A plate or block of several materials with cold edges, heaters and sensors. */
import { InputError } from "../base/errors.ts";
import { choice, numeric, type ValuesOf } from "../base/options.ts";
import {
  SCHEMES,
  loadVector,
  makeGrid,
  massMatrix,
  type DiffusionGrid,
} from "../equations/grid/mesh.ts";
import { sideBySide } from "../linalg/low-rank.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { range, total } from "../linalg/scalars.ts";
import { column, gridPosition } from "../sparse/assembly.ts";
import { defineExample } from "./example.ts";

const whole = (atLeast: number, atMost: number): object => ({ atLeast, atMost, integer: true });

export const THERMAL_OPTIONS = {
  cells: numeric("Cells along each side", 20, whole(3, 1000)),
  dimensions: numeric("2 for a plate, 3 for a block", 2, whole(2, 3)),
  grading: numeric("The widest cell over the narrowest", 3, { atLeast: 1, atMost: 1000 }),
  aspect: numeric("The length along y over that along x", 1, { atLeast: 0.01, atMost: 100 }),
  materials: choice("The layout of the materials", ["blocks", "uniform", "layers", "checkerboard"]),
  contrast: numeric("The best conductivity over the worst", 30, { atLeast: 1, atMost: 1e6 }),
  loss: numeric("Heat lost to the surroundings for each degree", 0, { atLeast: 0, atMost: 1e6 }),
  heaters: numeric("The number of heaters", 2, whole(1, 8)),
  sensors: numeric("The number of sensors", 3, whole(1, 8)),
  scheme: choice("Box integration, finite volumes or bilinear elements", SCHEMES),
};

type Options = ValuesOf<typeof THERMAL_OPTIONS>;

const MAX_CELLS = 1_000_000;
const PATCH_HALF_WIDTH = 0.08;
/**
 * Where the conductivity of each of the nine blocks lies between the worst (0) and the best (1).
 */
const BLOCKS = [0.25, 1, 0.5, 0.75, 0, 0.875, 0.125, 0.625, 0.375];

/** From the thirds of the sides in which a cell lies. */
const LAYOUTS: Record<Options["materials"], (thirds: number[]) => number> = {
  uniform: () => 0,
  blocks: ([x, y]) => BLOCKS[x + 3 * y],
  layers: ([, y]) => y / 2,
  checkerboard: (thirds) => total(thirds) % 2,
};

export interface ThermalBody {
  grid: DiffusionGrid;
  /** The heat that unit power in each heater brings to the nodes. */
  heaters: Matrix;
  /** The weights with which each sensor averages the nodes. */
  sensors: Matrix;
}

export function thermalBody(options: Options): ThermalBody {
  const { cells, dimensions, grading, aspect, contrast } = options;
  if (cells ** dimensions > MAX_CELLS) {
    throw new InputError(
      `${cells} cells along ${dimensions} sides are more than the limit of ${MAX_CELLS} in all.`,
      { subject: "cells" },
    );
  }
  const graded = Float64Array.from(range(cells), (k) => grading ** (k / (cells - 1)));
  const shares = graded.map((width) => width / total(graded));
  const starts = range(cells).map((k) => total(shares.subarray(0, k)));
  const counts = range(dimensions).map(() => cells);
  const field = (valueAt: (position: number[]) => number): Float64Array =>
    new Float64Array(cells ** dimensions).map((_, cell) => valueAt(gridPosition(cell, counts)));

  const third = (k: number): number => Math.floor(3 * (starts[k] + shares[k] / 2));
  const conductivity = field(
    (position) => contrast ** LAYOUTS[options.materials](position.map(third)),
  );
  const widths = counts.map((_, d) => shares.map((share) => share * (d === 1 ? aspect : 1)));
  const grid = makeGrid(widths, options.scheme, conductivity, options.loss);

  const overlap = (k: number, centre: number): number =>
    Math.max(
      0,
      Math.min(starts[k] + shares[k], centre + PATCH_HALF_WIDTH) -
        Math.max(starts[k], centre - PATCH_HALF_WIDTH),
    ) / shares[k];
  const patchesOnCircle = (count: number, radius: number, firstAngle: number): Matrix =>
    sideBySide(
      range(count).map((k) => {
        const angle = firstAngle + (2 * Math.PI * k) / count;
        const centre = [0.5 + radius * Math.cos(angle), 0.5 + radius * Math.sin(angle), 0.5];
        const load = loadVector(
          grid.axes,
          field((position) => position.reduce((share, at, d) => share * overlap(at, centre[d]), 1)),
        );
        return column(load).scaled(1 / total(load));
      }),
    );
  return {
    grid,
    heaters: patchesOnCircle(options.heaters, 0.28, 0.6),
    sensors: patchesOnCircle(options.sensors, 0.18, 1.6),
  };
}

/** The power of a heater at unit input, chosen so that the sensors read about 1. */
const heaterPower = ({ contrast, materials }: Options): number =>
  10 * (materials === "uniform" ? 1 : Math.sqrt(contrast));

export const heatingOf = (body: ThermalBody, options: Options): Matrix =>
  body.heaters.scaled(heaterPower(options));

export const thermalExample = defineExample({
  id: "thermal-plate",
  title: "Thermal plate",
  group: "Plants",
  description:
    "Heat conduction on a graded grid of several materials, with heaters, " +
    "sensors and an even heat load. Sparse, with a mass matrix.",
  options: THERMAL_OPTIONS,
  build(options) {
    const body = thermalBody(options);
    const { axes, conductivity, K } = body.grid;
    const everywhere = conductivity.map(() => 1);
    const numbered = (name: string, count: number): string[] =>
      range(count).map((k) => `${name} ${k + 1}`);
    return {
      matrices: {
        A: K.scaled(-1),
        B1: column(loadVector(axes, everywhere)).scaled(heaterPower(options)),
        B2: heatingOf(body, options),
        C: body.sensors.adjoint(),
        E: massMatrix(axes, everywhere),
      },
      signals: {
        inputs: numbered("heater", options.heaters),
        disturbances: ["heat load"],
        outputs: numbered("sensor", options.sensors),
      },
    };
  },
});
