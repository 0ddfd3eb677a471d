/**
 * References for a controller that was designed without any. A gain on the states, or on their
 * estimate, becomes u = −Kx + Kr·r, where Kr inverts the closed loop's steady-state gain, so that
 * the tracked outputs of the model end at r. Any other controller acts on y − r.
 */
import { InputError, unlessBreakdown } from "../../base/errors.ts";
import { formatCount, formatList } from "../../base/wording.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import { leastSquares } from "../../linalg/least-squares.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { range, reciprocals } from "../../linalg/scalars.ts";
import { merged, series } from "../../systems/connections.ts";
import { closeLoop, withInputs, type Feedback, type Loop } from "../../systems/loops/loop.ts";
import { densePlant, type Plant } from "../../systems/plant.ts";
import { subsystem } from "../../systems/state-space.ts";
import { steadyGain } from "../../systems/steady-gain.ts";
import { matrixIn, type Brief, type Design, type Gains } from "../design.ts";
import { independentRows, measuredNames, wantedOutputs } from "../parts/tracked.ts";

/** The controller with references as its last inputs, unless no output can follow one. */
export function trackingOf(feedback: Feedback, gains: Gains): Feedback | undefined {
  if (feedback.tracked) return feedback;
  const { Kr, Br } = gains.matrices;
  if (Kr) {
    const joined = withInputs(feedback, Br && Matrix.from(Br), matrixIn(gains, "Kr"));
    return { ...joined, tracked: gains.tracked };
  }
  if (feedback.measures !== "outputs") return undefined;
  const I = Matrix.identity(feedback.controller.D.cols);
  const controller = series(merged(I, I.negated()), feedback.controller);
  return { ...feedback, controller, tracked: range(I.rows) };
}

/** From a constant that is added to the control, and that an observer knows of, to y. */
function gainOfCommand(plant: Plant, feedback: Feedback, closed: Loop): Matrix {
  const { controlEntry } = feedback;
  if (!controlEntry) {
    return steadyGain(subsystem(closed.system, closed.measured, closed.injections));
  }
  const commanded = withInputs(feedback, controlEntry, Matrix.identity(controlEntry.cols));
  const loop = closeLoop(densePlant(plant), commanded);
  return steadyGain(subsystem(loop.system, loop.measured, loop.references));
}

/**
 * Kr, and for an observer Br, for a stable loop. With spare inputs Kr is the smallest that will do.
 *
 * @throws InputError if outputs that the options ask for cannot follow a reference.
 */
function feedforward(
  { model, options }: Pick<Brief, "model" | "options">,
  plant: Plant,
  feedback: Feedback,
  closed: Loop,
): Gains | undefined {
  const gain = gainOfCommand(plant, feedback, closed);
  const { outputs, isChosen } = wantedOutputs(model, options);
  const tracked = independentRows(gain, outputs);
  if (isChosen && tracked.length < outputs.length) {
    const names = outputs.map((k) => measuredNames(model)[k]);
    const cause =
      outputs.length > gain.cols
        ? `the plant has only ${formatCount(gain.cols, "input")}`
        : `constant inputs do not move ${outputs.length > 1 ? "them independently" : "it"}`;
    throw new InputError(`${formatList(names)} cannot follow every reference: ${cause}.`, {
      subject: `track.${names[names.length - 1]}`,
      hint: "Track outputs such as a position, and not a velocity.",
    });
  }
  if (tracked.length === 0) return undefined;
  const rows = gain.pickRows(tracked);
  const units = reciprocals(columnNorms(rows.adjoint()));
  const Kr = leastSquares(rows.rescaled(units), Matrix.identity(tracked.length).rescaled(units));
  const { controlEntry } = feedback;
  return { tracked, matrices: { Kr, ...(controlEntry && { Br: controlEntry.times(Kr) }) } };
}

/** The gains with those of a feedforward, if the controller is of a kind that gets one. */
export function withFeedforward<Found extends Gains>(
  { hasFeedforward }: Design,
  brief: Brief,
  gains: Found,
  plant: Plant,
  feedback: Feedback,
  closed: Loop,
): Found {
  if (feedback.tracked || !(feedback.measures === "states" || hasFeedforward)) return gains;
  const added = unlessBreakdown(() => feedforward(brief, plant, feedback, closed));
  return { ...gains, ...added, matrices: { ...gains.matrices, ...added?.matrices } };
}
