/** The loop gain as Bode, Nyquist and Nichols plots, with its margins marked. */
import { GREY, type Plot, type Series } from "../formats/report/document.ts";
import { complex, conjugate, distance, modulus, type Complex } from "../linalg/complex.ts";
import { largest, minimizer, range } from "../linalg/scalars.ts";
import { hull } from "../shifts/interval.ts";
import { PHASE_DEPTH } from "./delay.ts";
import {
  frequencyAxis,
  gainAxis,
  gainsOf,
  phaseAxis,
  phaseAxisOver,
  phasesOf,
} from "./frequency-sweep.ts";
import { joinNotes, noteOnDelay, shownSpan, wholeSpan, type JudgedLoop } from "./judged-loop.ts";
import { describeMargin, loopGain, type LoopGain, type Margin } from "./loop-gain.ts";
import { UNIT_CIRCLE, pointSeries } from "./pole-plots.ts";

export type LoopGainForm = "loopBode" | "nyquist" | "nichols";

type Look = Pick<Series, "label" | "colour">;
type Body = Omit<Plot, "title">;

/** A loop gain as it is drawn, with each margin's place in dB and degrees. */
interface Trace extends LoopGain {
  look: Look;
  gains: number[];
  phases: number[];
  marks: (Margin & { look: Look; gain: number; phase: number })[];
}

/** The Nyquist plot reaches at least this far from 0, and for a margin at most that far. */
const [NEAR, FARTHEST] = [2, 12];
/** The Nichols plot shows this many dB on each side of 0, unless a margin lies beyond. */
const NICHOLS_REACH = 40;

/** The odd multiple of 180° that is nearest. */
const criticalPhase = (phase: number): number => 360 * Math.round((phase + 180) / 360) - 180;

function traceOf(gain: LoopGain, isSingle: boolean): Trace {
  const { frequencies, values, margins, judged } = gain;
  const unwrapped = phasesOf(values);
  const phaseAt = ({ frequency, value }: Margin): number => {
    const next = frequencies.findIndex((other) => other >= frequency);
    const [own] = phasesOf([value]);
    return own + 360 * Math.round(((unwrapped.at(next) ?? own) - own) / 360);
  };
  // The first margin is read off at −180°, as is usual.
  const turns = margins.length > 0 ? criticalPhase(phaseAt(margins[0])) + 180 : 0;
  const { colour, label } = judged.run;
  return {
    ...gain,
    look: { label: isSingle ? "L" : label, colour },
    gains: gainsOf(values),
    phases: unwrapped.map((phase) => phase - turns),
    marks: margins.map((margin) => ({
      ...margin,
      look: isSingle
        ? {
            label: describeMargin(margin),
            colour: margin.kind === "phase" ? 1 : margin.size > 0 ? 2 : 3,
          }
        : { label: "", colour },
      gain: gainsOf([margin.value])[0],
      phase: phaseAt(margin) - turns,
    })),
  };
}

const guide = (x: readonly number[], y: readonly number[]): Series => ({
  label: "",
  style: "guide",
  colour: GREY,
  x: [...x],
  y: [...y],
});

function bode(traces: Trace[]): Body {
  const marks = traces.flatMap((trace) => trace.marks);
  const inside = marks.map(({ frequency }) => frequency).filter((at) => at > 0 && at < Infinity);
  const wanted = shownSpan(
    traces.map(({ judged }) => judged),
    inside,
  );
  const swept = hull(traces.flatMap(({ frequencies }) => hull(frequencies)));
  const isDiscrete = traces.some(({ judged }) => judged.loop.sampleTime > 0);
  const high = isDiscrete ? swept[1] : Math.min(wanted[1], swept[1]);
  const low = Math.min(Math.max(wanted[0], swept[0]), high / 100);
  const lines = (key: "gains" | "phases"): Series[] =>
    traces.map((trace) => {
      const kept = range(trace.frequencies.length).filter(
        (k) => !(trace.frequencies[k + 1] < low || trace.frequencies[k - 1] > high),
      );
      const [x, y] = [trace.frequencies, trace[key]].map((list) => kept.map((k) => list[k]));
      return { ...trace.look, style: "line", x, y };
    });
  const bars = (kind: Margin["kind"]): Series[] =>
    marks
      .filter((mark) => mark.kind === kind)
      .map(({ look, frequency, gain, phase }) => ({
        ...look,
        style: "marked",
        x: [0, 0].fill(Math.max(1.02 * low, Math.min(high / 1.02, frequency))),
        y: kind === "gain" ? [0, gain] : [criticalPhase(phase), phase],
      }));
  const gains = [...lines("gains"), ...bars("gain"), guide([low, high], [0, 0])];
  const levels = new Set([-180, ...marks.map(({ phase }) => criticalPhase(phase))]);
  const phases = [
    ...lines("phases"),
    ...bars("phase"),
    ...[...levels].map((level) => guide([low, high], [level, level])),
  ];
  const depth = traces.some(({ judged }) => judged.loop.delayed) ? PHASE_DEPTH : Infinity;
  return {
    x: frequencyAxis([low, high]),
    y: gainAxis("Magnitude (dB)", gains, 240),
    series: gains,
    below: { y: phaseAxis(phases, depth), series: phases },
  };
}

