/** Time and frequency responses, of the open loop beside the closed ones. */
import { formatNumber } from "../base/wording.ts";
import type { Axis, Plot, Series, Table } from "../formats/report/document.ts";
import { modulus } from "../linalg/complex.ts";
import { singularValues } from "../linalg/factorizations.ts";
import { Matrix } from "../linalg/matrix.ts";
import { largest, range, smallest } from "../linalg/scalars.ts";
import { geometricShifts, hull } from "../shifts/interval.ts";
import { FrequencyResponse, continuousPole } from "../systems/frequency-response.ts";
import { isStableSystem } from "../systems/loops/assessment.ts";
import { subsystem, type StateSpace } from "../systems/state-space.ts";
import {
  figuresOf,
  finalValues,
  naturalHorizon,
  simulate,
  type Stimulus,
} from "../systems/time-response.ts";
import { decibels } from "../tasks/figure-values.ts";
import { withUnit } from "../tasks/figures.ts";
import { thinned } from "./thinning.ts";

/** One system on a plot, already cut down to the inputs that are shown. */
export interface Curve {
  system: StateSpace;
  /** The open loop, or the full model, is drawn dashed. */
  isReference: boolean;
  outputs: Channel[];
  controls: Channel[];
  /** The colour and name of the singular values. */
  whole: Omit<Channel, "index">;
  gamma?: number;
}

export interface Channel {
  index: number;
  label: string;
  colour: number;
}

export interface Drawing {
  plots: Plot[];
  table?: Table;
}

const FREQUENCY_POINTS = 240;
/** Resonances with less damping get points of their own. */
const SHARP = 0.1;
const MOST_RESONANCES = 40;
const FREQUENCY: Axis = { label: "Frequency (rad/s)", isLog: true };

/** The range of the main series, widened for the others by at most `reach` times itself. */
function rangeOf(series: Series[], reach: number): [number, number] | undefined {
  const [main, all] = [series.filter(({ style }) => style !== "dashed"), series].map((list) =>
    hull([0, ...list.flatMap(({ y }) => hull(y))]),
  );
  const slack = reach * (main[1] - main[0]);
  if (slack === 0 || (all[0] >= main[0] - slack && all[1] <= main[1] + slack)) return undefined;
  return [Math.max(all[0], main[0] - slack / 8), Math.min(all[1], main[1] + slack / 8)];
}

export function timePlots(
  curves: Curve[],
  title: string,
  stimulusOf: (system: StateSpace) => Stimulus,
): Drawing {
  const leading = curves.some(({ isReference }) => !isReference)
    ? curves.filter(({ isReference }) => !isReference)
    : curves;
  const rows: string[][] = [];
  const horizons = leading.map(({ system, outputs, controls }) => {
    const stimulus = stimulusOf(system);
    const horizon = naturalHorizon(system);
    if (!isStableSystem(system)) return horizon;
    const finals = stimulus === "step" ? finalValues(system) : new Float64Array(system.C.rows);
    const measure = (span: number): ReturnType<typeof figuresOf>[] => {
      const { times, values } = simulate(system, stimulus, span);
      return [...outputs, ...controls].map(({ index }) =>
        figuresOf(times, values[index], finals[index], system.sampleTime > 0),
      );
    };
    // A slow pole that hardly shows in these signals should not cost the rest its resolution.
    const rough = measure(horizon);
    const settled =
      Math.min(horizon, 1.5 * largest(rough.map(({ settlingTime }) => settlingTime))) || horizon;
    const shown = Math.max(settled, 10 * system.sampleTime);
    const figures = 4 * shown < horizon ? measure(2 * shown) : rough;
    figures.forEach(({ finalValue, peak, overshoot, settlingTime }, k) => {
      const { label } = [...outputs, ...controls][k];
      rows.push([
        label,
        withUnit(finalValue),
        withUnit(peak),
        overshoot === undefined ? "–" : withUnit(Number(overshoot.toFixed(2)), "%", 3),
        withUnit(settlingTime, "s", 3),
      ]);
    });
    return shown;
  });
  const horizon = Number(largest(horizons).toPrecision(2));
  const trajectories = curves.map(({ system }) => simulate(system, stimulusOf(system), horizon));
  const plotOf = (group: "outputs" | "controls", heading: string, label: string): Plot => {
    const series = curves.flatMap((curve, k) => {
      const style =
        curve.isReference && leading !== curves
          ? "dashed"
          : curve.system.sampleTime > 0
            ? "steps"
            : "line";
      const { times, values } = trajectories[k];
      return curve[group].map(({ index, ...look }): Series => ({
        ...look,
        style,
        ...(style === "steps" ? { x: times, y: values[index] } : thinned(times, values[index])),
      }));
    });
    return {
      title: heading,
      x: { label: "Time (s)", range: [0, horizon] },
      y: { label, range: rangeOf(series, 4) },
      series,
    };
  };
  const plots = [
    plotOf("outputs", title, "Output"),
    plotOf("controls", "Control effort", "Control"),
  ].filter(({ series }) => series.length > 0);
  return {
    plots,
    table:
      rows.length > 0
        ? { header: ["Signal", "Final value", "Peak", "Overshoot", "Settling time (2 %)"], rows }
        : undefined,
  };
}

