/** The rational part of a model in either form. Delays are left to the caller. */
import { InputError } from "../../base/errors.ts";
import { padded, polynomialScaled, polynomialWithRoots } from "../../linalg/polynomials.ts";
import { range } from "../../linalg/scalars.ts";
import type { LinearModel, Ratio } from "../linear-model.ts";
import { picked, polesOf, reviveSystem, type StateSpace } from "../state-space.ts";
import { zerosOf } from "../zeros.ts";
import { companionOf, minimalRealization } from "./chains.ts";
import { isProper, sizeOf } from "./making.ts";
import { linkedStates, pruned } from "./minimal.ts";
import {
  constantRatio,
  isProperRatio,
  isZeroRatio,
  mapEntries,
  monic,
  ratioOf,
  requireOrder,
  tabulated,
  transposed,
} from "./ratios.ts";

const improper = (): InputError =>
  new InputError(
    "The transfer function has more zeros than poles, so it has no state-space form.",
    {
      hint: "Add a fast pole, as in s/(0.01*s + 1) for a derivative.",
    },
  );

/** The matrices as they are, or a minimal realization. The sample time stays as it is marked. */
export function stateSpaceOf(model: LinearModel): StateSpace {
  const { dynamics, sampleTime } = model;
  if (dynamics.form === "state-space") return reviveSystem({ ...dynamics, sampleTime });
  if (!isProper(model)) throw improper();
  return minimalRealization(dynamics.entries, sampleTime);
}

/** From its poles, its zeros and its first Markov parameter that is not zero. */
export function ratioOfSystem(system: StateSpace): Ratio {
  const { A, B, C, D } = system;
  requireOrder(A.rows);
  const zeros = zerosOf(system);
  const excess = A.rows - zeros.length;
  const gain = excess === 0 ? D : C.times(range(excess - 1).reduce((v) => A.times(v), B));
  if (gain.get(0, 0) === 0) return constantRatio(0);
  return ratioOf(
    polynomialScaled(polynomialWithRoots(zeros), gain.get(0, 0)),
    polynomialWithRoots(polesOf(system)),
  );
}

/**
 * The transfer matrix, without the delays. Nothing is cancelled, but where there are several
 * entries, each leaves out the states that lie on no path from its input to its output.
 */
export function transferOf(model: LinearModel): Ratio[][] {
  if (model.dynamics.form === "transfer") return model.dynamics.entries;
  const system = stateSpaceOf(model);
  const [p, m] = sizeOf(model);
  return tabulated(p, m, (i, j) =>
    ratioOfSystem(p * m === 1 ? system : pruned(picked(system, [i], [j]))),
  );
}

/** For each entry, whether anything leads from its input to its output. */
export function patternOf(model: LinearModel): boolean[][] {
  if (model.dynamics.form === "transfer") {
    return mapEntries(model.dynamics.entries, (ratio) => !isZeroRatio(ratio));
  }
  const { A, B, C, D } = stateSpaceOf(model);
  return transposed(
    range(D.cols).map((j) => {
      const linked = [...linkedStates({ A, B: B.columns(j, 1) })];
      return range(D.rows).map(
        (i) => D.get(i, j) !== 0 || linked.some((state) => C.get(i, state) !== 0),
      );
    }),
  );
}

/** The controller canonical form, as tf2ss gives it: the first row of A is −a, and B = e₁. */
export function companionForm(ratio: Ratio): Pick<StateSpace, "A" | "B" | "C" | "D"> {
  if (!isProperRatio(ratio)) throw improper();
  const { numerator, denominator: a } = monic(ratioOf(ratio.numerator, ratio.denominator));
  return companionOf([padded(numerator, a.length)], a);
}
