/** The bounds of μ over frequency, and what a controller of lower order costs. */
import { GREY, type Plot, type Series } from "../formats/report/document.ts";
import { largest, minimizer, range } from "../linalg/scalars.ts";
import { hull, type Interval } from "../shifts/interval.ts";
import { muCurves } from "../systems/robustness.ts";
import { approximantNote } from "./delay.ts";
import { frequencyAxis } from "./frequency-sweep.ts";
import { joinNotes, judgedLoops, shownSpan, weightsOf } from "./judged-loop.ts";
import { presentationOf, type Overlaid } from "./shown.ts";

/** A curve within this share of its highest value is at its peak. */
const AT_PEAK = 0.99;

/** Around the crossovers, and out to the nearest peak of each curve. */
function spanOf(runs: Overlaid[], series: Series[]): Interval {
  const loops = judgedLoops(runs);
  const [low, high] = shownSpan(loops, []);
  if (series.length === 0) return [low, high];
  const peaks = series.flatMap(({ x, y }) => {
    const level = AT_PEAK * largest(y);
    const highest = x.filter((_, k) => y[k] >= level);
    return highest.length > 0
      ? minimizer(highest, (at) => Math.abs(Math.log(at ** 2 / (low * high))))
      : [];
  });
  const [wanted, known] = [shownSpan(loops, peaks), hull(series.flatMap(({ x }) => hull(x)))];
  return [Math.max(wanted[0], known[0]), Math.min(wanted[1], known[1])];
}

export function muPlot(runs: Overlaid[]): Plot {
  const isSingle = runs[0].isAlone;
  const weights = runs.map(weightsOf);
  const series = runs.flatMap((run, place) => {
    const { law, responses } = presentationOf(run);
    const [controlled, { WI, W1 }] = [law?.controlled(run.model), weights[place]];
    if (!controlled || !WI) return [];
    const { frequencies, robustStability, robustPerformance } = muCurves(controlled, {
      WI,
      W1: responses?.hasStates ? W1 : undefined,
    });
    const kept = range(frequencies.length).filter(
      (k) => frequencies[k] > 0 && frequencies[k] < Infinity,
    );
    const named = [
      ["Robust performance", robustPerformance],
      ["Robust stability", robustStability],
    ] as const;
    return named.flatMap(([name, bounds], k): Series[] => {
      if (!bounds) return [];
      const [x, upper, lower] = [frequencies, bounds.upper, bounds.lower].map((list) =>
        kept.map((j) => list[j]),
      );
      const colour = isSingle ? k : run.colour + k * (runs[runs.length - 1].colour + 1);
      return [
        { label: isSingle ? name : `${name}, ${run.label}`, style: "line", colour, x, y: upper },
        { label: "", style: "dashed", colour, x, y: lower },
      ];
    });
  });
  const span = spanOf(runs, series);
  return {
    title: "Structured singular value μ",
    note: joinNotes([
      "Upper bounds are solid, and lower ones dashed. Below 1 the loop is robust.",
      approximantNote(runs),
      ...weights.map(({ fault }) => fault),
    ]),
    x: frequencyAxis(span),
    y: {
      label: "μ",
      range: [0, 1.08 * largest([1, ...series.flatMap(({ y }) => y).filter(Number.isFinite)])],
    },
    series: [...series, { label: "", style: "guide", colour: GREY, x: [...span], y: [1, 1] }],
  };
}

/** The orders that leave the loop unstable are marked along the top. */
export function orderPlot(runs: Overlaid[]): Plot {
  const all = runs.map((run) => presentationOf(run).orders ?? { points: [], chosen: NaN });
  const norms = all.flatMap(({ points }) => points.map(({ norm }) => norm)).filter(Number.isFinite);
  const [least, most] = norms.length > 0 ? hull(norms) : [1, 1];
  const isSingle = runs[0].isAlone;
  const series = all.flatMap(({ points, chosen }, place): Series[] => {
    const sorted = points.toSorted((a, b) => a.order - b.order);
    const part = (
      label: string,
      style: Series["style"],
      colour: number,
      list: typeof points,
    ): Series => ({
      label: isSingle
        ? label
        : style === "marked"
          ? runs[place].label
          : `${label}, ${runs[place].label}`,
      style,
      colour: isSingle ? colour : runs[place].colour,
      x: list.map(({ order }) => order),
      y: list.map(({ norm }) => (norm < Infinity ? norm : style === "marked" ? NaN : 1.15 * most)),
    });
    return [
      part("Stable loop", "marked", 0, sorted),
      part(
        "Chosen",
        "dots",
        2,
        sorted.filter(({ order }) => order === chosen),
      ),
      part(
        "Unstable",
        "plus",
        1,
        sorted.filter(({ norm }) => !(norm < Infinity)),
      ),
    ].filter(({ x }) => x.length > 0);
  });
  const [lowest, highest] = hull(series.flatMap(({ x }) => x));
  return {
    title: "Norm against the controller's order",
    x: { label: "Order", isWhole: true, range: [lowest - 0.5, highest + 0.5] },
    y: { label: "Norm of the closed loop", isLog: least > 0 && most > 30 * least },
    series,
  };
}