/** Shows the way of rising frequency, at a place that is in sight and clear of the marks. */
function arrowOn(values: Complex[], reach: number, colour: number): Series {
  const sought = Math.min(0.72 * reach, 0.6 * largest(values.map(modulus).filter(Number.isFinite)));
  const k = minimizer(
    range(values.length - 1),
    (j) => Math.abs(modulus(values[j]) - sought) / Number(distance(values[j], values[j + 1]) > 0),
  );
  return pointSeries("", values.slice(k, k + 2), "arrow", colour);
}

function nyquist(traces: Trace[]): Body {
  const marks = traces.flatMap((trace) => trace.marks);
  const sizes = marks.map(({ value }) => 1.2 * modulus(value));
  const reach = largest([NEAR, ...sizes.filter((size) => size <= FARTHEST)]);
  const curves = traces.flatMap(({ values, look }) => {
    const near = values.map((value) => (modulus(value) < 100 * reach ? value : complex(NaN, NaN)));
    const mirrored = pointSeries("ω < 0", near.map(conjugate), "dashed", look.colour);
    return [
      pointSeries(look.label, near, "line", look.colour),
      arrowOn(near, reach, look.colour),
      ...(traces.length === 1 ? [mirrored] : []),
    ];
  });
  const bars = marks.map(({ kind, value, look }) =>
    pointSeries(look.label, [complex(kind === "gain" ? -1 : 0), value], "marked", look.colour),
  );
  return {
    x: { label: "Real part", range: [-reach, reach / 2 + 0.2] },
    y: { label: "Imaginary part", range: [-0.8 * reach, 0.8 * reach] },
    isToScale: true,
    series: [
      ...curves,
      ...bars,
      pointSeries("", UNIT_CIRCLE, "guide", GREY),
      pointSeries("−1", [complex(-1)], "plus", GREY),
    ],
  };
}

/** Where |T| is 6 dB: the circle about −4/3 of radius 2/3. */
const SIX_DECIBELS = UNIT_CIRCLE.map(({ re, im }) => complex((2 * re - 4) / 3, (2 * im) / 3));

function nichols(traces: Trace[]): Body {
  const marks = traces.flatMap((trace) => trace.marks);
  const [least, most] = hull(traces.flatMap(({ gains }) => gains).filter(Number.isFinite));
  const [bottom, top] = hull([
    Math.max(-NICHOLS_REACH, Math.min(least, -10)),
    Math.min(NICHOLS_REACH, Math.max(most + 3, 10)),
    ...marks.map(({ gain }) => 1.1 * gain),
  ]);
  const inSight = traces.flatMap(({ phases, gains }) =>
    phases.filter((_, k) => gains[k] >= bottom && gains[k] <= top),
  );
  const [left, right] = hull([-225, -135, ...inSight]);
  const isDelayed = traces.some(({ judged }) => judged.loop.delayed);
  const x = phaseAxisOver([isDelayed ? Math.max(left, right - PHASE_DEPTH) : left, right]);
  const [from, to] = x.range ?? [left, right];
  const critical = range(Math.ceil((to - from) / 360) + 1)
    .map((k) => criticalPhase(from) + 360 * k)
    .filter((phase) => phase >= from && phase <= to);
  const bars = marks.map(({ kind, look, gain, phase }): Series => ({
    ...look,
    style: "marked",
    x: [criticalPhase(phase), phase],
    y: [0, kind === "gain" ? gain : 0],
  }));
  return {
    x,
    y: { label: "Magnitude (dB)", range: [bottom, top] },
    series: [
      ...traces.map(({ look, phases, gains }): Series => ({
        ...look,
        style: "line",
        x: phases,
        y: gains,
      })),
      ...bars,
      { ...guide(phasesOf(SIX_DECIBELS), gainsOf(SIX_DECIBELS)), label: "|T| = 6 dB" },
      { label: "−1", style: "plus", colour: GREY, x: critical, y: critical.map(() => 0) },
    ],
  };
}

const FORMS = { loopBode: bode, nyquist, nichols };
const NAMES = { loopBode: "Loop gain", nyquist: "Nyquist plot", nichols: "Nichols plot" };

/** @param names Of the plant's inputs. */
export function loopGainPlot(
  loops: JudgedLoop[],
  form: LoopGainForm,
  input: number,
  names: string[],
): Plot {
  const [low, high] = wholeSpan(loops);
  const [first, last] = shownSpan(loops, []);
  const isSingle = loops[0].run.isAlone;
  const traces = loops.map((judged) =>
    traceOf(loopGain(judged, input, hull([low / 10, 10 * high, first, last])), isSingle),
  );
  const unstable = traces
    .filter(({ isStable }) => !isStable)
    .map(
      ({ look }) => `${isSingle ? "The closed loop" : look.label} is unstable, and has no margins.`,
    );
  return {
    title: `${NAMES[form]} at ${names[input]}`,
    note: joinNotes([
      names.length > 1 ? "The other loops are closed." : undefined,
      noteOnDelay(loops),
      ...unstable,
    ]),
    ...FORMS[form](traces),
  };
}
