import type { Monitor } from "../../base/monitor.ts";
import { flag, numeric } from "../../base/options.ts";
import { failure } from "../../base/refusal.ts";
import { reduceToBand, type Similarity } from "../../linalg/band-reduction.ts";
import { add, scale } from "../../linalg/complex.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { planShifts, type ShiftPlan, type Strategy } from "../../shifts/plan.ts";
import { lastShifts, reportShifts } from "../../shifts/report.ts";
import type { ShiftPair } from "../../shifts/shift-pairs.ts";
import type { Problem } from "../problem/problem.ts";
import { AGAINST_CONSTANT, SHIFT_STRATEGY, type Limits } from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import { Sides } from "./sides.ts";
import { LinearSystem, type DenseIterate } from "./system.ts";

export function* cycle<Item>(items: readonly Item[]): Generator<Item> {
  for (;;) yield* items;
}

/**
 * ADI for AXF + EXB = C with both half steps in one formula, damped by ω as in GADI:
 *
 *     X += (1 − ω/2)(p + q)(A + pE)⁻¹ R (B + qF)⁻¹,      R = C − AXF − EXB.
 */
export function* adiSteps(
  system: LinearSystem,
  pairs: readonly ShiftPair[],
  omega = 0,
): Generator<DenseIterate> {
  const { sides } = system;
  let [X, R] = [system.zero, system.C];
  for (const { p, q } of cycle(pairs)) {
    X = X.plus(sides.solveRight(q, sides.solveLeft(p, R)).scaled(scale(add(p, q), 1 - omega / 2)));
    R = system.residualOf(X);
    yield system.iterate(X, R);
  }
}

/** Plans the shifts for separated sides, and puts the plan on record for the shift panel. */
export function planFor(
  sides: Sides,
  strategy: Strategy,
  tol: number,
  monitor: Monitor,
): ShiftPlan {
  const plan = planShifts(strategy, sides.spectra, tol);
  lastShifts.set(monitor, reportShifts(plan, sides.spectra));
  return plan;
}

function solveWithPlan(
  given: LinearSystem,
  options: Limits & { shifts: Strategy },
  monitor: Monitor,
): Matrix {
  const system = given.separated("ADI");
  const { pairs } = planFor(system.sides, options.shifts, options.tol, monitor);
  return system.solveBy(adiSteps(system, pairs), "ADI", options, monitor);
}

/** The same equation with banded coefficients, and the way back from its solution. */
function inBandForm(
  problem: Problem,
  bound: number,
): { system: LinearSystem; restore(Y: Matrix): Matrix } {
  if (problem.isComplex || problem.has("E")) {
    throw failure("not-applicable", "The banded reduction needs real data and no mass matrix.");
  }
  const left = reduceToBand(problem.matrix("A"), bound);
  const right: Similarity =
    problem.equation === "lyap" ? left : reduceToBand(problem.matrix("B").adjoint(), bound);
  const C = left.inverse.times(problem.linear.Q.high.negated()).timesAdjoint(right.inverse);
  return {
    system: new LinearSystem(Sides.of(left.H, right.H.adjoint()), C),
    restore: (Y) => left.S.times(Y).timesAdjoint(right.S),
  };
}

export const wachspressAdiMethod = defineMethod({
  id: "wachspress-adi",
  equations: ["lyap", "sylvester", "coupled"],
  title: "ADI with optimal shifts",
  summary:
    "A cycle of shifts from elliptic functions. " +
    "The steps are known beforehand and grow only with log κ.",
  needs: ["separated-spectra"],
  options: {
    ...AGAINST_CONSTANT,
    shifts: SHIFT_STRATEGY,
    reduce: flag("First reduce dense coefficients to a narrow band, which costs digits"),
    multiplierBound: numeric("The largest multiplier of that reduction", 100, {
      atLeast: 1,
      atMost: 1e6,
    }),
  },
  citation: "Wachspress, The ADI Model Problem, Springer, 2013",
  run(problem, options, monitor) {
    const banded = options.reduce ? inBandForm(problem, options.multiplierBound) : undefined;
    const Y = solveWithPlan(banded?.system ?? LinearSystem.of(problem), options, monitor);
    const X = banded?.restore(Y) ?? Y;
    return { X: problem.linear.operator.isHermitian ? X.hermitianPart() : X };
  },
});
