/** LQI: LQR for the plant together with the integrals of r − y, for the outputs that are tracked. */
import { InputError } from "../base/errors.ts";
import { choice, numeric, tunable, type OptionTable, type OptionValues } from "../base/options.ts";
import { Unsolved, attempt, noSolution } from "../base/refusal.ts";
import { formatCount, formatList, formatShape } from "../base/wording.ts";
import type { NamedMatrices } from "../equations/problem/shapes.ts";
import { Matrix } from "../linalg/matrix.ts";
import { range } from "../linalg/scalars.ts";
import { matricesOf, signalCount, signalNames, type Model, type Outline } from "../models/model.ts";
import { tex } from "../models/notation.ts";
import { toDense } from "../sparse/sparse-matrix.ts";
import { append, merged, series } from "../systems/connections.ts";
import type { Feedback } from "../systems/loops/loop.ts";
import { controlChannel, densePlant, type DensePlant } from "../systems/plant.ts";
import type { StateSpace } from "../systems/state-space.ts";
import { defineDesign, matrixIn, type Gains, type Sizes } from "./design.ts";
import { lqrDesign } from "./lqr.ts";
import { times } from "./parts/explanations.ts";
import { equationOf, forPhysicalStates, withDecay } from "./parts/regulator.ts";
import { inPlantWords, solveFor } from "./parts/solving.ts";
import { requireStabilizable } from "./parts/two-riccati.ts";
import { costOf, explainWeights, keyedNames } from "./parts/weights.ts";

const TRACKING = {
  title: "Outputs to track",
  note: "Each needs an input of its own.",
  isList: true,
};

function trackingOptions(model: Outline): OptionTable {
  const names = keyedNames(model, "outputs").filter((name) => name !== undefined);
  const description = (name: string): string =>
    `Whether ${name} follows a reference; automatic is yes, unless others are set to true`;
  return Object.fromEntries(
    names.map((name) => [
      `track.${name}`,
      { ...choice(description(name), ["auto", "true", "false"]), label: name, section: TRACKING },
    ]),
  );
}

/** The indices of the outputs that follow a reference. */
function trackedOutputs(model: Outline, options: OptionValues): number[] {
  const names = keyedNames(model, "outputs");
  const all = range(model.matrices["C" in model.matrices ? "C" : "C1"].rows);
  const setTo = (word: string): number[] =>
    all.filter((k) => String(options[`track.${names[k]}`]) === word);
  return setTo("true").length > 0 ? setTo("true") : all.filter((k) => !setTo("false").includes(k));
}

function trackedNames(model: Outline, options: OptionValues): string[] {
  const names = signalNames(model, "outputs");
  return trackedOutputs(model, options).map((k) => names[k] ?? `y${k + 1}`);
}

const integrators = (count: number, sampleTime: number): StateSpace => ({
  A: Matrix.identity(count).scaled(Number(sampleTime > 0)),
  B: Matrix.identity(count).scaled(sampleTime || 1),
  C: Matrix.identity(count),
  D: Matrix.zeros(count),
  sampleTime,
});

/** The plant with the integrals of −y as further states. */
function withIntegrators(
  plant: DensePlant,
  tracked: number[],
): Pick<DensePlant, "A" | "B2" | "sampleTime"> {
  const errors = Matrix.identity(plant.C2.rows).pickRows(tracked).negated();
  const { A, B, sampleTime } = series(
    controlChannel(plant),
    errors,
    integrators(tracked.length, plant.sampleTime),
  );
  return { A, B2: B, sampleTime };
}

/**
 * u = −K(x, ∫(r − y)), as a controller with the inputs (x, y, r). It integrates the measured y and
 * not the model's Cx, since only that removes the error of a plant that differs from its model.
 */
function integralFeedback(gains: Gains, { states, outputs, sampleTime }: Sizes): Feedback {
  const { tracked = range(outputs) } = gains;
  const ofOutputs = Matrix.identity(outputs).pickRows(tracked);
  const errors = merged(ofOutputs.negated(), Matrix.identity(tracked.length));
  const integrals = series(errors, integrators(tracked.length, sampleTime));
  const controller = series(
    append(Matrix.identity(states), integrals),
    matrixIn(gains, "K").negated(),
  );
  return { controller, measures: "states and outputs", tracked };
}

const coversStates = (model: Outline): boolean => {
  const { A, Qi } = model.matrices as Partial<Outline["matrices"]>;
  return Number(Qi?.rows) > Number(A?.rows) && Qi?.rows !== signalCount(model, "outputs");
};

/** The model as LQR would see it if the state parts of Qi and Si were its Q and S. */
function stateView(model: Outline): Outline {
  const { A, B2 } = model.matrices;
  const parts = { ...(coversStates(model) && { Q: A }), ...("Si" in model.matrices && { S: B2 }) };
  return { ...model, matrices: { ...model.matrices, ...parts } };
}

