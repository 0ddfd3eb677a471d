/** The design functions. Each records its call, and gives the gain where later lines may need it. */
import { InputError } from "../../base/errors.ts";
import { eigenvalues, hermitianEigensystem } from "../../linalg/eigen.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { placePoles } from "../../linalg/pole-placement.ts";
import { smallest } from "../../linalg/scalars.ts";
import { spendCubic } from "../limits.ts";
import { arrayFrom, complexesOf } from "../values/coercion.ts";
import { Struct, System, Unknown, isArray, type Value } from "../values/value.ts";
import { solutionOf, vectorFrom } from "./algebra.ts";
import { builtin, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import {
  fillCost,
  fillNoisyPlant,
  fillPlant,
  foldCorrelation,
  isDual,
  optional,
  systemOf,
  turnToEstimator,
  weightOf,
  withIntegrals,
} from "./call-arguments.ts";
import { Recording, recordWeighted } from "./recording.ts";

const { zeros } = Matrix;

const regulator: Run = (call) => {
  const { name } = call;
  const recording = new Recording(call, name === "lqi" ? "integral" : "regulator");
  const next = fillPlant(recording, call);
  if (/^i?d|discrete/.test(name) && recording.call.sampleTime === 0) recording.takeAsDiscrete();
  fillCost(recording, call, next);
  const { sampleTime } = recording.call;
  const equation =
    recording.unknown ??
    (() => {
      const [A, B, Q, R, S, E, Qi, Si, C] = ["A", "B2", "Q", "R", "S", "E", "Qi", "Si", "C"].map(
        (role) => recording.matrix(role),
      );
      const extended =
        name === "lqi" && C
          ? withIntegrals(recording, C, -Math.abs(sampleTime || 1))
          : { A, B2: B };
      return { A: extended.A, B: extended.B2, Q: Q ?? Qi, R, S: S ?? Si, E };
    })();
  if (next === 2 && isDual(call)) {
    turnToEstimator(recording, "filter");
    foldCorrelation(recording);
  }
  // With an indefinite R the equation is one of H∞ control, written out by hand, and no regulator's.
  const R = equation instanceof Unknown ? undefined : equation.R;
  if (!R || R.rows !== R.cols || !(smallest(hermitianEigensystem(R).values) < 0)) recording.keep();
  else {
    call.machine.warnings.add(
      `The ${name} in line ${recording.call.line} has an indefinite R, as in an H∞ design by hand, and is not reproduced.`,
    );
  }
  if (equation instanceof Unknown) return equation;
  const { X, K } = solutionOf(sampleTime === 0 ? "care" : "dare", equation);
  if (name.startsWith("solve")) return arrayFrom(X);
  const closed = (equation.A as Matrix).minus((equation.B as Matrix).times(K));
  const poles = vectorFrom(
    eigenvalues(equation.E ? new EquilibratedLU(equation.E).solve(closed) : closed),
    call,
  );
  const [gain, solution] = [arrayFrom(K), arrayFrom(X)];
  return name.includes("lq")
    ? [gain, solution, poles]
    : name.startsWith("i")
      ? [solution, gain, poles]
      : [solution, poles, gain];
};

const filter: Run = (call) => {
  const { args, name, isPython, machine, scope, line } = call;
  const recording = new Recording(call, "filter");
  const next = fillNoisyPlant(recording, call);
  if (name === "dlqe" && recording.call.sampleTime === 0) recording.takeAsDiscrete();
  recording.fill(["W"], next, () => ({ W: weightOf(args[next], recording.matrix("B1")?.cols) }));
  recording.fill(["V"], next + 1, () => ({
    V: weightOf(args[next + 1], recording.matrix("C")?.rows),
  }));
  recording.fill(["W"], next + 2, () => ({ cross: optional(args[next + 2]) }));
  foldCorrelation(recording);
  if (name === "dlqe" && !isPython) {
    recording.call.notes.push("The gain that dlqe returns is M, the current estimator's.");
  }
  recording.keep();
  if (recording.unknown) return recording.unknown;
  const [A, G, C, W] = ["A", "B1", "C", "W"].map((role) => recording.matrix(role)) as Matrix[];
  const H = recording.matrix("D21") ?? zeros(C.rows, G.cols);
  const R = H.times(W)
    .timesAdjoint(H)
    .plus(recording.matrix("V") ?? zeros(C.rows));
  const dual = {
    A: A.adjoint(),
    B: C.adjoint(),
    Q: G.times(W).timesAdjoint(G),
    R,
    S: G.times(W).timesAdjoint(H),
  };
  const { X, K } = solutionOf(recording.call.sampleTime === 0 ? "care" : "dare", dual);
  const [L, P, poles] = [
    arrayFrom(K.adjoint()),
    arrayFrom(X),
    vectorFrom(eigenvalues(A.minus(K.adjointTimes(C))), call),
  ];
  const current = (): Matrix =>
    new EquilibratedLU(C.times(X).timesAdjoint(C).plus(R)).solve(C.times(X)).adjoint();
  if (name === "kalman") {
    const estimator = machine.unknown(
      "the estimator that kalman returns is not evaluated",
      scope,
      line,
      true,
    );
    return [estimator, L, P, ...(recording.call.sampleTime === 0 ? [] : [arrayFrom(current())])];
  }
  return name === "dlqe" && !isPython
    ? [arrayFrom(current()), P, arrayFrom(X.minus(current().times(C).times(X))), poles]
    : [L, P, poles];
};

const placement: Run = (call) => {
  const recording = new Recording(call, "placement");
  const next = fillPlant(recording, {
    ...call,
    args: [...call.args, null, null].slice(0, call.args[0] instanceof System ? 2 : 4),
  });
  recording.fill(["poles"], next, () => ({
    poles: Matrix.fromRows([complexesOf(call.args[next])]).realIfPossible(),
  }));
  const [A, B] = recording.unknown ? [] : ["A", "B2"].map((role) => recording.matrix(role));
  const stated = isArray(call.args[0]) ? call.machine.periods.get(call.args[0].storage) : undefined;
  // The call does not say which time base it is for. No one wants poles in the right half-plane.
  const poles = recording.unknown ? [] : complexesOf(call.args[next]);
  if (stated) recording.call.sampleTime = stated;
  else if (
    next === 2 &&
    poles.some(({ re }) => re >= 0) &&
    poles.every(({ re, im }) => Math.hypot(re, im) < 1)
  ) {
    recording.takeAsDiscrete();
  }
  if (isDual(call)) turnToEstimator(recording, "observer-placement");
  recording.keep();
  if (!A || !B) return recording.unknown ?? null;
  spendCubic(A.rows + 20, 500);
  const gain = arrayFrom(placePoles(A, B, poles));
  if (B.cols > 1) {
    call.machine.notes.add(
      `With several inputs, the gain of ${call.name} in line ${call.line} is one of many, and may not be your program's.`,
    );
  }
  return call.name === "place_poles" ? new Struct([["gain_matrix", gain]]) : gain;
};

const notComputed = ({ machine, name, scope, line }: Invocation): Value =>
  machine.unknown(
    `the controller of ${name} is not computed while the script is read`,
    scope,
    line,
    true,
  );

const onGeneralizedPlant: Run = (call) => {
  const recording = new Recording(call, call.name === "h2syn" ? "h2" : "hinf");
  recording.fill(["A", "B1", "B2", "C"], 0, () => {
    const { A, B, C, D } = systemOf(recording, call);
    const weighted = call.args[0] instanceof System ? call.args[0].partition : undefined;
    const [p, m] = [1, 2].map((place) => numberOr(call.args[place], weighted?.[place - 1] ?? NaN));
    const [r, q] = [C.rows - p, B.cols - m];
    if (![p, m, r, q].every((count) => Number.isInteger(count) && count > 0)) {
      throw new InputError(
        `the numbers of measurements and controls do not fit a ${C.rows}×${B.cols} plant`,
      );
    }
    const { names } = recording.call;
    recording.call.names = {
      states: names?.states,
      inputs: names?.inputs?.slice(q),
      outputs: names?.outputs?.slice(r),
    };
    const feedthrough = {
      D11: D.block(0, 0, r, q),
      D12: D.block(0, q, r, m),
      D21: D.block(r, 0, p, q),
      D22: D.block(r, q, p, m),
    };
    return {
      A,
      B1: B.columns(0, q),
      B2: B.columns(q, m),
      C1: C.block(0, 0, r, C.cols),
      C: C.block(r, 0, p, C.cols),
      ...feedthrough,
    };
  });
  recording.keep();
  return notComputed(call);
};

const RECORDED = { takesUnknown: true };

export const DESIGN_FUNCTIONS: Builtin[] = [
  builtin("lqr dlqr lqry lqrd lqi care dare icare idare", "lqr dlqr care dare", regulator, {
    ...RECORDED,
    keywords: "A B Q R N|S E",
    options: "method integral_action stabilizing",
  }),
  builtin("", "solve_continuous_are solve_discrete_are", regulator, {
    ...RECORDED,
    keywords: "a b q r e s",
    options: "balanced",
  }),
  builtin("lqe dlqe kalman", "lqe dlqe", filter, {
    ...RECORDED,
    keywords: "A G C QN RN NN",
    options: "method",
  }),
  builtin("place acker", "place acker place_acker place_poles", placement, {
    ...RECORDED,
    keywords: "A B p|poles",
    options: "method rtol maxiter",
  }),
  builtin("hinfsyn h2syn", "hinfsyn h2syn", onGeneralizedPlant, {
    ...RECORDED,
    keywords: "P nmeas ncon",
  }),
  builtin(
    "mixsyn",
    "mixsyn",
    (call) => (recordWeighted(call, "mixed-sensitivity"), notComputed(call)),
    { ...RECORDED, keywords: "g w1 w2 w3" },
  ),
  builtin(
    "ncfsyn",
    "",
    (call) => (recordWeighted(call, "loop-shaping"), notComputed(call)),
    RECORDED,
  ),
];
