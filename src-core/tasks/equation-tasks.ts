/** The equations as tasks, with the matrices as they are stored. */
import { Monitor } from "../base/monitor.ts";
import type { OptionTable } from "../base/options.ts";
import { formatList, formatShape } from "../base/wording.ts";
import { STATE_FEEDBACK } from "../designs/design.ts";
import { EQUATIONS, type EquationId } from "../equations/catalogue.ts";
import { HINF_OPTIONS } from "../equations/method-table.ts";
import type { SolveResult } from "../equations/result.ts";
import { solve } from "../equations/solve.ts";
import { Matrix } from "../linalg/matrix.ts";
import type { Time } from "../linalg/stability.ts";
import {
  KINDS,
  kindFor,
  matricesFor,
  signalNames,
  type Model,
  type Outline,
} from "../models/model.ts";
import { Notation, tex } from "../models/notation.ts";
import { plantOf } from "../models/plant-of.ts";
import { largeLoop } from "../systems/loops/large-loop.ts";
import { stateFeedback } from "../systems/loops/loop.ts";
import { openedLoop } from "../systems/loops/sampled-loop.ts";
import { sortedPoles } from "../systems/modes.ts";
import { densePlant } from "../systems/plant.ts";
import { isLarge } from "../systems/reduction/large-plant.ts";
import { outcomeFigures, riccatiFigures } from "./figure-values.ts";
import { matricesIn, signalLabels, type Law, type Presentation } from "./presentation.ts";
import { flatJson, type TaskDefinition } from "./task.ts";

interface Traits {
  formula(notation: Notation): string;
  convention: string;
  /** Missing for an equation that belongs to no system. */
  time?: Time;
  /** Its counterpart in discrete time. */
  discrete?: EquationId;
  /** The matrix whose square is the constant term where no Q is given. */
  factor?: "B" | "C";
  /** The feedthroughs that a user may expect it to read. */
  feedthroughs?: string[];
  options?: OptionTable;
  /** Whether X comes as ZYᴴ, and not as ZZᴴ. */
  hasTwoFactors?: boolean;
  /** Whether Y is as much its solution as X. */
  hasTwoUnknowns?: boolean;
}

const gramianConstant = (notation: Notation): string =>
  notation.has("Q") && !notation.has("B2") ? "Q" : `${notation.B}${notation.B}${notation.T}`;

const REGULATOR: Omit<Traits, "formula"> = {
  convention: STATE_FEEDBACK.convention(),
  factor: "C",
  feedthroughs: ["D", "D22"],
};

const TRAITS: Record<EquationId, Traits> = {
  care: { ...REGULATOR, formula: ({ care }) => care, time: "continuous", discrete: "dare" },
  dare: { ...REGULATOR, formula: ({ dare }) => dare, time: "discrete" },
  hinf: {
    formula: ({ hinf }) => hinf,
    convention: REGULATOR.convention,
    time: "continuous",
    feedthroughs: ["D", "D11", "D12", "D22"],
    options: HINF_OPTIONS,
  },
  lyap: {
    formula: (n) => `AX${n.Et} + ${n.E}XA${n.T} + ${gramianConstant(n)} = 0`,
    convention: "X solves A X E' + E X A' + Q = 0.",
    time: "continuous",
    discrete: "dlyap",
    factor: "B",
  },
  dlyap: {
    formula: (n) => `AXA${n.T} - ${n.E}X${n.Et} + ${gramianConstant(n)} = 0`,
    convention: "X solves A X A' - E X E' + Q = 0.",
    time: "discrete",
    factor: "B",
  },
  sylvester: {
    formula: (n) => `AX + XB = ${n.has("C") ? "C" : `UV${n.T}`}`,
    convention: "X solves A X + X B = C.",
    hasTwoFactors: true,
  },
  coupled: {
    formula: () => tex`AX + YB = C,\quad EX - YF = G`,
    convention: "X and Y solve A X + Y B = C, E X - Y F = G.",
    hasTwoUnknowns: true,
  },
};

