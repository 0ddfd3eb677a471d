/**
 * What a project keeps under one name: a plant, or the data of a Lyapunov or Sylvester equation.
 */
import type { OptionValues } from "../base/options.ts";
import { EQUATIONS, type EquationId, type Role } from "../equations/catalogue.ts";
import type { RoleChoices, RoleTable } from "../equations/problem/roles.ts";
import { range } from "../linalg/scalars.ts";
import type { ScriptSource } from "../script/findings.ts";
import type { AnyMatrixData } from "../sparse/sparse-data.ts";
import { revive, type AnyMatrix } from "../sparse/sparse-matrix.ts";
import type { LinearModel } from "../systems/linear-model.ts";

export const MODEL_KINDS = ["plant", "lyapunov", "sylvester"] as const;

export type ModelKind = (typeof MODEL_KINDS)[number];

/** Each group of signals with the size that it shares and the letter of its default names. */
export const SIGNAL_GROUPS = {
  states: { dimension: "n", letter: "x" },
  inputs: { dimension: "m", letter: "u" },
  disturbances: { dimension: "q", letter: "w" },
  outputs: { dimension: "p", letter: "y" },
} as const;

export type SignalGroup = keyof typeof SIGNAL_GROUPS;

export type SignalNames = Partial<Record<SignalGroup, string[]>>;

/** Plain data, so that it can be stored and sent. */
export interface Model<Entry = AnyMatrixData> {
  kind: ModelKind;
  /** By role. */
  matrices: Record<string, Entry>;
  /** In seconds; 0 in continuous time. */
  sampleTime: number;
  signals: SignalNames;
  /** The example that built it, as long as its matrices are unchanged. */
  origin?: { example: string; options: OptionValues };
  /**
   * What is no matrix: weights such as W1, and under G a plant with a delay as it was written. The
   * matrices then hold its Padé approximant.
   */
  systems?: Record<string, LinearModel>;
  /** The order of that approximant. */
  padeOrder?: number;
  /**
   * The script that made it, as long as its matrices are unchanged; how it was read; and the ranges
   * of its uncertain parameters, its own and the chosen ones.
   */
  source?: ScriptSource & { choices: PlantChoices; ranges?: Ranges };
}

/** What the user has settled about an input. `use` may also name the `plant` and `Ts`. */
export interface PlantChoices extends RoleChoices {
  /** Which of a script's design calls gives the roles, counted from 1. */
  call?: number;
  padeOrder?: number;
  /** Where a script's parameters may lie, beyond or in place of what `ureal` says. */
  ranges?: Ranges;
}

export type Ranges = Record<string, [low: number, high: number]>;

export interface DescribedRole extends Role {
  meaning: string;
}

/** Eẋ = Ax + B1w + B2u, y = Cx + D21w + D22u, and z = (Cx, u) or z = C1x + D11w + D12u. */
export const PLANT_ROLES: DescribedRole[] = [
  { name: "A", shape: ["n", "n"], meaning: "Dynamics" },
  { name: "B1", shape: ["n", "q"], meaning: "Disturbance input" },
  { name: "B2", shape: ["n", "m"], aliases: ["B2", "B"], meaning: "Control input" },
  { name: "C", shape: ["p", "n"], aliases: ["C2", "C"], meaning: "Measured output" },
  { name: "E", shape: ["n", "n"], meaning: "Mass matrix" },
  { name: "C1", shape: ["r", "n"], meaning: "Regulated output, in place of (Cx, u)" },
  { name: "D11", shape: ["r", "q"], meaning: "Disturbance to regulated output" },
  { name: "D12", shape: ["r", "m"], meaning: "Control to regulated output" },
  { name: "D21", shape: ["p", "q"], meaning: "Disturbance to measurement" },
  { name: "D22", shape: ["p", "m"], aliases: ["D22", "D"], meaning: "Control to measurement" },
  { name: "Q", shape: ["n", "n"], meaning: "State weight, in place of CᵀC" },
  { name: "R", shape: ["m", "m"], meaning: "Input weight" },
  { name: "S", shape: ["n", "m"], meaning: "Cross weight" },
  {
    name: "Qi",
    shape: ["i", "i"],
    aliases: ["Qi", "Qa", "Qaug", "Q_aug"],
    meaning: "LQI weight of the integrators, or of states and integrators",
  },
  { name: "Si", shape: ["j", "m"], meaning: "LQI cross weight of states and integrators" },
  { name: "G", shape: ["n", "n"], meaning: "BR⁻¹Bᵀ, for a Riccati equation without B2" },
  { name: "W", shape: ["q", "q"], meaning: "Covariance of the disturbance" },
  { name: "V", shape: ["p", "p"], meaning: "Covariance of the sensor noise" },
];

