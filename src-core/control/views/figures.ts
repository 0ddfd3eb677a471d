/**
 * A result's figures of merit, named and worded once for lists, comparisons, sweeps and reports.
 */
import { digitsOf } from "../../equations/riccati/gamma-search.ts";
import { formatNumber } from "../../equations/wording.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { smallest } from "../../linalg/scalars.ts";
import type { LoopMargins } from "../analysis/margins.ts";
import type { TaskResult } from "../tasks.ts";

export type FigureGroup = "Performance" | "Margins" | "Certificate" | "Solve";

interface Definition {
  label: string;
  group: FigureGroup;
  unit?: string;
  digits?: number;
  of(result: TaskResult): number | undefined;
}

export const decibels = (gain: number): number => 20 * Math.log10(gain);

const gainMargin = ({ gainRange: [low, high] }: LoopMargins): number =>
  Math.min(-decibels(low), decibels(high));

const worstLoop = (
  { closedLoop }: TaskResult,
  margin: (loop: LoopMargins) => number,
): number | undefined => closedLoop?.margins && smallest(closedLoop.margins.loops.map(margin));

const correctDigits = (errorEstimate: number): number =>
  Math.max(0, Math.min(16, Math.round(-Math.log10(errorEstimate) - 0.3)));

/** The digits that hold in the figures of a result's closed loop. */
export const loopDigits = ({ closedLoop }: TaskResult): number =>
  Math.max(1, correctDigits(closedLoop?.errorEstimate ?? 0));

/** A figure of the closed loop, without the digits that do not hold. */
function certain(result: TaskResult, value: number | undefined): number | undefined {
  const digits = loopDigits(result);
  return value && digits < 6 ? Number(value.toPrecision(digits)) : value;
}

/** Rounded so that it stays below the measured norm, as it must. */
function leastGammaOf(result: TaskResult): number | undefined {
  const { gammaOptimal, gammaAccuracy, design } = result;
  if (!gammaOptimal) return gammaOptimal;
  const digits = digitsOf(gammaAccuracy ?? (design === "hinf-output" ? 1e-6 : 0));
  const shown = Number(gammaOptimal.toPrecision(digits));
  const norm = certain(result, result.closedLoop?.hinfNorm) ?? Infinity;
  return Math.min(shown, Number(norm.toPrecision(6)));
}

const DEFINITIONS = {
  gamma: { label: "γ", group: "Performance", digits: 6, of: (r) => r.gamma },
  gammaOptimal: {
    label: "Least γ",
    group: "Performance",
    digits: 8,
    of: leastGammaOf,
  },
  hinfNorm: {
    label: "H∞ norm",
    group: "Performance",
    digits: 6,
    of: (r) => certain(r, r.closedLoop?.hinfNorm) ?? r.hinfNorm,
  },
  peakFrequency: {
    label: "Peak frequency",
    group: "Performance",
    unit: "rad/s",
    of: (r) => r.closedLoop?.peakFrequency ?? r.peakFrequency,
  },
  h2Norm: {
    label: "H2 norm",
    group: "Performance",
    digits: 6,
    of: (r) => certain(r, r.closedLoop?.h2Norm) ?? r.h2Norm,
  },
  estimationRms: {
    label: "RMS error of the estimated output",
    group: "Performance",
    of: (r) => r.estimationRms,
  },
  outputRms: {
    label: "Output RMS for unit noise",
    group: "Performance",
    of: (r) => (r.design === "kalman" ? undefined : certain(r, r.closedLoop?.outputRms)),
  },
  controlRms: {
    label: "Control RMS for unit noise",
    group: "Performance",
    of: (r) => (r.design === "kalman" ? undefined : certain(r, r.closedLoop?.controlRms)),
  },
  gainNorm: {
    label: "Norm of the gain",
    group: "Performance",
    digits: 6,
    of: ({ matrices: { K, L } }) => [K, L].flatMap((M) => (M ? Matrix.from(M).norm() : [])).at(0),
  },
  order: { label: "Reduced order", group: "Performance", digits: 9, of: (r) => r.order },
  errorBound: { label: "Error bound", group: "Performance", digits: 3, of: (r) => r.errorBound },
  gainMargin: {
    label: "Gain margin",
    group: "Margins",
    unit: "dB",
    digits: 3,
    of: (r) => worstLoop(r, gainMargin),
  },
  phaseMargin: {
    label: "Phase margin",
    group: "Margins",
    unit: "°",
    digits: 3,
    of: (r) => worstLoop(r, ({ phase }) => phase),
  },
  diskMargin: {
    label: "Disk margin",
    group: "Margins",
    digits: 3,
    of: (r) => r.closedLoop?.margins?.disk.size,
  },
  delayMargin: {
    label: "Delay margin",
    group: "Margins",
    unit: "s",
    digits: 3,
    of: (r) =>
      r.closedLoop?.margins?.loops[0].delay === undefined
        ? undefined
        : worstLoop(r, ({ delay = Infinity }) => delay),
  },
  longestSampleTime: {
    label: "Longest stable sample time",
    group: "Margins",
    unit: "s",
    digits: 3,
    of: (r) => r.longestSampleTime,
  },
  loopDigits: {
    label: "Correct digits of the loop's figures",
    group: "Certificate",
    of: (r) => r.closedLoop?.errorEstimate && loopDigits(r),
  },
  digits: {
    label: "Correct digits of the equation's solution",
    group: "Certificate",
    of: (r) => r.errorEstimate && correctDigits(r.errorEstimate),
  },
  errorEstimate: {
    label: "Estimated relative error",
    group: "Certificate",
    digits: 2,
    of: (r) => r.errorEstimate,
  },
  residual: { label: "Relative residual", group: "Certificate", digits: 2, of: (r) => r.residual },
  condition: {
    label: "Condition estimate",
    group: "Certificate",
    digits: 2,
    of: (r) => r.condition,
  },
  stabilityMargin: {
    label: "Stability margin",
    group: "Certificate",
    of: (r) => r.stabilityMargin,
  },
  rank: { label: "Rank of X", group: "Solve", digits: 9, of: (r) => r.rank },
  iterations: { label: "Steps", group: "Solve", digits: 9, of: (r) => r.iterations || undefined },
  predictedSteps: {
    label: "Predicted steps",
    group: "Solve",
    digits: 9,
    of: (r) => r.predictedSteps ?? r.shifts?.predictedSteps,
  },
  innerIterations: {
    label: "Inner steps",
    group: "Solve",
    digits: 9,
    of: (r) => r.innerIterations,
  },
  seconds: { label: "Time", group: "Solve", unit: "s", digits: 2, of: (r) => r.seconds },
} satisfies Record<string, Definition>;

export type FigureKey = keyof typeof DEFINITIONS;

export type FigureValues = Partial<Record<FigureKey, number>>;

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

export function figureValues(result: TaskResult): FigureValues {
  const entries = Object.entries<Definition>(DEFINITIONS).map(
    ([key, { of }]) => [key, of(result)] as const,
  );
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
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
