/**
 * Solves AᴴX + XA − XGX + Q = 0 by Newton's method, with GADI for the Lyapunov equation of each
 * step.
 *
 * Needs G ⪰ 0. Three things differ from the paper: the start, which as printed does not stabilize;
 * the inner test, which is on the Lyapunov residual, since the inner loop cannot drive the Riccati
 * residual to zero; and a guard that keeps inexact steps from losing stability.
 */
import { converge, type Monitor } from "../../base/monitor.ts";
import { stoppingRule, type ValuesOf } from "../../base/options.ts";
import { failure, type Unsolved } from "../../base/refusal.ts";
import { formatNumber } from "../../base/wording.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { relative } from "../../linalg/scalars.ts";
import { isStable } from "../../linalg/stability.ts";
import { lyapunovPair } from "../../shifts/shift-pairs.ts";
import { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { geometricMean } from "../../sparse/spectrum.ts";
import { GADI_OMEGA, SHIFT } from "../solving/iteration-options.ts";
import { defineMethod, type Method } from "../solving/method.ts";
import { adiSteps } from "../sylvester/cyclic-adi.ts";
import { Sides } from "../sylvester/sides.ts";
import { LinearSystem, type DenseIterate } from "../sylvester/system.ts";
import {
  fromStandardSolution,
  standardForm,
  standardResidual,
  type StandardForm,
} from "./forms.ts";
import { stabilizingStart } from "./stabilizing-start.ts";

const OPTIONS = {
  ...stoppingRule("the relative residual", 1e-12, 50),
  alpha: SHIFT,
  omega: GADI_OMEGA,
};
export const MAX_INNER_STEPS = 5000;

export function innerStall(steps: number, reached: number): Unsolved {
  if (!Number.isFinite(reached)) {
    return failure("diverged", "An inner iteration overflowed.", "Use the method auto.");
  }
  const message =
    `An inner iteration did not converge in ${steps} steps: ` +
    `its relative residual is ${formatNumber(reached, 2)}.`;
  return failure(
    "not-converged",
    message,
    "It is slow on stiff or lightly damped plants. Use the method auto.",
  );
}

function* newtonSteps(
  form: StandardForm,
  options: ValuesOf<typeof OPTIONS>,
  isInexact: boolean,
  monitor: Monitor,
): Generator<DenseIterate> {
  const loopAt = (X: Matrix): Matrix => form.A.minus(form.G.times(X));
  let X = stabilizingStart(form.A, form.G);
  let { residual, termsNorm } = standardResidual(form, X);
  for (let k = 1; ; k++) {
    const loop = loopAt(X);
    const alpha = options.alpha === "auto" ? geometricMean(eigenvalues(loop)) : options.alpha;
    const system = new LinearSystem(Sides.lyapunov(ShiftedPencil.of(loop.adjoint())), residual);
    const exact = (0.1 * options.tol * termsNorm) / residual.norm();
    let target = isInexact ? Math.max(exact, 1 / (k ** 3 + 1)) : exact;
    let steps = 0;
    for (const inner of adiSteps(system, [lyapunovPair(alpha)], options.omega)) {
      monitor.innerIterations++;
      if (++steps > MAX_INNER_STEPS) throw innerStall(MAX_INNER_STEPS, inner.residual);
      if (!(inner.residual <= target) && inner.residual !== 0) continue;
      const next = X.plus(inner.X).hermitianPart();
      if (!(target > exact) || isStable("continuous", eigenvalues(loopAt(next)))) {
        X = next;
        break;
      }
      target = Math.max(exact, inner.residual / 10);
    }
    ({ residual, termsNorm } = standardResidual(form, X));
    yield { X, residual: relative(residual.norm(), termsNorm) };
  }
}

function variant(info: Pick<Method, "id" | "title" | "summary">, isInexact: boolean): Method {
  return defineMethod({
    ...info,
    equations: ["care"],
    needs: ["definite-weight"],
    options: OPTIONS,
    citation: "Li, Jiang and Zhang, arXiv:2203.02163, 2022",
    run({ riccati: { data } }, options, monitor) {
      const steps = newtonSteps(standardForm(data), options, isInexact, monitor);
      return {
        X: fromStandardSolution(data, converge(steps, { ...options, name: info.title }, monitor).X),
      };
    },
  });
}

export const newtonGadiMethod = variant(
  {
    id: "newton-gadi",
    title: "Newton-GADI",
    summary: "Newton's method with an iterative inner solve; ω = 0 is Newton-ADI.",
  },
  false,
);

export const inexactNewtonGadiMethod = variant(
  {
    id: "inexact-newton-gadi",
    title: "Inexact Newton-GADI",
    summary: "The same with loose early inner solves, which saves most of the inner steps.",
  },
  true,
);
