/** The report of one run, or of a comparison. */
import { formatCount, formatNumber, formatShape } from "../base/wording.ts";
import { methodsFor } from "../equations/method-table.ts";
import type { Block, Report } from "../formats/report/document.ts";
import { describeParameters } from "../models/family.ts";
import {
  KINDS,
  SIGNAL_GROUPS,
  roleLabels,
  signalCount,
  type Model,
  type SignalGroup,
} from "../models/model.ts";
import { revive, toDense } from "../sparse/sparse-matrix.ts";
import { isGain } from "../tasks/presentation.ts";
import { definitionOf, titleOf } from "../tasks/table.ts";
import { paragraph, section, tableBlock } from "./report-blocks.ts";
import { plotBlocks, simulationBlocks } from "./report-plots.ts";
import { rangeView, requirementTable, summarizeVerdicts } from "./requirement-tables.ts";
import { labelsOf, presentationOf, type Shown } from "./shown.ts";
import {
  STATUS_WORDS,
  dcGainTable,
  figureTable,
  gainDifferences,
  marginTable,
  parameterTable,
  poleTable,
  zeroTable,
} from "./tables.ts";

export interface ReportedRun extends Shown<Model> {
  plantName: string;
  /** Missing for a plant that is in no project. */
  revision: number | undefined;
  notes: string;
  /** When and with what it was computed. */
  provenance: string;
}

/** Larger matrices are named with their size only. */
const MOST_PRINTED = { rows: 24, cols: 28 };
const MOST_POLES = 24;
const MOST_LINES = 80;
const fits = ({ rows, cols }: { rows: number; cols: number }): boolean =>
  rows <= MOST_PRINTED.rows && cols <= MOST_PRINTED.cols;

const plantLabel = ({ plantName, revision }: ReportedRun): string =>
  revision ? `${plantName}, revision ${revision}` : plantName;

/** The script that made the plant, so that a reader can check the model itself. */
function sourceBlocks({ source }: Model): Block[] {
  if (!source) return [];
  const { fileName, parameters, text } = source;
  const changed =
    Object.keys(parameters).length > 0 ? `, with ${describeParameters(parameters)}` : "";
  const origin = `It comes from ${fileName || "a script"}${changed}`;
  return text.trim().split("\n").length <= MOST_LINES
    ? [paragraph(`${origin}:`), { kind: "code", text: text.trim() }]
    : [paragraph(`${origin}.`)];
}

function plantBlocks(run: ReportedRun): Block[] {
  const { model } = run;
  const groups = (Object.keys(SIGNAL_GROUPS) as SignalGroup[]).filter(
    (group) => model.kind === "plant" && signalCount(model, group) > 0,
  );
  const sizes = groups.map((group) => formatCount(signalCount(model, group), group.slice(0, -1)));
  const time =
    model.sampleTime > 0
      ? `discrete with a sample time of ${model.sampleTime} s`
      : "in continuous time";
  const matrices = KINDS[model.kind].roles
    .filter(({ name }) => name in model.matrices)
    .map(({ name }) => ({ name, M: model.matrices[name] }));
  const large = matrices
    .filter(({ M }) => !fits(M))
    .map(({ name, M }) => `${name} (${formatShape(M)})`);
  return [
    paragraph(`${plantLabel(run)}${sizes.length > 0 ? `: ${sizes.join(", ")}, ${time}` : ""}.`),
    ...matrices
      .filter(({ M }) => fits(M))
      .map(({ name, M }): Block => ({
        kind: "matrix",
        name,
        matrix: toDense(revive(M)),
        ...roleLabels(model, name),
      })),
    ...sourceBlocks(model),
    ...(large.length > 0 ? [paragraph(`Too large to print: ${large.join(", ")}.`)] : []),
  ];
}

function methodBlocks(run: ReportedRun): Block[] {
  const { id, method } = run.task;
  const equation = definitionOf(id).equation?.(run.model);
  const info = equation && methodsFor(equation).find((candidate) => candidate.id === method);
  return [
    ...presentationOf(run).formulas.map((tex): Block => ({
      kind: "equation",
      tex,
    })),
    ...(info
      ? [
          paragraph(
            `Method: ${info.title}${info.citation ? ` (${info.citation})` : ""}. ${info.summary}`,
          ),
        ]
      : []),
  ];
}

function gainBlocks(run: ReportedRun): Block[] {
  const { matrices, convention } = presentationOf(run);
  const all = Object.entries(matrices);
  const gains = all.filter(([name]) => isGain(name));
  const shown = (gains.length > 0 ? gains : all).map(([name, matrix]): Block =>
    fits(matrix)
      ? { kind: "matrix", name, matrix, ...labelsOf(run, name) }
      : paragraph(`${name} is ${formatShape(matrix)}, too large to print.`),
  );
  return shown.length > 0 ? [paragraph(convention), ...shown] : [];
}

