/** RADI as a part of other methods. */
import type { Monitor } from "../../base/monitor.ts";
import { MAX_INNER_STEPS, innerStall } from "../riccati/newton-gadi.ts";
import type { LowRankEquation } from "./equation.ts";
import { mirrorUnstableModes } from "./mirroring.ts";
import { radiSteps, type LowRankIterate } from "./radi.ts";
import { shiftSource, type ShiftRule } from "./shift-sources.ts";

/** RADI from a start that has mirrored the unstable modes, so that it ends at the stabilizing X. */
export function stabilizingSteps(
  equation: LowRankEquation,
  rule: ShiftRule,
  tol: number,
  monitor: Monitor,
): Iterable<LowRankIterate> {
  const start = mirrorUnstableModes(equation.pencil, equation.inputs);
  return radiSteps(equation, shiftSource(rule, equation.pencil, tol, monitor), start);
}

/** Runs an inner iteration down to a relative residual. */
export function runInner(
  steps: Iterable<LowRankIterate>,
  target: number,
  monitor: Monitor,
): LowRankIterate {
  let [count, reached] = [0, 1];
  for (const step of steps) {
    monitor.innerIterations++;
    reached = step.residual;
    if (reached <= target) return step;
    if (++count >= MAX_INNER_STEPS || !(reached < 1e30)) break;
  }
  throw innerStall(count, reached);
}
