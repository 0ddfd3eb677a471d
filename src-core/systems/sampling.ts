/** Between continuous and discrete time. */
import { exponential } from "../linalg/exponential.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { staticGain, type StateSpace } from "./state-space.ts";

export const DISCRETIZATIONS = ["zoh", "tustin"] as const;

export type Discretization = (typeof DISCRETIZATIONS)[number];

/** The discrete system for inputs that are held between samples, or by the bilinear transform. */
export function discretize(
  { A, B, C, D }: StateSpace,
  sampleTime: number,
  rule: Discretization,
): StateSpace {
  const [n, m] = [B.rows, B.cols];
  if (n === 0) return staticGain(D, sampleTime);
  if (rule === "zoh") {
    const step = exponential(Matrix.blocks([[A, B], [Matrix.zeros(m, n + m)]]).scaled(sampleTime));
    return { A: step.block(0, 0, n, n), B: step.block(0, n, n, m), C, D, sampleTime };
  }
  const lu = new LU(A.scaled(-sampleTime / 2).shifted(1));
  const inputs = lu.solve(B).scaled(sampleTime);
  return {
    A: lu.solve(A.scaled(sampleTime / 2).shifted(1)),
    B: inputs,
    C: lu.solveFromRight(C),
    D: D.plus(C.times(inputs), 0.5),
    sampleTime,
  };
}

/**
 * A continuous system that takes the same values on its frequency axis as a stable discrete one
 * does. `originalFrequency` maps its frequencies back.
 */
export function continuousEquivalent(system: StateSpace): StateSpace {
  const { A, B, C, D, sampleTime } = system;
  if (sampleTime === 0) return system;
  const lu = new LU(A.shifted(1));
  const inputs = lu.solve(B);
  return {
    A: lu.solve(A.shifted(-1)),
    B: inputs.scaled(2),
    C: lu.solveFromRight(C),
    D: D.minus(C.times(inputs)),
    sampleTime: 0,
  };
}

export const originalFrequency = ({ sampleTime }: StateSpace, frequency: number): number =>
  sampleTime > 0 ? (2 * Math.atan(frequency)) / sampleTime : frequency;
