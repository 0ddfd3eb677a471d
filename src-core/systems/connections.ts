/**
 * The algebra of systems. A matrix stands for a static gain. Nothing here cancels a pole against a
 * zero, so every state of the parts is a state of the whole, in the order of the arguments.
 */
import { Extended, extended, solveExtended } from "../linalg/extended.ts";
import { Matrix, blockDiagonal } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import {
  picked,
  rounded,
  staticGain,
  subsystem,
  type ExactSystem,
  type StateSpace,
} from "./state-space.ts";

export type Part = StateSpace | Matrix;

const { blocks, zeros } = Matrix;

/** @throws RangeError if they differ in their time base. */
function asSystems(parts: readonly Part[]): StateSpace[] {
  const systems = parts.flatMap((part) => (part instanceof Matrix ? [] : part));
  const { sampleTime } = systems.find(({ A }) => A.rows > 0) ?? systems.at(0) ?? { sampleTime: 0 };
  if (systems.some((system) => system.A.rows > 0 && system.sampleTime !== sampleTime)) {
    throw new RangeError("Systems with different sample times cannot be connected.");
  }
  return parts.map((part) =>
    part instanceof Matrix ? staticGain(part, sampleTime) : { ...part, sampleTime },
  );
}

/** The systems beside each other, each with inputs and outputs of its own. */
export function append(...parts: Part[]): StateSpace {
  const systems = asSystems(parts);
  const joined = (name: "A" | "B" | "C" | "D"): Matrix =>
    blockDiagonal(systems.map((system) => system[name]));
  return {
    A: joined("A"),
    B: joined("B"),
    C: joined("C"),
    D: joined("D"),
    sampleTime: systems[0].sampleTime,
  };
}

/** [G₁; G₂; …]: one input drives them all, and their outputs are listed. */
export function stacked(...parts: Part[]): StateSpace {
  const systems = asSystems(parts);
  const [B, D] = (["B", "D"] as const).map((name) =>
    blocks(systems.map((system) => [system[name]])),
  );
  return { ...append(...systems), B, D };
}

/** [G₁, G₂, …]: each has an input of its own, and their outputs are added. */
export function merged(...parts: Part[]): StateSpace {
  const systems = asSystems(parts);
  const [C, D] = (["C", "D"] as const).map((name) =>
    blocks([systems.map((system) => system[name])]),
  );
  return { ...append(...systems), C, D };
}

/** G₁ + G₂ + …. */
export function sum(...parts: Part[]): StateSpace {
  const systems = asSystems(parts);
  const D = systems.map((system) => system.D).reduce((total, term) => total.plus(term));
  return { ...stacked(...systems), C: merged(...systems).C, D };
}

export const scaledBy = (system: StateSpace, factor: number): StateSpace => ({
  ...system,
  C: system.C.scaled(factor),
  D: system.D.scaled(factor),
});

/** The signal passes through the parts from first to last: series(G, H) is the product HG. */
export function series(...parts: Part[]): StateSpace {
  return asSystems(parts).reduce((first, second) => ({
    A: blocks([
      [first.A, zeros(first.A.rows, second.A.rows)],
      [second.B.times(first.C), second.A],
    ]),
    B: blocks([[first.B], [second.B.times(first.D)]]),
    C: blocks([[second.D.times(first.C), second.C]]),
    D: second.D.times(first.D),
    sampleTime: first.sampleTime,
  }));
}

/**
 * The lower linear fractional connection, in extended precision, since the terms of a high gain
 * cancel. K drives the last inputs of P from its last outputs. The result has P's other outputs,
 * and P's other inputs followed by any that K has beyond those that it measures.
 *
 * @throws NumericalError if the feedthroughs form an algebraic loop with no solution.
 */
export function exactLft(outer: Part, inner: Part, measured?: number): ExactSystem {
  const [P, K] = asSystems([outer, inner]);
  const [n, k, m, p] = [P.A.rows, K.A.rows, K.D.rows, measured ?? K.D.cols];
  const [q, r, extra] = [P.D.cols - m, P.D.rows - p, K.D.cols - p];
  // Each signal is a matrix that gives it from the states of P and K, and the free inputs of both.
  const ofPlant = (onStates: Matrix, onInputs: Matrix): Matrix =>
    blocks([
      [onStates, zeros(onStates.rows, k), onInputs.columns(0, q), zeros(onStates.rows, extra)],
    ]);
  const ofController = (onStates: Matrix, onInputs: Matrix): Matrix =>
    blocks([
      [zeros(onStates.rows, n), onStates, zeros(onStates.rows, q), onInputs.columns(p, extra)],
    ]);
  const sensors = subsystem(P, [r, p], [0, q + m]);
  const Dk = extended(K.D.columns(0, p));
  const D22 = sensors.D.columns(q, m);
  const command = Dk.times(ofPlant(sensors.C, sensors.D)).plus(ofController(K.C, K.D));
  const u =
    D22.norm() === 0
      ? command
      : solveExtended(Dk.times(D22).negated().plus(Matrix.identity(m)), command);
  const driven = (onStates: Matrix, onInputs: Matrix): Extended =>
    extended(onInputs.columns(q, m)).times(u).plus(ofPlant(onStates, onInputs));
  const ofOwnStates = (): Extended =>
    extended(K.B.columns(0, p)).times(driven(sensors.C, sensors.D)).plus(ofController(K.A, K.B));
  const rates = k > 0 ? Extended.blocks([[driven(P.A, P.B)], [ofOwnStates()]]) : driven(P.A, P.B);
  const free = subsystem(P, [0, r], [0, q + m]);
  const [A, B, C, D] = [rates, driven(free.C, free.D)].flatMap((M) => [
    M.map((part) => part.columns(0, n + k)),
    M.map((part) => part.columns(n + k, q + extra)),
  ]);
  return { A, B, C, D, sampleTime: P.sampleTime };
}

/** The same, rounded. */
export const lft = (P: Part, K: Part, measured?: number): StateSpace =>
  rounded(exactLft(P, K, measured));

/** y = G(r + sign · Hy), from r to y. The feedback is negative unless the sign is 1. */
export function feedback(forward: Part, back: Part, sign: 1 | -1 = -1): StateSpace {
  const [G, H] = asSystems([forward, back]);
  const twice = (count: number): number[] => [...range(count), ...range(count)];
  return lft(picked(G, twice(G.D.rows), twice(G.D.cols)), scaledBy(H, sign));
}
