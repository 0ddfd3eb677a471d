import type { Time } from "../equations/stability.ts";
import { balancingFactors } from "../linalg/balance.ts";
import type { Complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { exponential } from "../linalg/exponential.ts";
import type { MatrixData } from "../linalg/matrix-data.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { reciprocals } from "../linalg/scalars.ts";

/** ẋ = Ax + Bu, y = Cx + Du, or with a sample time x⁺ = Ax + Bu. A static gain has no states. */
export interface StateSpace<Entry = Matrix> {
  A: Entry;
  B: Entry;
  C: Entry;
  D: Entry;
  /** In seconds; 0 in continuous time. */
  sampleTime: number;
}

/** Consecutive inputs or outputs. */
export type Span = readonly [first: number, count: number];

export const timeOf = ({ sampleTime }: { sampleTime: number }): Time =>
  sampleTime > 0 ? "discrete" : "continuous";

export const polesOf = ({ A }: StateSpace): Complex[] => (A.rows > 0 ? eigenvalues(A) : []);

export const reviveSystem = (system: StateSpace<MatrixData>): StateSpace =>
  mapMatrices(system, Matrix.from);

export function staticGain(D: Matrix, sampleTime: number): StateSpace {
  return {
    A: Matrix.zeros(0),
    B: Matrix.zeros(0, D.cols),
    C: Matrix.zeros(D.rows, 0),
    D,
    sampleTime,
  };
}

export function subsystem(system: StateSpace, [row, rows]: Span, [col, cols]: Span): StateSpace {
  const { B, C, D } = system;
  return {
    ...system,
    B: B.columns(col, cols),
    C: C.block(row, 0, rows, C.cols),
    D: D.block(row, col, rows, cols),
  };
}

/** Powers of two for the states that make the matrices of one size. */
export function stateScales({ A, B, C }: Pick<StateSpace, "A" | "B" | "C">): Float64Array {
  const G = B.timesAdjoint(B);
  const Q = C.adjointTimes(C);
  // Weights no larger than A settle the scales that A leaves open, and do not distort the others.
  const size = (A.norm() || 1) / Math.sqrt(G.norm() * Q.norm());
  const weight = size < 1 ? size : 1;
  return balancingFactors(A, { G: G.scaled(weight), Q: Q.scaled(weight) });
}

/** The same system with its states in those units. */
export function balanced(system: StateSpace): StateSpace {
  const { A, B, C } = system;
  const d = stateScales(system);
  return {
    ...system,
    A: A.rescaled(reciprocals(d), d),
    B: B.rescaled(reciprocals(d)),
    C: C.rescaled(undefined, d),
  };
}

export function mapMatrices<From, To>(
  { A, B, C, D, sampleTime }: StateSpace<From>,
  map: (M: From) => To,
): StateSpace<To> {
  return { A: map(A), B: map(B), C: map(C), D: map(D), sampleTime };
}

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
