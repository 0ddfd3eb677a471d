import type { MatrixData } from "../base/matrix-data.ts";
import { memoized } from "../base/memo.ts";
import { balancingFactors } from "../linalg/balance.ts";
import type { Complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { Extended } from "../linalg/extended.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range, reciprocals } from "../linalg/scalars.ts";
import type { Time } from "../linalg/stability.ts";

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
export const stateScales = memoized(
  ({ A, B, C }: Pick<StateSpace, "A" | "B" | "C">): Float64Array => {
    // Weights no larger than A settle the scales that A leaves open, and do not distort the others.
    const size = (A.norm() || 1) / Math.sqrt(B.adjointTimes(B).norm() * C.timesAdjoint(C).norm());
    const weight = size < 1 ? size : 1;
    const [G, Q] = [B.scaled(weight).timesAdjoint(B), C.scaled(weight).adjointTimes(C)];
    return balancingFactors(A, { G, Q });
  },
);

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

/** A system in about twice the working precision. */
export type ExactSystem = StateSpace<Extended>;

export const rounded = (system: ExactSystem): StateSpace => mapMatrices(system, ({ high }) => high);

export const identitySystem = (signals: number, sampleTime: number): StateSpace =>
  staticGain(Matrix.identity(signals), sampleTime);

/** The system with these outputs and inputs, in that order. One may be taken twice. */
export function picked(
  system: StateSpace,
  outputs: readonly number[],
  inputs: readonly number[],
): StateSpace {
  const { B, C, D } = system;
  return {
    ...system,
    B: B.pickColumns(inputs),
    C: C.pickRows(outputs),
    D: D.pickRows(outputs).pickColumns(inputs),
  };
}

export const indicesOf = ([first, count]: Span): number[] => range(count).map((k) => first + k);

/** The system with its states as further outputs, after its own. */
export function withStateOutputs(system: StateSpace): StateSpace {
  const { B, C, D } = system;
  const states = Matrix.identity(B.rows);
  return { ...system, C: Matrix.blocks([[C], [states]]), D: Matrix.blocks([[D], [B.scaled(0)]]) };
}

/** The system whose transfer matrix is the transpose. */
export const dualOf = ({ A, B, C, D, sampleTime }: StateSpace): StateSpace => ({
  A: A.adjoint(),
  B: C.adjoint(),
  C: B.adjoint(),
  D: D.adjoint(),
  sampleTime,
});
