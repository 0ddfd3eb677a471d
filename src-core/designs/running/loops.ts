/** The open and the closed loop of a design, rebuilt from nothing but the model and the gains. */
import { InputError } from "../../base/errors.ts";
import type { Monitor } from "../../base/monitor.ts";
import type { OptionValues } from "../../base/options.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Model } from "../../models/model.ts";
import { plantOf } from "../../models/plant-of.ts";
import { realize } from "../../systems/linear-models/realization.ts";
import { largeLoop } from "../../systems/loops/large-loop.ts";
import {
  closeLoop,
  noFeedback,
  stateFeedback,
  type Feedback,
  type Loop,
} from "../../systems/loops/loop.ts";
import { densePlant, discretizePlant, type Plant } from "../../systems/plant.ts";
import { isLarge } from "../../systems/reduction/large-plant.ts";
import type { Gains, Runs, Sizes } from "../design.ts";
import { systemIn } from "../parts/given-weights.ts";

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

/** A Padé approximant of this order has the phase of the delay T to 1e-6 up to ωT = 25. */
const TRUE_DELAY_ORDER = 20;

function withTrueDelay(model: Model): Model {
  const G = systemIn(model, "G");
  const { B1, C1, E } = model.matrices as Partial<Model["matrices"]>;
  if (!G || B1 || C1 || E) return model;
  const { A, B, C, D } = realize(G, Math.max(TRUE_DELAY_ORDER, model.padeOrder ?? 0));
  return { ...model, matrices: { A, B2: B, C, D22: D } };
}

/**
 * The plant that the controller will meet. A sampled one has its input held, whatever rule the
 * design used. A filter closes no loop around the plant, and is judged on its own model.
 */
export function truePlantFor(
  runs: Runs,
  model: Model,
  options: OptionValues,
  { controller }: Gains,
): Plant {
  const isHeld = runs.as === "controller" && options.discretization === "tustin";
  // A gain on the states needs those of the approximant that it was designed for.
  return plantFor(
    controller ? withTrueDelay(model) : model,
    isHeld ? { ...options, discretization: "zoh" } : options,
  );
}

export const sizesOf = ({ A, C2, sampleTime }: Plant): Sizes => ({
  states: A.rows,
  outputs: C2.rows,
  sampleTime,
});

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

/** A plant with what acts on it. For an estimator the plant is its error. */
function controlledBy(
  runs: Runs,
  gains: Gains,
  plant: Plant,
): { plant: Plant; feedback: Feedback } {
  if (runs.as === "controller") return { plant, feedback: runs.feedback(gains, sizesOf(plant)) };
  return {
    plant: errorPlant(plant, runs.gain(gains)),
    feedback: stateFeedback(plant.C2, plant.sampleTime),
  };
}

export function loopsOf(
  runs: Runs,
  gains: Gains,
  given: Plant,
  monitor: Monitor,
): { closed: Loop; open?: Loop; isStandIn: boolean } {
  const { plant, feedback } = controlledBy(runs, gains, given);
  if (isLarge(plant) && feedback.measures === "states") {
    const K = feedback.controller.D.negated();
    // The closed loop comes first, since the subspaces that it needs serve the open one too.
    const closed = largeLoop(plant, K, monitor);
    const open = attempt(() => largeLoop(plant, K.scaled(0), monitor));
    return { closed, open: open instanceof Unsolved ? undefined : open, isStandIn: true };
  }
  const dense = densePlant(plant);
  return {
    closed: closeLoop(dense, feedback),
    get open() {
      return closeLoop(dense, noFeedback(dense));
    },
    isStandIn: false,
  };
}
