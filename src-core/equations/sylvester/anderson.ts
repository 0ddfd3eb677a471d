import { automatic } from "../../base/options.ts";
import { oneNorm } from "../../linalg/entrywise.ts";
import { bestCombination } from "../../linalg/least-squares.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { AGAINST_CONSTANT, POSITIVE } from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import { LinearSystem, type DenseIterate } from "./system.ts";

/** The paper's depth of 1 diverges on its own indefinite example. */
const DEPTH = 10;

/**
 * Richardson's step X += ωR, taken from the mixture of recent iterates that has the least residual
 * (Anderson, J. ACM 12, 1965). It has no guarantee on indefinite problems.
 */
function* andersonSteps(system: LinearSystem, omega: number): Generator<DenseIterate> {
  let changes: { ofX: Matrix; ofR: Matrix }[] = [];
  for (let [X, R] = [system.zero, system.C]; ;) {
    const mixture =
      changes.length > 0
        ? bestCombination(
            changes.map(({ ofR }) => ofR),
            R,
          )
        : R;
    const step = changes.reduce(
      (sum, { ofX, ofR }, k) => sum.minus(ofX.plus(ofR, omega).scaled(mixture.entry(k, 0))),
      R.scaled(omega),
    );
    X = X.plus(step);
    const next = system.residualOf(X);
    changes = [{ ofX: step, ofR: next.minus(R) }, ...changes].slice(0, DEPTH);
    R = next;
    yield system.iterate(X, R);
  }
}

export const andersonMethod = defineMethod({
  id: "anderson",
  equations: ["sylvester"],
  title: "Anderson–Richardson",
  summary: "Products only, mixing the last ten iterates. Often quick, with no guarantee.",
  needs: [],
  options: {
    ...AGAINST_CONSTANT,
    omega: automatic("The step length; automatic is 1 / (‖A‖₁ + ‖B‖∞)", POSITIVE),
  },
  citation: "Anderson, J. ACM 12, 1965",
  run(problem, options, monitor) {
    const system = LinearSystem.of(problem);
    const omega = monitor.choose(
      "omega",
      options.omega,
      () => 1 / (oneNorm(problem.matrix("A")) + oneNorm(problem.matrix("B").adjoint())),
    );
    return {
      X: system.solveBy(andersonSteps(system, omega), "Anderson's iteration", options, monitor),
    };
  },
});
