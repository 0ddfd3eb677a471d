/** Models between continuous and discrete time: c2d and d2c. Each keeps the form. */
import { InputError, unlessBreakdown } from "../../base/errors.ts";
import { complex, distance, modulus, type Complex } from "../../linalg/complex.ts";
import { exponential } from "../../linalg/exponential.ts";
import { logarithm } from "../../linalg/logarithm.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix, blockDiagonal } from "../../linalg/matrix.ts";
import {
  degreeOf,
  polynomialScaled,
  polynomialWithRoots,
  rootsOf,
  substituted,
} from "../../linalg/polynomials.ts";
import { EPSILON, largest, range } from "../../linalg/scalars.ts";
import { UNSTATED_PERIOD, type LinearModel, type Ratio } from "../linear-model.ts";
import { discretize } from "../sampling.ts";
import { polesOf, type StateSpace } from "../state-space.ts";
import { ratioOfSystem, stateSpaceOf, transferOf } from "./forms.ts";
import { annotated, delaysOf, fromRatios, fromStateSpace } from "./making.ts";
import { bindingDelays, isScalar } from "./operands.ts";
import { mapEntries, monic, ratioOf, transposed } from "./ratios.ts";

export type SamplingRule = "zoh" | "tustin" | "foh" | "euler" | "backward" | "matched";

/** The rules s = (z − 1) / (h (αz + 1 − α)), by their α. */
const WEIGHTS: Partial<Record<SamplingRule, number>> = { euler: 0, tustin: 0.5, backward: 1 };
/** A delay within this many samples of a whole number is one. */
const WHOLE = 1e-9;

const { blocks, identity, zeros } = Matrix;

const systemOf = (ratio: Ratio, sampleTime: number): StateSpace =>
  stateSpaceOf(fromRatios([[ratio]], sampleTime));

/** The ratio with top / bottom for its variable. Coefficients that cancel to rounding are zero. */
function withVariable({ numerator, denominator }: Ratio, top: number[], bottom: number[]): Ratio {
  const degree = Math.max(degreeOf(numerator), degreeOf(denominator));
  const [above, below] = [numerator, denominator].map((p) => {
    const sizes = substituted(p.map(Math.abs), top.map(Math.abs), bottom.map(Math.abs), degree);
    return substituted(p, top, bottom, degree).map((c, k) =>
      Math.abs(c) < 2 * EPSILON * sizes[k] ? 0 : c,
    );
  });
  return monic(ratioOf(above, below));
}

function bilinear(
  { A, B, C, D, sampleTime }: StateSpace,
  step: number,
  weight: number,
): StateSpace {
  const lu = unlessBreakdown(() => new LU(A.scaled(-weight * step).shifted(1)));
  if (!lu) {
    throw new InputError("This rule sends a pole of the system to infinity.", {
      hint: "Use another sample time or rule.",
    });
  }
  const inputs = lu.solve(B).scaled(step);
  return {
    A: lu.solve(A.scaled((1 - weight) * step).shifted(1)),
    B: inputs,
    C: lu.solveFromRight(C),
    D: D.plus(C.times(inputs), weight),
    sampleTime,
  };
}

/** Exact for inputs that are straight between samples. The state is x − Γ₂u, which makes it causal. */
function triangleHold({ A, B, C, D }: StateSpace, sampleTime: number): StateSpace {
  const [n, m] = [B.rows, B.cols];
  const rates = zeros(n + 2 * m);
  rates.setBlock(0, 0, blocks([[A, B]]).scaled(sampleTime));
  rates.setBlock(n, n + m, identity(m));
  const step = exponential(rates);
  const [F, held, ramped] = [
    step.block(0, 0, n, n),
    step.block(0, n, n, m),
    step.block(0, n + m, n, m),
  ];
  return {
    A: F,
    B: held.plus(F.shifted(-1).times(ramped)),
    C,
    D: D.plus(C.times(ramped)),
    sampleTime,
  };
}

/**
 * Poles and zeros go to e^(sT), all but one of the zeros at infinity to −1, and the gain matches at
 * low frequency, where a root r contributes (e^(rT) − 1) / r.
 */