function remarks(run: ReportedRun): Block[] {
  const [{ result }, { stabilityCheck }] = [run, presentationOf(run)];
  const verdict =
    result.status === "solved"
      ? []
      : [`${STATUS_WORDS[result.status]}. ${result.message ?? ""} ${result.hint ?? ""}`];
  return [
    ...(result.understood ? [result.understood.join(" ")] : []),
    ...verdict,
    ...result.warnings,
    ...(stabilityCheck ? [stabilityCheck] : []),
  ].map(paragraph);
}

const noteBlocks = ({ notes }: ReportedRun): Block[] =>
  notes.trim() ? [{ kind: "note", text: notes.trim() }] : [];

function rangeBlocks(run: ReportedRun): Block[] {
  const view = rangeView(run);
  return view ? [paragraph(view.summary), ...tableBlock(view.table)] : [];
}

function runReport(run: ReportedRun): Report {
  const poles = poleTable(run);
  const zeros = zeroTable(run);
  const blocks = [
    ...section("Summary", [
      ...summarizeVerdicts(run).map(paragraph),
      ...tableBlock(requirementTable([run])),
      ...remarks(run),
      ...noteBlocks(run),
      ...tableBlock(figureTable([run], ["Tracking", "Performance", "Margins"])),
    ]),
    ...section("Uncertain parameters", [
      ...rangeBlocks(run),
      ...plotBlocks([run], ["fan", "cloud"]),
    ]),
    ...section("Simulation, as the code will run", simulationBlocks([run])),
    ...section("Plant", plantBlocks(run)),
    ...section("Equation, method and parameters", [
      ...methodBlocks(run),
      ...tableBlock(parameterTable([run], "all")),
    ]),
    ...section("Result", gainBlocks(run)),
    ...section("Certificate", tableBlock(figureTable([run], ["Certificate", "Solve"]))),
    ...section("Margins at the plant input", tableBlock(marginTable(run))),
    ...section(
      presentationOf(run).poles?.isOpenLoop ? "Poles" : "Closed-loop poles, least stable first",
      tableBlock(poles && { ...poles, rows: poles.rows.slice(0, MOST_POLES) }),
    ),
    ...section("Zeros", tableBlock(zeros && { ...zeros, rows: zeros.rows.slice(0, MOST_POLES) })),
    ...section("DC gain", tableBlock(dcGainTable(run))),
    ...section("Plots", plotBlocks([run])),
  ];
  return {
    title: `${run.plantName}: ${run.label}`,
    subtitle: `${titleOf(run.task.id)}. ${run.provenance}`,
    blocks,
  };
}

function comparisonReport(runs: ReportedRun[]): Report {
  const plants = [...new Map(runs.map((run) => [plantLabel(run), run])).values()];
  const differences = gainDifferences(runs).flatMap(({ title, matrix, relative }): Block[] => [
    paragraph(`${title}: its norm is ${formatNumber(relative, 3)} of the latter's.`),
    ...(fits(matrix)
      ? [
          {
            kind: "matrix" as const,
            name: "Δ",
            matrix,
            ...labelsOf(runs[0], title[0]),
          },
        ]
      : []),
  ]);
  const blocks = [
    ...section("Requirements", tableBlock(requirementTable(runs))),
    ...section("Figures of merit", tableBlock(figureTable(runs))),
    ...section("Parameters that differ", tableBlock(parameterTable(runs, "differing"))),
    ...section("Differences", differences),
    ...section("Plots", [...plotBlocks(runs), ...plotBlocks(runs, ["fan", "cloud"])]),
    ...section("Simulation, as the code will run", simulationBlocks(runs)),
    ...section("Plant", plants.flatMap(plantBlocks)),
    ...runs.flatMap((run) =>
      section(run.label, [
        paragraph(`${titleOf(run.task.id)} on ${plantLabel(run)}. ${run.provenance}`),
        ...remarks(run),
        ...noteBlocks(run),
        ...rangeBlocks(run),
        ...methodBlocks(run),
        ...gainBlocks(run),
        ...tableBlock(marginTable(run)),
      ]),
    ),
  ];
  return {
    title: `${runs[0].plantName}: ${runs.length} runs compared`,
    subtitle: runs.map(({ label }) => label).join(" · "),
    blocks,
  };
}

export const reportOf = (runs: ReportedRun[]): Report =>
  runs.length === 1 ? runReport(runs[0]) : comparisonReport(runs);
