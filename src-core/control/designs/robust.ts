/** The H2 and H∞ designs, in continuous time. */
import { HINF_OPTIONS } from "../../equations/method-table.ts";
import { automatic, type OptionTable, type OptionValues } from "../../equations/options.ts";
import { Unsolved, attempt } from "../../equations/refusal.ts";
import { InputError } from "../../linalg/errors.ts";
import { spectralNorm } from "../../linalg/factorizations.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { h2Norm } from "../analysis/norms.ts";
import { stateFeedback } from "../loop.ts";
import type { Model, Outline } from "../model.ts";
import { balancedPlant, densePlant, dualPlant, type DensePlant } from "../plant.ts";
import {
  inDualWords,
  matrixIn,
  solveFor,
  type Brief,
  type Design,
  type Synthesis,
} from "./design.ts";
import { FullInformation } from "./full-information.ts";
import { regularize, regularizeControl } from "./regularization.ts";
import { CHANNELS } from "./regulators.ts";
import {
  designForGamma,
  gammaCost,
  overRegularizations,
  performanceOf,
  type GammaProblem,
} from "./search.ts";
import {
  OutputFeedback,
  refusalOf,
  requireStabilizable,
  roughSolution,
  solutionAt,
} from "./two-riccati.ts";
import { explainDisturbance, explainRegulated } from "./explanations.ts";
import { EFFORT } from "./weights.ts";

const COMMON = {
  roles: CHANNELS,
  required: [["A"], ["B2"], ["C", "C1"]],
  isContinuousOnly: true,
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
  ],
};

/** The effort has a weight of its own only where D12 does not give it one. */
const commonOptions = ({ matrices }: Outline): OptionTable => ({
  ...(!("D12" in matrices) && { r: EFFORT }),
  regularization: automatic(
    "The relative size of what is added to a singular plant; automatic tries 0.1 down to 1e-6",
    { above: 0, atMost: 1 },
  ),
});

function continuousPlant({ plant }: Brief): DensePlant {
  if (plant.sampleTime === 0) return densePlant(plant);
  throw new InputError("The H2 and H∞ designs need a continuous plant.", {
    hint: "Design on the continuous model, and discretize the controller on export.",
  });
}

/**
 * The refined solutions, or else the rough ones if those are only in doubt. The closed loop is the
 * real test of a controller.
 */
function refinedOrRough<Solution>(
  refined: () => Solution,
  rough: () => Solution | undefined,
): Solution {
  const found = attempt(refined);
  if (!(found instanceof Unsolved)) return found;
  const standIn = found.refusal.status === "failed" && rough();
  if (standIn) return standIn;
  throw found;
}

/** @throws Unsolved unless the controls reach, and the sensors see, every mode that is not stable. */
function forOutputFeedback(brief: Brief): DensePlant {
  const plant = balancedPlant(continuousPlant(brief));
  requireStabilizable(plant);
  requireStabilizable(dualPlant(plant), inDualWords);
  return plant;
}

function generalStateFeedback(brief: Brief): Synthesis {
  const original = continuousPlant(brief);
  requireStabilizable(original);
  const designOn = (plant: DensePlant, isRegular: boolean): Synthesis => {
    const half = new FullInformation(plant);
    const floor = spectralNorm(plant.D11);
    const problem: GammaProblem = {
      seemsFeasible: (gamma) => roughSolution(half, gamma, floor) !== undefined,
      obstacleAt: (gamma) => refusalOf(() => solutionAt(half, gamma, floor)),
      designAt(gamma) {
        const { X, certificate } = refinedOrRough(
          () => solutionAt(half, gamma, floor),
          () => {
            const rough = roughSolution(half, gamma, floor);
            return rough && { X: rough, certificate: {} };
          },
        );
        const K = half.gains(X, gamma).F2.negated();
        return { matrices: { X, K }, solves: [certificate], feedback: stateFeedback(K, 0) };
      },
    };
    return designForGamma(brief, original, problem, isRegular);
  };
  return overRegularizations(
    brief,
    (size) => regularizeControl(original, size),
    designOn,
    gammaCost(brief),
  );
}

