/** What every design goes through before it is called solved: its loop around the true plant. */
import type { Certificate, Outcome } from "../../base/outcome.ts";
import { failure } from "../../base/refusal.ts";
import { formatComplex, formatNumber } from "../../base/wording.ts";
import { largest } from "../../linalg/scalars.ts";
import { isSurelyUnstable, stabilityMargin } from "../../linalg/stability.ts";
import {
  MOST_UNCERTAIN,
  assess,
  stabilityOf,
  unmeasurable,
  type Assessment,
} from "../../systems/loops/assessment.ts";
import type { Feedback } from "../../systems/loops/loop.ts";
import { longestSampleTime, openedLoop } from "../../systems/loops/sampled-loop.ts";
import { sortedPoles } from "../../systems/modes.ts";
import { densePlant, type Plant } from "../../systems/plant.ts";
import { roughSketch } from "../../systems/reduction/compact.ts";
import { timeOf } from "../../systems/state-space.ts";
import type { Brief, Design, Gains, Synthesis } from "../design.ts";
import { judged } from "../requirements/judging.ts";
import type { DesignResult } from "../result.ts";
import {
  delayWarnings,
  hasDelayIn,
  objectiveFigures,
  requireBoundsKept,
  robustnessOf,
} from "./judging.ts";
import { loopsOf, sizesOf, truePlantFor } from "./loops.ts";
import { withFeedforward } from "./tracking.ts";

/** The measured norm may pass γ by this share, which is its own uncertainty on a large plant. */
const NORM_TOLERANCE = 1e-7;
/** A disk margin of this size allows a change of gain of 5 %, or of phase of 3°. */
const FRAGILE_DISK = 0.05;
/** Above this order, sample times are tried on a truncation of a gain's loop. */
const SAMPLED_ORDER = 60;

function worstCertificate(solves: Synthesis["solves"]): Partial<Certificate> {
  const worst = (key: keyof Certificate): number | undefined =>
    solves.length > 0 && solves.every((solve) => key in solve)
      ? largest(solves.map((solve) => solve[key] ?? 0))
      : undefined;
  return {
    residual: worst("residual"),
    errorEstimate: worst("errorEstimate"),
    condition: worst("condition"),
  };
}

export const plantToCheck = (
  { runs }: Design,
  { model, plant, options }: Brief,
  gains: Gains,
): Plant =>
  plant.stateOffset || hasDelayIn(model) ? truePlantFor(runs, model, options, gains) : plant;

export function isStabilizing(design: Design, brief: Brief, synthesis: Synthesis): boolean {
  const { closed } = loopsOf(
    design.runs,
    synthesis,
    plantToCheck(design, brief, synthesis),
    brief.monitor,
  );
  return stabilityOf(closed).stable;
}

/** @param isDelayed Whether the plant has the true delay, for which γ was not promised. */
function requireSound(
  closedLoop: Assessment,
  plant: Plant,
  gamma: number | undefined,
  isDelayed: boolean,
): void {
  const { stable, poles, errorEstimate = 0, hinfNorm = 0 } = closedLoop;
  if (!stable) {
    const unstable = poles.find((pole) => isSurelyUnstable(timeOf(plant), { error: 0, ...pole }));
    throw failure(
      "not-stabilizing",
      unstable
        ? `The controller does not stabilize the plant: the loop has a pole at ${formatComplex(unstable)}.`
        : "Rounding leaves open whether the controller stabilizes the plant: " +
            `the loop has a pole near ${formatComplex(poles[0])}.`,
      isDelayed
        ? "The loop is judged with the true delay. A design may need a higher order of the Padé approximant, or less bandwidth."
        : undefined,
    );
  }
  if (!(errorEstimate <= MOST_UNCERTAIN)) throw unmeasurable();
  if (gamma && !isDelayed && hinfNorm > (1 + NORM_TOLERANCE) * gamma) {
    throw failure(
      "inaccurate",
      `The closed loop has the norm ${formatNumber(hinfNorm, 8)}, above γ.`,
      "Raise γ a little, or tighten tol.",
    );
  }
}

function warningsOf(
  design: Design,
  synthesis: Synthesis,
  { margins, h2Norm }: Assessment,
): string[] {
  const { remarks = [], controller, verdict } = synthesis;
  const warnings = [
    ...remarks,
    ...((controller && verdict?.(controller, synthesis.gamma ?? 0)) ?? []),
  ];
  if (synthesis.regularization) {
    warnings.push(
      `The plant is singular. ${synthesis.regularization} The ` +
        `closed-loop figures are those of the original plant.`,
    );
  }
  if (design.minimizesH2 && h2Norm === Infinity) {
    warnings.push(
      "No controller can cancel D11, so the H2 norm is infinite. The rest of it has been minimized.",
    );
  }
  if (margins && margins.disk.size < FRAGILE_DISK && design.runs.as === "controller") {
    const advice =
      controller && design.isDisturbed
        ? " To ask for robustness there, add the columns of B2 to B1 as further disturbances, or in an H2 or H∞ design set minDiskMargin."
        : "";
    warnings.push(
      `The loop is fragile: its disk margin at the plant input is ` +
        `${formatNumber(margins.disk.size, 2)}, so a small error in the actuators' ` +
        `gain or phase can make it unstable.${advice}`,
    );
  }
  return warnings;
}

