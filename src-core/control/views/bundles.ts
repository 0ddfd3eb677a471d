/** What the export of a result or a model holds. */
import type { Bundle, StepLaw } from "../../formats/write/bundle.ts";
import { formatList } from "../../equations/wording.ts";
import { InputError } from "../../linalg/errors.ts";
import { sideBySide } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { revive, type AnyMatrix } from "../../sparse/sparse-matrix.ts";
import { controlChannel } from "../analysis/open-loop.ts";
import { trackedNames } from "../designs/integral-action.ts";
import { feedbackOf, plantFor } from "../designs/loops.ts";
import { signalNames, type Model } from "../model.ts";
import { densePlant, plantOf } from "../plant.ts";
import { discretize, staticGain, type StateSpace } from "../state-space.ts";
import { isDesign, titleOf, type TaskId } from "../tasks.ts";
import { checkSampling, describeSampling, type Sampling } from "./sampling-check.ts";
import { isSampled, matricesIn, sampleTimeOf, type Shown } from "./tables.ts";

export interface ExportOptions extends Sampling {
  /** Only these matrices. */
  only?: string[];
}

const MOST_NAMED = 1000;
const STATE_FEEDBACK = "The control law is u = -K x.";
const OUTPUT_FEEDBACK =
  "The controller acts with no further minus sign: xk' = Ak xk + Bk y, u = Ck xk + Dk y.";

const CONVENTIONS: Record<TaskId, string> = {
  lqr: STATE_FEEDBACK,
  "hinf-state": STATE_FEEDBACK,
  care: STATE_FEEDBACK,
  dare: STATE_FEEDBACK,
  hinf: STATE_FEEDBACK,
  lqi: "The control law is u = -K [x; xi], where xi is the integral of r - y.",
  kalman: "The filter is xe' = A xe + B2 u + L (y - C xe - D22 u).",
  lqg: `${OUTPUT_FEEDBACK} It is u = -K xe, on the estimate of the filter with the gain L.`,
  h2: OUTPUT_FEEDBACK,
  "hinf-output": OUTPUT_FEEDBACK,
  lyap: "X solves A X E' + E X A' + Q = 0.",
  dlyap: "X solves A X A' - E X E' + Q = 0.",
  sylvester: "X solves A X + X B = C.",
  coupled: "X and Y solve A X + Y B = C, E X - Y F = G.",
  analyze: "Wc and Wo are the Gramians of the channel from u to y, and Zc and Zo their factors.",
  reduce: "The reduced plant is x' = A x + B1 w + B2 u, y = C x.",
  "steady-state": "T(i, j) is the temperature at the i-th node along x and the j-th along y.",
};

export function conventionOf({ task, model, result }: Shown): string {
  const text = CONVENTIONS[task.id];
  if (task.id !== "kalman") return text;
  // A sampled plant has no mass matrix left.
  const hasMass = "E" in model.matrices && !isSampled({ model, result });
  const current = result.matrices.M ? " The current estimate is xe + M (y - C xe - D22 u)." : "";
  return (hasMass ? text.replace("xe'", "E xe'") : text) + current;
}

function stepLaw(
  system: StateSpace,
  inputs: string[],
  outputs: string[],
  { sampleTime, discretization = "tustin" }: ExportOptions,
): StepLaw {
  if (system.sampleTime > 0 && sampleTime && sampleTime !== system.sampleTime) {
    throw new InputError(
      `This was designed for a sample time of ${system.sampleTime} s, and works only at that one.`,
      { subject: "sampleTime" },
    );
  }
  if (system.sampleTime > 0 || system.A.rows === 0) {
    return { ...system, sampleTime: system.sampleTime || (sampleTime ?? 0), inputs, outputs };
  }
  if (!sampleTime) {
    throw new InputError("A step function for a continuous system needs a sample time.", {
      subject: "sampleTime",
      hint: "Add --sample-time SECONDS.",
    });
  }
  const note =
    `It was discretized from continuous time by ` +
    `${discretization === "zoh" ? "a zero-order hold" : "Tustin's rule"}.`;
  return { ...discretize(system, sampleTime, discretization), inputs, outputs, notes: [note] };
}

