/** Closing the loop. This code knows nothing of how a controller was found. */
import { magnitudes } from "../../linalg/entrywise.ts";
import { Extended } from "../../linalg/extended.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, range } from "../../linalg/scalars.ts";
import { exactLft, stacked } from "../connections.ts";
import { wholeSystem, type DensePlant } from "../plant.ts";
import {
  indicesOf,
  picked,
  rounded,
  staticGain,
  withStateOutputs,
  type ExactSystem,
  type Span,
  type StateSpace,
} from "../state-space.ts";

/** u = controller(what it measures, r), with as many references r as it has further inputs. */
export interface Feedback {
  controller: StateSpace;
  measures: "states" | "outputs" | "states and outputs";
  /** The output that each reference is for. */
  tracked?: number[];
  /**
   * Of a controller that begins with an observer: how the applied control enters those first states.
   * Its A holds that path already, for the control that it asks for.
   */
  controlEntry?: Matrix;
}

/** Where the signals of a loop lie. Its inputs are (w, d, r), and its outputs are (z, y, u). */
export interface LoopLayout {
  disturbances: Span;
  /** Added to the control at the plant input. */
  injections: Span;
  references: Span;
  regulated: Span;
  measured: Span;
  controls: Span;
}

export interface Loop<Entry = Matrix> extends LoopLayout {
  system: StateSpace<Entry>;
  /** The same before rounding, unless it is a stand-in. */
  exact?: ExactSystem;
}

export function layoutOf(
  { D11, D22 }: Pick<DensePlant, "D11" | "D22">,
  references = 0,
): LoopLayout {
  const [r, q, p, m] = [D11.rows, D11.cols, D22.rows, D22.cols];
  return {
    disturbances: [0, q],
    injections: [q, m],
    references: [q + m, references],
    regulated: [0, r],
    measured: [r, p],
    controls: [r + p, m],
  };
}

export const stateFeedback = (K: Matrix, sampleTime: number): Feedback => ({
  controller: staticGain(K.negated(), sampleTime),
  measures: "states",
});

/** The controller with further inputs, which enter its states by B and its output by D. */
export function withInputs(feedback: Feedback, B: Matrix | undefined, D: Matrix): Feedback {
  const { controller } = feedback;
  return {
    ...feedback,
    controller: {
      ...controller,
      B: sideBySide([controller.B, B ?? Matrix.zeros(controller.A.rows, D.cols)]),
      D: sideBySide([controller.D, D]),
    },
  };
}

export const noFeedback = ({ D22, sampleTime }: DensePlant): Feedback => ({
  controller: staticGain(Matrix.zeros(D22.cols, D22.rows), sampleTime),
  measures: "outputs",
});

/** A feedthrough that is this small beside the terms that it is the sum of has been cancelled. */
const CANCELLED = 100 * EPSILON;

/** D with an exact zero from w to z where the controller cancels D11 but for rounding. */
function withCancellation(D: Extended, { D11, D12 }: DensePlant, fromW: Matrix): Extended {
  const terms = magnitudes(D11).plus(magnitudes(D12).times(magnitudes(fromW)));
  if (D.high.block(0, 0, D11.rows, D11.cols).norm() > CANCELLED * terms.norm()) return D;
  return D.map((part) => {
    const cleared = part.copy();
    cleared.setBlock(0, 0, D11.scaled(0));
    return cleared;
  });
}

const lastClosed = new WeakMap<Float64Array, { parts: unknown[]; loop: Loop }>();

/**
 * A synthesis checks its controller, and the design checks it again. Both get the same object for the
 * same matrices, and with it all that has been measured of it.
 *
 * @throws NumericalError if the feedthroughs form an algebraic loop with no solution.
 */
export function closeLoop(plant: DensePlant, feedback: Feedback): Loop {
  const { A, B, C, D } = feedback.controller;
  const { A: own, B1, B2, C1, C2, D11, D12, D21, D22 } = plant;
  const matrices = [A, B, C, D, own, B1, B2, C1, C2, D11, D12, D21, D22];
  const parts = [feedback.measures, plant.sampleTime, ...matrices.map(({ data }) => data)];
  const known = lastClosed.get(A.data);
  if (known?.parts.every((part, k) => part === parts[k])) return known.loop;
  const loop = connected(plant, feedback);
  lastClosed.set(A.data, { parts, loop });
  return loop;
}

function connected(plant: DensePlant, { controller, measures }: Feedback): Loop {
  const n = plant.A.rows;
  const { regulated, measured, disturbances, injections } = layoutOf(plant);
  const [z, y, w, u] = [regulated, measured, disturbances, injections].map(indicesOf);
  const x = indicesOf([z.length + y.length, n]);
  const sensed = { states: x, outputs: y, "states and outputs": [...x, ...y] }[measures];
  const inputs = [...w, ...u, ...u];
  const signals =
    measures === "outputs" ? wholeSystem(plant) : withStateOutputs(wholeSystem(plant));
  const control = Matrix.identity(inputs.length).block(
    w.length + u.length,
    0,
    u.length,
    inputs.length,
  );
  // The control is a further output, after those of the plant.
  const all = stacked(picked(signals, range(signals.C.rows), inputs), control);
  const outputs = [...z, ...y, ...indicesOf([signals.C.rows, u.length]), ...sensed];
  const closed = exactLft(picked(all, outputs, range(inputs.length)), controller, sensed.length);

  const layout = layoutOf(plant, controller.D.cols - sensed.length);
  const fromW = closed.D.high.block(layout.controls[0], 0, u.length, w.length);
  const exact = { ...closed, D: withCancellation(closed.D, plant, fromW) };
  return { system: rounded(exact), exact, ...layout };
}
