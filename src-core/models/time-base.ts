/** Whether the files say that a plant is discrete, and with what sample time. */
import { InputError } from "../base/errors.ts";
import { formatNumber, formatShape } from "../base/wording.ts";
import type { RoleChoices } from "../equations/problem/roles.ts";
import type { Contents } from "../formats/read/contents.ts";
import { toDense } from "../sparse/sparse-matrix.ts";

export interface TimeBase {
  /** In seconds; 0 in continuous time. */
  sampleTime: number;
  /** How it was read, where that is not plain. */
  notes: string[];
  /** On what may have been meant as a sample time, and was not taken as one. */
  warnings: string[];
}

const SAMPLE_TIME = /(^|\.)Ts$/;
/**
 * Scripts use these for the step of a simulation or of a later discretization as often as for a
 * discrete plant's period, so they decide nothing.
 */
const LIKE_SAMPLE_TIME =
  /(^|\.)(dt|delta_?t|t_?s|t_?samp\w*|t_?step|time_?step|sampl(e|ing)_?(time|period|rate))$/i;
/** MATLAB's mark of a discrete system whose period is not stated. */
const UNSTATED = -1;

function lookalikes({ variables, skipped }: Contents, ignore: readonly string[]): string[] {
  const numbers = variables.flatMap(({ name, matrix }) =>
    matrix.rows * matrix.cols === 1 && toDense(matrix).get(0, 0) !== 0
      ? { name, shown: `${name} = ${formatNumber(toDense(matrix).get(0, 0))}` }
      : [],
  );
  return [...numbers, ...skipped.map(({ name }) => ({ name, shown: name }))]
    .filter(({ name }) => LIKE_SAMPLE_TIME.test(name) && !ignore.includes(name))
    .map(
      ({ name, shown }) =>
        `${shown} was not used, and the plant is taken as continuous. If its matrices are discrete, ` +
        `add --use Ts=${name} or name it Ts. To sample a continuous plant, set sampleTime.`,
    );
}

/**
 * @param period What an unstated period is, if the user has said so in another way.
 * @throws InputError for a Ts that is no sample time, since either reading of the plant may be wrong.
 */
export function timeBaseIn(
  contents: Contents,
  { use = {}, ignore = [] }: RoleChoices = {},
  period?: number,
): TimeBase {
  const isIt = ({ name }: { name: string }): boolean =>
    "Ts" in use ? name === use.Ts : SAMPLE_TIME.test(name) && !ignore.includes(name);
  const refusal = (name: string, cause: string): InputError =>
    new InputError(cause, {
      subject: "Ts",
      hint:
        "A sample time is a positive number of seconds, 0 for a continuous plant, or -1 if it is " +
        `not known. If ${name} means something else, add --ignore ${name}.`,
    });
  const stated = "Ts" in use ? undefined : contents.script?.periods[use.A ?? "A"];
  if (typeof stated === "number" && stated >= 0) {
    const kind = stated > 0 ? "discrete" : "continuous";
    const isInDoubt = stated > 0 || contents.variables.some(isIt);
    const notes = isInDoubt
      ? [`The plant is taken as ${kind} because the script makes a ${kind} system of it.`]
      : [];
    return { sampleTime: stated, notes, warnings: [] };
  }
  const variable = contents.variables.find(isIt);
  if (!variable) {
    const unreadable = contents.skipped.find(isIt);
    if (unreadable) throw refusal(unreadable.name, unreadable.reason);
    if ("Ts" in use) throw new InputError(`The input has no number "${use.Ts}" to use as Ts.`);
    return { sampleTime: 0, notes: [], warnings: lookalikes(contents, ignore) };
  }
  const { name, matrix } = variable;
  if (matrix.rows * matrix.cols === 0) return { sampleTime: 0, notes: [], warnings: [] };
  if (matrix.rows * matrix.cols > 1 || matrix.isComplex) {
    throw refusal(
      name,
      `${name} is ${matrix.isComplex ? "complex" : formatShape(matrix)}, not one real number.`,
    );
  }
  const value = toDense(matrix).get(0, 0);
  if (value === UNSTATED) {
    const taken = period
      ? `It is taken to be the ${period} s that you gave.`
      : "It is taken as 1 s, so times count samples and frequencies are per sample.";
    const note = `${name} = -1 marks a discrete plant without a sample time. ${taken}`;
    return { sampleTime: period || 1, notes: [note], warnings: [] };
  }
  if (!(value >= 0 && value < Infinity)) throw refusal(name, `${name} is ${value}.`);
  const notes = value > 0 ? [`The plant is taken as discrete because of ${name} = ${value}.`] : [];
  return { sampleTime: value, notes, warnings: [] };
}
