/** The tables that the page and the reports both show. */
import { formatComplex, formatNumber } from "../base/wording.ts";
import type { Table } from "../formats/report/document.ts";
import { modulus, type Complex } from "../linalg/complex.ts";
import { Matrix } from "../linalg/matrix.ts";
import { signalNames } from "../models/model.ts";
import type { LoopMargins, Margins } from "../systems/margins/margins.ts";
import type { Mode, Pole } from "../systems/modes.ts";
import { loopDigits } from "../tasks/figure-values.ts";
import { describeFigures, withUnit } from "../tasks/figures.ts";
import { outputNames } from "../tasks/presentation.ts";
import { figureValues, titleOf } from "../tasks/table.ts";
import { presentationOf, type Shown } from "./shown.ts";

const MOST_ROWS = 200;
const MOST_SIGNALS = 12;

const digitsOf = (pole: Pole): number =>
  pole.error ? Math.max(1, Math.floor(Math.log10(modulus(pole) / pole.error))) : 16;

/** The pole without the digits that lie below its error, as those of a multiple pole do. */
function certainPart({ re, im, error = 0 }: Pole): Complex {
  const unit = 10 ** Math.floor(Math.log10(error) + 0.5);
  const kept = (part: number): number => (unit > 0 ? unit * Math.round(part / unit) + 0 : part);
  return { re: kept(re), im: kept(im) };
}

/** A root of a real system, which stands for its conjugate too. */
const formatPair = (root: Complex): string =>
  formatComplex(root)
    .replace(" + ", " ± ")
    .replace(/^[\d.e-]+i$/, "±$&");

export function poleTable(shown: Shown): Table | undefined {
  const isReal = !Object.values(shown.model.matrices).some(({ isComplex }) => isComplex);
  const poles = (presentationOf(shown).poles?.list ?? [])
    .filter(({ im }) => !isReal || im >= 0)
    .slice(0, MOST_ROWS);
  if (poles.length === 0) return undefined;
  const hasTests = poles[0].controllable !== undefined;
  const verdict = (
    passes: boolean | undefined,
    { stable }: Partial<Mode>,
    needed: string,
  ): string => (passes ? "yes" : stable ? "no, but stable" : `no: not ${needed}`);
  return {
    header: [
      "Pole",
      "Damping",
      "Frequency (rad/s)",
      ...(hasTests ? ["Controllable", "Observable"] : []),
    ],
    rows: poles.map((pole) => [
      isReal ? formatPair(certainPart(pole)) : formatComplex(certainPart(pole)),
      withUnit(pole.damping, "", Math.min(3, digitsOf(pole))),
      withUnit(pole.frequency, "", Math.min(4, digitsOf(pole))),
      ...(hasTests
        ? [
            verdict(pole.controllable, pole, "stabilizable"),
            verdict(pole.observable, pole, "detectable"),
          ]
        : []),
    ]),
  };
}

export function zeroTable(shown: Shown): Table | undefined {
  const { zeros = [] } = presentationOf(shown);
  if (zeros.length === 0) return undefined;
  return {
    header: ["Zero", "Damping", "Frequency (rad/s)"],
    rows: zeros
      .filter(({ im }) => im >= 0)
      .slice(0, MOST_ROWS)
      .map((zero) => [
        formatPair(zero),
        withUnit(zero.damping, "", 3),
        withUnit(zero.frequency, "", 4),
      ]),
  };
}

const signedGain = (gain: number): string => (gain === -Infinity ? "-∞" : withUnit(gain, "", 6));

/** A row for each output and a column for each input, unless there are too many to read. */
export function dcGainTable(shown: Shown): Table | undefined {
  const { dcGain } = presentationOf(shown);
  if (!dcGain || Math.max(dcGain.rows, dcGain.cols) > MOST_SIGNALS) return undefined;
  const inputs = signalNames(shown.model, "inputs");
  return {
    header: ["DC gain", ...inputs],
    rows: outputNames(shown.model).map((name, i) => [
      name,
      ...inputs.map((_, j) => signedGain(dcGain.get(i, j))),
    ]),
  };
}

