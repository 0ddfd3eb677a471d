/** The open and the closed loop of a design, rebuilt from nothing but the model and the gains. */
import type { Monitor } from "../../equations/monitor.ts";
import type { OptionValues } from "../../equations/options.ts";
import { Unsolved, attempt } from "../../equations/refusal.ts";
import type { Outcome } from "../../equations/result.ts";
import { InputError } from "../../linalg/errors.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import type { MatrixData } from "../../linalg/matrix-data.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range } from "../../linalg/scalars.ts";
import { isLarge } from "../analysis/open-loop.ts";
import { largeLoop } from "../assessment.ts";
import { closeLoop, noFeedback, stateFeedback, type Feedback, type Loop } from "../loop.ts";
import type { Model } from "../model.ts";
import { densePlant, discretizePlant, plantOf, type DensePlant, type Plant } from "../plant.ts";
import { reviveSystem, type StateSpace } from "../state-space.ts";
import { matrixIn, type DesignId } from "./design.ts";
import { integralFeedback } from "./integral-action.ts";

export interface Gains extends Pick<Outcome, "matrices"> {
  design: DesignId;
  controller?: StateSpace<MatrixData>;
  /** The outputs that have an integrator, if not all do. */
  tracked?: number[];
}

/** The plant that a design with these options works on. */
export function plantFor(model: Model, options: OptionValues): Plant {
  // LQR has a cost of its own, and its loops are all measured alike so that they can be compared.
  const plant = plantOf(model, "q" in options ? 1 : Number(options.r ?? 1));
  const sampleTime = Number(options.sampleTime ?? 0);
  if (sampleTime === 0 || sampleTime === plant.sampleTime) return plant;
  if (plant.sampleTime > 0) {
    throw new InputError(
      `The plant is discrete already, with a sample time of ${plant.sampleTime} s.`,
      { subject: "sampleTime" },
    );
  }
  if (options.discretization === "none") return { ...plant, sampleTime };
  return discretizePlant(
    densePlant(plant),
    sampleTime,
    options.discretization === "tustin" ? "tustin" : "zoh",
  );
}

/**
 * The plant that the controller will meet. A sampled one has its input held, whatever rule the
 * design used. A filter closes no loop around the plant, and is judged on its own model.
 */
export function truePlantFor(design: DesignId, model: Model, options: OptionValues): Plant {
  const isHeld = design !== "kalman" && options.discretization === "tustin";
  return plantFor(model, isHeld ? { ...options, discretization: "zoh" } : options);
}

export function feedbackOf(gains: Gains, plant: DensePlant): Feedback {
  if (gains.controller) return { controller: reviveSystem(gains.controller), measures: "outputs" };
  return gains.design === "lqi"
    ? integralFeedback(plant, matrixIn(gains, "K"), gains.tracked ?? range(plant.C2.rows))
    : stateFeedback(matrixIn(gains, "K"), plant.sampleTime);
}

/**
 * The error of an observer as a plant under state feedback: its "control" is the output error Ce,
 * fed back through L. The disturbances are w and then a unit noise on each sensor, and z is the
 * error in Cx.
 */
function errorPlant({ A, E, B1, C2, D21, sampleTime }: Plant, L: Matrix): Plant {
  const p = C2.rows;
  const noises = sideBySide([B1.minus(L.times(D21)), L.negated()]);
  const fromNoise = Matrix.zeros(p, noises.cols);
  const square = Matrix.zeros(p);
  return {
    A,
    E,
    B1: noises,
    B2: L,
    C1: C2,
    C2,
    D11: fromNoise,
    D21: fromNoise,
    D12: square,
    D22: square,
    sampleTime,
  };
}

export function loopsOf(
  gains: Gains,
  given: Plant,
  monitor: Monitor,
): { closed: Loop; open?: Loop; isStandIn: boolean } {
  const isFilter = gains.design === "kalman";
  const plant = isFilter ? errorPlant(given, matrixIn(gains, "L")) : given;
  if (isLarge(plant) && !gains.controller && gains.design !== "lqi") {
    const K = isFilter ? plant.C2 : matrixIn(gains, "K");
    const open = attempt(() => largeLoop(plant, K.scaled(0), monitor));
    return {
      closed: largeLoop(plant, K, monitor),
      open: open instanceof Unsolved ? undefined : open,
      isStandIn: true,
    };
  }
  const dense = densePlant(plant);
  const feedback = isFilter ? stateFeedback(plant.C2, plant.sampleTime) : feedbackOf(gains, dense);
  return {
    closed: closeLoop(dense, feedback),
    open: closeLoop(dense, noFeedback(dense)),
    isStandIn: false,
  };
}
