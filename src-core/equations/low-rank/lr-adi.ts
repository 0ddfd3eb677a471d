/** Solves AXEᴴ + EXAᴴ + BBᴴ = 0 for a thin Z with X = ZZᴴ. Needs a stable pencil. */
import { converge, type Monitor } from "../../base/monitor.ts";
import { numeric } from "../../base/options.ts";
import { failure } from "../../base/refusal.ts";
import { negate } from "../../linalg/complex.ts";
import {
  compress,
  expand,
  factorNorm,
  positivePart,
  realFactor,
  withSign,
  type SignedFactor,
} from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { relative } from "../../linalg/scalars.ts";
import { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { isProvablyStable } from "../../sparse/spectrum.ts";
import { requireStable } from "../lyapunov/assumptions.ts";
import type { Problem } from "../problem/problem.ts";
import { hermitianWeight } from "../problem/weights.ts";
import { againstConstant, type Limits } from "../solving/iteration-options.ts";
import { defineMethod, type Candidate } from "../solving/method.ts";
import type { LowRankEquation } from "./equation.ts";
import { GrowingFactor } from "./growing-factor.ts";
import { radiSteps, type LowRankIterate } from "./radi.ts";
import { LOW_RANK_SHIFTS, plannedShifts, shiftSource, type ShiftRule } from "./shift-sources.ts";
import { lowRankParts } from "./splitting.ts";
import { findUnstableModes } from "./unstable-modes.ts";

export const LOW_RANK_LIMITS = againstConstant(500);

export function requireStablePencil(pencil: ShiftedPencil, methodName: string): void {
  const modes = isProvablyStable(pencil) ? undefined : findUnstableModes(pencil, true);
  if (modes) {
    requireStable(
      "continuous",
      modes.eigenvalues.map(({ re, im }) => ({ re: Math.max(0, re), im })),
      methodName,
    );
  }
}

/** The factor of a constant term that has to be semidefinite. */
export function definiteConstant({ constant }: LowRankEquation, methodName: string): Matrix {
  const Z = positivePart(constant);
  if (Z.norm() >= (1 - 1e-12) * constant.Z.norm()) return Z;
  throw failure(
    "not-applicable",
    `${methodName} needs a positive semidefinite constant term.`,
    "The methods lr-adi and radi have no such need.",
  );
}

/** Low-rank ADI steps. A cycle of shifts is factored once for all its rounds. */
export function lowRankAdi(
  pencil: ShiftedPencil,
  rule: ShiftRule,
  tol: number,
  monitor: Monitor,
): (constant: SignedFactor) => Iterable<LowRankIterate> {
  const shifts = shiftSource(rule, pencil, tol, monitor);
  const inputs = Matrix.zeros(pencil.order, 0);
  const factor = rule === "projection" ? undefined : pencil.cachingFactor();
  return (constant) => radiSteps({ pencil, constant, inputs }, shifts, undefined, factor);
}

function solveInParts(
  problem: Problem,
  options: Limits & { shifts: ShiftRule; partRank: number },
  monitor: Monitor,
): Candidate {
  const pencil = ShiftedPencil.of(
    problem.stored("A"),
    problem.has("E") ? problem.stored("E") : undefined,
  );
  requireStablePencil(pencil, "Low-rank ADI");
  const stepsFor = lowRankAdi(pencil, options.shifts, options.tol, monitor);
  let X = Matrix.zeros(problem.order);
  let count = 0;
  for (const part of lowRankParts(
    hermitianWeight("Q", problem.matrix("Q")).high,
    options.partRank,
  )) {
    const rule = { ...options, name: `Low-rank ADI, part ${++count}` };
    X = X.plus(expand(converge(stepsFor(part), rule, monitor).X.compressed()));
  }
  return { X };
}

export const lrAdiMethod = defineMethod({
  id: "lr-adi",
  equations: ["lyap"],
  title: "Low-rank ADI",
  summary: "The method for large sparse Gramians. It gives a thin factor Z with X = ZZᴴ.",
  needs: ["stable"],
  options: {
    ...LOW_RANK_LIMITS,
    shifts: LOW_RANK_SHIFTS,
    partRank: numeric(
      "A full Q is split into parts of this rank, which are solved one by one",
      10,
      { atLeast: 1, atMost: 1000, integer: true },
    ),
  },
  citation: "Li and White, SIAM J. Matrix Anal. Appl. 24, 2002",
  run(problem, options, monitor) {
    if (problem.has("Q") && problem.stored("Q") instanceof Matrix) {
      return solveInParts(problem, options, monitor);
    }
    const { pencil, constant } = problem.lowRank;
    requireStablePencil(pencil, "Low-rank ADI");
    const steps = lowRankAdi(pencil, options.shifts, options.tol, monitor)(constant);
    return {
      Z: positivePart(
        converge(steps, { ...options, name: "Low-rank ADI" }, monitor).X.compressed(),
      ),
    };
  },
});

/**
 * Penzl's cyclic form (SIAM J. Sci. Comput. 21, 2000). With T = (A − pE)⁻¹(A + p̄E), his recursion
 * Z = [√(2 Re p)(A − pE)⁻¹B, TZ] runs through the shifts once, at a cost that grows with the square
 * of their number. Each later cycle passes the last block through all the T, and appends it.
 */
function* cyclicSmithSteps(
  equation: LowRankEquation,
  count: number,
  monitor: Monitor,
): Generator<LowRankIterate> {
  const { pencil } = equation;
  const B = definiteConstant(equation, "Penzl's method");
  const planned = plannedShifts(pencil, "leja", Number.EPSILON, monitor, count);
  const factor = pencil.cachingFactor();
  const X = new GrowingFactor(pencil.order);
  const size = factorNorm(withSign(B));
  let block = Matrix.zeros(B.rows, 0);
  let W = B;
  for (let isFirst = true; ; isFirst = false) {
    for (const p of planned) {
      const solver = factor(negate(p));
      block = block.plus(solver.solve(pencil.timesE(block)), 2 * p.re);
      if (isFirst) {
        block = compress([solver.solve(B).scaled(Math.sqrt(2 * p.re)), block]);
      }
      W = W.plus(pencil.timesE(solver.solve(W)), 2 * p.re);
    }
    X.add(withSign(pencil.isComplex || B.isComplex ? block : realFactor(block)));
    yield { X, remainder: withSign(W), residual: relative(factorNorm(withSign(W)), size) };
  }
}

export const cyclicSmithMethod = defineMethod({
  id: "cyclic-smith",
  equations: ["lyap"],
  title: "Cyclic low-rank Smith",
  summary: "Penzl's form: a few shifts, factored once and used in cycles. A step is one cycle.",
  needs: ["stable", "semidefinite"],
  options: {
    ...LOW_RANK_LIMITS,
    cycleLength: numeric("The number of shifts", 10, { atLeast: 1, atMost: 200, integer: true }),
  },
  citation: "Penzl, SIAM J. Sci. Comput. 21, 2000",
  run({ lowRank }, options, monitor) {
    requireStablePencil(lowRank.pencil, "Penzl's method");
    const steps = cyclicSmithSteps(lowRank, options.cycleLength, monitor);
    return { Z: converge(steps, { ...options, name: "Penzl's method" }, monitor).X.compressed().Z };
  },
});