/** A decade beyond the poles on each side, with points on the sharp resonances. */
function sweepFrequencies(curves: Curve[]): { frequencies: number[]; values: Matrix[] }[] {
  const responses = curves.map(({ system }) => new FrequencyResponse(system));
  const polesOf = (k: number): ReturnType<typeof continuousPole>[] =>
    responses[k].poles.map((pole) => continuousPole(pole, curves[k].system.sampleTime));
  const sizes = curves.flatMap((_, k) => polesOf(k).map(modulus)).filter(Number.isFinite);
  const [slowest, fastest] = sizes.some(Boolean)
    ? hull(sizes.filter((size) => size > 1e-8 * largest(sizes)))
    : [1, 1];
  const low = 10 ** Math.floor(Math.log10(slowest) - 0.7);
  const high = 10 ** Math.ceil(Math.log10(fastest) + 0.7);
  return curves.map(({ system: { sampleTime } }, k) => {
    const top = sampleTime > 0 ? Math.PI / sampleTime : high;
    const sharp = polesOf(k)
      .filter(({ re, im }) => im > 0 && Math.abs(re) < SHARP * im)
      .sort((a, b) => a.im - b.im)
      .slice(0, MOST_RESONANCES);
    const extra = sharp.flatMap(({ re, im }) =>
      [-3, -1, 0.01, 1, 3].map((offset) => im + offset * Math.max(Math.abs(re), 1e-5 * im)),
    );
    const frequencies = [
      ...geometricShifts([Math.min(low, top / 100), top], FREQUENCY_POINTS),
      ...extra.filter((frequency) => frequency < top),
    ].sort((a, b) => a - b);
    return { frequencies, values: frequencies.map((frequency) => responses[k].at(frequency)) };
  });
}

function unwrappedPhase(radians: number[]): number[] {
  let previous = -90;
  return radians.map((angle) => {
    const degrees = (angle * 180) / Math.PI;
    return (previous = degrees + 360 * Math.round((previous - degrees) / 360));
  });
}

/** Gains far below the peak are rounding, or of no interest. */
function gainAxis(label: string, series: Series[]): Axis {
  const levels = series.flatMap(({ y }) => y).filter(Number.isFinite);
  const top = largest(levels);
  return { label, range: top - smallest(levels) > 160 ? [top - 155, top + 5] : undefined };
}

const styleOf = (curve: Curve, curves: Curve[]): Series["style"] =>
  curve.isReference && curves.length > 1 ? "dashed" : "line";

export function bodePlots(curves: Curve[], title: string): Drawing {
  const sweeps = sweepFrequencies(curves);
  const seriesOf = (measure: (values: { re: number; im: number }[]) => number[]): Series[] =>
    curves.flatMap((curve, k) =>
      curve.outputs.map(({ index, ...look }) => ({
        ...look,
        style: styleOf(curve, curves),
        x: sweeps[k].frequencies,
        y: measure(sweeps[k].values.map((G) => G.entry(index, 0))),
      })),
    );
  const magnitudes = seriesOf((values) => values.map((value) => decibels(modulus(value))));
  const phases = seriesOf((values) =>
    unwrappedPhase(values.map(({ re, im }) => Math.atan2(im, re))),
  );
  return {
    plots: [
      { title, x: FREQUENCY, y: gainAxis("Magnitude (dB)", magnitudes), series: magnitudes },
      { title: "Phase", x: FREQUENCY, y: { label: "Phase (°)" }, series: phases },
    ],
  };
}

const MOST_SINGULAR_VALUES = 3;

export function sigmaPlot(curves: Curve[], title: string): Drawing {
  const sweeps = sweepFrequencies(curves);
  const series = curves.flatMap((curve, k) => {
    const { frequencies, values } = sweeps[k];
    const sigmas = values.map((G) =>
      Number.isFinite(G.norm()) ? singularValues(G) : Float64Array.of(NaN),
    );
    const count = Math.min(
      curves.length > 2 ? 1 : MOST_SINGULAR_VALUES,
      curve.system.D.rows,
      curve.system.D.cols,
    );
    const lines = range(count).map((j): Series => ({
      ...curve.whole,
      label: j === 0 ? curve.whole.label : "",
      style: styleOf(curve, curves),
      x: frequencies,
      y: sigmas.map((sigma) => decibels(sigma[j])),
    }));
    if (!curve.gamma) return lines;
    return [
      ...lines,
      {
        label: `γ = ${formatNumber(curve.gamma)}`,
        colour: 0,
        style: "guide" as const,
        x: [...hull(frequencies)],
        y: [decibels(curve.gamma), decibels(curve.gamma)],
      },
    ];
  });
  return { plots: [{ title, x: FREQUENCY, y: gainAxis("Singular values (dB)", series), series }] };
}

export const fromInput = (system: StateSpace, index: number): StateSpace =>
  subsystem(system, [0, system.C.rows], [index, 1]);

export const unitState =
  (index: number) =>
  ({ A }: StateSpace): Matrix =>
    Matrix.build(A.rows, 1, (i) => Number(i === index));
