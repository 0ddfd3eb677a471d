/** From a model as it was written to the state-space system that the solvers take. */
import { InputError } from "../../base/errors.ts";
import type { Complex } from "../../linalg/complex.ts";
import { listed } from "../../linalg/multiple-roots.ts";
import { marginOf } from "../../linalg/stability.ts";
import { UNSTATED_PERIOD, type LinearModel } from "../linear-model.ts";
import type { StateSpace } from "../state-space.ts";
import { withDelayStates } from "./delays.ts";
import { stateSpaceOf } from "./forms.ts";
import { annotated, fromRatios, fromStateSpace } from "./making.ts";
import { minimal } from "./minimal.ts";
import { factorsOf, lowestTerms, mapEntries } from "./ratios.ts";

export { companionForm, transferOf } from "./forms.ts";
export { minimal } from "./minimal.ts";

/** MATLAB's minreal cancels a pole and a zero that are this near, for their size. */
const MINREAL_TOLERANCE = Math.sqrt(Number.EPSILON);

/**
 * The model's own matrices, or a well-scaled minimal realization of its transfer matrix, followed
 * by states for its delays. An unstated period becomes 1.
 *
 * @throws InputError if it is improper.
 */
export function realize(model: LinearModel, padeOrder = 3): StateSpace {
  const sampleTime = model.sampleTime === UNSTATED_PERIOD ? 1 : model.sampleTime;
  return withDelayStates({ ...model, sampleTime }, padeOrder);
}

/** The unstable or marginal poles that `realize` drops because a zero of their entry meets them. */
export function cancelledUnstable({ dynamics, sampleTime }: LinearModel): Complex[] {
  if (dynamics.form === "state-space") return [];
  const time = sampleTime === 0 ? "continuous" : "discrete";
  const cancelled = dynamics.entries.flat().flatMap((ratio) => factorsOf(ratio).cancelled);
  return listed(cancelled.filter((pole) => marginOf(time, pole) <= pole.error));
}

/** The model in the same form, without hidden states or without common factors in any entry. */
export function minimalModel(model: LinearModel, tolerance?: number): LinearModel {
  if (tolerance !== undefined && !(tolerance >= 0 && tolerance < Infinity)) {
    throw new InputError(`The tolerance must be finite and not negative, but it is ${tolerance}.`);
  }
  const { dynamics, sampleTime, delays, names } = model;
  if (dynamics.form === "transfer") {
    const entries = mapEntries(dynamics.entries, (ratio) =>
      lowestTerms(ratio, tolerance ?? MINREAL_TOLERANCE),
    );
    return annotated(fromRatios(entries, sampleTime), delays, names);
  }
  const system = minimal(stateSpaceOf(model), tolerance);
  if (system.A.rows === dynamics.A.rows) return model;
  return annotated(fromStateSpace(system), delays, { ...names, states: undefined });
}
