/** Bode and singular value plots of systems. */
import { formatNumber } from "../base/wording.ts";
import type { Plot, Series } from "../formats/report/document.ts";
import { modulus, type Complex } from "../linalg/complex.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { largest } from "../linalg/scalars.ts";
import { hull, type Interval } from "../shifts/interval.ts";
import { FrequencyResponse, continuousPole } from "../systems/frequency-response.ts";
import { decibels } from "../tasks/figure-values.ts";
import type { Curve } from "./curves.ts";
import { PHASE_DEPTH } from "./delay.ts";
import {
  MOST_LAG,
  curvesIn,
  frequencyAxis,
  gainAxis,
  gainsOf,
  phaseAxis,
  phasesOf,
  singularGains,
  spanAround,
  spanAt,
  sweep,
} from "./frequency-sweep.ts";

export const MOST_SINGULAR_VALUES = 3;

interface Response {
  span: Interval;
  poles: Complex[];
  at: (frequency: number) => Matrix;
}

function responsesOf(curves: Curve[]): Response[] {
  const responses = curves.map(({ system, delayed }) => {
    const response = new FrequencyResponse(system);
    return {
      poles: response.poles.map((pole) => continuousPole(pole, system.sampleTime)),
      at: delayed?.at ?? ((frequency: number): Matrix => response.at(frequency)),
    };
  });
  const [low, high] = spanAround([
    ...responses.flatMap(({ poles }) => poles.map(modulus)),
    ...curves.flatMap(({ corners = [] }) => corners),
  ]);
  const delay = largest([0, ...curves.map(({ delayed }) => delayed?.seconds ?? 0)]);
  const span: Interval = [low, Math.min(high, MOST_LAG / delay)];
  return responses.map((response, k) => ({
    ...response,
    span: spanAt(span, curves[k].system.sampleTime),
  }));
}

const styleOf = (curve: Curve, curves: Curve[]): Series["style"] =>
  curve.isReference && curves.length > 1 ? "dashed" : "line";

const axisOf = (responses: Response[]): Plot["x"] =>
  frequencyAxis(responses.length > 0 ? hull(responses.flatMap(({ span }) => span)) : [0.1, 10]);

/** Magnitude above phase. */
export function bodePlot(curves: Curve[], title: string): Plot {
  const responses = responsesOf(curves);
  const lines = curves.flatMap((curve, k) => {
    const { span, poles, at } = responses[k];
    const entries = (values: Matrix[], index: number): Complex[] =>
      values.map((G) => G.entry(index, 0));
    const { frequencies, values } = sweep(span, poles, at, (found) =>
      curve.outputs.flatMap(({ index }) =>
        [gainsOf, phasesOf].map((measure) => measure(entries(found, index))),
      ),
    );
    return curve.outputs.map(({ index, ...look }) => ({
      look: { ...look, style: styleOf(curve, curves), x: frequencies },
      values: entries(values, index),
    }));
  });
  const gains = lines.map(({ look, values }): Series => ({ ...look, y: gainsOf(values) }));
  const y = gainAxis("Magnitude (dB)", gains);
  // A curve that is nowhere in sight may be rounding, whose phase means nothing.
  const phases = lines
    .filter((_, k) => gains[k].y.some((gain) => gain > (y.range?.[0] ?? -Infinity)))
    .map(({ look, values }): Series => ({ ...look, y: phasesOf(values) }));
  const depth = curves.some(({ delayed }) => delayed) ? PHASE_DEPTH : Infinity;
  return {
    title,
    x: axisOf(responses),
    y,
    series: gains,
    below: { y: phaseAxis(phases, depth), series: phases },
  };
}

export function sigmaPlot(curves: Curve[], title: string): Plot {
  const responses = responsesOf(curves);
  const count = curves.length > 2 ? 1 : MOST_SINGULAR_VALUES;
  const series = curves.flatMap((curve, k) => {
    const { span, poles, at } = responses[k];
    const { frequencies, values } = sweep(
      span,
      poles,
      (frequency) => singularGains(at(frequency)),
      (found) => curvesIn(found, count),
    );
    const lines = curvesIn(values, count).map((y, j): Series => ({
      ...curve.whole,
      label: j === 0 ? curve.whole.label : "",
      style: styleOf(curve, curves),
      x: frequencies,
      y,
    }));
    if (!curve.gamma) return lines;
    const level: Series = {
      label: `γ = ${formatNumber(curve.gamma)}`,
      colour: 0,
      style: "guide",
      x: [...span],
      y: [decibels(curve.gamma), decibels(curve.gamma)],
    };
    return [...lines, level];
  });
  return { title, x: axisOf(responses), y: gainAxis("Singular values (dB)", series), series };
}