function understood(id: EquationId, model: Model): string[] {
  const { time, factor } = TRAITS[id];
  const given = matricesFor(id, model);
  const shapes = Object.entries(given).flatMap(([role, M]) =>
    M && !(given.Q && role === factor) ? `${role} (${formatShape(M)})` : [],
  );
  const defaults = [
    ...(factor && !given.Q ? [`Q = ${factor === "B" ? "BBᴴ" : "CᴴC"}`] : []),
    ...("R" in given && !given.R && !given.G ? ["R = I"] : []),
  ];
  return [
    `The equation is solved ${time ? `in ${time} time ` : ""}for ${formatList(shapes)}.`,
    ...(defaults.length > 0 ? [`For what is not given, ${formatList(defaults)}.`] : []),
  ];
}

/** A continuous equation says nothing true of a discrete plant. */
function caveats(id: EquationId, { sampleTime }: Outline): string[] {
  const { time, discrete } = TRAITS[id];
  if (sampleTime === 0 || time !== "continuous") return [];
  return [
    `The plant is discrete, with Ts = ${sampleTime} s, but ${id} is the continuous equation.` +
      (discrete ? ` The discrete one is ${discrete}.` : ""),
  ];
}

function lawOf(K: Matrix, isDiscrete: boolean): Law {
  return {
    step: (model) => ({
      system: stateFeedback(K, isDiscrete ? model.sampleTime : 0).controller,
      inputs: signalNames(model, "states", 1000),
      outputs: signalNames(model, "inputs", 1000),
    }),
    controlled(model) {
      const { A, B2, E } = model.matrices;
      if (isDiscrete || [A, B2, E].some((M) => M?.isComplex)) return undefined;
      const matrices = { A, B2, C: K, ...("E" in model.matrices && { E }) };
      const plant = plantOf({ ...model, matrices, sampleTime: 0 });
      return isLarge(plant)
        ? openedLoop(largeLoop(plant, K, new Monitor()))
        : { plant: densePlant(plant), feedback: stateFeedback(K, 0) };
    },
  };
}

function present(id: EquationId, result: SolveResult, model: Outline): Presentation {
  const { formula, convention, time, hasTwoFactors, hasTwoUnknowns } = TRAITS[id];
  const matrices = matricesIn(result);
  const names = Object.keys(matrices);
  const isDiscrete = time === "discrete";
  const isWhole = hasTwoUnknowns || (hasTwoFactors && !("X" in matrices));
  const isReal = !Object.values(matrices).some(({ isComplex }) => isComplex);
  const list = sortedPoles(result.closedLoopPoles ?? [], isDiscrete ? model.sampleTime || 1 : 0);
  return {
    formulas: [formula(new Notation(model))],
    convention,
    matrices,
    printed: names.filter((name) => !name.includes("_")),
    principal: isWhole ? names : names.slice(0, 1),
    hasGain: "K" in matrices,
    remarks: "Z" in matrices ? [`X = Z ${hasTwoFactors && "Y" in matrices ? "Y" : "Z"}'.`] : [],
    labelsOf: signalLabels(model),
    poles: { list, isOpenLoop: false, isDiscrete },
    stabilityCheck: result.stabilityCheck,
    shifts: result.shifts,
    law: "K" in matrices && isReal ? lawOf(matrices.K, isDiscrete) : undefined,
  };
}

export function equationTask<Id extends EquationId>(id: Id): TaskDefinition<Id, SolveResult> {
  const { formula, feedthroughs, options = {}, hasTwoFactors } = TRAITS[id];
  const why = "the equation has no feedthrough, and the designs lqr and hinf-state take one";
  return {
    id,
    title: EQUATIONS[id].title,
    group: "Equation",
    summary: "The equation itself, with the matrices as they are stored.",
    kind: kindFor(id),
    reading: {
      ...EQUATIONS[id],
      calls: id === "care" || id === "dare" ? ["regulator"] : undefined,
      disregards: feedthroughs && { roles: feedthroughs, why },
    },
    hasOwnTimeBase: true,
    isOffered: ({ kind }) => KINDS[kind].equations.includes(id),
    formulas: (model) => [formula(new Notation(model))],
    options: () => options,
    equation: () => id,
    run: (model, request, onProgress) =>
      solve({ ...request, equation: id, matrices: matricesFor(id, model) }, onProgress),
    understood: (model) => understood(id, model),
    caveats: (model) => caveats(id, model),
    figures: (result) => ({ ...outcomeFigures(result), ...riccatiFigures(result) }),
    present: (result, model) => present(id, result, model),
    json: (result) => ({ ...flatJson(result), ...(hasTwoFactors && { Y: undefined }) }),
  };
}
