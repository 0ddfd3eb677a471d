/**
 * Reductions of a controller with regard to its loop. Each balances the controller's states by a
 * pair of Gramians: its own, weighted ones (Enns, 1984), or its blocks of the closed loop's (Ceton,
 * Wortelboer and Bosgra, 1993). None wins everywhere, and none is sure to keep the loop stable.
 */
import { unlessBreakdown } from "../../base/errors.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { gramianFactor } from "../../equations/lyapunov/hammarling.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { lft, series, sum } from "../connections.ts";
import { wholeSystem, type DensePlant } from "../plant.ts";
import {
  balanced,
  dualOf,
  stateScales,
  staticGain,
  subsystem,
  timeOf,
  type Span,
  type StateSpace,
} from "../state-space.ts";
import { Balancing } from "./balancing.ts";
import { splitStable } from "./stable-part.ts";

/** The system with its last states at rest, which keeps its gain at frequency 0. */
function residualized(system: StateSpace, order: number): StateSpace {
  const { A, B, C, D, sampleTime } = system;
  const rest = A.rows - order;
  const rates = A.block(order, order, rest, rest).shifted(sampleTime > 0 ? -1 : 0);
  const atRest = new LU(rates.negated());
  const fromStates = atRest.solve(A.block(order, 0, rest, order));
  const fromInputs = atRest.solve(B.block(order, 0, rest, B.cols));
  const [coupling, seen] = [A.block(0, order, order, rest), C.columns(order, rest)];
  return {
    A: A.block(0, 0, order, order).plus(coupling.times(fromStates)),
    B: B.block(0, 0, order, B.cols).plus(coupling.times(fromInputs)),
    C: C.columns(0, order).plus(seen.times(fromStates)),
    D: D.plus(seen.times(fromInputs)),
    sampleTime,
  };
}

/** The rows for the last states, of a factor of a stable system's controllability Gramian. */
function reachOfLast(system: StateSpace, count: number): Matrix {
  const Z = gramianFactor(timeOf(system), system.A, system.B, stateScales(system));
  return Z.block(Z.rows - count, 0, count, Z.cols);
}

/**
 * The loop from (w, d, n) to (z, u, y), with d added to the control and n to the measurement. Its
 * last states are the controller's.
 */
function exposedLoop(plant: DensePlant, K: StateSpace): StateSpace {
  const { identity, zeros, blocks } = Matrix;
  const { A, B1, B2, C1, C2, D11, D12, D21, D22 } = plant;
  const [n, r, q, p, m] = [A.rows, D11.rows, D11.cols, D22.rows, D22.cols];
  const measured = blocks([[D21, D22, identity(p)]]);
  const exposed = {
    ...plant,
    B1: blocks([[B1, B2, zeros(n, p)]]),
    C1: blocks([[C1], [zeros(m, n)], [C2]]),
    D11: blocks([
      [blocks([[D11, D12, zeros(r, p)]])],
      [blocks([[zeros(m, q), identity(m), zeros(m, p)]])],
      [measured],
    ]),
    D12: blocks([[D12], [identity(m)], [D22]]),
    D21: measured,
  };
  return lft(wholeSystem(exposed), K);
}

/** A balanced realization, and the part of the controller that is kept as it is. */
interface Ranking {
  ranked: StateSpace;
  kept?: StateSpace;
}

function rankingsOf(plant: DensePlant, K: StateSpace): Ranking[] {
  const loop = exposedLoop(plant, K);
  const [r, q, p, m] = [plant.D11.rows, plant.D11.cols, K.D.cols, K.D.rows];
  const [w, d, n]: Span[] = [
    [0, q],
    [q, m],
    [q + m, p],
  ];
  const [z, u, y]: Span[] = [
    [0, r],
    [r, m],
    [r + m, p],
  ];
  const ranking = (system: StateSpace, driven: StateSpace, seen: StateSpace): StateSpace => {
    const [P, Q] = [driven, seen].map((side) => reachOfLast(side, system.A.rows));
    const balancing = Balancing.ofFactors(system, P, Q);
    return balancing.truncate(Math.min(system.A.rows, balancing.numericalOrder));
  };
  const fromLoop = (outputs: Span, inputs: Span) => (): Ranking => {
    const channel = subsystem(loop, outputs, inputs);
    return { ranked: ranking(K, channel, dualOf(channel)) };
  };
  const weighted = (before?: StateSpace, after?: StateSpace) => (): Ranking => {
    const { stable, unstable } = splitStable(K);
    if (stable.A.rows === 0) return { ranked: stable, kept: unstable };
    const driven = before ? series(before, stable) : stable;
    const seen = after ? series(dualOf(after), dualOf(stable)) : dualOf(stable);
    return { ranked: ranking(stable, driven, seen), kept: unstable };
  };
  // An error Δ in K changes the loop by (d to z)·Δ·(w to y), and sees (I − GK)⁻¹G from d to y.
  const stability = subsystem(loop, y, d);
  return [
    fromLoop(z, w),
    fromLoop(u, d),
    fromLoop(y, n),
    weighted(subsystem(loop, y, w), subsystem(loop, z, d)),
    weighted(undefined, stability),
    weighted(stability),
    weighted(),
  ].flatMap((method) => {
    const found = attempt(method);
    return found instanceof Unsolved ? [] : found;
  });
}

/**
 * @param controller Stabilizes the plant by u = controller(y), and need not be stable itself.
 * @returns For an order, the truncations and residualizations that have at most so many states.
 */
export function reductionsInLoop(
  plant: DensePlant,
  controller: StateSpace,
): (order: number) => StateSpace[] {
  const rankings = rankingsOf(plant, balanced(controller));
  return (order) =>
    rankings.flatMap(({ ranked, kept }) => {
      const { A, B, C, D, sampleTime } = ranked;
      const k = Math.min(order - (kept?.A.rows ?? 0), A.rows);
      if (k < 0) return [];
      const truncated =
        k === 0
          ? staticGain(D, sampleTime)
          : { ...ranked, A: A.block(0, 0, k, k), B: B.block(0, 0, k, B.cols), C: C.columns(0, k) };
      const atRest = k < A.rows ? unlessBreakdown(() => residualized(ranked, k)) : undefined;
      return [truncated, ...(atRest ? [atRest] : [])].map((part) =>
        kept ? sum(part, kept) : part,
      );
    });
}
