/**
 * The shapes of models, tasks and results, for whatever comes from outside: the page or a project
 * file.
 */
import { z } from "zod";
import { LIMITS } from "../../src-core/formats/read/limits.ts";
import { KINDS, MODEL_KINDS } from "../../src-core/models/model.ts";
import { TASK_IDS } from "../../src-core/tasks/table.ts";
import { REQUIREMENT } from "./goal-schemas.ts";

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

/** Infinite margins and norms are figures too. */
const anyNumber = z.custom<number>((value) => typeof value === "number");
const texts = z.array(z.string()).optional();
const polynomial = z.array(anyNumber);

const STATE_SPACE = z
  .object({
    form: z.literal("state-space"),
    A: DENSE_MATRIX,
    B: DENSE_MATRIX,
    C: DENSE_MATRIX,
    D: DENSE_MATRIX,
  })
  .refine(
    ({ A, B, C, D }) =>
      [A.cols, B.rows, C.cols].every((n) => n === A.rows) && D.rows === C.rows && D.cols === B.cols,
    "its matrices do not fit together",
  );

const TRANSFER = z
  .object({
    form: z.literal("transfer"),
    entries: z.array(z.array(z.object({ numerator: polynomial, denominator: polynomial }))),
  })
  .refine(
    ({ entries }) => entries.every((row) => row.length === entries[0].length),
    "its rows differ in length",
  );

const LINEAR_MODEL = z.object({
  dynamics: z.discriminatedUnion("form", [STATE_SPACE, TRANSFER]),
  sampleTime: z.number(),
  delays: z.array(z.array(z.number())).optional(),
  names: z.object({ states: texts, inputs: texts, outputs: texts }).optional(),
});

const RANGES = z.record(z.string(), z.tuple([z.number(), z.number()]));

export const CHOICES = z.object({
  use: z.record(z.string(), z.string()).optional(),
  ignore: z.array(z.string()).readonly().optional(),
  call: z.int().positive().optional(),
  padeOrder: z.int().min(0).optional(),
  ranges: RANGES.optional(),
});

export const SOURCE = z.object({
  fileName: z.string(),
  language: z.enum(["matlab", "python"]),
  text: z.string().max(LIMITS.textBytes),
  companions: z.record(
    z.string(),
    z.custom<Uint8Array>((value) => value instanceof Uint8Array),
  ),
  parameters: z.record(z.string(), z.number()),
  choices: CHOICES,
  ranges: RANGES.optional(),
});

export const MODEL = z
  .object({
    kind: z.enum(MODEL_KINDS),
    matrices: z.record(z.string(), z.union([SPARSE_MATRIX, DENSE_MATRIX])),
    sampleTime: z.number().min(0),
    signals: SIGNALS,
    origin: z.object({ example: z.string(), options: OPTIONS }).optional(),
    systems: z.record(z.string(), LINEAR_MODEL).optional(),
    padeOrder: z.int().min(0).optional(),
    source: SOURCE.optional(),
  })
  .refine(
    ({ kind, matrices }) =>
      "A" in matrices &&
      Object.keys(matrices).every((name) => KINDS[kind].roles.some((role) => role.name === name)),
    "its matrices are not those of its kind",
  );

export const FIGURES = z.record(z.string(), anyNumber);

const PARAMETERS = SOURCE.shape.parameters;

const ROBUSTNESS = z.object({
  stable: z.boolean(),
  samples: z.int(),
  unstableSamples: z.int(),
  ranges: RANGES,
  worst: z.object({ parameters: PARAMETERS, growth: anyNumber }),
  cases: z.array(
    REQUIREMENT.omit({ limit: true }).extend({ value: anyNumber, parameters: PARAMETERS }),
  ),
  variants: z.array(z.object({ parameters: PARAMETERS, model: MODEL })),
});

export const RESULT = z.looseObject({
  status: z.enum(["solved", "no-solution", "failed"]),
  options: OPTIONS,
  matrices: z.record(z.string(), z.union([SPARSE_MATRIX, DENSE_MATRIX])),
  history: z.array(anyNumber),
  stages: z.array(z.looseObject({ name: z.string(), measure: z.string(), steps: z.int() })),
  warnings: z.array(z.string()),
  robustness: ROBUSTNESS.optional(),
});
