import type { Monitor } from "../../base/monitor.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EQUATION_IDS, isRiccati } from "../catalogue.ts";
import { judge, type Standard } from "../judge/judge.ts";
import { factoredAdiMethod } from "../low-rank/factored-adi.ts";
import { solveByProjection, suitsProjection } from "../low-rank/galerkin.ts";
import { lrAdiMethod, requireStablePencil } from "../low-rank/lr-adi.ts";
import { radiMethod } from "../low-rank/riccati.ts";
import { hasLowRankStructure } from "../low-rank/structure.ts";
import { fitsDense } from "../problem/limits.ts";
import type { Problem } from "../problem/problem.ts";
import type { Findings } from "../result.ts";
import { solveRiccatiAutomatically } from "../riccati/auto.ts";
import { solveByBartelsStewart } from "../sylvester/bartels-stewart.ts";
import { MAX_ERROR, findingsOf } from "./findings.ts";
import { defaultsOf, defineMethod, type Candidate, type Method } from "./method.ts";

const STANDARD: Standard = { refine: true, maxError: MAX_ERROR };
/** Below this order the dense path takes seconds at most, and gives every digit. */
export const LOW_RANK_ORDER = 1000;

const LOW_RANK_METHODS: Partial<Record<string, Method>> = {
  care: radiMethod,
  hinf: radiMethod,
  lyap: lrAdiMethod,
  sylvester: factoredAdiMethod,
};

const suitsLowRank = (problem: Problem): boolean =>
  problem.order >= LOW_RANK_ORDER &&
  problem.equation in LOW_RANK_METHODS &&
  hasLowRankStructure(problem);

/** Whether to try a projection before ADI, which is slower on a mesh but converges more surely. */
function isProjectable(problem: Problem): boolean {
  if (problem.equation !== "care" && problem.equation !== "lyap") return false;
  if (problem.isComplex || (problem.has("Q") && problem.stored("Q") instanceof Matrix)) {
    return false;
  }
  const form = attempt(() => problem.lowRank);
  return (
    !(form instanceof Unsolved) &&
    form.constant.Z.norm() > 0 &&
    suitsProjection(form.pencil, form.constant.Z.cols)
  );
}

function solveInSubspace({ equation, lowRank }: Problem, tol: number, monitor: Monitor): Candidate {
  if (equation === "lyap") requireStablePencil(lowRank.pencil, "A low-rank Gramian");
  return { Z: solveByProjection(lowRank, tol, monitor) };
}

function solveDense(problem: Problem, monitor: Monitor): Candidate {
  if (isRiccati(problem.equation)) {
    const verdict = solveRiccatiAutomatically(problem.riccati, STANDARD, monitor);
    return { X: verdict.X, verdict };
  }
  monitor.begin("Bartels–Stewart");
  const verdict = judge(problem.linear, solveByBartelsStewart(problem.linear), STANDARD, monitor);
  return { X: verdict.X, verdict };
}

export const autoMethod = defineMethod({
  id: "auto",
  equations: EQUATION_IDS,
  title: "Automatic",
  summary:
    "The fastest path that passes the checks: " +
    "refined to the last digits, or in low rank for a large sparse plant.",
  needs: [],
  options: {},
  citation: "",
  run(problem, _options, monitor) {
    const method = suitsLowRank(problem) && LOW_RANK_METHODS[problem.equation];
    if (!method) return solveDense(problem, monitor);
    const options = defaultsOf(method);
    const judged = (propose: () => Candidate): Findings | Unsolved =>
      attempt(() => findingsOf(problem, propose(), options, monitor));
    if (isProjectable(problem)) {
      const findings = judged(() => solveInSubspace(problem, Number(options.tol), monitor));
      if (!(findings instanceof Unsolved)) return { findings };
      monitor.note(findings.message);
    }
    const findings = judged(() => method.run(problem, options, monitor));
    if (!(findings instanceof Unsolved)) return { findings };
    if (findings.refusal.status === "no-solution" || !fitsDense(problem.order, problem.isComplex)) {
      throw findings;
    }
    monitor.note(findings.message);
    return solveDense(problem, monitor);
  },
});
