/**
 * A law in floats. A pole within 3e-8 of 1 would round to 1, so the law keeps A − I and adds
 * increments to its states, in modal coordinates.
 */
import { InputError } from "../base/errors.ts";
import type { Range, StepLaw } from "../formats/write/bundle.ts";
import { sideBySide } from "../linalg/low-rank.ts";
import { Matrix } from "../linalg/matrix.ts";
import { modalForm } from "./modal-form.ts";

/** The modal form of a larger controller would take minutes. */
const MOST_MODAL = 200;

/** Half the distance between 1 and the next float. */
export const FLOAT_ROUNDING = 2 ** -24;

export const LEAST_NORMAL_FLOAT = 2 ** -126;

/** Many processors take a subnormal number for zero, and so it is zero here too. */
function asFloat(value: number): number {
  const rounded = Math.fround(value);
  if (Number.isFinite(rounded)) return Math.abs(rounded) < LEAST_NORMAL_FLOAT ? 0 : rounded;
  throw new InputError(`The number ${value} in this controller is too large for a float.`, {
    subject: "precision",
    hint: "Use double precision, or other units for the plant's signals.",
  });
}

const inFloats = (M: Matrix): Matrix => M.withData(M.data.map(asFloat));

const floatBelow = (value: number): number =>
  asFloat(asFloat(value) <= value ? value : value - FLOAT_ROUNDING * Math.abs(value));

/** Rounded inwards, so that no output passes the limit that was given. */
const rangeInFloats = ([low, high]: Range): Range => [0 - floatBelow(-low), floatBelow(high)];

function inModalForm(law: StepLaw): StepLaw {
  const { A, B, references, H } = law;
  const none = Matrix.zeros(A.rows, 0);
  const Br = references?.Br ?? none;
  const modal = modalForm(law, sideBySide([Br, H ?? none]));
  return {
    ...law,
    A: modal.A,
    B: modal.B.columns(0, B.cols),
    C: modal.C,
    references: references && { ...references, Br: modal.B.columns(B.cols, Br.cols) },
    H: H && modal.B.columns(B.cols + Br.cols, H.cols),
  };
}

/** @param increment A − I, formed in double precision. */
export function inSinglePrecision(law: StepLaw, increment: Matrix): StepLaw {
  const order = increment.rows;
  const isModal = order > 0 && order <= MOST_MODAL;
  const incremental = { ...law, A: increment };
  const { A, B, C, D, references, limits, H } = isModal ? inModalForm(incremental) : incremental;
  const form = isModal
    ? "in scaled modal coordinates"
    : `in the design's own coordinates, since there are more than ${MOST_MODAL}`;
  return {
    ...law,
    isSingle: true,
    A: inFloats(A),
    B: inFloats(B),
    C: inFloats(C),
    D: inFloats(D),
    references: references && {
      ...references,
      Br: inFloats(references.Br),
      Dr: inFloats(references.Dr),
    },
    limits: limits?.map((range) => range && rangeInFloats(range)),
    H: H && inFloats(H),
    notes: [
      ...(law.notes ?? []),
      ...(order > 0 ? [`Its states advance by increments, ${form}.`] : []),
    ],
  };
}
