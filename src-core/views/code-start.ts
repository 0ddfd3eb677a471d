/** What the form for a run's C starts with: the settings of its plant's first scenario. */
import { signalNames } from "../models/model.ts";
import type { Limits, Scenario } from "../models/scenario.ts";
import { MOST_LISTED } from "../tasks/presentation.ts";
import { presentationOf, type Shown } from "./shown.ts";

export interface CodeStart extends Pick<Scenario, "sampleTime" | "discretization" | "precision"> {
  /** Whether there is a step function, and not only tables. */
  hasLaw: boolean;
  /** The sample time of a discrete result, or 0. */
  designedFor: number;
  /** The inputs that can be limited. */
  actuators: { name: string; range?: Limits[string] }[];
  /** Requirements are on references, which only the form with a header takes. */
  hasHeader: boolean;
  /** The name of the scenario, if it gave anything. */
  scenario?: string;
}

export function codeStartOf(run: Shown): CodeStart {
  const { law, sampleTime: designedFor = 0 } = presentationOf(run);
  const { requirements = [], scenarios = [] } = (law?.physical && run.goals) ?? {};
  const first = scenarios.at(0);
  const { sampleTime, discretization, precision, limits = {} } = first ?? {};
  const names = law?.physical ? signalNames(run.model, "inputs", MOST_LISTED) : [];
  const actuators = names.map((name) => ({
    name,
    range: Object.hasOwn(limits, name) ? limits[name] : undefined,
  }));
  const given = [sampleTime, discretization, precision, ...actuators.map(({ range }) => range)];
  return {
    hasLaw: law !== undefined,
    designedFor,
    actuators,
    hasHeader: requirements.length > 0 || Boolean(first?.references.length),
    scenario: given.some(Boolean) ? first?.name : undefined,
    sampleTime,
    discretization,
    precision,
  };
}