/**
 * No controller does better than the least γ. For a singular plant that figure is only an upper
 * bound, which the measured norm may improve on.
 */
function consistentLeastGamma(
  { gammaOptimal, gammaAccuracy = 0, regularization, isLeastGammaBound }: Synthesis,
  { hinfNorm = Infinity, errorEstimate = 0 }: Assessment,
  isStandIn: boolean,
): number | undefined {
  if (gammaOptimal === undefined || gammaOptimal <= hinfNorm) return gammaOptimal;
  const isWithinError = gammaOptimal * (1 - gammaAccuracy - errorEstimate) <= hinfNorm;
  return regularization || isLeastGammaBound || isStandIn || isWithinError ? hinfNorm : undefined;
}

/** @throws Unsolved unless the loop is stable and, but for a first look, can be measured and meets γ. */
export function checked(
  design: Design,
  brief: Brief,
  synthesis: Synthesis,
): Partial<DesignResult> & Pick<Outcome, "status"> {
  const { monitor } = brief;
  const { solves, remarks: _, verdict: __, isLeastGammaBound: ___, objective, ...kept } = synthesis;
  const { runs } = design;
  monitor.begin("Checking the closed loop");
  const plant = plantToCheck(design, brief, kept);
  const loops = loopsOf(runs, kept, plant, monitor.aside());
  const { isStandIn } = loops;
  const feedback = runs.as === "controller" ? runs.feedback(kept, sizesOf(plant)) : undefined;
  const withTracking = (): typeof kept =>
    feedback ? withFeedforward(design, brief, kept, plant, feedback, loops.closed) : kept;
  const about = {
    ...(objective && { isWeighted: true }),
    ...(isStandIn && { standIns: { closed: loops.closed, open: loops.open } }),
  };
  if (brief.glance) {
    const closedLoop = stabilityOf(loops.closed);
    requireSound(closedLoop, plant, undefined, false);
    return { status: "solved", isGlance: true, ...withTracking(), closedLoop, ...about };
  }
  const own = assess(loops.closed);
  const closedLoop = { ...own, ...(own.stable && objective && objectiveFigures(objective, plant)) };
  const isDelayed = hasDelayIn(brief.model) && feedback?.measures === "outputs";
  requireSound(closedLoop, plant, synthesis.gamma, isDelayed);
  requireBoundsKept(brief, synthesis, closedLoop);
  monitor.warnings.push(
    ...warningsOf(design, synthesis, closedLoop),
    ...delayWarnings(brief.model, feedback, closedLoop, synthesis.gamma),
  );

  const [{ rank, stabilityCheck, shifts, closedLoopPoles } = {}] = solves;
  const poles =
    isStandIn && closedLoopPoles?.length ? sortedPoles(closedLoopPoles, 0) : closedLoop.poles;
  const longest = (gain: Feedback): number => {
    const isSmall = plant.A.rows <= SAMPLED_ORDER || gain.controller.A.rows > 0;
    const controlled = isSmall
      ? { plant: densePlant(plant), feedback: gain }
      : openedLoop(loops.closed, roughSketch);
    return longestSampleTime(controlled, "tustin", closedLoop);
  };
  const isContinuousGain = plant.sampleTime === 0 && feedback && feedback.measures !== "outputs";
  const gains = withTracking();
  return {
    status: "solved",
    ...gains,
    ...(feedback &&
      judged(
        design,
        brief,
        { feedback, gains, objective },
        { plant, closed: loops.closed, poles },
      )),
    gammaOptimal: isDelayed
      ? synthesis.gammaOptimal
      : consistentLeastGamma(synthesis, closedLoop, isStandIn),
    mu: feedback && !isStandIn ? robustnessOf(design, brief, { plant, feedback }) : undefined,
    controllerOrder: feedback?.controller.A.rows,
    ...about,
    ...worstCertificate(solves),
    stabilityMargin: stabilityMargin(timeOf(plant), poles),
    closedLoop: {
      ...closedLoop,
      poles,
      ...(runs.as === "estimator" && { outputRms: kept.estimationRms }),
    },
    longestSampleTime: isContinuousGain ? longest(feedback) : undefined,
    rank,
    stabilityCheck,
    shifts,
  };
}
