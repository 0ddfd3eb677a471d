/** ss, tf and zpk: systems from matrices, polynomials and roots. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { polynomialWithRoots, trimmed } from "../../linalg/polynomials.ts";
import { UNSTATED_PERIOD, type LinearModel, type Ratio } from "../../systems/linear-model.ts";
import { fromRatios, fromStateSpace } from "../../systems/linear-models/making.ts";
import {
  companionForm,
  minimalModel,
  transferOf,
} from "../../systems/linear-models/realization.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { spend, spendCubic } from "../limits.ts";
import {
  arrayOf,
  complexesOf,
  isEmpty,
  itemsOf,
  matrixOf,
  modelOf,
  numbersOf,
  textOf,
} from "../values/coercion.ts";
import { listOf } from "../values/nd-array.ts";
import { List, System, isArray, type Value } from "../values/value.ts";
import { numberOr, pairsFrom, type Invocation, type Run } from "./builtin.ts";
import { ownStates, withProperties } from "./properties.ts";

export const variable = (sampleTime: number): LinearModel =>
  fromRatios([[{ numerator: [1, 0], denominator: [1] }]], sampleTime);

export function periodOf(value: Value | undefined, { machine, isPython }: Invocation): number {
  const period =
    value === true || (!isPython && isArray(value) && value.size === 0)
      ? UNSTATED_PERIOD
      : numberOr(value, 0);
  if (!(period >= 0 && period < Infinity) && period !== UNSTATED_PERIOD) {
    throw new InputError(`${period} is no sample time`);
  }
  if (period > 0) machine.sampleTime = period;
  return period;
}

/** Splits a constructor's arguments into its data and the properties that follow by name. */
function dataAndProperties({ args, named }: Invocation): [Value[], Map<string, Value>] {
  const first = args.findIndex((arg, k) => k > 0 && typeof arg === "string");
  const ofPython = [...named].filter(([name]) => /^(inputs|outputs|states)$/.test(name));
  return first < 0 ? [args, new Map(ofPython)] : [args.slice(0, first), pairsFrom(args, first)];
}

/** Python's lists of numbers become rows or columns as A needs, and D = 0 any zero matrix. */
export function stateSpaceOf([a, b, c, d]: readonly (Value | undefined)[]): StateSpace {
  const A = isEmpty(a) ? Matrix.zeros(0) : matrixOf(a);
  const n = A.rows;
  spendCubic(n);
  const given = isEmpty(d) ? Matrix.zeros(1) : matrixOf(d);
  const isColumn = !isEmpty(b) && arrayOf(b).rank === 1 && n > 1;
  const B =
    n === 0
      ? Matrix.zeros(0, given.cols)
      : isColumn
        ? matrixOf(b).adjoint()
        : isEmpty(b)
          ? Matrix.zeros(n, 0)
          : matrixOf(b);
  const C = n === 0 ? Matrix.zeros(given.rows, 0) : isEmpty(c) ? Matrix.zeros(0, n) : matrixOf(c);
  const isList = !isEmpty(d) && arrayOf(d).rank === 1 && B.cols === 1;
  const D =
    given.data.length === 1 && given.norm() === 0
      ? Matrix.zeros(C.rows, B.cols)
      : isList
        ? given.adjoint()
        : given;
  if (A.cols !== n || B.rows !== n || C.cols !== n || D.rows !== C.rows || D.cols !== B.cols) {
    const sizes = [A, B, C, D].map(({ rows, cols }) => `${rows}×${cols}`).join(", ");
    throw new InputError(`matrices of the sizes ${sizes} make no system`);
  }
  if ([A, B, C, D].some(({ isComplex }) => isComplex)) {
    throw new InputError("a system needs real matrices");
  }
  return { A, B, C, D, sampleTime: 0 };
}

/** Remembers what the script says of the time base of a matrix, which may be named A. */
export function noteTimeBase({ machine }: Invocation, A: Value, sampleTime: number): void {
  if (isArray(A)) machine.periods.set(A.storage, sampleTime);
}

/** In Python, the states of a transfer function with one input and output are SciPy's. */
export function inStateSpace(model: LinearModel, call: Invocation): LinearModel {
  const { dynamics, sampleTime } = model;
  if (dynamics.form === "state-space") return model;
  const isCompanion = call.isPython && dynamics.entries.flat().length === 1;
  const system = isCompanion
    ? { ...companionForm(dynamics.entries[0][0]), sampleTime }
    : ownStates({ ...model, delays: undefined }, call);
  return { ...model, dynamics: fromStateSpace(system).dynamics };
}

