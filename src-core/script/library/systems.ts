/** Making systems, changing their form, and connecting them. */
import { InputError } from "../../base/errors.ts";
import { complex } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { polynomialWithRoots, trimmed } from "../../linalg/polynomials.ts";
import { UNSTATED_PERIOD, type LinearModel, type Ratio } from "../../systems/linear-model.ts";
import {
  modelAppend,
  modelFeedback,
  modelLft,
  modelProduct,
  modelSum,
} from "../../systems/linear-models/algebra.ts";
import {
  continuousModel,
  sampledModel,
  type SamplingRule,
} from "../../systems/linear-models/conversion.ts";
import { padeRatio, withoutDelays } from "../../systems/linear-models/delays.ts";
import { fromRatios, fromStateSpace, sizeOf } from "../../systems/linear-models/making.ts";
import {
  companionForm,
  minimalModel,
  realize,
  transferOf,
} from "../../systems/linear-models/realization.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { spend, spendCubic } from "../limits.ts";
import {
  arrayFrom,
  arrayOf,
  complexesOf,
  isEmpty,
  itemsOf,
  matrixOf,
  modelOf,
  numberOf,
  numbersOf,
  textOf,
} from "../values/coercion.ts";
import { NdArray, listOf } from "../values/nd-array.ts";
import { leftDivision } from "../values/operators.ts";
import { List, System, isArray, type Value } from "../values/value.ts";
import { blockDiagonalOf } from "./arrays.ts";
import {
  builtin,
  numberOr,
  pairsFrom,
  type Builtin,
  type Invocation,
  type Run,
} from "./builtin.ts";
import { coefficientsOf, ownStates, withProperties } from "./properties.ts";

const NAMED = "inputs outputs states name";
const RULES: Partial<Record<string, SamplingRule>> = {
  zoh: "zoh",
  z: "zoh",
  foh: "foh",
  tustin: "tustin",
  t: "tustin",
  bilinear: "tustin",
  prewarp: "tustin",
  euler: "euler",
  forward_diff: "euler",
  backward_diff: "backward",
  matched: "matched",
};

const variable = (sampleTime: number): LinearModel =>
  fromRatios([[{ numerator: [1, 0], denominator: [1] }]], sampleTime);

