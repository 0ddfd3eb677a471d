import { isWorthSparse } from "../../sparse/shifted-pencil.ts";
import type { AnyMatrix } from "../../sparse/sparse-matrix.ts";
import type { Problem } from "../problem/problem.ts";
import { supportOf } from "./equation.ts";

/** The most inputs and outputs, as a share of the order, for which X tends to have low rank. */
const THIN = 0.05;
/** A coefficient of this order may be dense. */
const SMALL_ORDER = 100;

/** Whether the coefficients are sparse, with few inputs and outputs. */
export function hasLowRankStructure(problem: Problem): boolean {
  const given = (...roles: string[]): AnyMatrix[] =>
    roles.filter((role) => problem.has(role)).map((role) => problem.stored(role));
  const isSylvester = problem.equation === "sylvester";
  const coefficients = isSylvester ? given("A", "B") : given("A", "E");
  const factors = isSylvester ? given("C", "U") : given("B", "B1", "B2", "C", "G");
  const most = THIN * problem.order;
  return (
    coefficients.every((M) => M.rows <= SMALL_ORDER || isWorthSparse(M)) &&
    factors.every(({ rows, cols }) => Math.min(rows, cols) <= most) &&
    given("Q").every((Q) => isWorthSparse(Q) && supportOf(Q).length <= most)
  );
}
