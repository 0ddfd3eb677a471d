/**
 * Mixed sensitivity: the controller that minimizes the H∞ norm of [W1·S; W2·KS; W3·T], with
 * S = (I + GK)⁻¹ and T = I − S (Kwakernaak, 1993). The weights must be stable.
 *
 * The reference does not excite a pole of G on the stability boundary, which makes the problem
 * singular and its least γ only an infimum. A small disturbance at the plant input then makes it
 * regular. It can only raise the norm, so the controller meets its γ on the true plant.
 */
import { automatic, rare } from "../base/options.ts";
import { Unsolved, attempt, failure } from "../base/refusal.ts";
import { formatNumber } from "../base/wording.ts";
import { HINF_OPTIONS } from "../equations/method-table.ts";
import { LEAST_GAMMA_HINT } from "../equations/riccati/hinf-equation.ts";
import { modulus } from "../linalg/complex.ts";
import { largest } from "../linalg/scalars.ts";
import { marginOf } from "../linalg/stability.ts";
import { tex } from "../models/notation.ts";
import { controlChannel } from "../systems/plant.ts";
import { balanced, polesOf, timeOf, type StateSpace } from "../systems/state-space.ts";
import type { Weights } from "../systems/weighted-plant.ts";
import { OF_LOOP, TRACKING_FEEDBACK, defineDesign, type Brief, type Synthesis } from "./design.ts";
import { BUILD_BOUNDS, withinBounds } from "./parts/buildable.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { hinfSynthesis } from "./parts/hinf-synthesis.ts";
import { missedBounds } from "./parts/missed-bounds.ts";
import { SAMPLING } from "./parts/regulator.ts";
import { heldPlant, robustOptions } from "./parts/robust.ts";
import { sensitivityObjective, sensitivityPlant } from "./parts/sensitivities.ts";
import {
  cornerOf,
  explainSpecifications,
  gainsNear,
  settledSpecifications,
  specificationOptions,
  specifiedWeights,
  typicalBandwidth,
} from "./parts/specifications.ts";

/** The sizes of that disturbance that are tried, beside the control that holds the output. */
const PUSHES = [1, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4];
/** A larger one gives a faster loop, and may cost this share of the least γ. */
const AFFORDABLE = 0.03;

function hasBoundaryPole(G: StateSpace): boolean {
  const poles = polesOf(balanced(G));
  // Rounding scatters a double pole by the square root of its size.
  const noise = G.sampleTime > 0 ? 1e-7 : 1e-7 * largest(poles.map(modulus));
  return poles.some((pole) => Math.abs(marginOf(timeOf(G), pole)) <= noise);
}

/** The largest of the sizes for which a test holds, given that it holds for all smaller ones. */
function largestPassing(sizes: number[], passes: (size: number) => boolean): number {
  if (sizes.length === 1) return sizes[0];
  const middle = (sizes.length - 1) >> 1;
  return largestPassing(
    passes(sizes[middle]) ? sizes.slice(0, middle + 1) : sizes.slice(middle + 1),
    passes,
  );
}

function withPush(brief: Brief, G: StateSpace, weights: Weights): Synthesis {
  const { options, monitor } = brief;
  const designWith = (push: number): Synthesis => {
    monitor.chosen.inputDisturbance = push;
    return withinBounds(brief, sensitivityPlant(G, weights, push), hinfSynthesis);
  };
  if (options.inputDisturbance !== "auto") return designWith(Number(options.inputDisturbance));
  if (!hasBoundaryPole(G)) return designWith(0);

  const corner = weights.W1 ? cornerOf(weights.W1) : typicalBandwidth(G);
  const pushes = PUSHES.map((share) =>
    Number((share / (gainsNear(G, corner)[0] || 1)).toPrecision(2)),
  );
  const quietly = { ...brief, options: { ...options, gamma: "optimal" }, monitor: monitor.aside() };
  const leastWith = (push: number): number => {
    const found = attempt(() => hinfSynthesis(quietly, sensitivityPlant(G, weights, push)));
    return found instanceof Unsolved ? Infinity : (found.gammaOptimal ?? found.gamma ?? Infinity);
  };
  const infimum = pushes.reduceRight(
    (least, push) => (least < Infinity ? least : leastWith(push)),
    Infinity,
  );
  const enough =
    typeof options.gamma === "number" ? options.gamma / (1 + 1e-3) : (1 + AFFORDABLE) * infimum;
  const found = attempt(() =>
    designWith(largestPassing(pushes, (push) => leastWith(push) <= enough)),
  );
  if (found instanceof Unsolved) {
    // The disturbance makes the problem harder, so that its refusal proves nothing of γ.
    if (found.refusal.status !== "no-solution" || infimum === Infinity) throw found;
    const message = `No controller was found for that γ. The least is about ${formatNumber(infimum)}.`;
    throw failure("not-converged", message, LEAST_GAMMA_HINT);
  }
  if (options.gamma !== "optimal" || infimum === Infinity) return found;
  return { ...found, gammaOptimal: infimum, gammaAccuracy: undefined, isLeastGammaBound: true };
}

export const mixsynDesign = defineDesign({
  id: "mixsyn",
  title: "H∞ mixed sensitivity",
  summary:
    "A controller that keeps S, KS and T under their bounds, which weights or specifications give.",
  calls: ["mixed-sensitivity"],
  ...OF_LOOP,
  systems: ["W1", "W2", "W3", "WI"],
  ...TRACKING_FEEDBACK,
  formulas: () => [
    tex`\left\lVert\begin{bmatrix}W_1S \\ W_2KS \\ W_3T\end{bmatrix}\right\rVert_\infty < \gamma`,
    tex`S = (I + GK)^{-1},\quad T = I - S`,
  ],
  optionsFor: (model) => ({
    ...specificationOptions(model),
    ...ORDER,
    ...BUILD_BOUNDS,
    ...HINF_OPTIONS,
    gamma: rare<number | "optimal">({ ...HINF_OPTIONS.gamma, default: "optimal" }),
    inputDisturbance: rare(
      automatic(
        "The size of a disturbance at the plant input, which keeps the controller from cancelling slow poles; automatic adds one for poles on the axis",
        { atLeast: 0 },
      ),
    ),
    regularization: robustOptions(model).regularization,
    ...SAMPLING,
  }),
  weights: (posed) => specifiedWeights(posed),
  explain: (model, options) => [
    ...explainSpecifications(model, options),
    ...(Number(options.inputDisturbance) > 0
      ? [
          `The design also allows for a disturbance of size ${options.inputDisturbance} at the plant input.`,
        ]
      : []),
  ],
  synthesize(brief) {
    Object.assign(brief.monitor.chosen, settledSpecifications(brief));
    const G = balanced(controlChannel(heldPlant(brief)));
    const weights = specifiedWeights(brief);
    const synthesis = withPush(brief, G, weights);
    const { controller, remarks = [], regularization } = synthesis;
    if (!controller) throw new Error("The synthesis has no controller.");
    const advice =
      regularization && !weights.W2
        ? ["Nothing bounds the control. Give W2, or set maxControl."]
        : [];
    return {
      ...synthesis,
      objective: sensitivityObjective(weights, controller),
      remarks: [...remarks, ...(weights.changes ?? []), ...advice],
      verdict: (final, gamma) => (gamma > 1 ? missedBounds(G, weights, final) : []),
    };
  },
});