/** @param sampled The margins of its loop when that is sampled, in place of the result's own. */
export function marginTable(shown: Shown, sampled?: Margins): Table | undefined {
  const { assessment, names = signalNames(shown.model, "inputs") } =
    presentationOf(shown).loop ?? {};
  const margins = sampled ?? assessment?.margins;
  if (!margins) return undefined;
  const digits = Math.min(3, loopDigits(assessment));
  const optional = (value: number | undefined, unit: string): string =>
    value === undefined ? "–" : withUnit(value, unit, digits);
  const row = (name: string, { gainRange, phase, crossover, delay }: LoopMargins): string[] => [
    name,
    gainRange.map((gain) => withUnit(gain, "", digits)).join(" to "),
    withUnit(phase, "°", digits),
    optional(crossover, "rad/s"),
    optional(delay, "s"),
  ];
  return {
    header: ["Loop", "Stable for gain factors", "Phase margin", "At", "Delay margin"],
    rows: [
      ...margins.loops.map((loop, k) => row(names[k] ?? `Loop ${k + 1}`, loop)),
      row("All at once (disk)", margins.disk),
    ],
  };
}

export function stageTable({ result: { stages } }: Shown): Table | undefined {
  return stages.length > 0
    ? {
        header: ["Stage", "Steps", "Remark"],
        rows: stages
          .slice(0, MOST_ROWS)
          .map(({ name, steps, note = "" }) => [name, String(steps), note]),
      }
    : undefined;
}

export const STATUS_WORDS = { solved: "Solved", "no-solution": "No solution", failed: "Failed" };

/** One column for each run. A row is left out if no run has it. */
function sideBySide(
  corner: string,
  runs: readonly Shown[],
  entriesOf: (run: Shown) => [string, string][],
): Table {
  const columns = runs.map((run) => new Map(entriesOf(run)));
  const keys = [...new Set(columns.flatMap((column) => [...column.keys()]))];
  return {
    header: [corner, ...runs.map(({ label }) => (runs.length > 1 ? label : "Value"))],
    rows: keys.map((key) => [key, ...columns.map((column) => column.get(key) ?? "–")]),
  };
}

export function parameterTable(runs: readonly Shown[], keep: "all" | "differing"): Table {
  const table = sideBySide("Parameter", runs, ({ task, result }) => [
    ["Task", titleOf(task.id)],
    ["Method", task.method],
    ...Object.entries(result.options)
      .filter(([key, value]) => !(key.includes(".") && value === "auto"))
      .map(([key, value]): [string, string] => [
        key,
        typeof value === "number" ? formatNumber(value, 8) : String(value),
      ]),
  ]);
  const isTelling = ([key, ...values]: string[]): boolean =>
    keep === "all"
      ? !(key.startsWith("weight.") && values.every((value) => value === "0"))
      : new Set(values).size > 1;
  return { ...table, rows: table.rows.filter(isTelling) };
}

export function figureTable(runs: readonly Shown[], groups?: readonly string[]): Table {
  const order = describeFigures(
    Object.assign({}, ...runs.map(({ task, result }) => figureValues(task.id, result))) as object,
  ).map(({ label }) => label);
  const table = sideBySide("Figure", runs, ({ task, result }) => [
    ...(runs.length > 1 ? [["Status", STATUS_WORDS[result.status]] as [string, string]] : []),
    ...describeFigures(figureValues(task.id, result))
      .filter(({ group }) => groups?.includes(group) ?? true)
      .map(({ label, text }): [string, string] => [label, text]),
  ]);
  return { ...table, rows: table.rows.toSorted(([a], [b]) => order.indexOf(a) - order.indexOf(b)) };
}

export interface GainDifference {
  /** Such as "K of B − K of A". */
  title: string;
  matrix: Matrix;
  /** Its norm over the first run's. */
  relative: number;
}

/** Each run's gain, or else its X, minus that of the first run that has one. */
export function gainDifferences(runs: readonly Shown[]): GainDifference[] {
  const name =
    ["K", "L", "X"].find(
      (candidate) => runs.filter(({ result }) => result.matrices[candidate]).length > 1,
    ) ?? "K";
  const [first, ...others] = runs.flatMap(({ label, result: { matrices } }) =>
    matrices[name] ? { label, M: Matrix.from(matrices[name]) } : [],
  );
  return others
    .filter(({ M }) => M.rows === first.M.rows && M.cols === first.M.cols)
    .map(({ label, M }) => {
      const matrix = M.minus(first.M);
      return {
        title: `${name} of ${label} − ${name} of ${first.label}`,
        matrix,
        relative: matrix.norm() / (first.M.norm() || 1),
      };
    });
}
