import type { Matrix } from "../../linalg/matrix.ts";
import { defineMethod } from "../solving/method.ts";
import type { LinearEquation } from "./equation.ts";

/**
 * Solves a Sylvester or Lyapunov equation by reducing its coefficients to Schur form, after which
 * the entries of X follow by substitution. With a mass matrix the QZ form is used, so E is not
 * inverted (Gardiner, Laub, Amato and Moler, ACM TOMS 18, 1992).
 *
 * Needs only that the solution is unique. O(n³) time. (Bartels and Stewart, Comm. ACM 15, 1972.)
 */
export function solveByBartelsStewart(equation: LinearEquation): Matrix {
  return (equation.directSolution ??= equation.linearPart.solve(equation.Q.high.negated()));
}

export const bartelsStewartMethod = defineMethod({
  id: "bartels-stewart",
  equations: ["lyap", "dlyap", "sylvester", "coupled"],
  title: "Bartels–Stewart",
  summary: "The standard direct method. It needs nothing but a unique solution.",
  needs: [],
  options: {},
  citation: "Bartels and Stewart, Comm. ACM 15, 1972; Jonsson and Kågström, ACM TOMS 28, 2002",
  run: ({ linear }) => ({ X: solveByBartelsStewart(linear) }),
});
