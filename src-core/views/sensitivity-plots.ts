/** S, T, KS and SG, under the bounds that their weights set. */
import type { Handle, Plot, Series } from "../formats/report/document.ts";
import { largest, minimizer, smallest } from "../linalg/scalars.ts";
import { geometricShifts, hull, type Interval } from "../shifts/interval.ts";
import { FrequencyResponse } from "../systems/frequency-response.ts";
import type { Sensitivity } from "../systems/loops/broken-loop.ts";
import type { StateSpace } from "../systems/state-space.ts";
import type { LoopWeights } from "../systems/weighted-plant.ts";
import { MOST_SINGULAR_VALUES } from "./frequency-plots.ts";
import { curvesIn, frequencyAxis, singularGains, spanAt, sweep } from "./frequency-sweep.ts";
import {
  joinNotes,
  noteOnDelay,
  shownSpan,
  weightsOf,
  wholeSpan,
  type JudgedLoop,
} from "./judged-loop.ts";

type WeightName = "W1" | "W2" | "W3" | "WI";

export const SENSITIVITY_TITLES: Record<Sensitivity, string> = {
  S: "Sensitivity S",
  T: "Complementary sensitivity T",
  KS: "Control sensitivity KS",
  SG: "Load sensitivity SG",
};
const WEIGHTS: Record<Sensitivity, WeightName[]> = {
  S: ["W1"],
  T: ["W3", "WI"],
  KS: ["W2"],
  SG: [],
};
/** In dB: how far the axis reaches below the peak, and how far a bound may lift it above. */
const DEPTH = 80;
const HEADROOM = 40;
/** In dB. A peak that is no higher than this above the rest need not be in sight. */
const SLIGHT = 0.3;
const PROBES = 80;

interface Bound {
  name: WeightName;
  at: (frequency: number) => number[];
}

/** The singular values of W⁻¹ in dB, the largest first. */
function inverseGains(W: StateSpace): (frequency: number) => number[] {
  const response = new FrequencyResponse(W);
  return (frequency) =>
    singularGains(response.at(frequency))
      .map((gain) => -gain)
      .reverse();
}

const isAlike = (a: number[], b: number[]): boolean =>
  a.length === b.length && a.every((value, k) => !(Math.abs(value - b[k]) > 1e-6));

function linesOf(
  at: (frequency: number) => number[],
  { poles, loop }: JudgedLoop,
  span: Interval,
  count: number,
  look: Pick<Series, "label" | "style" | "colour">,
): Series[] {
  const { frequencies, values } = sweep(spanAt(span, loop.sampleTime), poles, at, (found) =>
    curvesIn(found, count),
  );
  return curvesIn(values, count)
    .filter((y, j, all) => j === 0 || !isAlike(y, all[j - 1]))
    .map((y, j) => ({ ...look, label: j === 0 ? look.label : "", x: frequencies, y }));
}

/** W1, W2 and W3 belong to the loop at the output, and WI to that at the input. */
function boundsOn(
  which: Sensitivity,
  { isAtInput, loop }: JudgedLoop,
  weights: LoopWeights,
  probe: number,
): Bound[] {
  const { rows, cols } = loop.sensitivity("SG", probe);
  return WEIGHTS[which].flatMap((name) => {
    const W = weights[name];
    const applies = name === "WI" ? isAtInput || rows * cols === 1 : !isAtInput;
    return W && applies ? { name, at: inverseGains(W) } : [];
  });
}