export const hinfStateDesign: Design = {
  id: "hinf-state",
  title: "H∞ state feedback",
  summary: "The gain u = −Kx that keeps the worst-case gain from w to z below γ.",
  equation: "hinf",
  ...COMMON,
  required: [["A"], ["B2"]],
  optionsFor: (model) => ({ ...HINF_OPTIONS, ...commonOptions(model) }),
  synthesize(brief) {
    const { model, plant, options } = brief;
    if ("D11" in model.matrices || "D12" in model.matrices || plant.sampleTime > 0) {
      return generalStateFeedback(brief);
    }
    // This is the standard equation, for which every method and the low-rank path are open.
    const { A, E, B1, B2, C1 } = plant;
    const root = Math.sqrt(Number(options.r));
    const matrices = {
      A,
      E,
      B1,
      B2: B2.scaled(1 / root),
      C: C1.block(0, 0, C1.rows - B2.cols, C1.cols),
    };
    const solve = solveFor(brief, {
      equation: "hinf",
      matrices,
      options: { gamma: options.gamma, gammaMargin: options.gammaMargin },
    });
    const { gamma, gammaOptimal, gammaAccuracy } = solve;
    return {
      matrices: {
        ...(solve.matrices as Synthesis["matrices"]),
        K: matrixIn(solve, "K").scaled(1 / root),
      },
      solves: [solve],
      gamma,
      gammaOptimal,
      gammaAccuracy,
    };
  },
};

export const hinfOutputDesign: Design = {
  id: "hinf-output",
  title: "H∞ output feedback",
  summary: "A dynamic controller from y to u that keeps the worst-case gain from w to z below γ.",
  ...COMMON,
  optionsFor: (model) => ({
    ...HINF_OPTIONS,
    gamma: { ...HINF_OPTIONS.gamma, default: "optimal" },
    ...commonOptions(model),
  }),
  synthesize(brief) {
    const original = forOutputFeedback(brief);
    const designOn = (plant: DensePlant, isRegular: boolean): Synthesis => {
      const problem = new OutputFeedback(plant);
      const designAt: GammaProblem["designAt"] = (gamma) => {
        const { X, Y, certificates } = refinedOrRough(
          () => problem.solutions(gamma),
          () => {
            const rough = problem.roughSolutions(gamma);
            return rough && { ...rough, certificates: [] };
          },
        );
        const controller = problem.controller(X, Y, gamma);
        const feedback = { controller, measures: "outputs" } as const;
        return { matrices: {}, controller, solves: certificates, feedback };
      };
      const { seemsFeasible, obstacleAt } = problem;
      return designForGamma(brief, original, { seemsFeasible, obstacleAt, designAt }, isRegular);
    };
    return overRegularizations(
      brief,
      (size) => regularize(original, size),
      designOn,
      gammaCost(brief),
    );
  },
};

export const h2Design: Design = {
  id: "h2",
  title: "H2",
  summary: "The dynamic controller from y to u with the least H2 norm from w to z.",
  ...COMMON,
  optionsFor: commonOptions,
  synthesize(brief) {
    const original = forOutputFeedback(brief);
    const designOn = (plant: DensePlant): Synthesis => {
      const problem = new OutputFeedback(plant);
      const control = solveFor(brief, {
        equation: "care",
        matrices: problem.control.withoutDisturbance(),
      });
      const estimation = solveFor(
        brief,
        { equation: "care", matrices: problem.estimation.withoutDisturbance() },
        inDualWords,
      );
      return {
        matrices: {},
        controller: problem.controller(matrixIn(control, "X"), matrixIn(estimation, "X"), Infinity),
        solves: [control, estimation],
      };
    };
    const costOf = ({ controller }: Synthesis): number => {
      const loop =
        controller && performanceOf(original, { controller, measures: "outputs" }, false).system;
      return loop ? h2Norm({ ...loop, D: Matrix.zeros(loop.D.rows, loop.D.cols) }) : Infinity;
    };
    return overRegularizations(brief, (size) => regularize(original, size), designOn, costOf);
  },
};
