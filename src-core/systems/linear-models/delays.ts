/** Delays: their true response, and the rational systems that stand for them. */
import { InputError } from "../../base/errors.ts";
import { complex, divide, modulus, multiply, type Complex } from "../../linalg/complex.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { polynomialAt } from "../../linalg/polynomials.ts";
import { largest, minimizer, range, smallest } from "../../linalg/scalars.ts";
import { append, merged, series } from "../connections.ts";
import type { LinearModel, Ratio } from "../linear-model.ts";
import { dualOf, picked, type StateSpace } from "../state-space.ts";
import { minimalRealization } from "./chains.ts";
import { patternOf, stateSpaceOf } from "./forms.ts";
import { annotated, delaysOf, fromRatios, fromStateSpace, hasDelay, sizeOf } from "./making.ts";
import { minimal, valueAt } from "./minimal.ts";
import {
  constantRatio,
  mapEntries,
  ratioOf,
  ratioProduct,
  requireOrder,
  tabulated,
  transposed,
} from "./ratios.ts";

/** Beyond this order the coefficients no longer determine the poles. */
const MOST_PADE_ORDER = 30;

/** Whether two delays differ only by the rounding of their sums. */
export const isSameDelay = (a: number, b: number): boolean =>
  Math.abs(a - b) <= 1e-12 * Math.max(a, b);

/** The diagonal Padé approximant q(−s) / q(s) of e^(−s · seconds), with q monic. */
export function padeRatio(seconds: number, order: number): Ratio {
  if (!(seconds >= 0 && seconds < Infinity)) {
    throw new InputError(`A delay must be finite and not negative, but it is ${seconds}.`);
  }
  if (!Number.isInteger(order) || order < 0 || order > MOST_PADE_ORDER) {
    throw new InputError(
      `The order of a Padé approximant must be a whole number from 0 to ${MOST_PADE_ORDER}, not ${order}.`,
    );
  }
  if (seconds === 0) return constantRatio(1);
  const q = range(order).reduce(
    (p, k) => [...p, (p[k] * (order + k + 1) * (order - k)) / ((k + 1) * seconds)],
    [1],
  );
  return ratioOf(
    q.map((c, k) => c * (-1) ** (order - k)),
    q,
  );
}

function delayRatio(delay: number, sampleTime: number, order: number): Ratio {
  if (sampleTime === 0) return padeRatio(delay, order);
  if (!Number.isInteger(delay) || delay < 0) {
    throw new InputError(
      `A delay in discrete time must be a whole number of samples, not ${delay}.`,
    );
  }
  requireOrder(delay);
  return ratioOf([1], [1, ...range(delay).fill(0)]);
}

/** Delays at the inputs and at the outputs whose sums are those of the entries. */
interface Split {
  inputs: number[];
  outputs: number[];
}

/** An entry that is zero has no delay to respect. */
type Demands = (number | undefined)[][];

const blocksIn = (delays: number[]): number => delays.filter((delay) => delay > 0).length;

/** The split with the fewest delays, if there is one. Each linked group of signals has one freedom. */
function splitOf(demands: Demands): Split | undefined {
  const [p, m] = [demands.length, demands[0].length];
  const noise = 1e-12 * largest(demands.flat().map((delay) => delay ?? 0));
  const between = (a: number, b: number): number | undefined =>
    a < m === b < m ? undefined : demands[Math.max(a, b) - m][Math.min(a, b)];
  const found = new Map<number, number>();
  for (const start of range(m + p)) {
    if (found.has(start)) continue;
    const group = new Map([[start, 0]]);
    for (const [signal, delay] of group) {
      for (const other of range(m + p)) {
        const sum = between(signal, other);
        if (sum === undefined) continue;
        if (Math.abs((group.get(other) ?? sum - delay) + delay - sum) > noise) return undefined;
        if (!group.has(other)) group.set(other, sum - delay);
      }
    }
    const members = [...group];
    const least = (isInput: boolean): number =>
      smallest(members.filter(([signal]) => signal < m === isInput).map(([, delay]) => delay));
    const choices = [least(false), -least(true)]
      .filter(Number.isFinite)
      .map((shift) =>
        members
          .map(([signal, delay]) => (signal < m ? delay + shift : delay - shift))
          .map((delay) => (Math.abs(delay) <= noise ? 0 : delay)),
      );
    const best = minimizer(choices, blocksIn);
    if (smallest(best) < 0) return undefined;
    members.forEach(([signal], k) => found.set(signal, best[k]));
  }
  const delays = range(m + p).map((signal) => found.get(signal) ?? 0);
  return { inputs: delays.slice(0, m), outputs: delays.slice(m) };
}

/** One path for each distinct delay of each input. */
const pathsOf = (demands: Demands): { input: number; delay: number }[] =>
  transposed(demands).flatMap((column, input) =>
    [...new Set(column)].flatMap((delay) => (delay === undefined ? [] : { input, delay })),
  );

