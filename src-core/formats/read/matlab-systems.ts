/** MATLAB's ss, tf and zpk objects as linear models. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { UNSTATED_PERIOD, type Dynamics, type LinearModel } from "../../systems/linear-model.ts";
import type { Skipped } from "./contents.ts";
import type { Budget } from "./limits.ts";
import { damaged } from "./mat5-array.ts";
import type { MatlabObject, ObjectStore } from "./mat5-objects.ts";
import { polynomialsIn, required, rootsIn, stateSpaceIn } from "./matlab-dynamics.ts";

const DYNAMICS_BY_CLASS = new Map<string, (data: MatlabObject, budget: Budget) => Dynamics>([
  ["ss", stateSpaceIn],
  ["tf", polynomialsIn],
  ["zpk", rootsIn],
]);

/** Months and years are left out, since they have no one length. */
const SECONDS_IN = new Map([
  ["nanoseconds", 1e-9],
  ["microseconds", 1e-6],
  ["milliseconds", 1e-3],
  ["seconds", 1],
  ["minutes", 60],
  ["hours", 3600],
  ["days", 86_400],
  ["weeks", 604_800],
]);

/** Where a linearized model keeps its operating point. Releases differ in the names. */
const OFFSETS = ["dx0", "x0", "u0", "y0", "f", "g"];

interface Shape {
  states: number;
  inputs: number;
  outputs: number;
}

export const isSystemClass = (className: string): boolean => DYNAMICS_BY_CLASS.has(className);

export function unreadSystem(name: string, className: string, error: InputError): Skipped {
  const {
    hint = `Save its matrices instead: [A,B,C,D] = ssdata(${name}); save plant.mat A B C D.`,
  } = error.explanation;
  return {
    name,
    reason: `${name} is a MATLAB ${className} object that cannot be read. ${error.message} ${hint}`,
  };
}

function shapeOf(dynamics: Dynamics): Shape {
  return dynamics.form === "state-space"
    ? { states: dynamics.A.rows, inputs: dynamics.D.cols, outputs: dynamics.D.rows }
    : { states: 0, inputs: dynamics.entries.at(0)?.length ?? 0, outputs: dynamics.entries.length };
}

function isFinite(dynamics: Dynamics): boolean {
  const lists =
    dynamics.form === "state-space"
      ? [dynamics.A, dynamics.B, dynamics.C, dynamics.D].map(({ data }) => data)
      : dynamics.entries.flat().flatMap(({ numerator, denominator }) => [numerator, denominator]);
  return lists.every((list) => list.every(Number.isFinite));
}

/** Continuous dynamics in seconds, from those whose unit of time has that many seconds. */
function inSeconds(dynamics: Dynamics, unit: number): Dynamics {
  if (unit === 1) return dynamics;
  if (dynamics.form === "state-space") {
    const [A, B] = [dynamics.A, dynamics.B].map((M) => Matrix.from(M).scaled(1 / unit));
    return { ...dynamics, A, B };
  }
  const entries = dynamics.entries.map((row) =>
    row.map(({ numerator, denominator }) => {
      const stretched = (coefficients: number[]): number[] =>
        coefficients.map(
          (value, k) => value * unit ** (coefficients.length - k - denominator.length),
        );
      return { numerator: stretched(numerator), denominator: stretched(denominator) };
    }),
  );
  return { form: "transfer", entries };
}

/** The delays at the inputs, at the outputs and between them, added up. */
function delaysIn(data: MatlabObject, { inputs, outputs }: Shape, unit: number): number[][] {
  const fields = required(data, "Delay").fields();
  const part = (key: string, count: number): Float64Array => {
    const values = fields.get(key)?.matrix().data ?? new Float64Array(count);
    if (values.length === count && values.every((value) => value >= 0 && value < Infinity)) {
      return values;
    }
    throw damaged("its delays do not fit its inputs and outputs");
  };
  const [atInput, atOutput] = [part("Input", inputs), part("Output", outputs)];
  const between = part("IO", inputs * outputs);
  return Array.from(atOutput, (last, i) =>
    Array.from(atInput, (first, j) => unit * (first + between[i + j * outputs] + last)),
  );
}

