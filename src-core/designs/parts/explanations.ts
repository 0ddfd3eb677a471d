/** What a design took its weights and noises to be, in words. */
import type { OptionValues } from "../../base/options.ts";
import { formatList, formatNumber } from "../../base/wording.ts";
import type { Outline } from "../../models/model.ts";
import { hasNoiseOnStates } from "../../models/plant-of.ts";

/** Such as ", times q = 10", or nothing for a factor of 1. */
export const times = (options: OptionValues, key: string): string =>
  Number(options[key]) === 1 ? "" : `, times ${key} = ${formatNumber(Number(options[key]))}`;

export function explainDisturbance(model: Outline): string {
  if ("B1" in model.matrices) return "The disturbance w enters through B1.";
  return hasNoiseOnStates(model)
    ? "There is no B1, and W fits the states, so a disturbance enters each state."
    : "There is no B1, so the disturbance w enters with the control: B1 = B2.";
}

export function explainRegulated({ matrices }: Outline, options: OptionValues): string {
  const ofStates = "C1" in matrices ? "C1 x" : "C" in matrices ? "C x" : "x";
  const terms = [ofStates, "D11" in matrices && "D11 w", "D12" in matrices && "D12 u"];
  const sum = terms.filter(Boolean).join(" + ");
  return "D12" in matrices
    ? `The regulated output is z = ${sum}.`
    : `There is no D12, so the regulated output is z = (${sum}, √r u) with ` +
        `r = ${formatNumber(Number(options.r))}.`;
}

function explainStateWeight({ matrices }: Outline): string {
  if ("Q" in matrices) return "the given Q";
  if ("C" in matrices) return `that of the outputs y = C x${"D22" in matrices ? " + D u" : ""}`;
  if ("C1" in matrices) return `that of the outputs C1 x${"D12" in matrices ? " + D12 u" : ""}`;
  return "I";
}

/** @param named The options by signal that differ from their defaults. */
export function explainCost(model: Outline, options: OptionValues, named: string[]): string[] {
  const { matrices } = model;
  const settings = named.map((key) => `${key} = ${formatNumber(Number(options[key]))}`);
  const absent = (role: string): string => (role in matrices ? "" : `, since no ${role} is given`);
  return [
    `The state weight is ${explainStateWeight(model)}${times(options, "q")}${absent("Q")}.`,
    `The input weight is ${"R" in matrices ? "the given R" : "I"}${times(options, "r")}${absent("R")}.`,
    ...("S" in matrices ? ["The cross weight is the given S."] : []),
    ...(settings.length > 0 ? [`Weights are set by signal: ${formatList(settings)}.`] : []),
  ];
}

/** @param options With sensorNoise as it was chosen. */
export function explainNoises(model: Outline, options: OptionValues): string[] {
  const { matrices } = model;
  const isDiscrete = model.sampleTime > 0 || Number(options.sampleTime) > 0;
  const measure = isDiscrete ? "variance per sample" : "intensity";
  const source = (role: string, key: string): string =>
    role in matrices
      ? `the given ${role}${times(options, key)}`
      : `I${times(options, key)}, since no ${role} is given`;
  const isHeld = isDiscrete && model.sampleTime === 0 && options.discretization !== "none";
  const passed = "D21" in matrices ? "D21 passes w to the sensors. " : "";
  return [
    explainDisturbance(model),
    `Its ${measure} is ${source("W", "processNoise")}.` +
      (isHeld ? " It is taken as constant over each sample." : ""),
    options.sensorNoise === 0 || options.sensorNoise === "auto"
      ? `${passed}They have no noise of their own.`.replace(/^They/, "The sensors")
      : `${passed}The sensor noise's ${measure} is ${source("V", "sensorNoise")}.`,
  ];
}