export interface KindInfo extends RoleTable {
  title: string;
  roles: DescribedRole[];
  equations: EquationId[];
}

const described = (roles: Role[], meanings: Record<string, string>): DescribedRole[] =>
  roles.map((role) => ({ ...role, meaning: meanings[role.name] }));

export const KINDS: Record<ModelKind, KindInfo> = {
  plant: {
    title: "Plant",
    roles: PLANT_ROLES,
    required: [["A"], ["B2", "G", "B1"]],
    equations: ["care", "dare", "hinf", "lyap", "dlyap"],
  },
  lyapunov: {
    title: "Lyapunov problem",
    roles: described(EQUATIONS.lyap.roles, {
      A: "Dynamics",
      B: "Factor of Q = BBᴴ",
      Q: "Constant term",
      E: "Mass matrix",
    }),
    required: EQUATIONS.lyap.required,
    equations: ["lyap", "dlyap"],
  },
  sylvester: {
    title: "Sylvester problem",
    roles: described([...EQUATIONS.sylvester.roles, ...EQUATIONS.coupled.roles.slice(3)], {
      A: "Left coefficient",
      B: "Right coefficient",
      C: "Right-hand side",
      U: "Left factor of C = UVᴴ",
      V: "Right factor of C = UVᴴ",
      E: "Left coefficient of the coupled equation",
      F: "Right coefficient of the coupled equation",
      G: "Right-hand side of the coupled equation",
    }),
    required: EQUATIONS.sylvester.required,
    equations: ["sylvester", "coupled"],
  },
};

export const kindFor = (equation: EquationId): ModelKind =>
  MODEL_KINDS.findLast((kind) => KINDS[kind].equations.includes(equation)) ?? "plant";

export const matricesOf = ({ matrices }: Model): Partial<Record<string, AnyMatrix>> =>
  Object.fromEntries(Object.entries(matrices).map(([role, matrix]) => [role, revive(matrix)]));

/**
 * The model's matrices under the roles of an equation. A plant's Q is a cost, and no part of its
 * Gramian.
 */
export function matricesFor(
  equation: EquationId,
  model: Model,
): Partial<Record<string, AnyMatrix>> {
  const given = matricesOf(model);
  if (model.kind === "plant" && kindFor(equation) === "lyapunov") given.Q = undefined;
  const find = ({ name, aliases = [name] }: Role): AnyMatrix | undefined =>
    aliases.map((alias) => given[alias]).find(Boolean);
  return Object.fromEntries(EQUATIONS[equation].roles.map((role) => [role.name, find(role)]));
}

/** A model without its numbers. */
export type Outline = Model<{ rows: number; cols: number; isComplex: boolean }>;

export function signalCount({ kind, matrices }: Outline, group: SignalGroup): number {
  const { dimension } = SIGNAL_GROUPS[group];
  const role = KINDS[kind].roles.find(
    ({ name, shape }) => name in matrices && shape.includes(dimension),
  );
  return role ? matrices[role.name][role.shape[0] === dimension ? "rows" : "cols"] : 0;
}

/** The names of a group's first signals. Those that have none are numbered. */
export function signalNames(model: Outline, group: SignalGroup, most = Infinity): string[] {
  const given = model.signals[group] ?? [];
  return range(Math.min(most, signalCount(model, group))).map(
    (k) => given[k] || `${SIGNAL_GROUPS[group].letter}${k + 1}`,
  );
}

/** The names along the sides of one of the model's own matrices. */
export function roleLabels(
  model: Outline,
  role: string,
): { rowLabels?: string[]; columnLabels?: string[] } {
  const [rowLabels, columnLabels] = (
    KINDS.plant.roles.find(({ name }) => name === role)?.shape ?? []
  ).map((dimension) => {
    const group = (Object.keys(SIGNAL_GROUPS) as SignalGroup[]).find(
      (key) => SIGNAL_GROUPS[key].dimension === dimension,
    );
    return model.kind === "plant" && group ? signalNames(model, group) : undefined;
  });
  return { rowLabels, columnLabels };
}
