/** Closing the loop. This code knows nothing of how a controller was found. */
import { magnitudes } from "../linalg/entrywise.ts";
import { Extended, extended, solveExtended } from "../linalg/extended.ts";
import { Matrix } from "../linalg/matrix.ts";
import { EPSILON } from "../linalg/scalars.ts";
import { rounded, type ExactSystem } from "./analysis/conditioning.ts";
import { measuringStates, type DensePlant } from "./plant.ts";
import { staticGain, type Span, type StateSpace } from "./state-space.ts";

/** u = controller(what it measures, r), with as many references r as it has further inputs. */
export interface Feedback {
  controller: StateSpace;
  measures: "states" | "outputs" | "states and outputs";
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

export const noFeedback = ({ D22, sampleTime }: DensePlant): Feedback => ({
  controller: staticGain(Matrix.zeros(D22.cols, D22.rows), sampleTime),
  measures: "outputs",
});

type Sensors = Pick<DensePlant, "C2" | "D21" | "D22">;

function sensorsOf(plant: DensePlant, measures: Feedback["measures"]): Sensors {
  if (measures === "outputs") return plant;
  const states = measuringStates(plant);
  if (measures === "states") return states;
  const both = (name: keyof Sensors): Matrix => Matrix.blocks([[states[name]], [plant[name]]]);
  return { C2: both("C2"), D21: both("D21"), D22: both("D22") };
}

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

/**
 * The loop is formed in extended precision, since the terms of a high gain cancel.
 *
 * @throws NumericalError if the feedthroughs form an algebraic loop with no solution.
 */
export function closeLoop(plant: DensePlant, { controller, measures }: Feedback): Loop {
  const seen = sensorsOf(plant, measures);
  const n = plant.A.rows;
  const k = controller.A.rows;
  const q = plant.B1.cols;
  const m = plant.B2.cols;
  const p = seen.C2.rows;
  const references = controller.B.cols - p;
  /** The matrix that gives a signal from (x, controller state, w, d, r), if u were zero. */
  const row = (onX: Matrix, onW: Matrix, onD: Matrix): Matrix =>
    Matrix.blocks([[onX, Matrix.zeros(onX.rows, k), onW, onD, Matrix.zeros(onX.rows, references)]]);
  const ofController = (onState: Matrix, onInputs: Matrix): Matrix =>
    Matrix.blocks([
      [
        Matrix.zeros(onState.rows, n),
        onState,
        Matrix.zeros(onState.rows, q + m),
        onInputs.columns(p, references),
      ],
    ]);

  const Bk = extended(controller.B.columns(0, p));
  const Dk = extended(controller.D.columns(0, p));
  const sensed = row(seen.C2, seen.D21, seen.D22);
  const u = solveExtended(
    Dk.times(seen.D22).negated().plus(Matrix.identity(m)),
    Dk.times(sensed).plus(ofController(controller.C, controller.D)),
  );
  const driven = (onX: Matrix, onW: Matrix, onU: Matrix): Extended =>
    extended(onU)
      .times(u)
      .plus(row(onX, onW, onU));
  const y = driven(seen.C2, seen.D21, seen.D22);
  const rates = Extended.blocks([
    [driven(plant.A, plant.B1, plant.B2)],
    [Bk.times(y).plus(ofController(controller.A, controller.B))],
  ]);
  const outputs = Extended.blocks([
    [driven(plant.C1, plant.D11, plant.D12)],
    [driven(plant.C2, plant.D21, plant.D22)],
    [u],
  ]);
  const order = n + k;
  const [A, B, C, D] = [rates, outputs].flatMap((M) => [
    M.map((part) => part.columns(0, order)),
    M.map((part) => part.columns(order, q + m + references)),
  ]);
  const feedthrough = withCancellation(D, plant, u.high.columns(order, q));
  const exact = { A, B, C, D: feedthrough, sampleTime: plant.sampleTime };
  return { system: rounded(exact), exact, ...layoutOf(plant, references) };
}
