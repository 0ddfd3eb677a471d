/** The plant and the weights of a design call, read from its arguments. */
import { InputError } from "../../base/errors.ts";
import { exponential } from "../../linalg/exponential.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { hasDelay } from "../../systems/linear-models/making.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { spendCubic } from "../limits.ts";
import { arrayOf, isEmpty, matrixOf, modelOf, numberOf } from "../values/coercion.ts";
import { System, Unknown, isArray, known, type Value } from "../values/value.ts";
import type { Invocation } from "./builtin.ts";
import { ownStates } from "./properties.ts";
import { Recording } from "./recording.ts";

const { blocks, identity, zeros } = Matrix;

/** A weight of that order. A number stands for a multiple of I, and only the symmetric part counts. */
export function weightOf(value: Value | undefined, order: number | undefined): Matrix {
  const M = matrixOf(value);
  if (M.data.length === 1 && order) return identity(order).scaled(M.get(0, 0));
  return M.rows === M.cols ? M.hermitianPart() : M;
}

/** Nothing for what is missing or zero. A list of numbers is a column. */
export function optional(value: Value | undefined): Matrix | undefined {
  if (value === undefined || isEmpty(known(value))) return undefined;
  const M = matrixOf(arrayOf(value).padded(2, false));
  return M.norm() === 0 ? undefined : M;
}

/** Whether the first argument is a system, which the number of arguments tells if it is unknown. */
const takesSystem = ({ args }: Invocation, withMatrices: number): boolean =>
  args[0] instanceof System || (args[0] instanceof Unknown && args.length < withMatrices);

export function systemOf(recording: Recording, call: Invocation): StateSpace {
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
export function isDual({ args, machine }: Invocation): boolean {
  return args.slice(0, 2).every((arg) => isArray(arg) && machine.transposes.has(arg));
}

/** Fills A and B2, and from a system C and D22 too. Returns the place of the next argument. */
export function fillPlant(recording: Recording, call: Invocation): number {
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
export function turnToEstimator({ call }: Recording, kind: "filter" | "observer-placement"): void {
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
export function foldCorrelation(recording: Recording): void {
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
export function withIntegrals(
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

export function fillCost(recording: Recording, call: Invocation, next: number): void {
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

export function fillNoisyPlant(recording: Recording, call: Invocation): number {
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
