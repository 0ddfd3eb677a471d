/** The options of a design that a tuning turns. Each is at its starting value at the position 0. */
import type { Option, OptionTable, OptionValue, OptionValues } from "../../base/options.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import type { Outline } from "../../models/model.ts";
import { keyedNames } from "../parts/weights.ts";

export interface Knob {
  key: string;
  /** Whether it acts on the whole loop, and so is tried before the weights of single signals. */
  isMain: boolean;
  /** A unit of position is about a decade. */
  valueAt: (position: number) => OptionValue;
}

/** What gives a size to a weight that starts at zero. */
export interface Scales {
  /** In rad/s. */
  pace: number;
  sampleTime: number;
  /** The Riccati solution of a quadratic cost. */
  X?: Matrix;
}

/** Only their ratios to r and to processNoise matter. */
const REDUNDANT = ["q", "sensorNoise"];
/** Beside those with a slider. */
const ALSO_TURNED = ["decay", "gammaMargin", "inputDisturbance"];
const MOST_STATES = 20;
/** No knob goes further from its start than this many decades. */
const REACH = 9;

/** Few enough digits to be typed again, and enough that the search does not feel them. */
const tidy = (value: number): number => Number(value.toPrecision(4));
const clamped = (position: number): number => Math.max(-REACH, Math.min(REACH, position));

/** Its distance from its lower limit moves by decades, and it stays below an upper one. */
function scaling(start: number, { range = {}, slider = 3 }: Option): Knob["valueAt"] {
  const lowest = range.above ?? range.atLeast ?? 0;
  const highest = range.atMost ?? 0.99 * (range.below ?? Infinity);
  const decades = Math.min(1, Math.max(0.5, slider / 3));
  return (position) =>
    position === 0
      ? start
      : Math.min(
          highest,
          tidy(
            Math.max(
              1.01 * lowest,
              lowest + (start - lowest) * 10 ** (decades * clamped(position)),
            ),
          ),
        );
}

/** Zero up to the position 0, and `size` at about 1. */
const rising =
  (size: number, decades: number): Knob["valueAt"] =>
  (position) =>
    position > 0
      ? tidy((size * (10 ** (decades * clamped(position)) - 1)) / (10 ** decades - 1))
      : 0;

export function knobsOf(
  table: OptionTable,
  start: OptionValues,
  model: Outline,
  { pace, sampleTime, X }: Scales,
): Knob[] {
  const states = keyedNames(model, "states");
  return Object.entries(table).flatMap(([key, option]): Knob[] => {
    const value = start[key];
    const isMain = !option.section?.isList;
    const knob = (valueAt: Knob["valueAt"]): Knob[] => [{ key, isMain, valueAt }];
    if (key === "pattern") {
      const other = option.words?.find((word) => word !== value) ?? value;
      return knob((position) => (position > 0 ? other : value));
    }
    const isTurned = (option.slider ?? ALSO_TURNED.includes(key)) && !REDUNDANT.includes(key);
    const isOverruled =
      typeof start[key.replace(/^weight\./, "max.")] === "number" && key.startsWith("weight.");
    const isIdle = key === "gammaMargin" && start.gamma !== "optimal";
    if (!isTurned || isOverruled || isIdle || typeof value !== "number") return [];
    if (value > 0) return knob(scaling(value, option));
    if (key === "decay") return knob(rising(pace, 0.5));
    const state = states.findIndex((name) => key === `weight.${name}`);
    if (!X || state < 0 || states.length > MOST_STATES) return [];
    // The cost to go of a state, spread over the loop's time constant, is a weight that it feels.
    const size = (X.get(state, state) * pace * (sampleTime || 1)) / Number(start.q);
    return size > 0 ? knob(rising(size, 1.5)) : [];
  });
}
