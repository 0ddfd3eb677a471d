/** One controller on the plants of a range: the fan of its responses and the cloud of its poles. */
import { formatCount } from "../base/wording.ts";
import { GREY, type Plot } from "../formats/report/document.ts";
import type { Complex } from "../linalg/complex.ts";
import { describeParameters } from "../models/family.ts";
import type { Model } from "../models/model.ts";
import { polesOf } from "../systems/state-space.ts";
import { curvesOf, type Channel, type Curve } from "./curves.ts";
import { joinNotes } from "./judged-loop.ts";
import { polePlot, type RootSet } from "./pole-plots.ts";
import { presentationOf, type Shown } from "./shown.ts";

const WORST_COLOUR = 3;

/** The run on each plant that it has kept of its range, the worst first. */
const variantsOf = (run: Shown<Model>): Shown<Model>[] =>
  (presentationOf(run).robustness?.variants ?? []).map(({ model }) => ({
    ...run,
    model: { ...model, signals: run.model.signals },
  }));

export function rangeNote(runs: Shown<Model>[]): string | undefined {
  const { robustness } = presentationOf(runs[0]);
  if (!robustness) return undefined;
  const { variants, samples, worst } = robustness;
  const shown = `${variants.length} of ${formatCount(samples, "sample")} are drawn.`;
  return runs.length > 1
    ? shown
    : `${shown} The worst has ${describeParameters(worst.parameters)}.`;
}

/** The nominal loops, and behind each those of its range. */
export function fanCurves(runs: Shown<Model>[], input: number, output: number): Curve[] {
  const isClosed = ({ isReference }: Curve): boolean => !isReference;
  const nominal = curvesOf(runs, "step", input, output).filter(isClosed);
  const fans = runs.flatMap((run, place) =>
    variantsOf(run).flatMap((variant, k) => {
      const isWorst = k === 0 && runs.length === 1;
      const restyled = (channel: Channel): Channel => ({
        ...channel,
        label: isWorst ? `${channel.label}, worst` : "",
      });
      const others = runs.with(place, variant);
      return curvesOf(others, "step", input, output, place)
        .filter(isClosed)
        .map((curve): Curve => ({
          ...curve,
          variant: isWorst ? "worst" : "other",
          outputs: curve.outputs.map(restyled),
          controls: curve.controls.map(restyled),
        }));
    }),
  );
  return [...nominal, ...fans];
}

export function cloudPlot(runs: Shown<Model>[], isDiscrete: boolean): Plot {
  const polesIn = (variant: Shown<Model>): Complex[] => {
    const closed = presentationOf(variant).responses?.loops(variant.model).closed;
    return closed ? polesOf(closed.system) : [];
  };
  const sets = runs.flatMap((run, colour): RootSet[] => {
    const [worst = [], ...others] = variantsOf(run).map(polesIn);
    const roots = presentationOf(run).poles?.list ?? [];
    return runs.length > 1
      ? [
          { label: run.label, roots, kind: "pole", colour },
          { label: "", roots: [...worst, ...others.flat()], kind: "pole", colour, style: "specks" },
        ]
      : [
          { label: "Nominal", roots, kind: "pole", colour },
          { label: "Worst", roots: worst, kind: "pole", colour: WORST_COLOUR, style: "dots" },
          { label: "Range", roots: others.flat(), kind: "pole", colour: GREY, style: "specks" },
        ];
  });
  const plot = polePlot("Closed-loop poles over the range", sets, isDiscrete);
  return { ...plot, note: joinNotes([rangeNote(runs), plot.note]) };
}
