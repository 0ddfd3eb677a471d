/** What the H2 and H∞ designs share. */
import { InputError } from "../../base/errors.ts";
import { automatic, rare, type OptionTable, type OptionValues } from "../../base/options.ts";
import { Unsolved, attempt } from "../../base/refusal.ts";
import type { Model, Outline } from "../../models/model.ts";
import { tex } from "../../models/notation.ts";
import { balancedPlant, densePlant, dualPlant, type DensePlant } from "../../systems/plant.ts";
import { CHANNELS, type Brief } from "../design.ts";
import { explainDisturbance, explainRegulated } from "./explanations.ts";
import { SAMPLING } from "./regulator.ts";
import { inDualWords } from "./solving.ts";
import { requireStabilizable } from "./two-riccati.ts";
import { EFFORT } from "./weights.ts";

export const OF_GENERAL_PLANT = {
  roles: CHANNELS,
  required: [["A"], ["B2"], ["C", "C1"]],
  isDisturbed: true,
  caveats: ({ matrices }: Model): string[] =>
    "D22" in matrices &&
    matrices.D22.data.some(Boolean) &&
    !("C1" in matrices) &&
    !("D12" in matrices)
      ? [
          "The feedthrough D is part of the measurement, but not of the regulated output z. " +
            "To weigh y = C x + D u, give z by C1 and D12.",
        ]
      : [],
  disregards: {
    roles: ["Q", "R", "S", "W", "V", "gamma"],
    why:
      "H2 and H∞ designs take their weights from C1 and D12, their noises from B1 and D21, " +
      "and γ from the option gamma",
  },
  explain: (model: Outline, options: OptionValues): string[] => [
    explainDisturbance(model),
    explainRegulated(model, options),
    ...(model.sampleTime === 0 &&
    Number(options.sampleTime) > 0 &&
    options.discretization !== "none"
      ? ["The norm is that at the sampling instants, with w held over each sample."]
      : []),
  ],
};

/** The effort has a weight of its own only where D12 does not give it one. */
export const robustOptions = ({ matrices }: Outline): OptionTable => ({
  ...(!("D12" in matrices) && { r: EFFORT }),
  regularization: rare(
    automatic(
      "The relative size of what is added to a singular plant; automatic tries 0.1 down to 1e-6",
      { above: 0, atMost: 1 },
    ),
  ),
  ...SAMPLING,
});

/**
 * The dense plant that the controller will meet.
 *
 * @throws InputError after Tustin's rule, since a norm of that model is not the true loop's.
 */
export function heldPlant({ plant }: Brief): DensePlant {
  if (!plant.stateOffset) return densePlant(plant);
  throw new InputError(
    "The H2 and H∞ designs do not take discretization=tustin: a norm that is reached on " +
      "Tustin's model does not hold for the plant with a held input.",
    {
      subject: "discretization",
      hint:
        "Set discretization=zoh. Or design in continuous time, and discretize the controller " +
        "by Tustin's rule on export.",
    },
  );
}

/**
 * The refined solutions, or else the rough ones if those are only in doubt. The closed loop is the
 * real test of a controller.
 */
export function refinedOrRough<Solution>(
  refined: () => Solution,
  rough: () => Solution | undefined,
  isRoughEnough = false,
): Solution {
  const found = (isRoughEnough ? rough() : undefined) ?? attempt(refined);
  if (!(found instanceof Unsolved)) return found;
  const standIn = found.refusal.status === "failed" && rough();
  if (standIn) return standIn;
  throw found;
}

/** @throws Unsolved unless the controls reach, and the sensors see, every mode that is not stable. */
export function forOutputFeedback(given: DensePlant): DensePlant {
  const plant = balancedPlant(given);
  requireStabilizable(plant);
  requireStabilizable(dualPlant(plant), inDualWords);
  return plant;
}

export const NORM_BOUND = tex`\lVert T_{zw}\rVert_\infty < \gamma`;
