/** Everything that can be asked of a model and saved as a run, behind one door. */
import { EQUATIONS, EQUATION_IDS, type EquationId } from "../equations/catalogue.ts";
import { STEADY_STATE_OPTIONS } from "../equations/grid/steady-state.ts";
import { HINF_OPTIONS, methodsFor, optionsFor } from "../equations/method-table.ts";
import { NEEDS } from "../equations/method.ts";
import { resolveOptions, type OptionTable, type OptionValues } from "../equations/options.ts";
import type { Outcome, Progress, SolveResult } from "../equations/result.ts";
import { solve } from "../equations/solve.ts";
import { formatList } from "../equations/wording.ts";
import { InputError } from "../linalg/errors.ts";
import { ANALYSIS_OPTIONS, analyze, type Analysis } from "./analysis/analyze.ts";
import { REDUCTION_OPTIONS, reduce, type ReductionResult } from "./analysis/reduce.ts";
import { DESIGN_IDS, type DesignId } from "./designs/design.ts";
import { DESIGNS, design, type DesignResult } from "./designs/index.ts";
import { thermalExample } from "./examples/thermal.ts";
import { leftOutWarnings, type Reading } from "./left-out.ts";
import { KINDS, matricesFor, type Model, type Outline } from "./model.ts";
import { steadyState, type SteadyStateResult } from "./steady-state.ts";
import { describeEquation, describePlant, timeBaseWarnings } from "./understood.ts";
import { texOf } from "./views/formulas.ts";

export const TASK_IDS = [
  ...DESIGN_IDS,
  ...EQUATION_IDS,
  "analyze",
  "reduce",
  "steady-state",
] as const;

export type TaskId = (typeof TASK_IDS)[number];

export interface Task {
  id: TaskId;
  method: string;
  /** As the user gave them. The result has them all, resolved. */
  options: OptionValues;
}

export type TaskResult = Outcome &
  Partial<SolveResult & DesignResult & Analysis & ReductionResult & SteadyStateResult> & {
    /** What the task took its input to be, a sentence each. Runs of the first release have none. */
    understood?: string[];
  };

export interface MethodChoice {
  id: string;
  title: string;
  summary: string;
  needs: string[];
  /** Those that the method adds to the task's. */
  options: OptionTable;
}

/** What a form needs to know. */
export interface TaskInfo {
  id: TaskId;
  title: string;
  group: "Design" | "Equation" | "Analysis";
  summary: string;
  tex: string[];
  options: OptionTable;
  methods: MethodChoice[];
}

export const isDesign = (id: TaskId): id is DesignId => id in DESIGNS;

export const isEquation = (id: TaskId): id is EquationId => id in EQUATIONS;

const ANALYSES = {
  analyze: {
    title: "Analysis",
    summary: "Poles, hidden modes, Gramians and norms of the open loop, from u to y.",
    options: ANALYSIS_OPTIONS,
    run: analyze,
  },
  reduce: {
    title: "Balanced truncation",
    summary: "A smaller plant with a guaranteed bound on its error.",
    options: REDUCTION_OPTIONS,
    run: reduce,
  },
  "steady-state": {
    title: "Steady state",
    summary: "The temperatures with every heater at unit input, by ADI on the grid.",
    options: STEADY_STATE_OPTIONS,
    run: steadyState,
  },
};

export const titleOf = (id: TaskId): string =>
  (isDesign(id) ? DESIGNS[id] : isEquation(id) ? EQUATIONS[id] : ANALYSES[id]).title;

/** The matrices that a task reads. Anything else in a file is none of its business. */
export function roleTableOf(id: TaskId): Reading {
  if (isEquation(id)) {
    const why = "the equation has no feedthrough, and the designs lqr and hinf-state take one";
    const isOfPlant = id === "care" || id === "dare" || id === "hinf";
    const roles = id === "hinf" ? ["D", "D11", "D12", "D22"] : ["D", "D22"];
    return { ...EQUATIONS[id], disregards: isOfPlant ? { roles, why } : undefined };
  }
  const ofAnalysis = { roles: ["A", "B2", "C", "C1", "E", "D22"], required: [["A"], ["B2"]] };
  const { roles, required } = isDesign(id)
    ? DESIGNS[id]
    : id === "analyze"
      ? ofAnalysis
      : { ...ofAnalysis, roles: DESIGNS.h2.roles };
  const { disregards, isDisturbed } = isDesign(id) ? DESIGNS[id] : ({} as Partial<Reading>);
  return {
    roles: KINDS.plant.roles.filter(({ name }) => roles.includes(name)),
    required,
    disregards,
    isDisturbed,
  };
}

function methodChoices(equation: EquationId | undefined): MethodChoice[] {
  return (equation ? methodsFor(equation) : []).map((method) => {
    const { id, title, summary, needs } = method;
    const all = equation ? Object.entries(optionsFor(equation, method)) : [];
    const options = Object.fromEntries(
      all.filter(([key]) => equation !== "hinf" || !(key in HINF_OPTIONS)),
    );
    return { id, title, summary, needs: needs.map((need) => NEEDS[need]), options };
  });
}

