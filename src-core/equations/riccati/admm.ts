/**
 * Solves AᵀX + XA − XGX + Q = 0 by the alternating direction method of multipliers, applied to
 *
 *     minimize ‖Y + ZA − WX + Q‖²   subject to   Y = AᵀX,  Z = X,  W = ZG.
 *
 * Nothing makes it find the stabilizing root: from zero and an unstable A it finds the negative
 * definite one. So it starts from a stabilizing X, and a wrong root is mirrored into the right one.
 */
import { unlessBreakdown } from "../../base/errors.ts";
import { converge, type Monitor } from "../../base/monitor.ts";
import { automatic } from "../../base/options.ts";
import { eigenvalues, hermitianEigensystem } from "../../linalg/eigen.ts";
import { singularValues, spectralNorm } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { relative, smallest } from "../../linalg/scalars.ts";
import { isStable } from "../../linalg/stability.ts";
import { POSITIVE, againstConstant } from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import type { DenseIterate } from "../sylvester/system.ts";
import {
  fromStandardSolution,
  standardForm,
  standardResidual,
  type StandardForm,
} from "./forms.ts";
import { innerStall } from "./newton-gadi.ts";
import { mirroringSolution, noStabilizingStart, unstablePart } from "./stabilizing-start.ts";

interface Penalties {
  alpha: number;
  beta: number;
  gamma: number;
}

/** Automatic penalties follow X at this interval, up to the last step named. */
const RETUNING = { every: 50, until: 2000 };
const MAX_STEPS = 20_000;
const CITATION = "Zhang and Luo, Optimization methods for solving matrix equations, §4–5";
const PENALTIES = {
  alpha: automatic("The penalty on Y = AᵀX", POSITIVE),
  beta: automatic("The penalty on Z = X", POSITIVE),
};

/** With G = 0 these are the steps for a Lyapunov equation. */
function* admmSteps(
  { A, G, Q }: StandardForm,
  start: Matrix,
  penaltiesAt: (X: Matrix) => Penalties,
): Generator<Matrix> {
  const gram = A.timesAdjoint(A);
  const zero = Matrix.zeros(A.rows);
  const isLinear = G.norm() === 0;
  let X = start;
  let Y = A.adjointTimes(start);
  let Z = start;
  let W = start.times(G);
  let [M1, M2, M3] = [zero, zero, zero];
  for (let step = 0; ;) {
    const { alpha, beta, gamma } = penaltiesAt(X);
    const forX = gram.scaled(alpha).shifted(beta);
    const linearForX = new LU(forX);
    const forZ = new LU(gram.shifted(beta).plus(G.times(G), gamma));
    do {
      const pull = A.times(M1.plus(Y, alpha)).plus(M2).plus(Z, beta);
      const constant = Z.times(A).plus(Q);
      X = isLinear
        ? linearForX.solve(pull)
        : new LU(W.adjointTimes(W).plus(forX)).solve(W.adjointTimes(Y.plus(constant)).plus(pull));
      const WX = W.times(X);
      const AX = A.adjointTimes(X);
      Y = WX.plus(AX, alpha)
        .minus(constant)
        .minus(M1)
        .scaled(1 / (1 + alpha));
      Z = forZ.solveFromRight(
        WX.minus(Y)
          .minus(Q)
          .timesAdjoint(A)
          .minus(M2)
          .plus(X, beta)
          .plus(M3.plus(W, gamma).times(G)),
      );
      if (!isLinear) {
        const ZG = Z.times(G);
        const linear = Y.plus(Z.times(A)).plus(Q);
        W = new LU(X.timesAdjoint(X).shifted(gamma)).solveFromRight(
          linear.timesAdjoint(X).minus(M3).plus(ZG, gamma),
        );
        M3 = M3.plus(ZG.minus(W), -gamma);
      }
      M1 = M1.plus(AX.minus(Y), -alpha);
      M2 = M2.plus(X.minus(Z), -beta);
      yield X;
    } while (++step % RETUNING.every !== 0 || step > RETUNING.until);
  }
}

function automaticBeta(loop: Matrix): number {
  const values = singularValues(loop);
  return 2 * values[0] * Math.max(smallest(values), 0.001 * values[0]) || 1;
}

/** X plus what mirrors the unstable modes of its closed loop in the line Re λ = −shift. */
function stabilized({ A, G }: StandardForm, X: Matrix, shift: number): Matrix {
  const part = unstablePart("continuous", A.minus(G.times(X)));
  const change = part ? unlessBreakdown(() => mirroringSolution(part, G, shift)) : X.scaled(0);
  if (!change) throw noStabilizingStart(part?.T.rows ?? 0);
  return X.plus(change);
}

