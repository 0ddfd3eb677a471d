/** The design functions. Each records its call, and gives the gain where later lines may need it. */
import { InputError } from "../../base/errors.ts";
import { eigenvalues, hermitianEigensystem } from "../../linalg/eigen.ts";
import { exponential } from "../../linalg/exponential.ts";
import { EquilibratedLU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { placePoles } from "../../linalg/pole-placement.ts";
import { smallest } from "../../linalg/scalars.ts";
import { hasDelay } from "../../systems/linear-models/making.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { spendCubic } from "../limits.ts";
import {
  arrayFrom,
  arrayOf,
  complexesOf,
  isEmpty,
  matrixOf,
  modelOf,
  numberOf,
} from "../values/coercion.ts";
import { Struct, System, Unknown, isArray, known, type Value } from "../values/value.ts";
import { solutionOf, vectorFrom } from "./algebra.ts";
import { builtin, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import { ownStates } from "./properties.ts";
import { Recording, recordWeighted } from "./recording.ts";

const { blocks, identity, zeros } = Matrix;

/** A weight of that order. A number stands for a multiple of I, and only the symmetric part counts. */
function weightOf(value: Value | undefined, order: number | undefined): Matrix {
  const M = matrixOf(value);
  if (M.data.length === 1 && order) return identity(order).scaled(M.get(0, 0));
  return M.rows === M.cols ? M.hermitianPart() : M;
}

/** Nothing for what is missing or zero. A list of numbers is a column. */
function optional(value: Value | undefined): Matrix | undefined {
  if (value === undefined || isEmpty(known(value))) return undefined;
  const M = matrixOf(arrayOf(value).padded(2, false));
  return M.norm() === 0 ? undefined : M;
}

/** Whether the first argument is a system, which the number of arguments tells if it is unknown. */
const takesSystem = ({ args }: Invocation, withMatrices: number): boolean =>
  args[0] instanceof System || (args[0] instanceof Unknown && args.length < withMatrices);

function systemOf(recording: Recording, call: Invocation): StateSpace {
  const model = modelOf(call.args[0]);
  recording.call.sampleTime = model.sampleTime;
  const system = ownStates(model, call);
  if (hasDelay(model)) {
    throw new InputError(`${call.name} is given a system with a delay; use pade first`);
  }
  recording.call.names = model.names;
  return system;
}

/** Whether the call is for Aᵀ and Cᵀ, and so designs an estimator. */
function isDual({ args, machine }: Invocation): boolean {
  return args.slice(0, 2).every((arg) => isArray(arg) && machine.transposes.has(arg));
}

/** Fills A and B2, and from a system C and D22 too. Returns the place of the next argument. */
function fillPlant(recording: Recording, call: Invocation): number {
  if (takesSystem(call, 4)) {
    recording.fill(["A", "B2"], 0, () => {
      const { A, B, C, D } = systemOf(recording, call);
      return { A, B2: B, C: C.rows > 0 ? C : undefined, D22: D.norm() > 0 ? D : undefined };
    });
    return 1;
  }
  recording.fill(["A"], 0, () => ({ A: matrixOf(call.args[0]) }));
  recording.fill(["B2"], 1, () => ({ B2: matrixOf(arrayOf(call.args[1]).padded(2, false)) }));
  return 2;
}

/** The same call as an estimator's: Aᵀ, Cᵀ, the disturbance's covariance and the noise's. */
function turnToEstimator({ call }: Recording, kind: "filter" | "observer-placement"): void {
  const dual: Partial<Record<string, string>> = {
    A: "A",
    B2: "C",
    Q: "W",
    R: "V",
    E: "E",
    S: "cross",
  };
  const entries = Object.entries(call.matrices).map(
    ([role, M]) => [dual[role] ?? role, role === "poles" ? M : Matrix.from(M).adjoint()] as const,
  );
  call.matrices = Object.fromEntries(entries);
  call.written = Object.fromEntries(
    Object.entries(call.written).map(([role, text]) => [
      dual[role] ?? role,
      text.replace(/\.?'$|\.T$/, ""),
    ]),
  );
  call.unknownRoles = call.unknownRoles.map((role) => dual[role] ?? role);
  call.kind = kind;
  if (kind === "filter" && "A" in call.matrices) call.matrices.B1 = identity(call.matrices.A.rows);
  call.notes.push("The call is for transposed matrices, so it designs an estimator.");
}

/** Correlated noises w and v are one disturbance (w, v), which reaches the sensors through D21. */
function foldCorrelation(recording: Recording): void {
  const { matrices } = recording.call;
  if (!("cross" in matrices) || recording.unknown) return;
  const [N, B1, W, V, D21] = ["cross", "B1", "W", "V", "D21"].map((role) => recording.matrix(role));
  if (!N || !B1 || !W || !V) return;
  const cross = N.rows === W.rows ? N : N.adjoint();
  const { cross: _, V: __, ...others } = matrices;
  recording.call.matrices = {
    ...others,
    B1: blocks([[B1, zeros(B1.rows, V.rows)]]),
    D21: blocks([[D21 ?? zeros(V.rows, W.rows), identity(V.rows)]]),
    W: blocks([
      [W, cross],
      [cross.adjoint(), V],
    ]),
  };
  recording.call.notes.push(
    "Its two noises are correlated, so they are taken together as the disturbance.",
  );
}

/** Van Loan's (1978) discrete plant and cost, which equal the continuous ones under a held input. */
function sampledCost(recording: Recording, period: number): Record<string, Matrix> {
  const [A, B, Q, R, S] = ["A", "B2", "Q", "R", "S"].map((role) =>
    recording.matrix(role),
  ) as Matrix[];
  const [n, m, cross] = [A.rows, B.cols, (S as Matrix | undefined) ?? B.scaled(0)];
  spendCubic(2 * (n + m), 20);
  const F = blocks([[A, B], [zeros(m, n + m)]]);
  const M = blocks([
    [Q, cross],
    [cross.adjoint(), R],
  ]);
  const whole = exponential(
    blocks([
      [F.adjoint().negated(), M],
      [zeros(n + m), F],
    ]).scaled(period),
  );
  const step = whole.block(n + m, n + m, n + m, n + m);
  const cost = step.adjointTimes(whole.block(0, n + m, n + m, n + m)).hermitianPart();
  recording.call.sampleTime = period;
  recording.call.notes.push(`The plant and the cost are sampled every ${period} s, as lqrd does.`);
  return {
    A: step.block(0, 0, n, n),
    B2: step.block(0, n, n, m),
    Q: cost.block(0, 0, n, n),
    S: cost.block(0, n, n, m),
    R: cost.block(n, n, m, m),
  };
}

/** The cost of lqry on y = Cx + Du, as one on x and u. */
function costOfOutputs(recording: Recording): Record<string, Matrix> {
  const [B, C, Q, R] = ["B2", "C", "Q", "R"].map((role) => recording.matrix(role)) as Matrix[];
  const [D, N] = ["D22", "S"].map((role) => recording.matrix(role) ?? zeros(C.rows, B.cols));
  const onInputs = R.plus(D.adjointTimes(Q.times(D).plus(N, 2)).hermitianPart());
  return {
    Q: C.adjointTimes(Q.times(C)).hermitianPart(),
    R: onInputs,
    S: C.adjointTimes(Q.times(D).plus(N)),
  };
}

/** The plant with the integrals of Cx as further states. */
function withIntegrals(
  recording: Recording,
  C: Matrix,
  step: number,
): Record<string, Matrix | undefined> {
  const [A, B] = ["A", "B2"].map((role) => recording.matrix(role)) as Matrix[];
  const own = identity(C.rows).scaled(Number(recording.call.sampleTime !== 0));
  const D = step < 0 ? recording.matrix("D22") : undefined;
  return {
    A: blocks([
      [A, zeros(A.rows, C.rows)],
      [C.scaled(step), own],
    ]),
    B2: blocks([[B], [D?.scaled(step) ?? zeros(C.rows, B.cols)]]),
  };
}

function fillCost(recording: Recording, call: Invocation, next: number): void {
  const { name, module, named } = call;
  const args = call.args.slice(0, name === "lqrd" ? -1 : undefined);
  const sizeOf = (role: string, side: "rows" | "cols"): number | undefined =>
    (recording.call.matrices[role] as Matrix | undefined)?.[side];
  const action = named.get("integral_action");
  if (action) {
    recording.fill(["A", "B2"], 0, () => withIntegrals(recording, matrixOf(action), 1));
    const { C: _, D22: __, ...others } = recording.call.matrices;
    Object.assign(recording.call, { matrices: others, names: undefined });
  }
  const order =
    name === "lqry"
      ? sizeOf("C", "rows")
      : (sizeOf("A", "rows") ?? 0) + (name === "lqi" ? (sizeOf("C", "rows") ?? 0) : 0);
  const [state, cross] = name === "lqi" ? ["Qi", "Si"] : ["Q", "S"];
  const [crossAt, massAt] = module.startsWith("scipy")
    ? [next + 3, next + 2]
    : [next + 2, next + 3];
  recording.fill([state], next, () => ({ [state]: weightOf(args[next], order) }));
  recording.fill(["R"], next + 1, () => ({
    R: weightOf(isEmpty(args[next + 1]) ? 1 : args[next + 1], sizeOf("B2", "cols")),
  }));
  recording.fill([cross], crossAt, () => ({ [cross]: optional(args[crossAt]) }));
  recording.fill(["E"], massAt, () => {
    if (/^i[cd]are$/.test(name) && typeof args[6] !== "string" && optional(args[6])) {
      throw new InputError(`${name} is not evaluated with a term G`);
    }
    return { E: typeof args[massAt] === "string" ? undefined : optional(args[massAt]) };
  });
  if (name === "lqry") recording.fill(["Q", "R"], next, () => costOfOutputs(recording));
  if (name === "lqrd") {
    recording.fill(["A", "Q"], 0, () => sampledCost(recording, numberOf(call.args.at(-1))));
  }
}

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

function fillNoisyPlant(recording: Recording, call: Invocation): number {
  const { args, name, isPython } = call;
  if (!takesSystem(call, 5) && name !== "kalman") {
    recording.fill(["A"], 0, () => ({ A: matrixOf(args[0]) }));
    recording.fill(["B1"], 1, () => ({
      B1: isEmpty(args[1])
        ? identity(matrixOf(args[0]).rows)
        : matrixOf(arrayOf(args[1]).padded(2, false)),
    }));
    recording.fill(["C"], 2, () => ({ C: matrixOf(args[2]) }));
    return 3;
  }
  recording.fill(["A", "B1", "C"], 0, () => {
    const { A, B, C, D } = systemOf(recording, call);
    if (args.length > 4 && typeof args[4] !== "string") {
      throw new InputError(`${name} is not evaluated with chosen sensors and inputs`);
    }
    const noises = isPython ? B.cols : matrixOf(args[1]).rows;
    if (name !== "kalman") {
      return { A, C, B2: B, B1: noises === A.rows && !isPython ? identity(A.rows) : B };
    }
    // The last inputs are the noises.
    const m = B.cols - noises;
    if (m < 0) {
      throw new InputError(
        `the covariance is for ${noises} noises, and the system has ${B.cols} inputs`,
      );
    }
    const [D22, D21] = [D.columns(0, m), D.columns(m, noises)].map((M) =>
      M.norm() > 0 ? M : undefined,
    );
    recording.call.names = {
      ...recording.call.names,
      inputs: recording.call.names?.inputs?.slice(0, m),
    };
    return { A, C, B1: B.columns(m, noises), B2: m > 0 ? B.columns(0, m) : undefined, D22, D21 };
  });
  return 1;
}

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