export function describeTask(id: TaskId, model: Outline): TaskInfo {
  const common = { id, title: titleOf(id), tex: texOf(id, model, model.sampleTime) };
  if (isDesign(id)) {
    const { summary, equation } = DESIGNS[id];
    const methods = methodChoices(equation === "care" && model.sampleTime > 0 ? "dare" : equation);
    return { ...common, group: "Design", summary, options: DESIGNS[id].optionsFor(model), methods };
  }
  if (!isEquation(id)) {
    return {
      ...common,
      group: "Analysis",
      summary: ANALYSES[id].summary,
      options: ANALYSES[id].options,
      methods: [],
    };
  }
  const summary = "The equation itself, with the matrices as they are stored.";
  return {
    ...common,
    group: "Equation",
    summary,
    options: id === "hinf" ? HINF_OPTIONS : {},
    methods: methodChoices(id),
  };
}

const isOfKind = (id: TaskId, { kind, origin }: Outline): boolean =>
  isEquation(id)
    ? KINDS[kind].equations.includes(id)
    : kind === "plant" && (id !== "steady-state" || origin?.example === thermalExample.id);

/** Why a task of the model's kind cannot be run on it, if that is so. */
function obstacleTo(id: TaskId, { matrices, sampleTime }: Outline): string | undefined {
  const { roles, required } = roleTableOf(id);
  const has = (name: string): boolean =>
    (roles.find((role) => role.name === name)?.aliases ?? [name]).some(
      (alias) => alias in matrices,
    );
  const missing = required.find((group) => !group.some(has));
  if (missing) return `needs ${formatList(missing, "or")}`;
  if (!isEquation(id) && Object.values(matrices).some(({ isComplex }) => isComplex)) {
    return "needs a real plant";
  }
  return isDesign(id) && DESIGNS[id].isContinuousOnly && sampleTime > 0
    ? "needs a continuous plant"
    : undefined;
}

/** The tasks that can be run on the model. */
export const tasksFor = (model: Outline): TaskInfo[] =>
  TASK_IDS.filter((id) => isOfKind(id, model) && !obstacleTo(id, model)).map((id) =>
    describeTask(id, model),
  );

/** The other tasks of its kind, each with its reason. */
export function unavailableTasks(
  model: Outline,
): (Pick<TaskInfo, "id" | "title" | "group"> & { reason: string })[] {
  return TASK_IDS.filter((id) => isOfKind(id, model)).flatMap((id) => {
    const reason = obstacleTo(id, model);
    const group = isDesign(id) ? "Design" : isEquation(id) ? "Equation" : "Analysis";
    return reason ? { id, title: titleOf(id), group, reason } : [];
  });
}

/**
 * The options that differ from their defaults, which is what tells runs apart.
 *
 * @throws InputError for a method or option that is not valid.
 */
export function chosenOptions({ id, method, options }: Task, model: Outline): OptionValues {
  const info = describeTask(id, model);
  const choice = info.methods.find((candidate) => candidate.id === method);
  if (!choice && method !== "auto") {
    const hint =
      info.methods.length > 0
        ? `Its methods are ${formatList(info.methods.map((known) => known.id))}.`
        : "It chooses its own.";
    throw new InputError(`There is no method "${method}" for ${id}.`, { subject: "method", hint });
  }
  const table = { ...choice?.options, ...info.options };
  const resolved = resolveOptions(
    table,
    options,
    choice ? `The method ${method} for ${id}` : `The task ${id}`,
  );
  return Object.fromEntries(
    Object.entries(resolved).filter(([key, value]) => value !== table[key].default),
  );
}

function compute(
  { id, method, options }: Task,
  model: Model,
  onProgress?: (progress: Progress) => void,
): TaskResult {
  if (isDesign(id)) return design({ design: id, model, method, options }, onProgress);
  if (isEquation(id)) {
    return solve({ equation: id, matrices: matricesFor(id, model), method, options }, onProgress);
  }
  return ANALYSES[id].run(model, options, onProgress);
}

/** The model without the matrices that the task does not read, and those matrices. */
function split(id: TaskId, model: Model): [Model, Parameters<typeof leftOutWarnings>[2]] {
  const read = roleTableOf(id).roles.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const entries = Object.entries(model.matrices);
  return [
    { ...model, matrices: Object.fromEntries(entries.filter(([role]) => read.includes(role))) },
    entries.flatMap(([name, { rows, cols, data }]) =>
      read.includes(name) || !data.some(Boolean) ? [] : { name, rows, cols },
    ),
  ];
}

/** @throws InputError for a model, method or option that is not valid. */
export function runTask(
  task: Task,
  model: Model,
  onProgress?: (progress: Progress) => void,
): TaskResult {
  const { id } = task;
  const result = compute(task, model, onProgress);
  const understood = isEquation(id)
    ? describeEquation(id, model)
    : [
        describePlant(model, result.options),
        ...(isDesign(id) ? DESIGNS[id].explain(model, result.options) : []),
      ];
  const warnings = [
    ...(isEquation(id) ? timeBaseWarnings(id, model) : []),
    ...leftOutWarnings(roleTableOf(id), ...split(id, model)),
    ...(isDesign(id) ? (DESIGNS[id].caveats?.(model) ?? []) : []),
    ...result.warnings,
  ];
  return { ...result, understood, warnings };
}
