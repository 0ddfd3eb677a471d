/**
 * The shapes of models, tasks and results, for whatever comes from outside: the page or a project
 * file.
 */
import { z } from "zod";
import { LIMITS } from "../../src-core/formats/read/limits.ts";
import { KINDS, MODEL_KINDS } from "../../src-core/models/model.ts";
import { TASK_IDS } from "../../src-core/tasks/table.ts";

const size = z.int().min(0).max(LIMITS.dimension);
const doubles = z.custom<Float64Array>((value) => value instanceof Float64Array);
const integers = z.custom<Int32Array>((value) => value instanceof Int32Array);

export const SHAPE = z.object({ rows: size, cols: size, isComplex: z.boolean() });

export const DENSE_MATRIX = SHAPE.extend({ data: doubles }).refine(
  ({ rows, cols, isComplex, data }) => data.length === rows * cols * (isComplex ? 2 : 1),
  "its numbers do not fill its shape",
);

const SPARSE_MATRIX = SHAPE.extend({
  columnStarts: integers,
  rowIndices: integers,
  data: doubles,
}).refine(
  ({ rows, cols, isComplex, columnStarts, rowIndices, data }) =>
    columnStarts.length === cols + 1 &&
    columnStarts.every((start, j) => (j === 0 ? start === 0 : start >= columnStarts[j - 1])) &&
    columnStarts[cols] === rowIndices.length &&
    data.length === rowIndices.length * (isComplex ? 2 : 1) &&
    rowIndices.every((row) => row >= 0 && row < rows),
  "its indices do not fit its shape",
);

export const OPTIONS = z.record(
  z.string().max(200),
  z.union([z.number(), z.string().max(200), z.boolean()]),
);

export const TASK = z.object({
  id: z.enum(TASK_IDS),
  method: z.string().max(100),
  options: OPTIONS,
});

const names = z.array(z.string().max(200)).optional();

export const SIGNALS = z.object({
  states: names,
  inputs: names,
  disturbances: names,
  outputs: names,
});

export const MODEL = z
  .object({
    kind: z.enum(MODEL_KINDS),
    matrices: z.record(z.string(), z.union([SPARSE_MATRIX, DENSE_MATRIX])),
    sampleTime: z.number().min(0),
    signals: SIGNALS,
    origin: z.object({ example: z.string(), options: OPTIONS }).optional(),
  })
  .refine(
    ({ kind, matrices }) =>
      "A" in matrices &&
      Object.keys(matrices).every((name) => KINDS[kind].roles.some((role) => role.name === name)),
    "its matrices are not those of its kind",
  );

/** Infinite margins and norms are figures too. */
const anyNumber = z.custom<number>((value) => typeof value === "number");

export const FIGURES = z.record(z.string(), anyNumber);

export const RESULT = z.looseObject({
  status: z.enum(["solved", "no-solution", "failed"]),
  options: OPTIONS,
  matrices: z.record(z.string(), z.union([SPARSE_MATRIX, DENSE_MATRIX])),
  history: z.array(anyNumber),
  stages: z.array(z.looseObject({ name: z.string(), measure: z.string(), steps: z.int() })),
  warnings: z.array(z.string()),
});
