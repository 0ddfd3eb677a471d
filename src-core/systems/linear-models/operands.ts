/** What the operands of a connection must agree on: a time base, a form, and their delays. */
import { InputError } from "../../base/errors.ts";
import { total } from "../../linalg/scalars.ts";
import { UNSTATED_PERIOD, type LinearModel, type Ratio } from "../linear-model.ts";
import type { StateSpace } from "../state-space.ts";
import { isSameDelay } from "./delays.ts";
import { patternOf, stateSpaceOf, transferOf } from "./forms.ts";
import {
  annotated,
  delaysOf,
  fromRatios,
  fromStateSpace,
  isProper,
  isStatic,
  sizeOf,
} from "./making.ts";
import { mapEntries, requireOrder } from "./ratios.ts";

export const shapeOf = (model: LinearModel): string => sizeOf(model).join("×");

export const isScalar = (model: LinearModel): boolean => shapeOf(model) === "1×1";

function timeBase(sampleTime: number): string {
  if (sampleTime === 0) return "continuous";
  return sampleTime === UNSTATED_PERIOD ? "discrete" : `sampled every ${sampleTime} s`;
}

/** A static operand adapts to any time base, and an unstated period to a stated one. */
export function commonSampleTime(models: readonly LinearModel[]): number {
  const dynamic = models.filter((model) => !isStatic(model)).map(({ sampleTime }) => sampleTime);
  if (dynamic.length === 0) {
    return models.find(({ sampleTime }) => sampleTime !== 0)?.sampleTime ?? 0;
  }
  return dynamic.reduce((a, b) => {
    if (Math.abs(a - b) <= 1e-12 * Math.abs(a)) return a;
    if (Math.min(a, b) === UNSTATED_PERIOD && Math.max(a, b) > 0) return Math.max(a, b);
    throw new InputError(
      `A system that is ${timeBase(a)} cannot be combined with one that is ${timeBase(b)}.`,
      {
        hint: "Bring them to one time base with c2d or d2c.",
      },
    );
  });
}

/** One operation, written for each form. */
export interface Operation {
  onSystems(systems: StateSpace[]): StateSpace;
  onRatios(entries: Ratio[][][]): Ratio[][];
}

/**
 * The rational part of the result, in state-space form if any operand is. An improper operand has
 * no such form, so then the work is done on ratios, and the result realized if it can be.
 */
export function combined(models: readonly LinearModel[], operation: Operation): LinearModel {
  const sampleTime = commonSampleTime(models);
  const hasStates = models.some(({ dynamics }) => dynamics.form === "state-space");
  if (!hasStates || !models.every(isProper)) {
    const result = fromRatios(operation.onRatios(models.map(transferOf)), sampleTime);
    return hasStates && isProper(result) ? fromStateSpace(stateSpaceOf(result)) : result;
  }
  const systems = models.map((model) => stateSpaceOf({ ...model, sampleTime }));
  const orders = systems.map(({ A }) => A.rows);
  // A large model may still be scaled, or have its signals picked.
  if (orders.filter((order) => order > 0).length > 1) requireOrder(total(orders));
  const result = fromStateSpace({ ...operation.onSystems(systems), sampleTime });
  if (!models.some(({ names }) => names?.states)) return result;
  const states = models.flatMap(
    ({ names }, k) => names?.states ?? Array<string>(orders[k]).fill(""),
  );
  return annotated(result, undefined, { states });
}

/** The result with the names of its states kept. */
export const finished = (
  result: LinearModel,
  delays: number[][] | undefined,
  names: LinearModel["names"],
): LinearModel =>
  annotated(result, delays, {
    inputs: names?.inputs,
    outputs: names?.outputs,
    states: result.names?.states,
  });

export const delayRefusal = (what: string): InputError =>
  new InputError(`${what} is not a rational system with one delay for each entry.`, {
    hint: "Replace the delays first, as in pade(G, 3).",
  });

/** The delay of each entry, or NaN where the entry is zero and any delay would do. */
export function bindingDelays(model: LinearModel): number[][] {
  const pattern = patternOf(model);
  return mapEntries(delaysOf(model), (delay, i, j) => (pattern[i][j] ? delay : NaN));
}

/** The one delay of the terms of a sum. */
export function sharedDelay(terms: number[]): number {
  const binding = terms.filter((delay) => !Number.isNaN(delay));
  if (!binding.every((delay) => isSameDelay(delay, binding[0]))) {
    throw delayRefusal("A sum of terms with different delays");
  }
  return binding.at(0) ?? 0;
}