function periodOf(value: Value | undefined, { machine, isPython }: Invocation): number {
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
function noteTimeBase({ machine }: Invocation, A: Value, sampleTime: number): void {
  if (isArray(A)) machine.periods.set(A.storage, sampleTime);
}

/** In Python, the states of a transfer function with one input and output are SciPy's. */
function inStateSpace(model: LinearModel, call: Invocation): LinearModel {
  const { dynamics, sampleTime } = model;
  if (dynamics.form === "state-space") return model;
  const isCompanion = call.isPython && dynamics.entries.flat().length === 1;
  const system = isCompanion
    ? { ...companionForm(dynamics.entries[0][0]), sampleTime }
    : ownStates({ ...model, delays: undefined }, call);
  return { ...model, dynamics: fromStateSpace(system).dynamics };
}

const stateSpace: Run = (call) => {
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

function inMinimalForm(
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

function ratioOf(numerator: number[], denominator: number[]): Ratio {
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

const transfer: Run = (call) => {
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

function sampled(
  model: LinearModel,
  period: Value,
  method: Value | undefined,
  call: Invocation,
  prewarp?: Value,
): LinearModel {
  const name = isEmpty(method) ? "zoh" : textOf(method).toLowerCase();
  const rule = Object.hasOwn(RULES, name) ? RULES[name] : undefined;
  if (!rule) throw new InputError(`sampling by ${name} is not evaluated`);
  const { dynamics } = model;
  spendCubic(dynamics.form === "transfer" ? 100 : dynamics.A.rows + dynamics.B.cols, 20);
  if (dynamics.form === "state-space" && rule !== "zoh" && rule !== "euler" && !call.isPython) {
    call.machine.realizedAt ??= call.line;
  }
  return sampledModel(model, periodOf(period, call), rule, numberOr(prewarp, undefined));
}

const matricesOf = ({ dynamics }: LinearModel): Value[] =>
  dynamics.form === "transfer"
    ? []
    : [dynamics.A, dynamics.B, dynamics.C, dynamics.D].map((M) => arrayFrom(Matrix.from(M)));

const discretized: Run = (call) => {
  const [first, ...rest] = call.args;
  if (first instanceof System) {
    return new System(sampled(first.model, rest[0], rest[1], call, rest[2]));
  }
  // SciPy takes a tuple, and old MATLAB the matrices A and B.
  const parts = call.isPython
    ? itemsOf(first)
    : [first, rest[0], arrayFrom(Matrix.zeros(1, matrixOf(first).rows))];
  if (parts.length === 2) {
    const [[ratio]] = transferOf(
      sampled(
        fromRatios([[ratioOf(numbersOf(parts[0]), numbersOf(parts[1]))]], 0),
        rest[0],
        rest[1],
        call,
      ),
    );
    const [numerator, denominator] = coefficientsOf(ratio);
    return [numerator.padded(2, true), denominator, rest[0]];
  }
  noteTimeBase(call, parts[0], 0);
  const [period, method] = call.isPython ? rest : [rest[1]];
  return [
    ...matricesOf(sampled(fromStateSpace(stateSpaceOf(parts)), period, method, call)),
    period,
  ];
};

const fromMatrices: Run = (call) => {
  const { args, isPython, module } = call;
  if (args[0] instanceof System) return transfer({ ...call, args: [args[0]] });
  const entries = transferOf(fromStateSpace(stateSpaceOf(args)));
  if (module.startsWith("control")) {
    return new System(fromRatios(entries, periodOf(args.at(4), call)));
  }
  if (entries.length > 1) throw new InputError("ss2tf is evaluated for one output only");
  const [numerator, denominator] = coefficientsOf(
    entries[0][numberOr(args[4], Number(!isPython)) - Number(!isPython)],
  );
  return [numerator.padded(2, true), denominator];
};

const toMatrices: Run = (call) => {
  const { args, module } = call;
  if (args[0] instanceof System) return new System(inStateSpace(args[0].model, call));
  const system = {
    ...companionForm(ratioOf(numbersOf(args[0]), numbersOf(args[1]))),
    sampleTime: periodOf(args.at(2), call),
  };
  return module.startsWith("control")
    ? new System(fromStateSpace(system))
    : matricesOf(fromStateSpace(system));
};

const pade: Run = ({ args: [delay, order] }) => {
  if (delay instanceof System) return new System(withoutDelays(delay.model, numberOr(order, 1)));
  return coefficientsOf(padeRatio(numberOf(delay), numberOr(order, 1)));
};

/** A weight of first order with given gains at rest, at one frequency, and at infinity. */
const makeweight: Run = (call) => {
  const [low, high] = [numberOf(call.args[0]), numberOf(call.args[2])];
  const [frequency, gain = 1] = numbersOf(call.args[1]);
  const pole = frequency * Math.sqrt((high ** 2 - gain ** 2) / (gain ** 2 - low ** 2));
  if (!(pole > 0) || numberOr(call.args[4], 1) !== 1) {
    throw new InputError(
      "makeweight is evaluated for order 1, with the middle gain between the two others",
    );
  }
  const weight = fromRatios([[ratioOf([high, low * pole], [1, pole])]], 0);
  return new System(
    numberOr(call.args[3], 0) > 0
      ? sampled(weight, call.args[3], "tustin", call, frequency)
      : weight,
  );
};

const pid: Run = ({ args }) => {
  if (args.length > 4) throw new InputError("pid is evaluated in continuous time only");
  const [p, i, d, filter] = listOf(4, (k) => numberOr(args[k], 0));
  const terms = [
    ratioOf([p], [1]),
    ...(i ? [ratioOf([i], [1, 0])] : []),
    ...(d ? [ratioOf([d, 0], [filter, 1])] : []),
  ];
  return new System(terms.map((term) => fromRatios([[term]], 0)).reduce(modelSum));
};

function connecting(most: number, join: (models: LinearModel[]) => LinearModel): Run {
  return ({ args, name, isPython }) => {
    if (!isPython && args.length > most) {
      throw new InputError(`${name} is not evaluated with ${args.length} arguments`);
    }
    spend(500);
    return new System(join(args.map(modelOf)));
  };
}

const feedback: Run = (call) => {
  const [forward, back, sign] = call.args;
  const unity = arrayFrom(Matrix.identity(sizeOf(modelOf(forward))[0]));
  const close = connecting(3, ([G, H]) => modelFeedback(G, H, numberOr(sign, -1) > 0 ? 1 : -1));
  return close({
    ...call,
    args: [forward, back ?? unity, ...call.args.slice(2)].filter((arg) => arg !== null),
  });
};

const polesOf: Run = ({ args, isPython }) => {
  const { A } = realize({ ...modelOf(args[0]), delays: undefined });
  spendCubic(A.rows, 20);
  const poles = (A.rows > 0 ? eigenvalues(A) : []).map(({ re, im }) =>
    im === 0 ? re : complex(re, im),
  );
  return new NdArray<Value>(isPython ? [poles.length] : [poles.length, 1], poles);
};

export const SYSTEM_FUNCTIONS: Builtin[] = [
  builtin("ss", "ss StateSpace", stateSpace, { keywords: "A B C D dt", options: NAMED }),
  builtin("tf filt", "tf TransferFunction", transfer, { keywords: "num den dt", options: NAMED }),
  builtin("zpk", "zpk", transfer, { keywords: "zeros poles gain dt", options: NAMED }),
  builtin("", "lti", (call) =>
    call.args.length === 4
      ? stateSpace(call)
      : transfer({ ...call, name: call.args.length === 3 ? "zpk" : "tf" }),
  ),
  builtin("", "attribute:s", () => new System(variable(0))),
  builtin("c2d", "c2d sample_system cont2discrete method:sample method:to_discrete", discretized, {
    keywords: "sysc|system Ts|dt method prewarp_frequency",
  }),
  builtin("c2dm", "", (call) =>
    matricesOf(sampled(fromStateSpace(stateSpaceOf(call.args)), call.args[4], call.args[5], call)),
  ),
  builtin("dss", "", (call) =>
    stateSpace({
      ...call,
      args: [
        leftDivision(call.args[4], call.args[0]),
        leftDivision(call.args[4], call.args[1]),
        ...call.args.slice(2).toSpliced(2, 1),
      ],
    }),
  ),
  builtin(
    "d2c",
    "",
    (call) =>
      new System(
        continuousModel(modelOf(call.args[0]), call.args[1] === "tustin" ? "tustin" : "zoh"),
      ),
  ),
  builtin("ss2tf", "ss2tf method:to_tf", fromMatrices, { keywords: "A B C D input" }),
  builtin("tf2ss", "tf2ss method:to_ss", toMatrices),
  builtin(
    "minreal",
    "minreal method:minreal",
    (call) =>
      new System(inMinimalForm(modelOf(call.args[0]), call, numberOr(call.args[1], undefined))),
    { keywords: "sys tol", options: "verbose" },
  ),
  builtin("pade", "pade", pade, { keywords: "T n" }),
  builtin("makeweight", "", makeweight),
  builtin("pid", "", pid),
  builtin(
    "series",
    "series",
    connecting(2, (models) => models.reduce((first, next) => modelProduct(next, first))),
  ),
  builtin(
    "parallel",
    "parallel",
    connecting(2, (models) => models.reduce(modelSum)),
  ),
  builtin("append", "control:append", connecting(Infinity, modelAppend)),
  builtin("blkdiag", "", (call) =>
    call.args.some((arg) => arg instanceof System)
      ? connecting(Infinity, modelAppend)(call)
      : blockDiagonalOf(call.args),
  ),
  builtin(
    "lft",
    "",
    connecting(2, ([P, K]) => modelLft(P, K)),
  ),
  builtin("feedback", "feedback method:feedback", feedback, { keywords: "sys1 sys2 sign" }),
  builtin("pole", "pole poles method:pole method:poles", polesOf),
];
