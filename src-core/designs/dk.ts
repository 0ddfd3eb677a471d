/**
 * μ synthesis by D-K iteration (Doyle, 1985; Skogestad and Postlethwaite, 2005, section 8.12), for
 * the plants G(I + Δ·WI) with Δ diagonal and complex. It lowers the peak of σ̄(D·N·D⁻¹), which bounds
 * μ(N) for robust performance: in turn by an H∞ design for a fixed D, and by a new D for that
 * controller. Each step is convex but the whole is not, so the optimum is local and a round may lose.
 *
 * A peak under 1 means that every such plant is stable and keeps the weighted S, and KS if it has
 * a weight, under 1. The controller has the states of G and the weights, and twice those of D.
 */
import { numeric, rare } from "../base/options.ts";
import { Unsolved, attempt } from "../base/refusal.ts";
import { formatNumber } from "../base/wording.ts";
import { HINF_OPTIONS } from "../equations/method-table.ts";
import { Matrix } from "../linalg/matrix.ts";
import { minimizer, total } from "../linalg/scalars.ts";
import { tex } from "../models/notation.ts";
import { FrequencyResponse } from "../systems/frequency-response.ts";
import { realizationOf } from "../systems/loops/assessment.ts";
import { closeLoop } from "../systems/loops/loop.ts";
import { controlChannel } from "../systems/plant.ts";
import { muPeak } from "../systems/robustness.ts";
import { balanced, staticGain, subsystem, type StateSpace } from "../systems/state-space.ts";
import type { LoopWeights } from "../systems/weighted-plant.ts";
import { OF_LOOP, TRACKING_FEEDBACK, defineDesign, type Brief, type Synthesis } from "./design.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { givenWeights } from "./parts/given-weights.ts";
import { hinfSynthesis } from "./parts/hinf-synthesis.ts";
import { SAMPLING } from "./parts/regulator.ts";
import { heldPlant, robustOptions } from "./parts/robust.ts";
import {
  blocksOf,
  fitFrequencies,
  fittedScaling,
  scaledPlant,
  type UncertainWeights,
} from "./parts/scalings.ts";
import {
  cornerOf,
  explainSpecifications,
  gainsNear,
  settledSpecifications,
  specificationOptions,
  specifiedWeights,
} from "./parts/specifications.ts";
import {
  explainUncertainty,
  specifiedUncertainty,
  uncertaintyCrossover,
  uncertaintyOptions,
} from "./parts/uncertainty.ts";

const PERFORMANCE = ["W1", "W2"];
/** A round counts as progress if it lowers the peak by this share. */
const PROGRESS = 2e-3;
/** The iteration ends after so many rounds in a row without it. */
const PATIENCE = 2;

interface Round {
  D: StateSpace;
  synthesis: Synthesis;
  controller: StateSpace;
  /** The unscaled N. */
  loop: FrequencyResponse;
  peak: number;
}

function weightsOf(
  posed: Pick<Brief, "model" | "plant" | "options">,
): LoopWeights & UncertainWeights {
  const { W1, changes = [], ...others } = specifiedWeights(posed, PERFORMANCE);
  if (!W1) throw new Error("The specifications gave no W1.");
  const specified = (): LoopWeights => {
    const systems = { WI: specifiedUncertainty(posed.options, W1) };
    return givenWeights({ ...posed, model: { ...posed.model, systems } }, ["WI"]);
  };
  const WI = others.WI ?? specified().WI;
  if (!WI) throw new Error("The specifications gave no WI.");
  return { ...others, W1, WI, changes };
}

function muOf(
  G: StateSpace,
  weights: UncertainWeights,
  controller: StateSpace,
): Pick<Round, "loop" | "peak"> {
  const closed = closeLoop(scaledPlant(G, weights), { controller, measures: "outputs" });
  const loop = new FrequencyResponse(
    subsystem(realizationOf(closed).system, closed.regulated, closed.disturbances),
  );
  return { loop, peak: muPeak(loop, blocksOf(weights)) };
}

/** The K step, and the μ of its controller. @throws Unsolved if there is none. */
function roundWith(brief: Brief, G: StateSpace, weights: UncertainWeights, D: StateSpace): Round {
  const options = { ...brief.options, gamma: "optimal" };
  const quietly = { ...brief, options, monitor: brief.monitor.aside() };
  const synthesis = hinfSynthesis(quietly, scaledPlant(G, weights, D));
  const { controller } = synthesis;
  if (!controller) throw new Error("The synthesis has no controller.");
  return { D, synthesis, controller, ...muOf(G, weights, controller) };
}

/** The better of D = I and the plant's mean gain at the bandwidth, which no choice of units spoils. */
function firstRound(brief: Brief, G: StateSpace, weights: UncertainWeights): Round {
  const gains = gainsNear(G, cornerOf(weights.W1)).filter((gain, _, all) => gain > 1e-6 * all[0]);
  const typical = Math.exp(total(gains.map(Math.log)) / gains.length) || 1;
  const tried = [1, typical].map((size) => {
    const D = staticGain(Matrix.identity(G.D.cols).scaled(size), G.sampleTime);
    return attempt(() => roundWith(brief, G, weights, D));
  });
  const best = minimizer(tried, (round) => (round instanceof Unsolved ? Infinity : round.peak));
  if (best instanceof Unsolved) throw best;
  return best;
}

