/** Reading and setting what a system holds. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { rootsOf } from "../../linalg/polynomials.ts";
import type { LinearModel, Ratio } from "../../systems/linear-model.ts";
import { delaysOf, sizeOf } from "../../systems/linear-models/making.ts";
import { realize, transferOf } from "../../systems/linear-models/realization.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { dcGainOf, zerosOf } from "../../systems/zeros.ts";
import { spend, spendCubic } from "../limits.ts";
import { cellOf } from "../matlab/indexing.ts";
import {
  arrayFrom,
  gridOf,
  isEmpty,
  isScalar,
  itemsOf,
  matrixOf,
  modelOf,
  needs,
  numberOf,
  textOf,
  type Numbers,
} from "../values/coercion.ts";
import { NdArray, listOf } from "../values/nd-array.ts";
import { List, System, type Value } from "../values/value.ts";
import { builtin, pairsFrom, type Builtin, type Invocation, type Run } from "./builtin.ts";

type Group = "states" | "inputs" | "outputs";

const GROUPS: [RegExp, Group][] = [
  [/^(statenames?|states|stname)$/, "states"],
  [/^(inputnames?|inputs|inname|u)$/, "inputs"],
  [/^(outputnames?|outputs|outname|y)$/, "outputs"],
];
const DECORATIVE =
  /^(name|notes|userdata|variable|displayformat|(state|input|output)(unit|group))$/;

function systemIn(value: Value | undefined): LinearModel {
  if (!(value instanceof System)) throw needs("a system", value);
  return value.model;
}

/** The matrices of a system without its delays. A transfer function gets states of Gainsmith's choice. */
export function ownStates(model: LinearModel, { machine, line }: Invocation): StateSpace {
  const isTransfer = model.dynamics.form === "transfer";
  if (isTransfer) spend(1000);
  const system = realize({ ...model, delays: undefined });
  if (isTransfer && system.A.rows > 0) machine.realizedAt ??= line;
  return system;
}

/** Of equal length, as MATLAB gives them. */
export function coefficientsOf({ numerator, denominator }: Ratio): Numbers[] {
  const length = Math.max(numerator.length, denominator.length);
  return [numerator, denominator].map((list) =>
    NdArray.build([length], (k) => list[k + list.length - length] ?? 0),
  );
}

/** One name stands for name(1), name(2), … */
function namesFor(value: Value, count: number): string[] | undefined {
  if (isScalar(value) || isEmpty(value)) return undefined;
  const names = typeof value === "string" ? [value] : itemsOf(value).map(textOf);
  if (names.length === 1 && count > 1) return listOf(count, (k) => `${names[0]}(${k + 1})`);
  return names.length === count ? names : undefined;
}

function withProperty(model: LinearModel, given: string, value: Value): LinearModel {
  const [name, { dynamics }, [outputs, inputs]] = [given.toLowerCase(), model, sizeOf(model)];
  const group = GROUPS.find(([pattern]) => pattern.test(name))?.[1];
  if (DECORATIVE.test(name)) return model;
  if (group) {
    const count = { inputs, outputs, states: dynamics.form === "transfer" ? 0 : dynamics.A.rows }[
      group
    ];
    return { ...model, names: { ...model.names, [group]: namesFor(value, count) } };
  }
  if (name === "ts" || name === "dt") return { ...model, sampleTime: numberOf(value) };
  if (/^(input|output|io)delay$/.test(name)) {
    const list = gridOf(value);
    const shape =
      name === "iodelay" ? list.shape : name === "inputdelay" ? [1, list.size] : [list.size, 1];
    const added = matrixOf(list.view(shape).stretched([outputs, inputs]));
    if (!added.data.every((delay) => delay >= 0 && delay < Infinity)) {
      throw new InputError("a delay is negative or not finite");
    }
    return {
      ...model,
      delays: delaysOf(model).map((row, i) => row.map((delay, j) => delay + added.get(i, j))),
    };
  }
  const key = name.toUpperCase() as "A";
  if (dynamics.form === "state-space" && /^[abcd]$/.test(name)) {
    const M = matrixOf(value);
    if (M.rows === dynamics[key].rows && M.cols === dynamics[key].cols && !M.isComplex) {
      return { ...model, dynamics: { ...dynamics, [key]: M } };
    }
  }
  throw new InputError(`setting ${given} of a system so is not evaluated`);
}