function matched({ numerator, denominator }: Ratio, T: number): Ratio {
  const [tops, bottoms] = [rootsOf(numerator), rootsOf(denominator)];
  const mapped = ({ re, im }: Complex): Complex =>
    complex(Math.exp(re * T) * Math.cos(im * T), Math.exp(re * T) * Math.sin(im * T));
  const slope = (root: Complex): number =>
    modulus(root) * T < 1e-8 ? T : distance(mapped(root), complex(1)) / modulus(root);
  const slopes = (roots: Complex[]): number =>
    roots.reduce((product, root) => product * slope(root), 1);
  const nyquist = range(bottoms.length - tops.length - 1).map(() => complex(-1));
  const gain =
    ((numerator[0] / denominator[0]) * slopes(bottoms)) / slopes(tops) / 2 ** nyquist.length;
  return ratioOf(
    polynomialScaled(polynomialWithRoots([...tops.map(mapped), ...nyquist]), gain),
    polynomialWithRoots(bottoms.map(mapped)),
  );
}

/** Held inputs, with the output read `lead` seconds after each sample: the modified z-transform. */
function heldAndReadLate(system: StateSpace, sampleTime: number, lead: number): StateSpace {
  const held = discretize(system, sampleTime, "zoh");
  if (lead === 0) return held;
  const { A, B } = discretize(system, lead, "zoh");
  return { ...held, C: held.C.times(A), D: held.D.plus(held.C.times(B)) };
}

/** Held inputs that arrive these fractions of a sample late. Each late one adds a state, its last value. */
function heldLate(system: StateSpace, sampleTime: number, fractions: number[]): StateSpace {
  const { A, B, C, D } = discretize(system, sampleTime, "zoh");
  const late = range(B.cols).filter((j) => fractions[j] > 0);
  if (late.length === 0) return { A, B, C, D, sampleTime };
  const fresh = blocks([
    fractions.map((share, j) =>
      discretize(system, (1 - share) * sampleTime, "zoh").B.columns(j, 1),
    ),
  ]);
  const rates = blockDiagonal([A, zeros(late.length)]);
  rates.setBlock(0, A.cols, B.minus(fresh).pickColumns(late));
  return {
    A: rates,
    B: blocks([[fresh], [identity(B.cols).pickRows(late)]]),
    C: blocks([[C, D.pickColumns(late)]]),
    D: D.rescaled(
      undefined,
      Float64Array.from(fractions, (share) => Number(share === 0)),
    ),
    sampleTime,
  };
}

const fractionRefusal = (): InputError =>
  new InputError(
    "A delay that is not a whole number of samples can be sampled only with a zero-order hold, and in state-space form only at an input.",
    {
      hint: "Choose a sample time that divides the delay, or replace it first, as in pade(G, 3).",
    },
  );

/** The fraction of a sample by which each input is late. */
function inputFractions(fractions: number[][]): number[] {
  return transposed(fractions).map((column) => {
    const share = largest([0, ...column.filter((value) => !Number.isNaN(value))]);
    if (column.some((value) => share - value > WHOLE)) throw fractionRefusal();
    return share;
  });
}

/** The step h for which the bilinear rule is exact at that frequency. */
function warpedStep(sampleTime: number, rule: SamplingRule, prewarp: number): number {
  if (prewarp === 0) return sampleTime;
  if (rule !== "tustin") throw new InputError("Only Tustin's rule takes a prewarp frequency.");
  if (!(prewarp > 0 && prewarp * sampleTime < Math.PI)) {
    throw new InputError(
      `The prewarp frequency must lie between 0 and the Nyquist frequency, but it is ${prewarp} rad/s.`,
    );
  }
  return (2 * Math.tan((prewarp * sampleTime) / 2)) / prewarp;
}

/**
 * The discrete model. Whole samples of delay stay delays, and a zero-order hold takes the rest in
 * exactly.
 *
 * @param prewarp The frequency in rad/s at which Tustin's rule is exact.
 */