function iterate(
  brief: Brief,
  G: StateSpace,
  weights: UncertainWeights,
): { best: Round; remarks: string[] } {
  const { options, monitor } = brief;
  monitor.begin("D-K iteration", "peak of μ");
  let last = firstRound(brief, G, weights);
  let best = last;
  monitor.record(last.peak);
  // A band that followed each new controller's fast poles would grow from round to round.
  const frequencies = fitFrequencies(last.loop);
  const band = [frequencies[0], frequencies[frequencies.length - 1]] as const;
  let idle = 0;
  for (let round = 2; round <= Number(options.rounds) && idle < PATIENCE; round++) {
    const { loop } = last;
    const next = attempt(() =>
      roundWith(
        brief,
        G,
        weights,
        fittedScaling(loop, blocksOf(weights), Number(options.fitOrder), band),
      ),
    );
    if (next instanceof Unsolved) {
      const remark = `The iteration ended early, since round ${round} gave no controller. ${next.message}`;
      return { best, remarks: [remark] };
    }
    monitor.record(next.peak);
    idle = next.peak < (1 - PROGRESS) * best.peak ? 0 : idle + 1;
    [last, best] = [next, next.peak < best.peak ? next : best];
  }
  const isCutShort = idle === 0 && Number(options.rounds) > 1 && best.peak >= 1;
  return {
    best,
    remarks: isCutShort ? ["μ was still falling in the last round. Raise rounds."] : [],
  };
}

export const dkDesign = defineDesign({
  id: "dk",
  title: "μ synthesis (D-K iteration)",
  summary: "A controller that keeps S under its bound for every error of the actuators up to WI.",
  calls: ["mixed-sensitivity"],
  ...OF_LOOP,
  systems: [...PERFORMANCE, "WI"],
  ...TRACKING_FEEDBACK,
  formulas: () => [
    tex`N = \begin{bmatrix}-W_IKSG & -W_IKS \\ W_1SG & W_1S\end{bmatrix},\quad S = (I + GK)^{-1}`,
    tex`\mu(N) \le \lVert DND^{-1}\rVert_\infty < \gamma`,
  ],
  tuningTrials: 24,
  optionsFor(model) {
    const specifications = specificationOptions(model, PERFORMANCE);
    return {
      ...specifications,
      // WI bounds the control already.
      ...("maxControl" in specifications && {
        maxControl: { ...specifications.maxControl, default: "none" },
      }),
      ...uncertaintyOptions(model),
      rounds: numeric("The most rounds of D-K iteration", 8, {
        atLeast: 1,
        atMost: 100,
        integer: true,
      }),
      fitOrder: numeric("The highest order of each input's scaling", 4, {
        atLeast: 0,
        atMost: 10,
        integer: true,
      }),
      ...ORDER,
      gammaMargin: rare({ ...HINF_OPTIONS.gammaMargin, default: 0.005 }),
      regularization: robustOptions(model).regularization,
      ...SAMPLING,
    };
  },
  weights: weightsOf,
  explain: (model, options) => [
    ...explainSpecifications(model, options, PERFORMANCE),
    explainUncertainty(model, options),
  ],
  synthesize(brief) {
    const { options, monitor } = brief;
    const G = balanced(controlChannel(heldPlant(brief)));
    const weights = weightsOf(brief);
    Object.assign(monitor.chosen, settledSpecifications(brief));
    if (options.uncertaintyCrossover === "auto") {
      monitor.chosen.uncertaintyCrossover = uncertaintyCrossover(options, weights.W1);
    }
    const { best, remarks } = iterate(brief, G, weights);
    const { controller, synthesis, D, peak } = best;
    monitor.note(`The best round has a peak of ${formatNumber(peak, 4)}.`);
    const verdict = (final: StateSpace): string[] => {
      const reached = final === controller ? peak : muOf(G, weights, final).peak;
      if (reached < 1) return [];
      const remedy =
        peak < 1 ? "Raise the order." : "Ask for less bandwidth, or allow less uncertainty.";
      return [
        `Robust performance is not assured: the peak of μ is ${formatNumber(reached, 4)}, not under 1. ${remedy}`,
      ];
    };
    return {
      ...synthesis,
      // The least γ for one D says nothing of the least μ.
      gammaOptimal: undefined,
      gammaAccuracy: undefined,
      objective: {
        plantAround: (plant) => scaledPlant(plant, weights, D),
        core: controller,
        assemble: (core) => core,
      },
      remarks: [...(weights.changes ?? []), ...(synthesis.remarks ?? []), ...remarks],
      verdict,
    };
  },
});