export const stateSpace: Run = (call) => {
  const [data, properties] = dataAndProperties(call);
  if (data.length < 4 && data.length > 1 && data[1] !== null) {
    throw new InputError("ss needs A, B, C and D");
  }
  if (data.length < 4) {
    const model = inStateSpace(modelOf(data[0]), call);
    return withProperties(
      typeof call.args[1] === "string" && call.args.length === 2
        ? inMinimalForm(model, call)
        : model,
      properties,
    );
  }
  const sampleTime = periodOf(data.at(4), call);
  noteTimeBase(call, data[0], sampleTime);
  return withProperties({ ...fromStateSpace(stateSpaceOf(data)), sampleTime }, properties);
};

export function inMinimalForm(
  model: LinearModel,
  { machine, line }: Invocation,
  tolerance?: number,
): LinearModel {
  spend(1000);
  const smaller = minimalModel(model, tolerance);
  if (model.dynamics.form === "transfer" || smaller.dynamics.form === "transfer") return smaller;
  if (smaller.dynamics.A.rows === model.dynamics.A.rows) return model;
  machine.realizedAt ??= line;
  return smaller;
}

/** The entries of a matrix of transfer functions: MATLAB's cells, Python's nested lists, or one. */
function entriesOf(value: Value): Value[][] {
  if (isArray(value) && value.kind === "cell") {
    return listOf(value.shape[0], (i) => [...value.along(0, [i]).items]);
  }
  const isNested = (item: Value | undefined): boolean => item instanceof List || isArray(item);
  const rows = isNested(value) && !(isArray(value) && value.rank < 3) ? itemsOf(value) : [];
  if (isNested(rows.at(0)) && isNested(itemsOf(rows[0]).at(0))) return rows.map(itemsOf);
  return [[value]];
}

export function ratioOf(numerator: number[], denominator: number[]): Ratio {
  if (numerator.length + denominator.length > 1000) {
    throw new InputError("a transfer function has over 1000 coefficients");
  }
  if (!denominator.some(Boolean) || ![...numerator, ...denominator].every(Number.isFinite)) {
    throw new InputError(
      "a transfer function has a denominator of zero, or a coefficient that is not finite",
    );
  }
  return {
    numerator: trimmed(numerator.length > 0 ? numerator : [0]),
    denominator: trimmed(denominator),
  };
}

export const transfer: Run = (call) => {
  const [data, properties] = dataAndProperties(call);
  const [first] = data;
  if (typeof first === "string") {
    return new System(
      variable(
        first === "s" || first === "p" ? 0 : periodOf(data.at(1) ?? data.at(2) ?? true, call),
      ),
    );
  }
  if (data.length === 1) {
    const model = modelOf(first);
    return withProperties(
      {
        ...model,
        dynamics: { form: "transfer", entries: transferOf(model) },
        names: { ...model.names, states: undefined },
      },
      properties,
    );
  }
  const isInDelays =
    call.name === "filt" ||
    (typeof properties.get("variable") === "string" &&
      textOf(properties.get("variable")).endsWith("^-1"));
  const padded = (list: number[], other: number[]): number[] =>
    listOf(Math.max(list.length, other.length), (k) => list.at(k) ?? 0);
  const made = (a: number[], b: number[]): Ratio =>
    isInDelays ? ratioOf(padded(a, b), padded(b, a)) : ratioOf(a, b);
  const entries =
    call.name === "zpk"
      ? fromRoots(data)
      : entriesOf(first).map((row, i) =>
          row.map((entry, j) => {
            const below = entriesOf(data[1]);
            return made(
              numbersOf(entry),
              numbersOf(below.flat().length === 1 ? below[0][0] : below[i][j]),
            );
          }),
        );
  return withProperties(
    fromRatios(
      entries,
      periodOf(data.at(call.name === "zpk" ? 3 : 2) ?? call.name === "filt", call),
    ),
    properties,
  );
};

function fromRoots([zeros, poles, gains]: Value[]): Ratio[][] {
  const polynomial = (roots: Value): number[] => (
    spend(arrayOf(roots).size ** 2),
    polynomialWithRoots(complexesOf(roots))
  );
  const isList = !(isArray(zeros) && zeros.kind === "cell");
  return (isList ? [[zeros]] : entriesOf(zeros)).map((row, i) =>
    row.map((roots, j) =>
      ratioOf(
        polynomial(roots).map((x) => x * matrixOf(gains).get(i, j)),
        polynomial(isList ? poles : entriesOf(poles)[i][j]),
      ),
    ),
  );
}

/** e^(−Ts), which is a delay. */
export function exponentialOf({ model }: System): System {
  const [{ numerator, denominator }, ...others] = transferOf(model).flat();
  const [slope, offset, ...rest] = trimmed(numerator).map((x) => x / denominator[0]);
  if (
    others.length + rest.length > 0 ||
    trimmed(denominator).length > 1 ||
    offset !== 0 ||
    slope > 0 ||
    model.sampleTime !== 0
  ) {
    throw new InputError("exp of a system is evaluated only as a delay, exp(-T*s)");
  }
  return new System({ ...fromRatios([[ratioOf([1], [1])]], 0), delays: [[-slope]] });
}