export function sampledModel(
  model: LinearModel,
  sampleTime: number,
  rule: SamplingRule,
  prewarp = 0,
): LinearModel {
  if (model.sampleTime !== 0) throw new InputError("The system is already discrete.");
  if (!(sampleTime > 0 && sampleTime < Infinity)) {
    throw new InputError(`The sample time must be positive, but it is ${sampleTime}.`);
  }
  const [step, weight] = [warpedStep(sampleTime, rule, prewarp), WEIGHTS[rule]];
  const whole = mapEntries(delaysOf(model), (delay) => Math.floor(delay / sampleTime + WHOLE));
  const fractions = mapEntries(bindingDelays(model), (delay, i, j) => {
    const share = delay / sampleTime - whole[i][j];
    return share <= WHOLE ? 0 : share;
  });
  if (rule !== "zoh" && fractions.flat().some((share) => share > 0)) throw fractionRefusal();
  const signals = { ...model.names, states: undefined };
  if (rule === "matched") {
    if (!isScalar(model)) {
      throw new InputError("Poles and zeros can be matched only with one input and one output.");
    }
    const result = fromRatios([[matched(transferOf(model)[0][0], sampleTime)]], sampleTime);
    return annotated(
      model.dynamics.form === "transfer" ? result : fromStateSpace(stateSpaceOf(result)),
      whole,
      signals,
    );
  }
  if (model.dynamics.form === "transfer") {
    const entries = mapEntries(model.dynamics.entries, (ratio, i, j) => {
      if (weight !== undefined) {
        return withVariable(ratio, [1, -1], [weight * step, (1 - weight) * step]);
      }
      const system = systemOf(ratio, 0);
      const lead = fractions[i][j] > 0 ? (1 - fractions[i][j]) * sampleTime : 0;
      return ratioOfSystem(
        rule === "foh"
          ? triangleHold(system, sampleTime)
          : heldAndReadLate(system, sampleTime, lead),
      );
    });
    return annotated(
      fromRatios(entries, sampleTime),
      mapEntries(whole, (delay, i, j) => delay + Number(fractions[i][j] > 0)),
      signals,
    );
  }
  const system = { ...stateSpaceOf(model), sampleTime };
  if (rule === "zoh") {
    const held = heldLate(system, sampleTime, inputFractions(fractions));
    return annotated(
      fromStateSpace(held),
      whole,
      held.A.rows === system.A.rows ? model.names : signals,
    );
  }
  if (system.A.rows === 0) return annotated(fromStateSpace(system), whole, signals);
  return annotated(
    fromStateSpace(
      weight === undefined ? triangleHold(system, sampleTime) : bilinear(system, step, weight),
    ),
    whole,
    signals,
  );
}

/** [A, B; 0, 0] = log([F, G; 0, I]) / T. */
function unheld(system: StateSpace): StateSpace {
  const { A, B, C, D, sampleTime } = system;
  const [n, m] = [B.rows, B.cols];
  if (polesOf(system).some(({ re, im }) => re <= 0 && Math.abs(im) <= -1e-7 * re)) {
    throw new InputError(
      "A pole at zero or on the negative real axis comes from no continuous system of the same order under a zero-order hold.",
      {
        hint: "Use Tustin's rule.",
      },
    );
  }
  const rates = logarithm(
    blocks([
      [A, B],
      [zeros(m, n), identity(m)],
    ]),
  ).scaled(1 / sampleTime);
  return { A: rates.block(0, 0, n, n), B: rates.block(0, n, n, m), C, D, sampleTime: 0 };
}

function unwarped({ A, B, C, D, sampleTime }: StateSpace): StateSpace {
  if (A.rows === 0) return { A, B, C, D, sampleTime: 0 };
  const lu = unlessBreakdown(() => new LU(A.shifted(1)));
  if (!lu) throw new InputError("Tustin's rule sends the pole at z = −1 to infinity.");
  const inputs = lu.solve(B);
  return {
    A: lu.solve(A.shifted(-1)).scaled(2 / sampleTime),
    B: inputs.scaled(2 / sampleTime),
    C: lu.solveFromRight(C).scaled(2),
    D: D.minus(C.times(inputs)),
    sampleTime: 0,
  };
}

/** The continuous model from which that rule gives this one. */
export function continuousModel(model: LinearModel, rule: "zoh" | "tustin"): LinearModel {
  const { dynamics, sampleTime: T, names } = model;
  if (T === 0) throw new InputError("The system is already continuous.");
  if (T === UNSTATED_PERIOD) {
    throw new InputError(
      "The system has no stated sample time, so it has no continuous counterpart.",
    );
  }
  const convert = (ratio: Ratio): Ratio =>
    rule === "zoh"
      ? ratioOfSystem(unheld(systemOf(ratio, T)))
      : withVariable(ratio, [T / 2, 1], [-T / 2, 1]);
  const result =
    dynamics.form === "transfer"
      ? fromRatios(mapEntries(dynamics.entries, convert), 0)
      : fromStateSpace((rule === "zoh" ? unheld : unwarped)(stateSpaceOf(model)));
  return annotated(
    result,
    mapEntries(delaysOf(model), (delay) => delay * T),
    rule === "zoh" ? names : { ...names, states: undefined },
  );
}
