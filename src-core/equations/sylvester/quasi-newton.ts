/**
 * Solves AX + XB = C by minimizing ‖L(X) − C‖² / 2, whose gradient is G = L*(L(X) − C), with
 * quasi-Newton updates under the inner product Re trace(UᴴV).
 *
 * Needs only a unique solution, but squares the condition number. The paper's gradient is
 * misprinted, and its matrix-valued updates work only for commuting A and B, so these are the
 * ordinary ones.
 */
import { choice } from "../../base/options.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Problem } from "../problem/problem.ts";
import { AGAINST_CONSTANT } from "../solving/iteration-options.ts";
import { defineMethod, type Method } from "../solving/method.ts";
import { Sides } from "./sides.ts";
import { LinearSystem, type DenseIterate } from "./system.ts";

/** An approximate inverse Hessian that learns from a change s in X and the change y in G. */
interface InverseHessian {
  times(V: Matrix): Matrix;
  learn(s: Matrix, y: Matrix): void;
}

const BFGS_MEMORY = 10;
const DFP_MEMORY = 100;
const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;
const MAX_TRIALS = 200;

/** The two-loop recursion over the newest pairs. */
function bfgs(firstScale: number): InverseHessian {
  let scale = firstScale;
  let pairs: { s: Matrix; y: Matrix; sy: number }[] = [];
  return {
    times(V) {
      let P = V;
      const weights = pairs.map(({ s, y, sy }) => {
        const weight = s.dot(P) / sy;
        P = P.plus(y, -weight);
        return weight;
      });
      return pairs.reduceRight(
        (sum, { s, y, sy }, k) => sum.plus(s, weights[k] - y.dot(sum) / sy),
        P.scaled(scale),
      );
    },
    learn(s, y) {
      pairs = [{ s, y, sy: s.dot(y) }, ...pairs].slice(0, BFGS_MEMORY);
      scale = s.dot(y) / y.dot(y);
    },
  };
}

/** A sum of rank-one terms, begun afresh when the memory is full. */
function dfp(firstScale: number): InverseHessian {
  let scale = firstScale;
  let terms: { V: Matrix; weight: number }[] = [];
  const times = (G: Matrix): Matrix =>
    terms.reduce((sum, { V, weight }) => sum.plus(V, weight * V.dot(G)), G.scaled(scale));
  return {
    times,
    learn(s, y) {
      if (terms.length === 2 * DFP_MEMORY) [scale, terms] = [s.dot(y) / y.dot(y), []];
      const u = times(y);
      terms.push({ V: s, weight: 1 / s.dot(y) }, { V: u, weight: -1 / u.dot(y) });
    },
  };
}

const LINE_SEARCHES = ["exact", "armijo", "wolfe"] as const;

/** A step t along a line on which the objective changes by t · slope + t² · curvature / 2. */
function stepLength(
  rule: (typeof LINE_SEARCHES)[number],
  slope: number,
  curvature: number,
): number {
  if (rule === "exact") return -slope / curvature;
  let [t, tooShort, tooLong] = [1, 0, Infinity];
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    if (t * slope + (t * t * curvature) / 2 > SUFFICIENT_DECREASE * t * slope) tooLong = t;
    else if (rule === "wolfe" && slope + t * curvature < CURVATURE * slope) tooShort = t;
    else break;
    t = tooLong < Infinity ? (tooShort + tooLong) / 2 : 2 * t;
  }
  return t;
}

/** The sides of L*(R) = AᴴR + RBᴴ. */
export const adjointSides = (problem: Problem): Sides =>
  Sides.of(problem.stored("A").adjoint(), problem.stored("B").adjoint());

function* descend(
  system: LinearSystem,
  adjoint: Sides,
  start: typeof bfgs,
  rule: (typeof LINE_SEARCHES)[number],
): Generator<DenseIterate> {
  let X = system.zero;
  let G = adjoint.apply(system.C).negated();
  const inverse = start((G.norm() / system.sides.apply(G).norm()) ** 2);
  while (G.norm() > 0) {
    const P = inverse.times(G).negated();
    const s = P.scaled(stepLength(rule, G.dot(P), system.sides.apply(P).norm() ** 2));
    X = X.plus(s);
    const R = system.residualOf(X);
    yield system.iterate(X, R);
    const next = adjoint.apply(R).negated();
    const y = next.minus(G);
    if (!(s.dot(y) > 0)) return;
    inverse.learn(s, y);
    G = next;
  }
}

function quasiNewtonMethod(id: string, summary: string, start: typeof bfgs): Method {
  const title = id.toUpperCase();
  return defineMethod({
    id,
    equations: ["sylvester"],
    title,
    summary,
    needs: [],
    options: { ...AGAINST_CONSTANT, lineSearch: choice("The length of each step", LINE_SEARCHES) },
    citation: "Zhang and Luo, Optimization methods for solving matrix equations, §3",
    run(problem, options, monitor) {
      const system = LinearSystem.of(problem);
      const steps = descend(system, adjointSides(problem), start, options.lineSearch);
      return { X: system.solveBy(steps, title, options, monitor) };
    },
  });
}

export const dfpMethod = quasiNewtonMethod(
  "dfp",
  "Quasi-Newton descent on the residual. Slow without an exact line search.",
  dfp,
);

export const bfgsMethod = quasiNewtonMethod(
  "bfgs",
  "Limited-memory descent on the residual. For well-conditioned problems of any spectrum.",
  bfgs,
);
