/** Making a LinearModel, and asking what kind it is. */
import { InputError } from "../../base/errors.ts";
import type { MatrixData } from "../../base/matrix-data.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { degreeOf } from "../../linalg/polynomials.ts";
import type { LinearModel, Ratio } from "../linear-model.ts";
import { mapMatrices, type StateSpace } from "../state-space.ts";
import { constantRatio, isProperRatio, mapEntries, ratioOf, tabulated } from "./ratios.ts";

const plain = ({ rows, cols, isComplex, data }: Matrix): MatrixData => ({
  rows,
  cols,
  isComplex,
  data,
});

export function fromStateSpace(system: StateSpace): LinearModel {
  const { sampleTime, ...matrices } = mapMatrices(system, plain);
  return { dynamics: { form: "state-space", ...matrices }, sampleTime };
}

/** @throws InputError for ragged rows, a zero denominator or a coefficient that is not finite. */
export function fromRatios(entries: Ratio[][], sampleTime: number): LinearModel {
  if (entries.some((row) => row.length !== entries[0].length)) {
    throw new InputError("The rows of a transfer matrix must be equally long.");
  }
  const checked = mapEntries(entries, ({ numerator, denominator }) =>
    ratioOf(numerator, denominator),
  );
  return { dynamics: { form: "transfer", entries: checked }, sampleTime };
}

/** It is in transfer form, so that it leaves the form of whatever it is combined with. */
export function fromGain(D: Matrix, sampleTime: number): LinearModel {
  if (D.realIfPossible().isComplex) throw new InputError("The gain of a system must be real.");
  return fromRatios(
    tabulated(D.rows, D.cols, (i, j) => constantRatio(D.get(i, j))),
    sampleTime,
  );
}

export function sizeOf({ dynamics }: LinearModel): [outputs: number, inputs: number] {
  if (dynamics.form === "state-space") return [dynamics.D.rows, dynamics.D.cols];
  return [dynamics.entries.length, dynamics.entries.at(0)?.length ?? 0];
}

export const hasDelay = ({ delays = [] }: LinearModel): boolean =>
  delays.some((row) => row.some((delay) => delay !== 0));

export const isProper = ({ dynamics }: LinearModel): boolean =>
  dynamics.form === "state-space" || dynamics.entries.flat().every(isProperRatio);

/** Whether it is a plain gain, with neither dynamics nor delay. */
export function isStatic(model: LinearModel): boolean {
  const { dynamics } = model;
  if (hasDelay(model)) return false;
  if (dynamics.form === "state-space") return dynamics.A.rows === 0;
  return dynamics.entries
    .flat()
    .every(({ numerator, denominator }) => degreeOf(numerator) + degreeOf(denominator) === 0);
}

export const delaysOf = (model: LinearModel): number[][] =>
  model.delays ?? tabulated(...sizeOf(model), () => 0);

/** The model with these delays and names in place of its own. Those that say nothing are left out. */
export function annotated(
  { dynamics, sampleTime }: LinearModel,
  delays?: number[][],
  names: LinearModel["names"] = {},
): LinearModel {
  const given = Object.entries<string[] | undefined>(names).filter(([, list]) =>
    list?.some(Boolean),
  );
  return {
    dynamics,
    sampleTime,
    ...(hasDelay({ dynamics, sampleTime, delays }) && { delays }),
    ...(given.length > 0 && { names: Object.fromEntries(given) }),
  };
}
