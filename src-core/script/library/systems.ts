/** The library's functions of systems: sampling them, changing their form, and connecting them. */
import { InputError } from "../../base/errors.ts";
import { complex } from "../../linalg/complex.ts";
import { eigenvalues } from "../../linalg/eigen.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { LinearModel } from "../../systems/linear-model.ts";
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
import { companionForm, realize, transferOf } from "../../systems/linear-models/realization.ts";
import { spend, spendCubic } from "../limits.ts";
import {
  arrayFrom,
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
import { System, type Value } from "../values/value.ts";
import { blockDiagonalOf } from "./arrays.ts";
import { builtin, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import {
  inMinimalForm,
  inStateSpace,
  noteTimeBase,
  periodOf,
  ratioOf,
  stateSpace,
  stateSpaceOf,
  transfer,
  variable,
} from "./making-systems.ts";
import { coefficientsOf } from "./properties.ts";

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
