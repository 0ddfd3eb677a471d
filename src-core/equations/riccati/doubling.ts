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
  factoredCayleyTransform,
  factoredDoubled,
  hasFewInputs,
  meanPoleOf,
} from "./factored-doubling.ts";
import {
  factoredForm,
  fromStandardSolution,
  hamiltonianOf,
  multipliedOut,
  standardForm,
  withoutMass,
  type FactoredForm,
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
 * The shift of the Cayley transform: the geometric mean of the closed-loop poles' moduli, which the
 * determinant of the Hamiltonian gives before they are known.
 */
function cayleyShift(form: StandardForm, factors?: FactoredForm): number {
  const meanPole =
    unlessBreakdown(() => factors && meanPoleOf(factors)) ??
    unlessBreakdown(() => new LU(hamiltonianOf(form)).meanEigenvalueModulus());
  return SHIFT_DETUNING * (meanPole ?? (form.A.norm() || 1));
}

/** The continuous equation for Y − τI. Its G is the same. */
function lowered({ A, G, Q }: StandardForm, tau: number): Pick<StandardForm, "A" | "Q"> {
  if (tau === 0) return { A, Q };
  const loop = A.plus(G, -tau);
  return { A: loop, Q: Q.plus(A.plus(loop).hermitianPart(), tau) };
}

/** The discrete equation with the same solution, by the Cayley transform λ ↦ (λ + s) / (λ − s). */
function cayleyTransform({ A, G, Q }: StandardForm, s: number): StandardForm {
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
function shiftedData(data: RiccatiData, tau: number): RiccatiData {
  const A = withoutMass(data, data.A);
  const B = withoutMass(data, data.B);
  const cross = A.adjointTimes(B).scaled(tau);
  return {
    time: "discrete",
    A,
    B,
    R: data.R?.plus(B.adjointTimes(B).scaled(tau)),
    S: data.S ? data.S.plus(cross) : cross,
    Q: extended(data.Q.high.plus(A.adjointTimes(A).shifted(-1), tau)),
  };
}

/** The discrete equation that doubling starts from. Its solution is Y − τI. */
function discreteForm(data: RiccatiData, tau: number): StandardForm | FactoredForm {
  const isFactored = hasFewInputs(data);
  if (data.time === "discrete") {
    const shifted = tau > 0 && !data.G ? shiftedData(data, tau) : data;
    return isFactored ? factoredForm(shifted) : standardForm(shifted);
  }
  if (!isFactored) {
    const form = standardForm(data);
    return cayleyTransform({ ...form, ...lowered(form, tau) }, cayleyShift(form));
  }
  const factors = factoredForm(data);
  const form = multipliedOut(factors);
  const s = cayleyShift(form, factors);
  return factoredCayleyTransform({ ...factors, ...lowered(form, tau) }, s);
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
function* doublingSteps(
  start: StandardForm | FactoredForm,
): Generator<Iterate & { solution(): Matrix }> {
  let first = start;
  while (!("G" in first) && hasFewInputs(first)) {
    const { A, Q } = (first = factoredDoubled(first));
    yield { residual: A.norm() ** 2, solution: () => Q };
  }
  let form = "G" in first ? first : multipliedOut(first);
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
  const form = recycling(() => discreteForm(data, tau));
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