function lawOf(shown: Shown<Model>, options: ExportOptions): StepLaw {
  const { model, task, result } = shown;
  const [states, inputs, outputs] = (["states", "inputs", "outputs"] as const).map((group) =>
    signalNames(model, group, MOST_NAMED),
  );
  const { K, L } = matricesIn(result);
  if (!isDesign(task.id) || task.id === "lqr" || task.id === "hinf-state") {
    return stepLaw(
      staticGain(K.negated(), task.id === "dare" ? model.sampleTime : sampleTimeOf(shown)),
      states,
      inputs,
      options,
    );
  }
  const given = plantFor(model, result.options);
  const plant = densePlant(given);
  if (task.id !== "kalman") {
    const measured =
      task.id === "lqi"
        ? [
            ...states,
            ...outputs,
            ...trackedNames(model, result.options).map((name) => `reference for ${name}`),
          ]
        : outputs;
    return stepLaw(
      feedbackOf({ ...result, design: task.id }, plant).controller,
      measured,
      inputs,
      options,
    );
  }
  const gain = densePlant({ ...given, B1: L }).B1;
  const B = sideBySide([plant.B2.minus(gain.times(plant.D22)), gain]);
  const observer = {
    A: plant.A.minus(gain.times(plant.C2)),
    B,
    C: Matrix.identity(B.rows),
    D: sideBySide([given.stateOffset ?? plant.B2.scaled(0), gain.scaled(0)]),
    sampleTime: plant.sampleTime,
  };
  return stepLaw(
    observer,
    [...inputs, ...outputs],
    states.map((name) => `estimate of ${name}`),
    options,
  );
}

/** @throws InputError if the law would not stabilize the plant. */
function checkedLaw(shown: Shown<Model>, options: ExportOptions): StepLaw {
  const law = lawOf(shown, options);
  const notes = [...(law.notes ?? []), ...describeSampling(checkSampling(shown, options))];
  return { ...law, notes };
}

function narrowed(bundle: Bundle, { only }: ExportOptions): Bundle {
  if (!only?.length) return bundle;
  const unknown = only.find((name) => !Object.hasOwn(bundle.matrices, name));
  if (unknown !== undefined) {
    throw new InputError(`There is no matrix "${unknown}" to export.`, {
      hint: `There is ${formatList(Object.keys(bundle.matrices))}.`,
    });
  }
  return {
    ...bundle,
    matrices: Object.fromEntries(only.map((name) => [name, bundle.matrices[name]])),
    principal: only,
    law: undefined,
  };
}

const sampling = (sampleTime: number): Record<string, AnyMatrix> =>
  sampleTime > 0 ? { Ts: Matrix.fromRows([[sampleTime]]) } : {};

const DISCRETE =
  "It is in discrete time: x' stands for the next sample, and Ts is the sample time in seconds.";

/** @param origin Lines that say which run this is. */
export function resultBundle(
  shown: Shown<Model>,
  origin: string[],
  options: ExportOptions,
): Bundle {
  const { model, task, result } = shown;
  const matrices = matricesIn(result);
  const names = Object.keys(matrices);
  if (names.length === 0) {
    throw new InputError(`This run has no matrices to export. ${result.message ?? ""}`.trim());
  }
  const ofFactors = matrices.Z
    ? [`X = Z ${matrices.Y && task.id === "sylvester" ? "Y" : "Z"}'.`]
    : [];
  const sampleTime = result.sampleTime ?? (task.id === "reduce" ? model.sampleTime : 0);
  const hasLaw =
    (isDesign(task.id) || "K" in matrices) &&
    !Object.values(matrices).some(({ isComplex }) => isComplex);
  const isWhole =
    task.id === "reduce" ||
    task.id === "analyze" ||
    task.id === "coupled" ||
    (task.id === "sylvester" && !matrices.X);
  const bundle = {
    about: [
      `${titleOf(task.id)}. ${conventionOf(shown)}`,
      ...ofFactors,
      ...(sampleTime > 0 ? [DISCRETE] : []),
      ...origin,
    ],
    matrices: { ...matrices, ...sampling(sampleTime) },
    principal: result.controller ? ["Ak", "Bk", "Ck", "Dk"] : isWhole ? names : [names[0]],
    signals: task.id === "reduce" ? { ...model.signals, states: undefined } : model.signals,
    law: hasLaw ? (): StepLaw => checkedLaw(shown, options) : undefined,
  };
  return narrowed(bundle, options);
}

export function modelBundle(model: Model, origin: string[], options: ExportOptions): Bundle {
  const matrices = {
    ...Object.fromEntries(Object.entries(model.matrices).map(([role, M]) => [role, revive(M)])),
    ...sampling(model.sampleTime),
  };
  const isPlant = model.kind === "plant" && "B2" in matrices;
  const law = (): StepLaw =>
    stepLaw(
      controlChannel(plantOf(model)),
      signalNames(model, "inputs"),
      signalNames(model, "outputs"),
      options,
    );
  const about = [
    ...(isPlant ? ["The plant is E x' = A x + B1 w + B2 u, y = C x + D21 w + D22 u."] : []),
    ...(model.sampleTime > 0 ? [DISCRETE] : []),
    ...origin,
  ];
  return narrowed(
    {
      about,
      matrices,
      principal: Object.keys(matrices),
      signals: model.signals,
      law: isPlant ? law : undefined,
    },
    options,
  );
}