function delayBank(delays: number[], sampleTime: number, order: number): StateSpace {
  const lines = delays.map((delay) =>
    minimalRealization([[delayRatio(delay, sampleTime, order)]], sampleTime),
  );
  requireOrder(lines.reduce((states, { A }) => states + A.rows, 0));
  return append(...lines);
}

/** The product GH, with the states of G first. */
export const productOf = (G: StateSpace, H: StateSpace): StateSpace =>
  dualOf(series(dualOf(G), dualOf(H)));

/** For delays that do not split: each input feeds one delay for each of its paths. */
function withPaths(model: LinearModel, demands: Demands, order: number): StateSpace {
  const { dynamics, sampleTime } = model;
  const [p, m] = sizeOf(model);
  const paths = pathsOf(demands);
  const takes = (i: number, k: number): boolean => demands[i][paths[k].input] === paths[k].delay;
  const alone = (k: number): StateSpace =>
    series(
      picked(stateSpaceOf(model), range(p), [paths[k].input]),
      Matrix.diagonal(range(p).map((i) => Number(takes(i, k)))),
    );
  const plant =
    dynamics.form === "transfer"
      ? stateSpaceOf(
          fromRatios(
            tabulated(p, paths.length, (i, k) =>
              takes(i, k) ? dynamics.entries[i][paths[k].input] : constantRatio(0),
            ),
            sampleTime,
          ),
        )
      : minimal(merged(...range(paths.length).map(alone)));
  const fan = Matrix.identity(m).pickRows(paths.map(({ input }) => input));
  return productOf(
    plant,
    series(
      fan,
      delayBank(
        paths.map(({ delay }) => delay),
        sampleTime,
        order,
      ),
    ),
  );
}

export function transposedModel(model: LinearModel): LinearModel {
  const { dynamics, sampleTime, delays } = model;
  const plain =
    dynamics.form === "transfer"
      ? fromRatios(transposed(dynamics.entries), sampleTime)
      : fromStateSpace(dualOf(stateSpaceOf(model)));
  return annotated(plain, delays && transposed(delays));
}

/**
 * A realization with the delays as states after the model's own: Padé approximants, or shift
 * registers in discrete time. Where the delays are not sums of one for each input and one for each
 * output, the model's own states cannot be kept, since its entries see them at different times.
 */
export function withDelayStates(model: LinearModel, order: number): StateSpace {
  if (!hasDelay(model)) return stateSpaceOf(model);
  const pattern = patternOf(model);
  const demands = mapEntries(delaysOf(model), (delay, i, j) => (pattern[i][j] ? delay : undefined));
  const split = splitOf(demands);
  const { sampleTime } = model;
  if (split) {
    const [before, after] = [split.inputs, split.outputs].map((delays) =>
      delayBank(delays, sampleTime, order),
    );
    return { ...series(productOf(stateSpaceOf(model), before), after), sampleTime };
  }
  const cost = (grid: Demands): number => blocksIn(pathsOf(grid).map(({ delay }) => delay));
  return cost(demands) <= cost(transposed(demands))
    ? withPaths(model, demands, order)
    : dualOf(withPaths(transposedModel(model), transposed(demands), order));
}

/** The model in the same form, with Padé approximants for its delays, or exact poles at z = 0. */
export function withoutDelays(model: LinearModel, order: number): LinearModel {
  if (!hasDelay(model)) return annotated(model, undefined, model.names);
  const { dynamics, sampleTime, names } = model;
  const delays = delaysOf(model);
  const rational =
    dynamics.form === "state-space"
      ? fromStateSpace(withDelayStates(model, order))
      : fromRatios(
          mapEntries(dynamics.entries, (ratio, i, j) =>
            ratioProduct(ratio, delayRatio(delays[i][j], sampleTime, order)),
          ),
          sampleTime,
        );
  return annotated(rational, undefined, { ...names, states: undefined });
}

/**
 * G(s) with the true delays, or G(z) in discrete time. At a pole a transfer entry is not finite.
 *
 * @throws NumericalError at a pole of a model in state-space form.
 */
export function responseAt(model: LinearModel, s: Complex): Matrix {
  const { dynamics, sampleTime } = model;
  const rational =
    dynamics.form === "state-space"
      ? valueAt(stateSpaceOf(model), s)
      : Matrix.fromRows(
          mapEntries(dynamics.entries, ({ numerator, denominator }) => {
            const [top, bottom] = [polynomialAt(numerator, s), polynomialAt(denominator, s)];
            return modulus(bottom) === 0 ? complex(modulus(top) / 0) : divide(top, bottom);
          }),
        );
  const rate = sampleTime === 0 ? s : complex(Math.log(modulus(s)), Math.atan2(s.im, s.re));
  return Matrix.fromRows(
    mapEntries(delaysOf(model), (delay, i, j) => {
      if (delay === 0) return rational.entry(i, j);
      const [size, angle] = [Math.exp(-delay * rate.re), -delay * rate.im];
      return multiply(
        rational.entry(i, j),
        complex(size * Math.cos(angle), size * Math.sin(angle)),
      );
    }),
  );
}
