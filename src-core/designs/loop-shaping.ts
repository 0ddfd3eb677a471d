/**
 * H∞ loop shaping (McFarlane and Glover, 1990). The weights give Gs = W2·G·W1 the wanted loop gain,
 * and Ks makes it stable for the largest uncertainty ε in its normalized coprime factors. With X and
 * Y from two Riccati equations, 1/ε = γ = √(1 + λmax(XY)) needs no search. The controller is W1·Ks·W2.
 * A discrete Gs is designed for through the bilinear map, which keeps γ.
 */
import { InputError } from "../base/errors.ts";
import { automatic, flag, numeric, rare, tunable } from "../base/options.ts";
import { failure, noSolution } from "../base/refusal.ts";
import { formatCount, formatList, formatNumber } from "../base/wording.ts";
import { HINF_OPTIONS } from "../equations/method-table.ts";
import { LEAST_GAMMA_HINT } from "../equations/riccati/hinf-equation.ts";
import { modulus } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { singularValues } from "../linalg/factorizations.ts";
import { EquilibratedLU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { largest, total } from "../linalg/scalars.ts";
import type { Outline } from "../models/model.ts";
import { tex } from "../models/notation.ts";
import { scaledBy, series } from "../systems/connections.ts";
import { FrequencyResponse } from "../systems/frequency-response.ts";
import { fromRatios } from "../systems/linear-models/making.ts";
import { controlChannel, type DensePlant } from "../systems/plant.ts";
import { continuousEquivalent, discretize } from "../systems/sampling.ts";
import { balanced, identitySystem, type StateSpace } from "../systems/state-space.ts";
import { widened } from "../systems/weighted-plant.ts";
import {
  OF_LOOP,
  TRACKING_FEEDBACK,
  defineDesign,
  matrixIn,
  type Brief,
  type Synthesis,
} from "./design.ts";
import { ORDER } from "./parts/controller-reduction.ts";
import { times } from "./parts/explanations.ts";
import { givenWeights, systemAt, systemIn } from "./parts/given-weights.ts";
import { SAMPLING } from "./parts/regulator.ts";
import { forOutputFeedback, heldPlant } from "./parts/robust.ts";
import { inDualWords, inPlantWords, solveFor } from "./parts/solving.ts";
import { gainsNear, typicalBandwidth } from "./parts/specifications.ts";

/** Above this γ, the wanted shape is at odds with a robust loop. */
const POOR_GAMMA = 4;
/** The automatic weight integrates up to this share of the crossover. */
const INTEGRAL_CORNER = 0.2;

const hasWeights = (model: Outline): boolean => ["W1", "W2"].some((name) => systemIn(model, name));

/** W1 and W2. They may hold integrators, since the loop passes through them. */
function shapersOf(
  { model, plant, options, monitor }: Brief,
  G: StateSpace,
): [StateSpace, StateSpace] {
  const { sampleTime } = plant;
  const [before, after] = [["W1", G.D.cols] as const, ["W2", G.D.rows] as const].map(
    ([name, signals]) => {
      const given = systemIn(model, name);
      const W = given
        ? widened(name, systemAt(name, given, sampleTime), signals)
        : identitySystem(signals, sampleTime);
      if (W.D.rows !== signals) {
        throw new InputError(`${name} must be square, with ${formatCount(signals, "signal")}.`, {
          subject: name,
        });
      }
      return W;
    },
  );
  if (hasWeights(model)) return [scaledBy(before, Number(options["W1.gain"])), after];
  const crossover = monitor.choose("crossover", options.crossover as number | "auto", () =>
    typicalBandwidth(G),
  );
  if (crossover * sampleTime >= Math.PI) {
    throw new InputError("The crossover lies above the Nyquist frequency.", {
      subject: "crossover",
    });
  }
  const corner = options.integral ? INTEGRAL_CORNER * crossover : 0;
  const shape =
    corner > 0
      ? { numerator: [1, corner], denominator: [1, 0] }
      : { numerator: [1], denominator: [1] };
  const W1 = widened("W1", systemAt("W1", fromRatios([[shape]], 0), sampleTime), G.D.cols);
  const exact = singularValues(new FrequencyResponse(series(W1, G)).at(crossover));
  const gains = [
    ...(exact.every(Number.isFinite) && exact[0] > 0 ? exact : gainsNear(G, crossover)),
  ].filter((gain, _, all) => gain > 1e-6 * all[0]);
  // The singular values cross around the wanted frequency.
  return [scaledBy(W1, Math.exp(-total(gains.map(Math.log)) / gains.length) || 1), after];
}

/** Its loop with Ks is [I; Ks](I − Gs·Ks)⁻¹[I, Gs]. */
function fourBlock({ A, B, C, D, sampleTime }: StateSpace): DensePlant {
  const { blocks, identity, zeros } = Matrix;
  const [n, p, m] = [A.rows, D.rows, D.cols];
  const D21 = blocks([[identity(p), D]]);
  return {
    A,
    B1: blocks([[zeros(n, p), B]]),
    B2: B,
    C1: blocks([[C], [zeros(m, n)]]),
    C2: C,
    D11: blocks([[D21], [zeros(m, p + m)]]),
    D12: blocks([[D], [identity(m)]]),
    D21,
    D22: D,
    sampleTime,
  };
}

function robustController(
  brief: Brief,
  shaped: StateSpace,
): Synthesis & { controller: StateSpace } {
  const { A, B, C, D } = balanced(continuousEquivalent(shaped));
  const R = D.adjointTimes(D).shifted(1);
  const control = solveFor(
    brief,
    { equation: "care", matrices: { A, B, C, R, S: C.adjointTimes(D) } },
    inPlantWords,
  );
  const dual = {
    A: A.adjoint(),
    B: C.adjoint(),
    C: B.adjoint(),
    R: D.timesAdjoint(D).shifted(1),
    S: B.timesAdjoint(D),
  };
  const estimation = solveFor(brief, { equation: "care", matrices: dual }, inDualWords);
  const [X, Y, F] = [
    matrixIn(control, "X"),
    matrixIn(estimation, "X"),
    matrixIn(control, "K").negated(),
  ];
  const gammaOptimal = Math.sqrt(1 + largest(eigenvalues(Y.times(X)).map(modulus)));
  const { gamma: wanted, gammaMargin } = brief.options;
  const gamma = typeof wanted === "number" ? wanted : (1 + Number(gammaMargin)) * gammaOptimal;
  if (gamma <= gammaOptimal) {
    const message = `γ = ${gamma} is too small: the least for this shape is ${formatNumber(gammaOptimal, 7)}.`;
    throw gamma < (1 - 1e-6) * gammaOptimal
      ? noSolution("indefinite", message, LEAST_GAMMA_HINT)
      : failure("inaccurate", message, LEAST_GAMMA_HINT);
  }
  const inputs = new EquilibratedLU(Y.times(X).shifted(1 - gamma ** 2))
    .solve(Y.timesAdjoint(C))
    .scaled(gamma ** 2);
  const Ks = {
    A: A.plus(B.times(F)).plus(inputs.times(C.plus(D.times(F)))),
    B: inputs,
    C: B.adjointTimes(X),
    D: D.adjoint().negated(),
    sampleTime: 0,
  };
  // Tustin's rule for a period of 2 undoes the bilinear map.
  const controller =
    shaped.sampleTime > 0 ? { ...discretize(Ks, 2, "tustin"), sampleTime: shaped.sampleTime } : Ks;
  return { matrices: {}, controller, solves: [control, estimation], gamma, gammaOptimal };
}

export const loopShapingDesign = defineDesign({
  id: "loop-shaping",
  title: "H∞ loop shaping",
  summary:
    "Shapes the loop gain by weights or a crossover, and makes that loop as robust as it can be.",
  calls: ["loop-shaping"],
  ...OF_LOOP,
  systems: ["W1", "W2", "WI"],
  ...TRACKING_FEEDBACK,
  formulas: () => [
    tex`\left\lVert\begin{bmatrix}I \\ K_s\end{bmatrix}(I - G_sK_s)^{-1}\begin{bmatrix}I & G_s\end{bmatrix}\right\rVert_\infty < \gamma,\quad G_s = W_2GW_1`,
  ],
  tuningTrials: 400,
  optionsFor: (model) => ({
    ...(hasWeights(model)
      ? { "W1.gain": { ...tunable(numeric("A factor on W1", 1, { above: 0 })), label: "W1 gain" } }
      : {
          crossover: tunable(
            automatic(
              "The frequency in rad/s at which the shaped loop gain is 1; automatic goes by the plant's poles and zeros",
              { above: 0 },
            ),
          ),
          integral: flag("Whether the controller integrates the error", true),
        }),
    ...ORDER,
    gamma: rare<number | "optimal">({ ...HINF_OPTIONS.gamma, default: "optimal" }),
    gammaMargin: { ...HINF_OPTIONS.gammaMargin, default: 0.1 },
    ...SAMPLING,
  }),
  weights: (posed) => givenWeights(posed, ["WI"]),
  explain: (model, options) => [
    hasWeights(model)
      ? `The loop is shaped by ${formatList(
          [
            ["W1", "before"],
            ["W2", "after"],
          ].flatMap(([name, side]) =>
            systemIn(model, name) ? `the given ${name} ${side} the plant` : [],
          ),
        )}${times(options, "W1.gain")}.`
      : `The loop is shaped to cross over at ${options.crossover} rad/s${options.integral ? ", with integral action" : ""}.`,
  ],
  synthesize(brief) {
    const G = controlChannel(brief.plant);
    forOutputFeedback(heldPlant(brief));
    const [W1, W2] = shapersOf(brief, G);
    const synthesis = robustController(brief, series(W1, G, W2));
    const { controller: core, gammaOptimal = 1 } = synthesis;
    const assemble = (Ks: StateSpace): StateSpace => series(W2, Ks, W1);
    const poor = `The least γ is ${formatNumber(gammaOptimal, 3)}, above ${POOR_GAMMA}: this shape does not suit a robust loop, and the controller departs far from it. Lower the crossover, or flatten the slope there.`;
    return {
      ...synthesis,
      controller: assemble(core),
      objective: { plantAround: (plant) => fourBlock(series(W1, plant, W2)), core, assemble },
      remarks: gammaOptimal > POOR_GAMMA ? [poor] : [],
    };
  },
});