const startOf = (form: StandardForm): Matrix =>
  stabilized(form, Matrix.zeros(form.A.rows), 0.1 * spectralNorm(form.A) || 0.1);

function* measured(form: StandardForm, iterates: Iterable<Matrix>): Generator<DenseIterate> {
  for (const X of iterates) {
    const { residual, termsNorm } = standardResidual(form, X);
    yield { X, residual: relative(residual.norm(), form.Q.norm() || termsNorm) };
  }
}

export const admmMethod = defineMethod({
  id: "admm",
  equations: ["care"],
  title: "ADMM",
  summary:
    "Treats the equation as an optimization. Not dependable: " +
    "it often takes thousands of steps or fails.",
  needs: ["real"],
  options: {
    ...againstConstant(MAX_STEPS),
    ...PENALTIES,
    gamma: automatic("The penalty on W = ZG; it is no H∞ bound", POSITIVE),
  },
  citation: CITATION,
  run({ riccati: { data } }, options, monitor) {
    const form = standardForm(data);
    const loopAt = (X: Matrix): Matrix => form.A.minus(form.G.times(X));
    const sizeOf = (X: Matrix): number =>
      spectralNorm(X) || spectralNorm(form.Q) / (2 * spectralNorm(form.A)) || 1;
    const penaltiesAt = (X: Matrix): Penalties => ({
      alpha: monitor.choose("alpha", options.alpha, () => 0.5),
      beta: monitor.choose("beta", options.beta, () => automaticBeta(loopAt(X))),
      gamma: monitor.choose("gamma", options.gamma, () => 0.3 * sizeOf(X) ** 2),
    });
    const rootFrom = (start: Matrix, name: string): Matrix =>
      converge(
        measured(form, admmSteps(form, start, penaltiesAt)),
        { ...options, name },
        monitor,
      ).X.hermitianPart();
    const root = rootFrom(startOf(form), "ADMM");
    if (isStable("continuous", eigenvalues(loopAt(root)))) {
      return { X: fromStandardSolution(data, root) };
    }
    monitor.note("It reached a root that does not stabilize.");
    monitor.warnings.push(
      "ADMM first reached a root that does not stabilize, whose unstable modes were then mirrored.",
    );
    return {
      X: fromStandardSolution(
        data,
        rootFrom(stabilized(form, root, 0), "ADMM from the mirrored root"),
      ),
    };
  },
});

type GivenPenalties = Record<"alpha" | "beta", number | "auto">;

/** Newton–Kleinman steps, each solved only so far that the next closed loop is stable. */
function* newtonAdmmSteps(
  form: StandardForm,
  options: GivenPenalties & { tol: number },
  monitor: Monitor,
): Generator<Matrix> {
  for (let X = startOf(form); ;) {
    const GX = form.G.times(X);
    const inner = {
      A: form.A.minus(GX),
      G: GX.scaled(0),
      Q: X.times(GX).plus(form.Q).hermitianPart(),
    };
    const leeway = Math.min(
      standardResidual(form, X).residual.norm(),
      hermitianEigensystem(inner.Q).values[0],
    );
    const target = 0.1 * Math.max(options.tol * (form.Q.norm() || inner.Q.norm()), leeway);
    const alpha = monitor.choose("alpha", options.alpha, () => 1);
    const beta = monitor.choose("beta", options.beta, () => automaticBeta(inner.A));
    let steps = 0;
    for (const next of admmSteps(inner, X, () => ({ alpha, beta, gamma: 0 }))) {
      monitor.innerIterations++;
      const size = standardResidual(inner, next).residual.norm();
      if (++steps > MAX_STEPS) throw innerStall(MAX_STEPS, size / inner.Q.norm());
      X = next.hermitianPart();
      if (size <= target) break;
    }
    yield X;
  }
}

export const newtonAdmmMethod = defineMethod({
  id: "newton-admm",
  equations: ["care"],
  title: "Newton-ADMM",
  summary:
    "Newton's method with ADMM for each Lyapunov equation. For well-conditioned closed loops only.",
  needs: ["real", "definite-weight"],
  options: { ...againstConstant(50), ...PENALTIES },
  citation: CITATION,
  run({ riccati: { data } }, options, monitor) {
    const form = standardForm(data);
    const steps = measured(form, newtonAdmmSteps(form, options, monitor));
    const rule = { ...options, name: "Newton-ADMM", mayOvershoot: true };
    return { X: fromStandardSolution(data, converge(steps, rule, monitor).X) };
  },
});
