/**
 * Calls that show any wrong coefficient of a law. In a recorded run, a slow pole or a small gain
 * hides below the rounding of the large terms. So most calls here have one number that is not zero,
 * and each result is then a single product. A few more mix all of them, and pass each limit.
 */
import type { StepLaw, TestCall } from "../formats/write/bundle.ts";
import { magnitudes } from "../linalg/entrywise.ts";
import { sideBySide } from "../linalg/low-rank.ts";
import { Matrix } from "../linalg/matrix.ts";
import { RandomSource } from "../linalg/random.ts";
import { EPSILON, largest, range } from "../linalg/scalars.ts";
import { sumOfProducts } from "../linalg/vector-products.ts";
import { FLOAT_ROUNDING, LEAST_NORMAL_FLOAT } from "./single-precision.ts";
import { answerOf } from "./stepping.ts";

const MIXED_CALLS = 8;
/** Where in its range an output is aimed at: off the middle, which often is zero. */
const WITHIN = 0.8;
/** Of a state, the remainder that a mixed call starts with. */
const REMAINDER = FLOAT_ROUNDING / 2;
/** A gain below this share of the largest on an output is not used to aim that output. */
const LEAST_GAIN = 1e-12;

/** From the states, the inputs and the references, to the outputs and to the states. */
function gainsOf({ A, B, C, D, references }: StepLaw): Record<"output" | "state", Matrix> {
  const joined = (...parts: (Matrix | undefined)[]): Matrix =>
    sideBySide(parts.filter((part) => part !== undefined));
  return { output: joined(C, D, references?.Dr), state: joined(A, B, references?.Br) };
}

/** Values for the states, inputs and references together. */
function probesOf({ limits = [] }: StepLaw, gains: Matrix): number[][] {
  const columns = range(gains.cols);
  const alone = (j: number, value: number): number[] => columns.map((k) => (k === j ? value : 0));
  const aimed = limits.flatMap((limit, i) => {
    if (!limit) return [];
    const sizes = columns.map((j) => Math.abs(gains.get(i, j)));
    const strongest = largest(sizes);
    const aim = (j: number, share: number): number[] =>
      alone(j, (limit[0] + share * (limit[1] - limit[0])) / gains.get(i, j));
    return [
      ...columns.filter((j) => sizes[j] > LEAST_GAIN * strongest).map((j) => aim(j, WITHIN)),
      ...(strongest > 0 ? [-1, 2].map((share) => aim(sizes.indexOf(strongest), share)) : []),
    ];
  });
  const random = new RandomSource();
  const mixed = range(MIXED_CALLS).map((k) => columns.map(() => random.next() / 4 ** k));
  return [...columns.map((j) => alone(j, 1)), ...aimed, ...mixed];
}

export function testVectorOf(law: StepLaw): TestCall[] {
  const { A, D, H, isSingle, limits } = law;
  const n = A.rows;
  const gains = gainsOf(law);
  const [toOutput, toState] = [gains.output, gains.state].map(magnitudes);
  const correction = magnitudes(H ?? Matrix.zeros(n, D.rows));
  const typed = (value: number): number => (isSingle ? Math.fround(value) : value);
  return probesOf(law, gains.output).map((probe) => {
    const values = probe.map(typed);
    const terms = values.filter((value) => value !== 0).length;
    const [own, given] = [values.slice(0, n), values.slice(n)];
    const remainders = own.map((value) => (terms > 1 ? typed(REMAINDER * value) : 0));
    const state = isSingle ? [...own, ...remainders] : own;
    const [input, reference] = [given.slice(0, D.cols), given.slice(D.cols)];
    const { wanted, output, state: next } = answerOf(law, { state, input, reference });
    const results = isSingle ? own.map((x, k) => typed(typed(next[k] - x) - next[n + k])) : next;
    // A sum of k terms errs by k roundings of their sizes, here and on the target, in any order.
    const sizes = values.map(Math.abs);
    const outputSizes = sumOfProducts([[toOutput, sizes]]);
    const cutSizes = outputSizes.map((size, k) =>
      limits?.[k] ? size + Math.abs(output[k] - wanted[k]) : 0,
    );
    const stateSizes = sumOfProducts([
      [toState, sizes],
      [correction, cutSizes],
    ]).map((size, k) => size + (isSingle ? Math.abs(remainders[k]) : 0));
    const rounding = 4 * (terms + D.rows + 2) * (isSingle ? FLOAT_ROUNDING : EPSILON / 2);
    const floor = isSingle ? LEAST_NORMAL_FLOAT : Number.MIN_VALUE / EPSILON;
    return {
      state,
      given,
      expected: [...output, ...results],
      tolerances: [...outputSizes, ...stateSizes].map((size) => rounding * size + 2 * floor),
    };
  });
}
