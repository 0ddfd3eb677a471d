import { Monitor, converge, type Iterate } from "../../base/monitor.ts";
import { choice, stoppingRule } from "../../base/options.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { SUSPICIOUS_GROWTH, radiMethod, solveLowRankRiccati } from "../low-rank/riccati.ts";
import { fitsDense } from "../problem/limits.ts";
import { Problem } from "../problem/problem.ts";
import { defaultsOf, defineMethod, type Method } from "../solving/method.ts";
import { obstructionTo } from "./feasibility.ts";

interface Step extends Iterate {
  P: Matrix;
}

/** The increment Z for the closed loop and the residual at P. */
type InnerSolver = (closedLoop: Matrix, residual: Matrix) => Matrix;

/**
 * Puts the gains of step k into `gains`: Ku_k of the control u = −Ku x, Kw_k of the disturbance
 * w = Kw x.
 */
function* recursionSteps(
  problem: Problem,
  solveInner: InnerSolver,
  gains: Record<string, Matrix>,
): Generator<Step> {
  const { riccati, order } = problem;
  const controls = problem.stored("B2").cols;
  let point = riccati.evaluate(Matrix.zeros(order));
  let [previousSize, rises] = [Infinity, 0];
  for (let k = 1; ; k++) {
    const Z = solveInner(point.closedLoop(), point.residual);
    point = riccati.evaluate(point.X.plus(Z));
    const { feedback } = point;
    gains[`Ku_${k}`] = feedback.block(0, 0, controls, order);
    gains[`Kw_${k}`] = feedback.block(controls, 0, feedback.rows - controls, order).negated();
    yield { P: point.X, residual: point.relativeResidual };
    rises = Z.norm() > previousSize ? rises + 1 : 0;
    previousSize = Z.norm();
    const obstruction = rises === SUSPICIOUS_GROWTH && obstructionTo(riccati);
    if (obstruction) throw obstruction;
  }
}

/**
 * Solves the H∞ equation, whose quadratic term is indefinite, by a sequence of equations of LQR
 * type. From P = 0, each step finds the stabilizing Z of
 *
 *     (A − GP)ᴴZ + Z(A − GP) − ZB2B2ᴴZ + Ric(P) = 0,      G = B2B2ᴴ − γ⁻²B1B1ᴴ,
 *
 * and adds it to P. It is a game: the controller answers the disturbance w = γ⁻²B1ᴴPx of the step
 * before. P grows to the solution if there is one, quadratically in the end but slowly near the
 * least γ.
 *
 * Three things differ from the paper. Ric(P) is recomputed from the data, so that rounding errors
 * are corrected. The stop is on the relative residual, because the paper's also accepts unsolvable
 * problems. And "no solution" comes from the Hamiltonian, because the paper's exit does not fire.
 *
 * @param innerMethods The `care` methods to offer for the inner equation, the default first.
 */
export function recursiveMethod(innerMethods: readonly Method[]): Method {
  return defineMethod({
    id: "recursive",
    equations: ["hinf"],
    title: "Lanzon's recursion",
    summary:
      "A short sequence of LQR problems, whose gains show the game between control and disturbance.",
    needs: [],
    options: {
      ...stoppingRule("the relative residual", 1e-12, 100),
      inner: choice(
        "The care method for each step",
        [...innerMethods, radiMethod].map(({ id }) => id),
      ),
    },
    citation: "Lanzon, Feng, Anderson and Rotkowitz, IEEE Trans. Automatic Control 53, 2008",
    run(problem, { inner, ...limits }, monitor) {
      if (inner === radiMethod.id || !fitsDense(problem.order, problem.isComplex)) {
        monitor.chosen.inner = radiMethod.id;
        return solveLowRankRiccati(problem, { ...limits, shifts: "projection" }, monitor);
      }
      const method = innerMethods.find(({ id }) => id === inner) ?? innerMethods[0];
      const B = problem.matrix("B2");
      const E = problem.optional("E");
      const solveInner: InnerSolver = (A, Q) => {
        const innerMonitor = new Monitor();
        const candidate = method.run(
          new Problem("care", { A, B, Q, E }),
          defaultsOf(method),
          innerMonitor,
        );
        monitor.innerIterations += innerMonitor.history.length;
        if (!("X" in candidate)) throw new Error(`${method.id} gave no dense X.`);
        return candidate.X;
      };
      const extras: Record<string, Matrix> = {};
      const steps = recursionSteps(problem, solveInner, extras);
      return { X: converge(steps, { name: "The recursion", ...limits }, monitor).P, extras };
    },
  });
}
