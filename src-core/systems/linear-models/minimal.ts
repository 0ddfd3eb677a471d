/** Removing the states that the inputs do not reach or the outputs do not see. */
import { unlessBreakdown } from "../../base/errors.ts";
import { complex, modulus, type Complex } from "../../linalg/complex.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { range } from "../../linalg/scalars.ts";
import { krylovBasis, principalBlock } from "../../linalg/subspaces.ts";
import { balanced, dualOf, polesOf, staticGain, type StateSpace } from "../state-space.ts";

/** Tried in turn, until what is removed leaves the response as it was. */
const TOLERANCES = [1e-8, 1e-11, 1e-14];
const SAME_RESPONSE = 1e-8;

/** C(sI − A)⁻¹B + D. @throws NumericalError at a pole. */
export const valueAt = ({ A, B, C, D }: StateSpace, s: Complex): Matrix =>
  A.rows === 0 ? D : D.plus(C.times(new EquilibratedLU(A.negated().shifted(s)).solve(B)));

/** The states to which a path of nonzero entries leads from an input. */
export function linkedStates({ A, B }: Pick<StateSpace, "A" | "B">): Set<number> {
  const states = range(A.rows);
  const linked = new Set(states.filter((i) => B.block(i, 0, 1, B.cols).norm() > 0));
  for (const from of linked) for (const to of states) if (A.get(to, from) !== 0) linked.add(to);
  return linked;
}

/** Without the states that lie on no path from an input to an output. The others are unchanged. */
export function pruned(system: StateSpace): StateSpace {
  const { A, B, C } = system;
  const [reached, seen] = [linkedStates(system), linkedStates(dualOf(system))];
  const kept = range(A.rows).filter((state) => reached.has(state) && seen.has(state));
  return {
    ...system,
    A: principalBlock(A, kept),
    B: B.pickRows(kept),
    C: C.pickColumns(kept),
  };
}

function reachablePart(system: StateSpace, tolerance: number): StateSpace {
  const { A, B, C, D, sampleTime } = system;
  const V = krylovBasis(sampleTime === 0 ? A : A.shifted(-1), B, tolerance);
  if (V.cols === A.rows) return system;
  if (V.cols === 0) return staticGain(D, sampleTime);
  return { A: V.adjointTimes(A.times(V)), B: V.adjointTimes(B), C: C.times(V), D, sampleTime };
}

/** Compares the responses at a point in each decade that holds a pole. */
export function respondAlike(whole: StateSpace, part: StateSpace, share: number): boolean {
  const rest = whole.sampleTime === 0 ? 0 : 1;
  const speeds = polesOf(whole).map(({ re, im }) => modulus(complex(re - rest, im)));
  const floor = 1e-13 * whole.A.norm();
  const decades = new Set(
    speeds.map((speed) => (speed > floor ? Math.round(Math.log10(speed)) : 0)),
  );
  return [...decades].every((decade) => {
    const s = complex(rest + 0.6 * 10 ** decade, 0.9 * 10 ** decade);
    const [G, H] = [whole, part].map((system) => unlessBreakdown(() => valueAt(system, s)));
    const noise = (1e-14 * whole.B.norm() * whole.C.norm()) / (whole.A.norm() + 10 ** decade);
    return !G || !H || G.minus(H).norm() <= share * G.norm() + noise;
  });
}

/**
 * The controllable and observable part, by orthogonal projection on Krylov spaces of the balanced
 * system. A system that is minimal keeps its states.
 *
 * @param tolerance The share of a direction that must be new for it to count. By default it is the
 *   loosest that leaves the response unchanged.
 */
export function minimal(system: StateSpace, tolerance?: number): StateSpace {
  const linked = pruned(system);
  if (linked.A.rows === 0) return linked;
  const scaled = balanced(linked);
  for (const share of tolerance === undefined ? TOLERANCES : [tolerance]) {
    const part = dualOf(reachablePart(dualOf(reachablePart(scaled, share)), share));
    if (part.A.rows === linked.A.rows) break;
    if (tolerance !== undefined || respondAlike(scaled, part, SAME_RESPONSE)) return part;
  }
  return linked;
}
