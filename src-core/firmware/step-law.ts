/** From a design's controller to the law that is exported and simulated. */
import { InputError } from "../base/errors.ts";
import type { StepLaw } from "../formats/write/bundle.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Scenario } from "../models/scenario.ts";
import { discretize, type Discretization } from "../systems/sampling.ts";
import { subsystem, type StateSpace } from "../systems/state-space.ts";
import type { Step } from "../tasks/presentation.ts";
import { antiWindup, isContracting, windsUp } from "./anti-windup.ts";
import { rangesOf } from "./signals.ts";
import { inSinglePrecision } from "./single-precision.ts";

export type LawSettings = Partial<
  Pick<Scenario, "sampleTime" | "discretization" | "precision" | "limits">
>;

/** It is 0 for a continuous gain that was given none. */
function periodOf(system: StateSpace, sampleTime = 0): number {
  if (system.sampleTime > 0 && sampleTime && sampleTime !== system.sampleTime) {
    throw new InputError(
      `This was designed for a sample time of ${system.sampleTime} s, and works only at that one.`,
      { subject: "sampleTime" },
    );
  }
  if (system.sampleTime === 0 && system.A.rows > 0 && !sampleTime) {
    throw new InputError("A step function for a continuous system needs a sample time.", {
      subject: "sampleTime",
      hint: "Add --sample-time SECONDS.",
    });
  }
  return system.sampleTime || sampleTime;
}

/** A − I of the discrete system. Under either rule it is what becomes of a B that equals A. */
function incrementOf(system: StateSpace, period: number, rule: Discretization): Matrix {
  const { A, C } = system;
  if (A.rows === 0) return A;
  if (system.sampleTime > 0) return A.shifted(-1);
  return discretize({ ...system, B: A, D: C.scaled(0) }, period, rule).B;
}

/**
 * @param crossover Of the loop that the law closes, in rad/s. Without one it can have no limits.
 * @throws InputError if the settings do not fit the controller.
 */
export function stepLawOf(step: Step, settings: LawSettings, crossover?: number): StepLaw {
  const { system, inputs, outputs, tracking } = step;
  const { discretization: rule = "tustin", limits: given = {} } = settings;
  if (crossover === undefined && Object.keys(given).length > 0) {
    throw new InputError("Only a controller can have limits, and this drives no actuator.", {
      subject: "limits",
    });
  }
  const limits = rangesOf(given, outputs);
  const period = periodOf(system, settings.sampleTime);
  const sampled = (part: StateSpace): StateSpace =>
    system.sampleTime > 0 ? part : discretize(part, period, rule);
  const discrete = sampled(system);
  if (!Number.isFinite(discrete.A.norm())) {
    throw new InputError("A has entries that are not finite.", {
      hint: "Choose a shorter sample time, or Tustin's rule.",
    });
  }
  const law: StepLaw = { ...discrete, inputs, outputs, limits };
  const notes: string[] = [];
  if (system.sampleTime === 0 && system.A.rows > 0) {
    const name = rule === "zoh" ? "a zero-order hold" : "Tustin's rule";
    notes.push(`It was discretized from continuous time by ${name}.`);
  }
  if (tracking) {
    const { system: whole, references: names } = tracking;
    const added = [system.D.cols, whole.D.cols - system.D.cols] as const;
    const { B, D } = sampled(subsystem(whole, [0, whole.D.rows], added));
    law.references = { names, Br: B, Dr: D };
  }
  if (limits && crossover !== undefined && system.A.rows > 0) {
    const increment = incrementOf(system, period, rule);
    const { H, method } = antiWindup(step, { discrete, increment, rule }, crossover);
    law.H = H;
    notes.push(`Against windup, ${method}. A - H C is stable.`);
  }
  if (settings.precision !== "single") return { ...law, notes };
  const single = inSinglePrecision({ ...law, notes }, incrementOf(system, period, rule));
  if (single.H && !isContracting(single.A.minus(single.H.times(single.C)))) throw windsUp();
  return single;
}

/** The law within its limits and without added references, with the coefficients that it has. */
export const linearPartOf = ({ A, B, C, D, sampleTime, isSingle }: StepLaw): StateSpace => ({
  A: isSingle && A.rows > 0 ? A.shifted(1) : A,
  B,
  C,
  D,
  sampleTime,
});
