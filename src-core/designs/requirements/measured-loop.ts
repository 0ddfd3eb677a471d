/** The figures that requirements bound, of a fixed controller on one plant. Each is found on demand. */
import { modulus } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { largest, range, smallest } from "../../linalg/scalars.ts";
import { isStable } from "../../linalg/stability.ts";
import type { Outline } from "../../models/model.ts";
import type { RequirementName } from "../../models/requirements.ts";
import { series } from "../../systems/connections.ts";
import { continuousPole } from "../../systems/frequency-response.ts";
import { marginsIn, realizationOf, stabilityOf } from "../../systems/loops/assessment.ts";
import { closeLoop, type Feedback, type Loop } from "../../systems/loops/loop.ts";
import { ReferenceSteps } from "../../systems/loops/reference-steps.ts";
import { leastMargins } from "../../systems/margins/margins.ts";
import { sortedPoles, type Pole } from "../../systems/modes.ts";
import { hinfNorm } from "../../systems/norms.ts";
import { densePlant, type Plant } from "../../systems/plant.ts";
import { compact } from "../../systems/reduction/compact.ts";
import {
  balanced,
  indicesOf,
  picked,
  polesOf,
  subsystem,
  timeOf,
  type StateSpace,
} from "../../systems/state-space.ts";
import { steadyGain } from "../../systems/steady-gain.ts";
import { matrixIn, type Gains, type Objective } from "../design.ts";
import { systemIn } from "../parts/given-weights.ts";
import { independentRows } from "../parts/tracked.ts";
import { objectiveFigures } from "../running/judging.ts";
import { trackingOf } from "../running/tracking.ts";

/** A controller with all that is needed to measure its loop around any plant. */
export interface FixedController {
  feedback: Feedback;
  gains: Gains;
  objective?: Objective;
  /** The places among its references of those that count, once the nominal loop has shown them. */
  references?: number[];
}

interface Manner {
  /** Whether rounding is not watched, as in a search whose outcome is checked again. */
  isQuick?: boolean;
  /** The loop, if it has been closed already. */
  closed?: Loop;
}

/** Times as many samples as a plot takes. A settling time is then good to about four digits. */
const FINENESS = 4;

/**
 * The least damping ratio of these poles. A delay has endless ones, ever faster and less damped, of
 * which only those below one turn of its phase count.
 */
export function leastDamping(poles: readonly Pole[], model: Outline): number {
  const delay = largest([0, ...(systemIn(model, "G")?.delays?.flat() ?? [])]);
  const counted = poles.filter(({ frequency }) => !(frequency * delay > 2 * Math.PI));
  return smallest([1, ...counted.map(({ damping }) => damping).filter(Number.isFinite)]);
}

export class MeasuredLoop {
  readonly controller: FixedController;
  private readonly model: Outline;
  private readonly plant: Plant;
  private readonly loop: Loop;
  private readonly isQuick: boolean;
  private readonly found: {
    stability?: { stable: boolean; poles: Pole[] };
    system?: StateSpace;
    steps?: { of?: ReferenceSteps };
    margins?: Partial<ReturnType<typeof leastMargins>>;
    figures: Partial<Record<RequirementName, number>>;
  } = { figures: {} };

  constructor(model: Outline, plant: Plant, controller: FixedController, manner: Manner = {}) {
    this.controller = controller;
    this.model = model;
    this.plant = plant;
    this.loop = manner.closed ?? closeLoop(densePlant(plant), controller.feedback);
    this.isQuick = manner.isQuick ?? false;
  }

  get stability(): { stable: boolean; poles: Pole[] } {
    if (!this.isQuick) return (this.found.stability ??= stabilityOf(this.loop));
    if (!this.found.stability) {
      const poles = polesOf(this.loop.system);
      this.found.stability = {
        stable: isStable(timeOf(this.plant), poles),
        poles: sortedPoles(poles, this.plant.sampleTime),
      };
    }
    return this.found.stability;
  }

  /** The real part of the least stable pole, as in continuous time. */
  get growth(): number {
    const { sampleTime } = this.plant;
    return largest(this.stability.poles.map((pole) => continuousPole(pole, sampleTime).re));
  }

  /** How fast the slowest pole is, in rad/s. */
  get pace(): number {
    const { sampleTime } = this.plant;
    return smallest(this.stability.poles.map((pole) => modulus(continuousPole(pole, sampleTime))));
  }

  /** None if no output follows a reference. */
  get steps(): ReferenceSteps | undefined {
    if (!this.found.steps) {
      const system = this.fromReferences();
      this.found.steps = { of: system && new ReferenceSteps(system, this.isQuick ? 1 : FINENESS) };
    }
    return this.found.steps.of;
  }

  /** Of a stable loop, but for the damping. None if the loop has no such figure. */
  figure(name: RequirementName): number | undefined {
    return (this.found.figures[name] ??= this.measure(name));
  }

  private measure(name: RequirementName): number | undefined {
    switch (name) {
      case "damping":
        return leastDamping(this.stability.poles, this.model);
      case "hinfNorm": {
        const { objective } = this.controller;
        if (objective) return objectiveFigures(objective, this.plant).hinfNorm;
        return hinfNorm(subsystem(this.system, this.loop.regulated, this.loop.disturbances)).norm;
      }
      case "gainMargin":
      case "phaseMargin":
      case "diskMargin":
      case "delayMargin": {
        if (!this.found.margins) {
          const margins = marginsIn(this.system, this.loop);
          this.found.margins = margins ? leastMargins(margins) : {};
        }
        return this.found.margins[name];
      }
      default:
        return this.steps?.[name];
    }
  }

  private get system(): StateSpace {
    return (this.found.system ??= this.realized(this.loop));
  }

  private realized(loop: Loop): StateSpace {
    return compact(this.isQuick ? balanced(loop.system) : realizationOf(loop).system);
  }

  /** From all references to all outputs and then the controls. */
  private wholeResponse(): { system: StateSpace; tracked: number[] } | undefined {
    const { feedback, gains } = this.controller;
    const tracking = trackingOf(feedback, gains);
    if (!tracking?.tracked) return undefined;
    const { measured, controls, injections } = this.loop;
    const rows = [measured[0], measured[1] + controls[1]] as const;
    const { tracked } = tracking;
    if (feedback.measures !== "states") {
      const loop = tracking === feedback ? this.loop : closeLoop(densePlant(this.plant), tracking);
      const whole = loop === this.loop ? this.system : this.realized(loop);
      return { system: subsystem(whole, rows, loop.references), tracked };
    }
    // Kr·r enters where an injection does, but is part of the control.
    const Kr = matrixIn(gains, "Kr");
    const system = series(Kr, subsystem(this.system, rows, injections));
    const D = system.D.plus(Matrix.blocks([[Matrix.zeros(measured[1], Kr.cols)], [Kr]]));
    return { system: { ...system, D }, tracked };
  }

  /** With more references than inputs, only the first that the loop can hold independently count. */
  private fromReferences(): StateSpace | undefined {
    const whole = this.wholeResponse();
    if (!whole) return undefined;
    const { system, tracked } = whole;
    const [p, m] = [this.loop.measured[1], this.loop.controls[1]];
    const all = range(tracked.length);
    const references = (this.controller.references ??=
      all.length > m
        ? independentRows(steadyGain(picked(system, tracked, all)), all).slice(0, m)
        : all);
    if (references.length === 0) return undefined;
    return picked(system, [...references.map((k) => tracked[k]), ...indicesOf([p, m])], references);
  }
}
