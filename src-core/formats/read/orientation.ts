import { toDense } from "../../sparse/sparse-matrix.ts";
import { transposeOf } from "./arrays.ts";
import type { Variable } from "./contents.ts";

/** A vector with one of these names is a column. */
const COLUMN_NAME = /(?:^|\.)(?:B\d?|S|x0)$/i;

/** An array of one dimension is read as a row, unless its name says otherwise. */
export const oriented = (variable: Variable): Variable =>
  variable.isVector && COLUMN_NAME.test(variable.name)
    ? { ...variable, matrix: transposeOf(toDense(variable.matrix)) }
    : variable;
