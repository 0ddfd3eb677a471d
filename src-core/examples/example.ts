import { numeric, type Option, type OptionTable, type ValuesOf } from "../base/options.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Model } from "../models/model.ts";

export interface ExampleInfo<Options extends OptionTable = OptionTable> {
  id: string;
  title: string;
  group: "Plants" | "From the papers";
  description: string;
  options: Options;
}

export interface Example<Options extends OptionTable = OptionTable> extends ExampleInfo<Options> {
  build(options: ValuesOf<Options>): Pick<Model, "matrices"> & Partial<Model>;
}

export function defineExample<Options extends OptionTable>(example: Example<Options>): Example {
  return example;
}

export const size = (value: number, atMost: number, description = "The order"): Option<number> =>
  numeric(description, value, { atLeast: 2, atMost, integer: true });

export const rows = (...values: number[][]): Matrix => Matrix.fromRows(values);