function sampleTimeIn(data: MatlabObject, unit: number): number {
  const values = required(data, "Ts").matrix().data;
  const [period] = values;
  if (values.length === 1 && period === UNSTATED_PERIOD) return period;
  if (values.length === 1 && period >= 0 && period < Infinity) return period * unit;
  throw damaged("its sample time is no time");
}

function namesIn(
  model: MatlabObject,
  data: MatlabObject,
  shape: Shape,
  store: ObjectStore,
): LinearModel["names"] {
  const groups = [
    ["states", "x", data.properties.get("StateName")],
    ["inputs", "u", model.properties.get("InputName_")],
    ["outputs", "y", model.properties.get("OutputName_")],
  ] as const;
  let names: LinearModel["names"];
  for (const [group, letter, array] of groups) {
    // Names that come from Simulink's blocks have line breaks in them.
    const given = store.textsIn(array).map((name) => name.replace(/\s+/g, " ").trim());
    if (given.length !== shape[group] || given.every((name) => name === "")) continue;
    names = { ...names, [group]: given.map((name, k) => name || `${letter}${k + 1}`) };
  }
  return names;
}

/**
 * @returns The model with its times in seconds, and a note on each thing that was changed in it.
 * @throws InputError that says why it is no LinearModel.
 */
export function systemFrom(
  model: MatlabObject,
  store: ObjectStore,
  budget: Budget,
): { system: LinearModel; notes: string[] } {
  const data = store.objectAt(required(model, "Data_"));
  const dynamicsIn = DYNAMICS_BY_CLASS.get(model.className);
  if (!dynamicsIn) throw damaged("it refers to an object of another class");
  if (required(data, "Delay").fields().get("Internal")?.isEmpty === false) {
    throw new InputError("It has internal delays.", {
      hint: "Save pade(model, order) instead, or absorbDelay(model) in discrete time.",
    });
  }
  const unitName = store.textsIn(model.properties.get("TimeUnit_")).at(0) || "seconds";
  const unit = SECONDS_IN.get(unitName);
  if (unit === undefined) {
    throw new InputError(`Its unit of time is ${unitName.slice(0, 40)}.`, {
      hint: "Save chgTimeUnit(model, 'seconds') instead.",
    });
  }
  const sampleTime = sampleTimeIn(data, unit);
  // In discrete time the dynamics and the delays count samples, whatever the unit.
  const stretch = sampleTime === 0 ? unit : 1;
  const dynamics = inSeconds(dynamicsIn(data, budget), stretch);
  const shape = shapeOf(dynamics);
  if (shape.inputs === 0 || shape.outputs === 0) {
    throw new InputError("It has no input or no output.");
  }
  if (!isFinite(dynamics)) throw new InputError("It has entries that are NaN or infinite.");

  const system: LinearModel = { dynamics, sampleTime };
  const delays = delaysIn(data, shape, stretch);
  if (delays.some((row) => row.some((delay) => delay > 0))) system.delays = delays;
  const names = namesIn(model, data, shape, store);
  if (names) system.names = names;

  const notes: string[] = [];
  if (unit !== 1) notes.push(`Its time was converted from ${unitName} to seconds.`);
  if (data.properties.get("e")?.isEmpty === false) {
    notes.push("Its descriptor matrix E was folded into A and B.");
  }
  if (
    OFFSETS.some((key) =>
      data.properties
        .get(key)
        ?.matrix()
        .data.some((value) => value !== 0),
    )
  ) {
    notes.push(
      "Its offsets were left out, so its signals are deviations from the operating point.",
    );
  }
  return { system, notes };
}
