/** What the export of a result or a model holds. */
import { InputError } from "../base/errors.ts";
import { formatList } from "../base/wording.ts";
import type { Bundle, StepLaw } from "../formats/write/bundle.ts";
import { Matrix } from "../linalg/matrix.ts";
import { signalNames, type Model } from "../models/model.ts";
import { plantOf } from "../models/plant-of.ts";
import { revive, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import { controlChannel } from "../systems/plant.ts";
import { discretize } from "../systems/sampling.ts";
import type { StateSpace } from "../systems/state-space.ts";
import type { Law } from "../tasks/presentation.ts";
import { titleOf } from "../tasks/table.ts";
import { checkSampling, describeSampling, type Sampling } from "./sampling-check.ts";
import { presentationOf, type Shown } from "./shown.ts";

export interface ExportOptions extends Sampling {
  /** Only these matrices. */
  only?: string[];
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

/** @throws InputError if the law would not stabilize the plant. */
function checkedLaw(law: Law, shown: Shown<Model>, options: ExportOptions): StepLaw {
  const { system, inputs, outputs } = law.step(shown.model);
  const step = stepLaw(system, inputs, outputs, options);
  return {
    ...step,
    notes: [...(step.notes ?? []), ...describeSampling(checkSampling(shown, options))],
  };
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
  const { matrices, convention, principal, law, ...rest } = presentationOf(shown);
  const { sampleTime = 0, remarks = [], signals = model.signals } = rest;
  if (Object.keys(matrices).length === 0) {
    throw new InputError(`This run has no matrices to export. ${result.message ?? ""}`.trim());
  }
  const bundle = {
    about: [
      `${titleOf(task.id)}. ${convention}`,
      ...remarks,
      ...(sampleTime > 0 ? [DISCRETE] : []),
      ...origin,
    ],
    matrices: { ...matrices, ...sampling(sampleTime) },
    principal,
    signals,
    law: law && ((): StepLaw => checkedLaw(law, shown, options)),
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