export const withProperties = (
  model: LinearModel,
  properties: ReadonlyMap<string, Value>,
): System =>
  new System(
    [...properties].reduce((changed, [name, value]) => withProperty(changed, name, value), model),
  );

/** MATLAB's set changes the variable that it is given. */
const set: Run = ({ args, written, machine, scope }) => {
  const name = written?.get(0) ?? "";
  if (args[0] instanceof System && scope.find(name) === args[0]) {
    let changed: Value;
    try {
      changed = withProperties(args[0].model, pairsFrom(args, 1));
    } catch (error) {
      changed = machine.fromError(error, scope, machine.stack.at(-1)?.line ?? 1);
    }
    machine.store(scope.holderOf(name), name, changed);
  }
  return [];
};

const matrices: Run = (call) => {
  const model = modelOf(call.args[0]);
  const { A, B, C, D } = ownStates(model, call);
  return [...[A, B, C, D].map(arrayFrom), ...(call.isPython ? [] : [model.sampleTime])];
};

/** Numerators and denominators, as cells or nested lists unless MATLAB asks for plain rows. */
function polynomials({ args, isPython }: Invocation): Value[] {
  const entries = transferOf(systemIn(args[0]));
  return [0, 1].map((side) => {
    const grid = entries.map((row) => row.map((ratio) => coefficientsOf(ratio)[side]));
    if (isPython) return new List(grid.map((row) => new List(row)));
    return args[1] === "v"
      ? grid[0][0]
      : NdArray.grid<Value>(grid.length, grid[0].length, (i, j) => gridOf(grid[i][j]), "cell");
  });
}

const zeros: Run = ({ args, isPython }) => {
  const model = { ...systemIn(args[0]), delays: undefined };
  const entries = model.dynamics.form === "transfer" ? model.dynamics.entries.flat() : [];
  spendCubic(model.dynamics.form === "transfer" ? 50 : model.dynamics.A.rows, 100);
  const found = entries.length === 1 ? rootsOf(entries[0].numerator) : zerosOf(realize(model));
  return new NdArray<Value>(
    isPython ? [found.length] : [found.length, 1],
    found.map((zero) => (zero.im === 0 ? zero.re : zero)),
  );
};

const gainAtRest: Run = ({ args }) => {
  const system = realize({ ...systemIn(args[0]), delays: undefined });
  spendCubic(system.A.rows + 50, 100);
  const gain = dcGainOf(system);
  return gain.data.length === 1 ? gain.get(0, 0) : arrayFrom(gain);
};

const namesOf =
  (group: Group): Run =>
  ({ args }) =>
    cellOf(systemIn(args[0]).names?.[group] ?? []).transposed();

export const PROPERTY_FUNCTIONS: Builtin[] = [
  builtin("set", "", set, { takesUnknown: true }),
  builtin(
    "",
    "setter:set",
    ({ args }) => new System(withProperty(systemIn(args[0]), textOf(args[1]), args[2])),
  ),
  builtin("ssdata", "ssdata", matrices),
  builtin("tfdata", "tfdata", polynomials),
  ...(["A", "B", "C", "D"] as const).map((name) =>
    builtin("", `attribute:${name} attribute:${name.toLowerCase()}`, (call) => {
      const [owner] = call.args;
      // To a NumPy matrix, A is itself as an array.
      if (name === "A" && !(owner instanceof System)) {
        return gridOf(owner).view(gridOf(owner).shape).flavoured(undefined);
      }
      return arrayFrom(Matrix.from(ownStates(systemIn(owner), call)[name]));
    }),
  ),
  builtin("", "attribute:num attribute:numerator", (call) => polynomials(call)[0]),
  builtin("", "attribute:den attribute:denominator", (call) => polynomials(call)[1]),
  builtin("", "attribute:ts attribute:dt", ({ args }) => systemIn(args[0]).sampleTime),
  builtin("", "attribute:statename", namesOf("states")),
  builtin("", "attribute:inputname attribute:u", namesOf("inputs")),
  builtin("", "attribute:outputname attribute:y", namesOf("outputs")),
  builtin("", "attribute:ninputs attribute:noutputs", ({ args, name }) =>
    BigInt(sizeOf(systemIn(args[0]))[Number(name === "ninputs")]),
  ),
  builtin("order", "attribute:nstates", ({ args }) =>
    BigInt(realize({ ...systemIn(args[0]), delays: undefined }).A.rows),
  ),
  builtin("zero tzero", "zero method:zero method:zeros", zeros),
  builtin("dcgain", "dcgain method:dcgain", gainAtRest),
];
