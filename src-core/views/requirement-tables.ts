/** How runs stand to the requirements, and to the range of their parameters. */
import { formatCount, formatList, formatNumber } from "../base/wording.ts";
import type { Table } from "../formats/report/document.ts";
import type { Parameters } from "../models/family.ts";
import { REQUIREMENTS, describeRequirement, type Verdict } from "../models/requirements.ts";
import { withUnit } from "../tasks/figures.ts";
import { definitionOf, figureValues } from "../tasks/table.ts";
import { verdictsOf } from "../tasks/verdicts.ts";
import { presentationOf, type Shown } from "./shown.ts";

export interface VerdictText {
  requirement: string;
  value: string;
  state: "met" | "not met" | "not judged";
}

export const verdictText = (verdict: Verdict): VerdictText => ({
  requirement: describeRequirement(verdict),
  value:
    verdict.value === undefined ? "–" : withUnit(verdict.value, REQUIREMENTS[verdict.name].unit),
  state: verdict.met ? "met" : verdict.value === undefined ? "not judged" : "not met",
});

/** None for a task that closes no loop. */
export const verdictsIn = ({ goals, task, result }: Shown): Verdict[] =>
  definitionOf(task.id).closesLoop
    ? verdictsOf(goals?.requirements ?? [], figureValues(task.id, result))
    : [];

/** One sentence, if there are requirements. */
export function summarizeVerdicts(shown: Shown): string[] {
  const verdicts = verdictsIn(shown);
  const missed = verdicts.filter(({ met }) => !met);
  if (verdicts.length === 0) return [];
  const where = presentationOf(shown).robustness ? " at every sample of the range" : "";
  const count = `${verdicts.length - missed.length} of ${formatCount(verdicts.length, "requirement")}`;
  const rest =
    missed.length > 0
      ? ` It is not shown to meet ${formatList(missed.map(describeRequirement))}.`
      : "";
  return [`The design meets ${count}${where}.${rest}`];
}

/** A row for each requirement of the first run's plant, and with several runs a column for each. */
export function requirementTable(runs: readonly Shown[]): Table | undefined {
  const { goals } = runs[0];
  const columns = runs.map((run) => verdictsIn({ ...run, goals }).map(verdictText));
  const judged = columns.find((column) => column.length > 0);
  if (!judged) return undefined;
  const isWorst = (run: Shown): boolean => presentationOf(run).robustness !== undefined;
  if (runs.length === 1) {
    return {
      header: ["Requirement", isWorst(runs[0]) ? "Worst in the range" : "Value", "Verdict"],
      rows: judged.map(({ requirement, value, state }) => [requirement, value, state]),
    };
  }
  const cell = ({ value, state }: VerdictText): string =>
    state === "not judged" ? state : `${value}, ${state}`;
  return {
    header: [
      "Requirement",
      ...runs.map((run) => run.label + (isWorst(run) ? " (worst in its range)" : "")),
    ],
    rows: judged.map(({ requirement }, k) => [
      requirement,
      ...columns.map((column) => (k < column.length ? cell(column[k]) : "–")),
    ]),
  };
}

export interface RangeView {
  isStable: boolean;
  summary: string;
  /** The worst parameters for each requirement, beside their ranges. */
  table: Table;
}

export function rangeView(shown: Shown): RangeView | undefined {
  const { robustness } = presentationOf(shown);
  if (!robustness) return undefined;
  const { stable, samples, unstableSamples, ranges, worst, cases } = robustness;
  const names = Object.keys(ranges);
  const row = (label: string, parameters: Parameters): string[] => [
    label,
    ...names.map((name) => formatNumber(parameters[name], 5)),
  ];
  const ofCases = worst.requirement
    ? cases.map(({ name, parameters }) => row(`Worst for ${REQUIREMENTS[name].label}`, parameters))
    : [row("Least stable", worst.parameters)];
  const finding = stable
    ? `stable at all ${samples}`
    : `unstable at ${unstableSamples} of ${samples}`;
  return {
    isStable: stable,
    summary:
      `With this controller fixed, the loop is ${finding} samples of the range: its corners, ` +
      "quasi-random points, and local searches for the worst case. This is sampling, and no proof " +
      "for the values in between.",
    table: {
      header: ["Parameter", ...names],
      rows: [
        [
          "Range",
          ...names.map((name) => ranges[name].map((end) => formatNumber(end, 5)).join(" to ")),
        ],
        ...ofCases,
      ],
    },
  };
}
