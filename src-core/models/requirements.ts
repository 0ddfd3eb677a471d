/** What a loop must do, as bounds on its figures. */
import { InputError } from "../base/errors.ts";
import { formatList } from "../base/wording.ts";

export type Relation = "<=" | ">=";

export interface RequirementKind {
  label: string;
  unit: string;
  /** The way in which it is usually bounded. */
  relation: Relation;
  meaning: string;
}

export const REQUIREMENTS = {
  settlingTime: {
    label: "Settling time",
    unit: "s",
    relation: "<=",
    meaning: "After a unit step in its reference, until an output stays within 2 % of its end",
  },
  overshoot: {
    label: "Overshoot",
    unit: "%",
    relation: "<=",
    meaning: "How far that output passes its final value",
  },
  peakControl: {
    label: "Peak control",
    unit: "",
    relation: "<=",
    meaning: "The largest size of any control after a unit step in a reference",
  },
  steadyError: {
    label: "Steady-state error",
    unit: "%",
    relation: "<=",
    meaning: "How far an output ends from its reference",
  },
  phaseMargin: {
    label: "Phase margin",
    unit: "°",
    relation: ">=",
    meaning: "At each plant input, with the other loops closed",
  },
  gainMargin: {
    label: "Gain margin",
    unit: "dB",
    relation: ">=",
    meaning: "At each plant input, upwards and downwards",
  },
  diskMargin: {
    label: "Disk margin",
    unit: "",
    relation: ">=",
    meaning: "For gain and phase at all plant inputs at once",
  },
  delayMargin: {
    label: "Delay margin",
    unit: "s",
    relation: ">=",
    meaning: "The further delay that each plant input tolerates",
  },
  damping: {
    label: "Damping",
    unit: "",
    relation: ">=",
    meaning: "The damping ratio of the least damped closed-loop pole",
  },
  bandwidth: {
    label: "Bandwidth",
    unit: "rad/s",
    relation: ">=",
    meaning: "Where an output's response to its reference has first fallen by 3 dB",
  },
  hinfNorm: {
    label: "H∞ norm",
    unit: "",
    relation: "<=",
    meaning: "From w to z, or that of the design's frequency weights",
  },
} satisfies Record<string, RequirementKind>;

export type RequirementName = keyof typeof REQUIREMENTS;

export const REQUIREMENT_NAMES = Object.keys(REQUIREMENTS) as [
  RequirementName,
  ...RequirementName[],
];

/** Those that are measured from a reference. */
export const OF_REFERENCES: readonly RequirementName[] = [
  "settlingTime",
  "overshoot",
  "peakControl",
  "steadyError",
  "bandwidth",
];

export interface Requirement {
  name: RequirementName;
  relation: Relation;
  limit: number;
}

export interface Verdict extends Requirement {
  /** The worst over the parameters' range, if there is one. Missing if the run has no such figure. */
  value?: number;
  met: boolean;
}

export const isMet = ({ relation, limit }: Requirement, value: number): boolean =>
  relation === "<=" ? value <= limit : value >= limit;

/** Such as "Settling time ≤ 2 s". */
export function describeRequirement({ name, relation, limit }: Requirement): string {
  const { label, unit } = REQUIREMENTS[name];
  return `${label} ${relation === "<=" ? "≤" : "≥"} ${limit}${unit === "°" ? "" : " "}${unit}`.trim();
}

const OTHER_UNITS: Partial<Record<string, string[]>> = { "°": ["deg"], dB: ["db"], s: ["sec"] };
const EXAMPLE = "Write it as 'settlingTime<=2' or 'phaseMargin>=45', in quotes for a shell.";

function nameIn(text: string): RequirementName {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");
  const name = REQUIREMENT_NAMES.find((known) => plain(known) === plain(text));
  if (name) return name;
  throw new InputError(`There is no requirement "${text}".`, {
    subject: "requirements",
    hint: `There are ${formatList(REQUIREMENT_NAMES)}.`,
  });
}

/** @throws InputError unless it is NAME<=VALUE or NAME>=VALUE, with no unit or with its own. */
export function parseRequirement(text: string): Requirement {
  const refusal = (cause: string, hint = EXAMPLE): InputError =>
    new InputError(`The requirement "${text}" ${cause}.`, { subject: "requirements", hint });
  const [, left, sign, right] = /^([^<>≤≥=]*)(<=|>=|≤|≥)(.*)$/s.exec(text) ?? [];
  if (!sign) throw refusal("needs <= or >= between a name and a number");
  if (left.trim() === "") throw refusal(`has no name before ${sign}`);
  const name = nameIn(left.trim());
  const [, number, suffix] =
    /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/is.exec(right.trim()) ?? [];
  if (!Number.isFinite(Number(number))) throw refusal(`needs a number after ${sign}`);
  const { unit } = REQUIREMENTS[name];
  if (!["", unit, ...(OTHER_UNITS[unit] ?? [])].includes(suffix)) {
    throw refusal(
      `has "${suffix}" after its number`,
      unit ? `Give ${name} as a plain number, in ${unit}.` : `${name} has no unit.`,
    );
  }
  return { name, relation: sign === "<=" || sign === "≤" ? "<=" : ">=", limit: Number(number) };
}

/** @throws InputError for a limit that no figure can have, or for bounds that leave no room. */
export function checkRequirements(requirements: readonly Requirement[]): void {
  const refusal = (message: string): InputError =>
    new InputError(message, { subject: "requirements" });
  requirements.forEach((own, k) => {
    const text = describeRequirement(own);
    if (own.limit < 0) throw refusal(`${text}: this figure is never negative in a stable loop.`);
    if (own.name === "damping" && own.limit > 1) {
      throw refusal(`${text}: a damping ratio lies between 0 and 1.`);
    }
    const other = requirements.slice(0, k).find(({ name }) => name === own.name);
    if (!other) return;
    const twice = requirements
      .slice(0, k)
      .find(({ name, relation }) => name === own.name && relation === own.relation);
    if (twice) throw refusal(`${describeRequirement(twice)} and ${text} bound the same. Keep one.`);
    if (!isMet(own, other.limit)) {
      throw refusal(`${describeRequirement(other)} and ${text} exclude each other.`);
    }
  });
}
