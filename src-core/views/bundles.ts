/** What the export of a result or a model holds. */
import { InputError } from "../base/errors.ts";
import { formatList } from "../base/wording.ts";
import { stepLawOf } from "../firmware/step-law.ts";
import { testVectorOf } from "../firmware/test-vector.ts";
import type { Bundle, CodeForm, StepLaw } from "../formats/write/bundle.ts";
import { PLAIN_PREFIX } from "../formats/write/c/syntax.ts";
import { Matrix } from "../linalg/matrix.ts";
import { signalNames, type Model } from "../models/model.ts";
import { plantOf } from "../models/plant-of.ts";
import { revive, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import { controlChannel } from "../systems/plant.ts";
import type { Law } from "../tasks/presentation.ts";
import { titleOf } from "../tasks/table.ts";
import { exportedLaw } from "./exported-law.ts";
import { checkSampling, describeSampling, type Sampling } from "./sampling-check.ts";
import { presentationOf, type Shown } from "./shown.ts";

export interface ExportOptions extends Sampling {
  /** Only these matrices. */
  only?: string[];
  /** In place of `gainsmith`, in the names of C. */
  prefix?: string;
  /** Asks for C with a header, references and a reset, as any other option of that form does. */
  hasHeader?: boolean;
  hasTestVector?: boolean;
  /** Which file of that form is written; by default its source. */
  file?: CodeForm["file"];
}

/** Whether C has a header and further functions, and is not one file with `gainsmith_step` alone. */
export const hasHeader = (options: ExportOptions): boolean =>
  Boolean(options.hasHeader || options.hasTestVector || options.precision) ||
  options.prefix !== undefined ||
  Object.keys(options.limits ?? {}).length > 0;

function codeFormOf(options: ExportOptions): CodeForm | undefined {
  const { prefix = PLAIN_PREFIX, file = "source", hasTestVector } = options;
  if (!hasHeader(options)) return undefined;
  return { prefix, file, testVector: hasTestVector ? testVectorOf : undefined };
}

/** In place of the law of matrices that define none, if the options need one. */
function noLaw(options: ExportOptions): (() => never) | undefined {
  if (!hasHeader(options)) return undefined;
  return () => {
    throw new InputError(
      "These matrices define no step function, so they have no header, limits or test vector.",
      { hint: "Export them without those options. A prefix also goes with --only NAME." },
    );
  };
}

/** @throws InputError if the law would not stabilize the plant. */
function checkedLaw(law: Law, shown: Shown<Model>, options: ExportOptions): StepLaw {
  const step = exportedLaw(law, shown, options);
  // The check is slow for a large plant, and its place is the source.
  if (options.file === "header" || options.file === "test") return step;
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
    law: law ? (): StepLaw => checkedLaw(law, shown, options) : noLaw(options),
    code: codeFormOf(options),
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
    stepLawOf(
      {
        system: controlChannel(plantOf(model)),
        inputs: signalNames(model, "inputs"),
        outputs: signalNames(model, "outputs"),
      },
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
      law: isPlant ? law : noLaw(options),
      code: codeFormOf(options),
    },
    options,
  );
}
