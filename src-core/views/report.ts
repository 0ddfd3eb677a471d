/** The report of one run, or of a comparison. */
import { formatCount, formatNumber, formatShape } from "../base/wording.ts";
import { methodsFor } from "../equations/method-table.ts";
import type { Block, Report, Table } from "../formats/report/document.ts";
import { range } from "../linalg/scalars.ts";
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
import { sourcesIn } from "./curves.ts";
import { draw, plotChoices, type PlotChoice, type PlotKind } from "./plots.ts";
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
const PLOTTED: PlotKind[] = [
  "step",
  "bode",
  "loopBode",
  "controllerBode",
  "S",
  "T",
  "KS",
  "SG",
  "nyquist",
  "nichols",
  "mu",
  "orders",
  "poles",
  "controllerPoles",
  "sigma",
  "hankel",
  "reduction",
  "shifts",
  "convergence",
];
const OF_EACH_LOOP: PlotKind[] = ["loopBode", "nyquist", "nichols"];
const MOST_LOOPS = 3;

const heading = (text: string): Block => ({ kind: "heading", text });
const paragraph = (text: string): Block => ({ kind: "paragraph", text });
const tableBlock = (table: Table | undefined): Block[] =>
  table?.rows.length ? [{ kind: "table", table }] : [];
const section = (title: string, blocks: Block[]): Block[] =>
  blocks.length > 0 ? [heading(title), ...blocks] : [];
const fits = ({ rows, cols }: { rows: number; cols: number }): boolean =>
  rows <= MOST_PRINTED.rows && cols <= MOST_PRINTED.cols;

const plantLabel = ({ plantName, revision }: ReportedRun): string =>
  revision ? `${plantName}, revision ${revision}` : plantName;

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

/** Of the first input; a step also of the first reference, and the loop gain of the first loops. */
function inputsOf(run: ReportedRun, { kind, inputs }: PlotChoice): number[] {
  if (OF_EACH_LOOP.includes(kind)) return range(Math.min(MOST_LOOPS, inputs.length));
  const reference = sourcesIn(run).findIndex(({ group }) => group === "references");
  return kind === "step" && reference > 0 ? [0, reference] : [0];
}

/** Two in a row, each with its table after that row. */
function plotBlocks(runs: ReportedRun[]): Block[] {
  const offered = runs.flatMap((run) => plotChoices(run).map((choice) => ({ run, choice })));
  const drawn = PLOTTED.flatMap((kind) => {
    const first = offered.find(({ choice }) => choice.kind === kind);
    return (first ? inputsOf(first.run, first.choice) : []).flatMap((input) => {
      const { plots, table } = draw(runs, { kind, input, output: -1 });
      return plots.map((plot) => ({
        plot,
        table: table && { ...table, header: table.header.with(0, plot.title) },
      }));
    });
  });
  return range(Math.ceil(drawn.length / 2)).flatMap((k): Block[] => {
    const row = drawn.slice(2 * k, 2 * k + 2);
    return [
      { kind: "plots", plots: row.map(({ plot }) => plot) },
      ...row.flatMap(({ table }) => tableBlock(table)),
    ];
  });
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

function runReport(run: ReportedRun): Report {
  const poles = poleTable(run);
  const zeros = zeroTable(run);
  const blocks = [
    ...section("Summary", [
      ...remarks(run),
      ...noteBlocks(run),
      ...tableBlock(figureTable([run], ["Performance", "Margins"])),
    ]),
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
    ...section("Figures of merit", tableBlock(figureTable(runs))),
    ...section("Parameters that differ", tableBlock(parameterTable(runs, "differing"))),
    ...section("Differences", differences),
    ...section("Plots", plotBlocks(runs)),
    ...section("Plant", plants.flatMap(plantBlocks)),
    ...runs.flatMap((run) =>
      section(run.label, [
        paragraph(`${titleOf(run.task.id)} on ${plantLabel(run)}. ${run.provenance}`),
        ...remarks(run),
        ...noteBlocks(run),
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
