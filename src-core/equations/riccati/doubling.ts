import { unlessBreakdown } from "../../base/errors.ts";
import { converge, type Iterate, type Monitor } from "../../base/monitor.ts";
import { choice, stoppingRule } from "../../base/options.ts";
import { extended } from "../../linalg/extended.ts";
import { hermitianProduct } from "../../linalg/hermitian-product.ts";
import { LU, scaledCondition } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { rowSkeleton, type RowSkeleton } from "../../linalg/skeleton.ts";
import { recycling } from "../../linalg/storage.ts";
import { defineMethod } from "../solving/method.ts";
import type { RiccatiData } from "./data.ts";
import {
  fromStandardSolution,
  hamiltonianOf,
  standardForm,
  withoutMass,
  type StandardForm,
} from "./forms.ts";
import { solveScaled } from "./scaling.ts";

/** Keeps the shift off the round numbers that plants tend to have as eigenvalues. */
const SHIFT_DETUNING = 1.0905;
const ILL_CONDITIONED = 1e8;
/** From this order on, an equation is replaced by one of at most this share of its order. */
const DEFLATION_ORDER = 64;
const DEFLATION_GAIN = 0.6;
const A_NOISE = 1e-13;

/**
 * The discrete equation for Y − τI, where Y solves a continuous one, by the Cayley transform
 * λ ↦ (λ + s) / (λ − s). The shift s is the geometric mean of the closed-loop poles' moduli, which
 * the determinant of the Hamiltonian gives before they are known.
 */
function cayleyTransform(data: RiccatiData, tau: number): StandardForm {
  const given = standardForm(data);
  const { G } = given;
  const A = given.A.plus(G, -tau);
  const Q = given.Q.plus(given.A.plus(A).hermitianPart(), tau);
  const meanPole = unlessBreakdown(() => new LU(hamiltonianOf(given)).meanEigenvalueModulus());
  const s = SHIFT_DETUNING * (meanPole ?? (A.norm() || 1));
  const shifted = new LU(A.shifted(-s));
  const reach = shifted.solve(G);
  const inverse = new LU(A.shifted(-s).plus(reach.adjointTimes(Q))).inverse().scaled(2 * s);
  return {
    A: inverse.shifted(1),
    G: hermitianProduct(inverse, "N", reach, "C"),
    Q: shifted.solveAdjoint(Q.times(inverse)).hermitianPart(),
  };
}

/** The discrete equation for Y − τI, whose input weight R + τBᴴB can be inverted when R cannot. */
function shiftedForm(data: RiccatiData, tau: number): StandardForm {
  const A = withoutMass(data, data.A);
  const B = withoutMass(data, data.B);
  const cross = A.adjointTimes(B).scaled(tau);
  return standardForm({
    time: "discrete",
    A,
    B,
    R: data.R?.plus(B.adjointTimes(B).scaled(tau)),
    S: data.S ? data.S.plus(cross) : cross,
    Q: extended(data.Q.high.plus(A.adjointTimes(A).shifted(-1), tau)),
  });
}

/** The equation over twice the horizon. */
function doubled({ A, G, Q }: StandardForm): StandardForm {
  return recycling(() => {
    const lu = new LU(G.times(Q).shifted(1));
    const dampedA = lu.solve(A);
    return {
      A: A.times(dampedA),
      G: G.plus(hermitianProduct(A.times(lu.solve(G)), "N", A, "C")),
      Q: Q.plus(hermitianProduct(A, "C", Q.times(dampedA), "N")),
    };
  });
}

/** With A = UW, the solution is Q + WᴴYW, where Y solves this equation of the order of A's rank. */
function deflated({ G, Q }: StandardForm, { U, W }: RowSkeleton): StandardForm {
  return recycling(() => {
    const lu = new LU(G.times(Q).shifted(1));
    const dampedU = lu.solve(U);
    return {
      A: W.times(dampedU),
      G: W.times(lu.solve(G.timesAdjoint(W))).hermitianPart(),
      Q: U.adjointTimes(Q.times(dampedU)).hermitianPart(),
    };
  });
}

/**
 * After k steps, Q holds the optimal cost over 2^k periods, and its relative error is below ‖A‖². A
 * is a power of the closed loop. Once its fast modes have died out, it has low rank, and the steps
 * that the slow modes still need are taken on a smaller equation.
 */
function* doublingSteps(start: StandardForm): Generator<Iterate & { solution(): Matrix }> {
  let form = start;
  let expand = (Y: Matrix): Matrix => Y;
  for (;;) {
    const previousSize = form.A.norm();
    form = doubled(form);
    const { A, Q } = form;
    const size = A.norm();
    const outer = expand;
    yield { residual: size ** 2, solution: () => outer(Q) };
    if (A.rows < DEFLATION_ORDER || size > previousSize) continue;
    const skeleton = rowSkeleton(
      A,
      Math.floor(DEFLATION_GAIN * A.rows),
      A_NOISE * Math.max(1, size),
    );
    if (!skeleton) continue;
    form = deflated(form, skeleton);
    expand = (Y) => outer(Q.plus(hermitianProduct(skeleton.W, "C", Y.times(skeleton.W), "N")));
  }
}

/**
 * Solves a Riccati equation for its stabilizing X by the structure-preserving doubling algorithm.
 *
 * Converges quadratically if the dual equation has a stabilizing solution too, which for definite
 * weights means that Q sees every unstable mode. A step is 15n³ flops, all of them in matrix
 * products and LU, which makes it the fastest dense method. (Chu, Fan and Lin, Linear Algebra Appl.
 * 396, 2005.)
 */
export function solveByDoubling(
  data: RiccatiData,
  { start, ...limits }: { tol: number; maxIterations: number; start: "zero" | "identity" },
  monitor: Monitor,
): Matrix {
  const needsShift =
    data.time === "discrete" && data.R && scaledCondition(data.R.high) > ILL_CONDITIONED;
  const tau = needsShift ? data.Q.high.norm() || 1 : start === "identity" ? 1 : 0;
  const form = recycling(() => {
    if (data.time === "continuous") return cayleyTransform(data, tau);
    return tau > 0 && !data.G ? shiftedForm(data, tau) : standardForm(data);
  });
  const rule = { name: "Doubling", measure: "error bound", mayOvershoot: true, ...limits };
  const Y = converge(doublingSteps(form), rule, monitor).solution();
  return fromStandardSolution(data, data.time === "discrete" && data.G ? Y : Y.shifted(tau));
}

export const doublingMethod = defineMethod({
  id: "doubling",
  equations: ["care", "dare", "hinf"],
  title: "Structure-preserving doubling",
  summary: "The fastest dense method. Q should see every unstable mode.",
  needs: [],
  options: {
    ...stoppingRule("the bound on the relative error", 1e-16, 60),
    start: choice(
      "The final cost of the growing horizon; identity also suits a Q that misses unstable modes",
      ["zero", "identity"],
    ),
  },
  citation: "Chu, Fan and Lin, Linear Algebra Appl. 396, 2005",
  run: ({ riccati }, options, monitor) => ({
    X: solveScaled(riccati.data, (data) => solveByDoubling(data, options, monitor)),
  }),
});