/** The weights of the states and of p integrators. `integral` scales the integrators' part. */
function augmentedCost(
  model: Model,
  plant: DensePlant,
  p: number,
  options: OptionValues,
): NamedMatrices {
  const [n, m] = [plant.A.rows, plant.B2.cols];
  const given = matricesOf(model);
  const [Qi, Si] = [given.Qi, given.Si].map((M) => M && toDense(M));
  const misfit = Qi && Qi.rows !== p && Qi.rows !== n + p ? Qi : Si && Si.rows !== n + p && Si;
  if (misfit) {
    throw new InputError(
      `A weight of LQI is ${formatShape(misfit)}, but there are ${formatCount(n, "state")} and ` +
        `${formatCount(p, "integrator")}.`,
      {
        subject: misfit === Qi ? "Qi" : "Si",
        hint: "track.NAME chooses the outputs that get one.",
      },
    );
  }
  const whole = Qi?.rows === n + p ? Qi : undefined;
  const parts = {
    ...(whole && { Q: whole.block(0, 0, n, n) }),
    ...(Si && { S: Si.block(0, 0, n, m) }),
  };
  const { Q, C, R, S } = costOf(
    { ...model, matrices: { ...model.matrices, ...parts } },
    plant,
    options,
  );
  const [q, r, integral] = [options.q, options.r, options.integral].map(Number);
  const coupling = (whole?.block(0, n, n, p) ?? Matrix.zeros(n, p)).scaled(Math.sqrt(q * integral));
  let crossOfIntegrals = (Si?.block(n, 0, p, m) ?? Matrix.zeros(p, m)).scaled(
    Math.sqrt(r * integral),
  );
  if (plant.stateOffset) {
    crossOfIntegrals = crossOfIntegrals.plus(coupling.adjointTimes(plant.stateOffset));
  }
  const inputs = { R, S: S && Matrix.blocks([[toDense(S)], [crossOfIntegrals]]) };
  const factor = C ? toDense(C) : Matrix.zeros(0, n);
  if (!Q && !Qi) {
    const joined = Matrix.blocks([
      [factor, Matrix.zeros(factor.rows, p)],
      [Matrix.zeros(p, n), Matrix.identity(p).scaled(Math.sqrt(integral))],
    ]);
    return { C: joined, ...inputs };
  }
  const ofIntegrals = whole?.block(n, n, p, p) ?? Qi ?? Matrix.identity(p);
  const below = (whole?.block(n, 0, p, n) ?? Matrix.zeros(p, n)).scaled(Math.sqrt(q * integral));
  const joined = Matrix.blocks([
    [Q ? toDense(Q) : factor.adjointTimes(factor), coupling],
    [below, ofIntegrals.scaled(integral)],
  ]);
  return { Q: joined, ...inputs };
}

function zeroAtRest({ sampleTime }: DensePlant, names: string[]): Unsolved {
  return noSolution(
    "not-stabilizable",
    `No controller can hold ${formatList(names)} at every constant reference: the plant has a ` +
      `zero at ${sampleTime > 0 ? "z = 1" : "s = 0"}, so its steady-state gain is singular.`,
    "Track outputs that a constant input can move independently, such as a position and not a " +
      "velocity. track.NAME chooses them.",
  );
}

export const lqiDesign = defineDesign({
  id: "lqi",
  calls: ["integral"],
  title: "LQI",
  summary:
    "LQR with integral action, u = −K(x, ∫(r − y)), so that the outputs follow constant references.",
  equation: "care",
  roles: [...lqrDesign.roles, "Qi", "Si"],
  required: [["A"], ["B2"], ["C", "C1"]],
  runs: { as: "controller", feedback: integralFeedback },
  formulas: (notation) => [
    notation.regulator,
    tex`u = -K\begin{bmatrix}x \\ \xi\end{bmatrix},\quad \xi = \textstyle\int (r - y)\,dt`,
  ],
  convention: () => "The control law is u = -K [x; xi], where xi is the integral of r - y.",
  optionsFor: (model) => ({
    integral: tunable(numeric("The weight of the integrated errors", 1, { above: 0 })),
    ...lqrDesign.optionsFor(stateView(model)),
    ...trackingOptions(model),
  }),
  caveats: lqrDesign.caveats,
  explain(model, options) {
    const given = coversStates(model) ? "their block of the given weight" : "the given Qi";
    return [
      ...explainWeights(stateView(model), options),
      `The errors in ${formatList(trackedNames(model, options))} are integrated, with the weight ` +
        `${"Qi" in model.matrices ? given : "I"}${times(options, "integral")}.`,
    ];
  },
  synthesize(brief) {
    const { model, options } = brief;
    const plant = densePlant(brief.plant);
    const tracked = trackedOutputs(model, options);
    const [p, m] = [tracked.length, plant.B2.cols];
    if (p > m || p === 0) {
      const message =
        "Integral action needs an output to track and an input for each, but there are " +
        `${formatCount(p, "tracked output")} and ${formatCount(m, "input")}.`;
      const example = signalNames(model, "outputs", 1).at(0) ?? "NAME";
      throw new InputError(message, {
        subject: "C",
        hint: `Choose the outputs that are to follow a reference, as with track.${example}=true.`,
      });
    }
    const matrices = {
      ...withDecay(withIntegrators(plant, tracked), Number(options.decay)),
      ...augmentedCost(model, plant, p, options),
    };
    const request = { equation: equationOf(plant), matrices };
    const solve = attempt(() => solveFor(brief, request, inPlantWords));
    if (!(solve instanceof Unsolved)) {
      return { matrices: forPhysicalStates(solve, plant), solves: [solve], tracked };
    }
    // The plant's own defects come first. What is left lies with the integrators.
    requireStabilizable(plant);
    const extended = attempt(() => requireStabilizable(withIntegrators(plant, tracked)));
    throw extended instanceof Unsolved ? zeroAtRest(plant, trackedNames(model, options)) : solve;
  },
});
