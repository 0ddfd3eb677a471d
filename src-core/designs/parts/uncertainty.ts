/**
 * The size of the uncertainty at the plant input, where the model has no WI. From r₀ at low frequency
 * it passes 1 at ω and ends at r∞: WI = (r∞·s + r₀·p)/(s + p), with p = ω·√((r∞² − 1)/(1 − r₀²)).
 */
import {
  automatic,
  numeric,
  tunable,
  type OptionTable,
  type OptionValues,
} from "../../base/options.ts";
import { formatNumber } from "../../base/wording.ts";
import type { Outline } from "../../models/model.ts";
import type { LinearModel } from "../../systems/linear-model.ts";
import { fromRatios } from "../../systems/linear-models/making.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { systemIn } from "./given-weights.ts";
import { cornerOf } from "./specifications.ts";

/** The model is trusted up to this many times the bandwidth, unless the user says otherwise. */
const TRUSTED = 10;

const UNCERTAINTY: OptionTable = {
  uncertaintyLow: tunable(
    numeric("The relative error of each actuator at low frequency", 0.2, { above: 0, below: 1 }),
    0.6,
  ),
  uncertaintyHigh: tunable(numeric("Its relative error at high frequency", 2, { above: 1 }), 0.3),
  uncertaintyCrossover: tunable(
    automatic(
      `The frequency in rad/s at which that error reaches 100 %; automatic is ${TRUSTED} times the bandwidth of W1`,
      { above: 0 },
    ),
  ),
};

export const uncertaintyOptions = (model: Outline): OptionTable =>
  systemIn(model, "WI") ? {} : UNCERTAINTY;

export const uncertaintyCrossover = (
  { uncertaintyCrossover: given }: OptionValues,
  W1: StateSpace,
): number => (typeof given === "number" ? given : Number((TRUSTED * cornerOf(W1)).toPrecision(2)));

export function specifiedUncertainty(options: OptionValues, W1: StateSpace): LinearModel {
  const [low, high] = [Number(options.uncertaintyLow), Number(options.uncertaintyHigh)];
  const pole = uncertaintyCrossover(options, W1) * Math.sqrt((high ** 2 - 1) / (1 - low ** 2));
  return fromRatios([[{ numerator: [high, low * pole], denominator: [1, pole] }]], 0);
}

export function explainUncertainty(model: Outline, options: OptionValues): string {
  if (systemIn(model, "WI")) return "Each input has a relative error of at most the given WI.";
  const percent = (key: string): string => `${formatNumber(100 * Number(options[key]))} %`;
  const { uncertaintyCrossover: at } = options;
  const crossing = typeof at === "number" ? `, 100 % at ${formatNumber(at)} rad/s,` : "";
  return (
    `No WI is given, so each input is taken to be off by up to ${percent("uncertaintyLow")} at ` +
    `low frequency${crossing} and ${percent("uncertaintyHigh")} at high frequency.`
  );
}
