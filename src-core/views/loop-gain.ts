/** The loop gain at one input of the plant, with the points that set its margins. */
import { formatNumber } from "../base/wording.ts";
import { add, complex, distance, modulus, type Complex } from "../linalg/complex.ts";
import { minimizer } from "../linalg/scalars.ts";
import type { Interval } from "../shifts/interval.ts";
import { rootsOnGrid } from "../systems/margins/crossings.ts";
import { decibels } from "../tasks/figure-values.ts";
import { longestDelay } from "./delay.ts";
import { MOST_LAG, gainsOf, phasesOf, spanAt, sweep, type Sweep } from "./frequency-sweep.ts";
import type { JudgedLoop } from "./judged-loop.ts";
import { presentationOf } from "./shown.ts";

export interface Margin {
  kind: "gain" | "phase";
  frequency: number;
  value: Complex;
  /** In dB or degrees. A gain margin below 0 dB is how far the gain may fall. */
  size: number;
}

export interface LoopGain extends Sweep<Complex> {
  judged: JudgedLoop;
  /** An unstable loop has none. */
  margins: Margin[];
  isStable: boolean;
}

/** A response has reached its limit if it hardly changes this far beyond the poles. */
const FAR = 1e4;
/** Rounding leaves traces of this size where a response is real or zero. */
const TRACE = 1e-9;

/** The ends of the frequency axis, where they have a finite loop gain, which is real there. */
function endsOf(
  at: (frequency: number) => Complex,
  [low, high]: Interval,
  isDiscrete: boolean,
): Pick<Margin, "frequency" | "value">[] {
  const limit = (frequency: number, near: number, nearer: number): ReturnType<typeof endsOf> => {
    const value = at(nearer);
    return distance(value, at(near)) < 1e-3 * modulus(value) ? [{ frequency, value }] : [];
  };
  return [
    ...limit(0, (10 * low) / FAR, low / FAR),
    ...(isDiscrete ? limit(high, high, high) : limit(Infinity, (high * FAR) / 10, high * FAR)),
  ];
}

function marginsOn(
  at: (frequency: number) => Complex,
  { frequencies, values }: Sweep<Complex>,
  ends: Pick<Margin, "frequency" | "value">[],
): Margin[] {
  const where = (f: (value: Complex) => number): typeof ends =>
    rootsOnGrid(
      (frequency) => f(at(frequency)),
      frequencies,
      values.map((value) => (Math.abs(f(value)) > TRACE ? f(value) : 0)),
    ).map((frequency) => ({ frequency, value: at(frequency) }));
  const phases = where((value) => Math.log(modulus(value))).map((point): Margin => ({
    ...point,
    kind: "phase",
    size: 180 - Math.abs((Math.atan2(point.value.im, point.value.re) * 180) / Math.PI),
  }));
  // The sign also changes at a pole or a zero on the axis, where the response is not real.
  const gains = [...where((value) => value.im / modulus(value)), ...ends]
    .filter(({ value: { re, im } }) => re < -TRACE && re > -1 / TRACE && Math.abs(im) < -1e-3 * re)
    .map((point): Margin => ({ ...point, kind: "gain", size: -decibels(modulus(point.value)) }));
  return [phases, gains.filter(({ size }) => size > 0), gains.filter(({ size }) => size < 0)]
    .filter((list) => list.length > 0)
    .map((list) => minimizer(list, ({ size }) => Math.abs(size)));
}

export function loopGain(judged: JudgedLoop, input: number, [low, high]: Interval): LoopGain {
  const { loop, poles, run } = judged;
  const span = spanAt(
    [low, Math.min(high, MOST_LAG / longestDelay(loop.delayed))],
    loop.sampleTime,
  );
  const at = (frequency: number): Complex => loop.gain(input, frequency);
  const swept = sweep(span, poles, at, (values) => [
    gainsOf(values),
    phasesOf(values),
    gainsOf(values.map((value) => add(value, complex(1)))),
  ]);
  const isStable = presentationOf(run).loop?.assessment.stable !== false;
  const margins = isStable ? marginsOn(at, swept, endsOf(at, span, loop.sampleTime > 0)) : [];
  return { ...swept, judged, margins, isStable };
}

export function describeMargin({ kind, size, frequency }: Margin): string {
  const amount = formatNumber(size, 3);
  const place = frequency === Infinity ? "∞" : formatNumber(frequency, 3);
  return `${kind === "phase" ? `Phase margin ${amount}°` : `Gain margin ${amount} dB`} at ${place} rad/s`;
}
