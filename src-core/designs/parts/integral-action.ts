/** The regulator of a plant together with the integrals of r − y, which LQI and LQG share. */
import { InputError } from "../../base/errors.ts";
import { numeric, tunable, type OptionValues } from "../../base/options.ts";
import { Unsolved, attempt, noSolution } from "../../base/refusal.ts";
import { formatCount, formatList, formatShape } from "../../base/wording.ts";
import type { NamedMatrices } from "../../equations/problem/shapes.ts";
import type { SolveResult } from "../../equations/result.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { matricesOf, signalNames, type Model } from "../../models/model.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import { merged, series } from "../../systems/connections.ts";
import { controlChannel, densePlant, type DensePlant } from "../../systems/plant.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import type { Brief } from "../design.ts";
import { equationOf, withDecay } from "./regulator.ts";
import { inPlantWords, solveFor } from "./solving.ts";
import { measuredNames } from "./tracked.ts";
import { requireStabilizable } from "./two-riccati.ts";
import { costOf } from "./weights.ts";

export const INTEGRAL_WEIGHT = tunable(
  numeric("The weight of the integrated errors", 1, { above: 0 }),
);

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

/** From (y, r) to the integrals of r − y. */
export function errorIntegrals(outputs: number, tracked: number[], sampleTime: number): StateSpace {
  const ofOutputs = Matrix.identity(outputs).pickRows(tracked);
  const errors = merged(ofOutputs.negated(), Matrix.identity(tracked.length));
  return series(errors, integrators(tracked.length, sampleTime));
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

/** Its gain acts on the states and then on the integrals. */
export function integralRegulator(brief: Brief, tracked: number[]): SolveResult {
  const { model, options } = brief;
  const plant = densePlant(brief.plant);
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
  if (!(solve instanceof Unsolved)) return solve;
  // The plant's own defects come first. What is left lies with the integrators.
  requireStabilizable(plant);
  const extended = attempt(() => requireStabilizable(withIntegrators(plant, tracked)));
  const names = tracked.map((k) => measuredNames(model)[k] ?? `y${k + 1}`);
  throw extended instanceof Unsolved ? zeroAtRest(plant, names) : solve;
}
