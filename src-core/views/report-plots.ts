/** The plots of a report. */
import { InputError } from "../base/errors.ts";
import type { Block } from "../formats/report/document.ts";
import { range } from "../linalg/scalars.ts";
import type { Model } from "../models/model.ts";
import { definitionOf } from "../tasks/table.ts";
import { sourcesIn } from "./curves.ts";
import { draw, plotChoices, type PlotChoice, type PlotKind } from "./plots.ts";
import { paragraph, tableBlock } from "./report-blocks.ts";
import type { Shown } from "./shown.ts";
import { simulationDrawing } from "./simulation.ts";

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

/** Of the first input; a step also of the first references, and the loop gain of the first loops. */
function inputsOf(run: Shown, { kind, inputs }: PlotChoice): number[] {
  if (OF_EACH_LOOP.includes(kind)) return range(Math.min(MOST_LOOPS, inputs.length));
  if (kind !== "step") return [0];
  const sources = sourcesIn(run);
  const isReference = (k: number): boolean => sources[k].group === "references";
  const places = range(sources.length);
  const references = places.filter(isReference).slice(0, MOST_LOOPS);
  return [...references, ...places.filter((k) => !isReference(k)).slice(0, 1)].sort(
    (a, b) => a - b,
  );
}

/** Two in a row, each with its table after that row. */
export function plotBlocks(runs: Shown<Model>[], kinds = PLOTTED): Block[] {
  const offered = runs.flatMap((run) => plotChoices(run).map((choice) => ({ run, choice })));
  const drawn = kinds.flatMap((kind) => {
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

/** The scenarios of the first run's plant. One that fits none of the runs says why. */
export function simulationBlocks(runs: Shown<Model>[]): Block[] {
  const controllers = runs.filter(
    ({ task, result }) => definitionOf(task.id).closesLoop && result.status === "solved",
  );
  return (controllers.at(0)?.goals?.scenarios ?? []).flatMap((scenario): Block[] => {
    try {
      const { plots, table, summary, warnings } = simulationDrawing(controllers, scenario);
      const texts = [`${scenario.name}. ${summary}`, ...warnings];
      return [...texts.map(paragraph), { kind: "plots", plots }, ...tableBlock(table)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [paragraph(`${scenario.name} was not simulated. ${error.message}`)];
    }
  });
}