/** Where the response is highest against its bounds, if that lies outside the span. */
function peakBeyond(
  [low, high]: Interval,
  judged: JudgedLoop,
  which: Sensitivity,
  bounds: Bound[],
): number[] {
  const { loop, poles } = judged;
  const whole = spanAt(wholeSpan([judged]), loop.sampleTime);
  const probes = [...geometricShifts(whole, PROBES), ...poles.map(({ im }) => 1.0001 * im)]
    .filter((frequency) => frequency >= whole[0] && frequency <= whole[1])
    .slice(0, 2 * PROBES)
    .map((frequency) => {
      const limit = bounds.length > 0 ? smallest(bounds.map(({ at }) => at(frequency)[0])) : 0;
      return { frequency, excess: singularGains(loop.sensitivity(which, frequency))[0] - limit };
    })
    .filter(({ excess }) => Number.isFinite(excess));
  const peak = largest(probes.map(({ excess }) => excess));
  const highest = probes.flatMap(({ frequency, excess }) =>
    excess > peak - SLIGHT ? frequency : [],
  );
  const beyond = (frequency: number): number => Math.max(low / frequency, frequency / high);
  return highest.every((frequency) => beyond(frequency) > 1) && highest.length > 0
    ? [minimizer(highest, beyond)]
    : [];
}

export function sensitivityPlot(loops: JudgedLoop[], which: Sensitivity): Plot {
  const isSingle = loops[0].run.isAlone;
  const weights = loops.map(({ run }) => weightsOf(run));
  const [{ W1, handles: offered = [] }] = weights;
  const movable = isSingle && which === "S" ? offered : [];
  const held = movable.map(({ frequency }) => frequency);
  const usual = shownSpan(loops, held);
  const bounding = loops.map((judged, k) => boundsOn(which, judged, weights[k], usual[0]));
  const peaks = loops.flatMap((judged, k) => peakBeyond(usual, judged, which, bounding[k]));
  const span = shownSpan(loops, [...held, ...peaks]);
  const curves = loops.flatMap((judged) => {
    const { loop, run } = judged;
    const at = (frequency: number): number[] => singularGains(loop.sensitivity(which, frequency));
    const look = {
      label: isSingle ? which : run.label,
      style: "line",
      colour: run.colour,
    } as const;
    return linesOf(at, judged, span, isSingle ? MOST_SINGULAR_VALUES : 1, look);
  });
  const limits = loops.flatMap((judged, k) =>
    bounding[k].flatMap(({ name, at }, place) => {
      return linesOf(at, { ...judged, poles: [] }, span, MOST_SINGULAR_VALUES, {
        label: isSingle ? `1/${name}` : `1/${name}, ${judged.run.label}`,
        style: "dashed",
        colour: isSingle ? 1 + place : judged.run.colour,
      });
    }),
  );
  const [{ run, loop }] = loops;
  const handles = movable.flatMap(({ option, frequency, moves }): Handle[] => {
    const value = run.result.options[option];
    const x = Math.min(frequency, spanAt(span, loop.sampleTime)[1]);
    return W1 && typeof value === "number"
      ? [{ option, value, moves, x, y: inverseGains(W1)(x)[0] }]
      : [];
  });
  const heights = (series: Series[]): number[] =>
    series.flatMap(({ y }) => y).filter(Number.isFinite);
  const [least, peak] = hull(heights(curves));
  const shown = [
    peak,
    Math.max(least, peak - DEPTH),
    ...hull([peak, ...heights(limits)]).map((y) =>
      Math.max(peak - DEPTH, Math.min(y, peak + HEADROOM)),
    ),
    ...handles.map(({ y }) => y),
  ];
  const [bottom, top] = peak > -Infinity ? hull(shown) : [0, 0];
  const pad = Math.max(1, (top - bottom) / 12);
  const atInput = loops.filter(({ isAtInput }) => isAtInput).length;
  const place =
    atInput === loops.length
      ? "At the plant input."
      : "At the plant input for state feedback, and else at its output.";
  return {
    title: SENSITIVITY_TITLES[which],
    note: joinNotes([
      atInput > 0 && (which === "S" || which === "T") ? place : undefined,
      noteOnDelay(loops),
      ...weights.map(({ fault }) => fault),
    ]),
    x: frequencyAxis([curves[0].x[0], largest(curves.flatMap(({ x }) => x))]),
    y: { label: "Singular values (dB)", range: [bottom - pad, top + pad] },
    series: [...curves, ...limits],
    handles,
  };
}
