/** How a stable loop follows a unit step in each of its references. */
import { modulus } from "../../linalg/complex.ts";
import { largest, range, smallest } from "../../linalg/scalars.ts";
import { edgeBetween } from "../../linalg/searches.ts";
import { FrequencyResponse } from "../frequency-response.ts";
import { indicesOf, picked, type StateSpace } from "../state-space.ts";
import { steadyGain } from "../steady-gain.ts";
import {
  SETTLED,
  extremeOf,
  naturalHorizon,
  overshootOf,
  settlingTimeOf,
  simulate,
  type Signal,
} from "../time-response.ts";

/** Each is the worst over the references, and is measured on the output that the reference is for. */
export interface TrackingFigures {
  /** In seconds, to within 2 % of the output's final value. */
  settlingTime: number;
  /** In per cent of that value. */
  overshoot: number;
  /** Of any control. */
  peakControl: number;
  /** In per cent of the reference. */
  steadyError: number;
  /** In rad/s. */
  bandwidth: number;
}

interface StepResponse {
  output: Signal;
  finalValue: number;
  peakControl: number;
}

const THREE_DECIBELS = 10 ** (-3 / 20);
const MOST_EXTENSIONS = 6;

/** The response to the only input, for long enough that its first output has come to rest. */
function stepResponse(system: StateSpace, fineness: number): StepResponse {
  const [finalValue, ...held] = steadyGain(system).data;
  const isSampled = system.sampleTime > 0;
  for (let [horizon, round] = [naturalHorizon(system), 0]; ; horizon *= 2, round++) {
    const { times, values } = simulate(system, "step", horizon, fineness);
    const [output, ...controls] = values.map((line) => ({ times, values: line, isSampled }));
    // Repeated poles and large residues outlast the time constants.
    const quiet = settlingTimeOf(output, finalValue, (SETTLED / 4) * Math.abs(finalValue));
    if (quiet > 0.9 * horizon && finalValue !== 0 && round < MOST_EXTENSIONS) continue;
    const peaks = controls.map((control) => extremeOf(control, control.values.map(Math.abs)));
    return { output, finalValue, peakControl: largest([...peaks, ...held].map(Math.abs)) };
  }
}

export class ReferenceSteps {
  private readonly system: StateSpace;
  private readonly fineness: number;
  private responses?: StepResponse[];

  /** @param system From the references to their outputs, in the same order, and then the controls. */
  constructor(system: StateSpace, fineness: number) {
    this.system = system;
    this.fineness = fineness;
  }

  get settlingTime(): number {
    return this.worst((output, end) => settlingTimeOf(output, end, SETTLED * Math.abs(end)));
  }

  get overshoot(): number {
    return this.worst(overshootOf);
  }

  get peakControl(): number {
    return largest(this.steps.map(({ peakControl }) => peakControl));
  }

  get steadyError(): number {
    const gain = steadyGain(this.system);
    const error = largest(range(gain.cols).map((k) => Math.abs(1 - gain.get(k, k))));
    return error > 1e-9 ? 100 * error : 0;
  }

  get bandwidth(): number {
    const response = new FrequencyResponse(this.system);
    const [grid, atRest] = [response.grid(), steadyGain(this.system)];
    const ofReference = (k: number): number => {
      const level = THREE_DECIBELS * Math.abs(atRest.get(k, k));
      if (level === 0) return 0;
      const holds = (frequency: number): boolean =>
        modulus(response.entryAt(frequency, k, k)) > level;
      const first = grid.findIndex((frequency) => !holds(frequency));
      if (first < 0 || grid[first] === Infinity) return response.highest;
      return edgeBetween(holds, grid[Math.max(0, first - 1)], grid[first], 30);
    };
    return smallest(range(atRest.cols).map(ofReference));
  }

  /** The largest distance of an output from its final value after this time, as a share of that value. */
  errorAfter(time: number): number {
    return this.worst(({ times, values }, end) => {
      const first = times.findLastIndex((other) => other <= time);
      return largest(values.slice(first).map((value) => Math.abs(value / end - 1)));
    });
  }

  figures(): TrackingFigures {
    const { settlingTime, overshoot, peakControl, steadyError, bandwidth } = this;
    return { settlingTime, overshoot, peakControl, steadyError, bandwidth };
  }

  private get steps(): StepResponse[] {
    const { rows, cols } = this.system.D;
    const controls = indicesOf([cols, rows - cols]);
    return (this.responses ??= range(cols).map((k) =>
      stepResponse(picked(this.system, [k, ...controls], [k]), this.fineness),
    ));
  }

  /** An output that comes back to zero has not followed at all. */
  private worst(measure: (output: Signal, finalValue: number) => number): number {
    return largest(
      this.steps.map(({ output, finalValue }) =>
        finalValue === 0 ? Infinity : measure(output, finalValue),
      ),
    );
  }
}
