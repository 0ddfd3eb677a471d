/** Figures of merit, named and worded once for lists, comparisons, sweeps and reports. */
import { formatNumber } from "../base/wording.ts";
import type { Relation, RequirementName } from "../models/requirements.ts";

export type FigureGroup = "Performance" | "Tracking" | "Margins" | "Certificate" | "Solve";

interface Definition {
  label: string;
  group: FigureGroup;
  unit?: string;
  digits?: number;
}

const DEFINITIONS = {
  settlingTime: { label: "Settling time", group: "Tracking", unit: "s" },
  overshoot: { label: "Overshoot", group: "Tracking", unit: "%", digits: 3 },
  peakControl: { label: "Peak control", group: "Tracking" },
  steadyError: { label: "Steady-state error", group: "Tracking", unit: "%", digits: 3 },
  bandwidth: { label: "Bandwidth", group: "Tracking", unit: "rad/s" },
  gamma: { label: "γ", group: "Performance", digits: 6 },
  gammaOptimal: { label: "Least γ", group: "Performance", digits: 8 },
  hinfNorm: { label: "H∞ norm", group: "Performance", digits: 6 },
  peakFrequency: { label: "Peak frequency", group: "Performance", unit: "rad/s" },
  h2Norm: { label: "H2 norm", group: "Performance", digits: 6 },
  estimationRms: { label: "RMS error of the estimated output", group: "Performance" },
  outputRms: { label: "Output RMS for unit noise", group: "Performance" },
  controlRms: { label: "Control RMS for unit noise", group: "Performance" },
  robustStability: { label: "μ for robust stability", group: "Performance" },
  robustPerformance: { label: "μ for robust performance", group: "Performance" },
  controllerOrder: { label: "Order of the controller", group: "Performance", digits: 9 },
  gainNorm: { label: "Norm of the gain", group: "Performance", digits: 6 },
  order: { label: "Reduced order", group: "Performance", digits: 9 },
  errorBound: { label: "Error bound", group: "Performance", digits: 3 },
  gainMargin: { label: "Gain margin", group: "Margins", unit: "dB", digits: 3 },
  phaseMargin: { label: "Phase margin", group: "Margins", unit: "°", digits: 3 },
  diskMargin: { label: "Disk margin", group: "Margins", digits: 3 },
  delayMargin: { label: "Delay margin", group: "Margins", unit: "s", digits: 3 },
  damping: { label: "Least damping", group: "Margins", digits: 3 },
  longestSampleTime: {
    label: "Longest stable sample time",
    group: "Margins",
    unit: "s",
    digits: 3,
  },
  loopDigits: { label: "Correct digits of the loop's figures", group: "Certificate" },
  digits: { label: "Correct digits of the equation's solution", group: "Certificate" },
  errorEstimate: { label: "Estimated relative error", group: "Certificate", digits: 2 },
  residual: { label: "Relative residual", group: "Certificate", digits: 2 },
  condition: { label: "Condition estimate", group: "Certificate", digits: 2 },
  stabilityMargin: { label: "Stability margin", group: "Certificate" },
  rank: { label: "Rank of X", group: "Solve", digits: 9 },
  iterations: { label: "Steps", group: "Solve", digits: 9 },
  predictedSteps: { label: "Predicted steps", group: "Solve", digits: 9 },
  innerIterations: { label: "Inner steps", group: "Solve", digits: 9 },
  seconds: { label: "Time", group: "Solve", unit: "s", digits: 2 },
} satisfies Record<string, Definition>;

export type FigureKey = keyof typeof DEFINITIONS;

/** Over a range of parameters: how many were tried, and the worst value for each requirement. */
type RangeKey = "samples" | "unstableSamples" | `${RequirementName}${Relation}`;

export type FigureValues = Partial<Record<FigureKey | RangeKey, number>>;

export interface Figure {
  key: FigureKey;
  label: string;
  group: FigureGroup;
  unit?: string;
  value: number;
  /** With its unit. */
  text: string;
}

export function withUnit(value: number, unit = "", digits = 4): string {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "–";
  return `${formatNumber(value, digits)}${/^[°%]?$/.test(unit) ? "" : " "}${unit}`;
}

export function describeFigures(values: FigureValues): Figure[] {
  return (Object.keys(DEFINITIONS) as FigureKey[]).flatMap((key) => {
    const { label, group, unit, digits } = DEFINITIONS[key] as Definition;
    const value = values[key];
    return value === undefined
      ? []
      : { key, label, group, unit, value, text: withUnit(value, unit, digits) };
  });
}
