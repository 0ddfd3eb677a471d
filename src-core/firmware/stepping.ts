/** One call of a law's step function, with the operations of the exported C in their order. */
import type { StepLaw } from "../formats/write/bundle.ts";
import { sumOfProducts, type Product } from "../linalg/vector-products.ts";

export interface Call {
  /** In single precision the states are followed by their remainders. */
  state: number[];
  input: number[];
  reference: number[];
}

export interface Answer {
  /** The output before it is limited. */
  wanted: number[];
  output: number[];
  state: number[];
}

export const stateAtRest = ({ A, isSingle }: StepLaw): number[] =>
  new Array<number>(isSingle ? 2 * A.rows : A.rows).fill(0);

export const withinLimits = ({ limits }: StepLaw, wanted: number[]): number[] =>
  wanted.map((value, k) => {
    const range = limits?.[k];
    return range ? Math.min(range[1], Math.max(range[0], value)) : value;
  });

/**
 * An increment under 3e-8 of its state would be lost in a float, and an integrator would stall. What
 * the sum drops is carried to the next one. (Kahan, Comm. ACM 8, 1965.)
 */
function incremented(state: number[], increments: number[]): number[] {
  const { fround } = Math;
  const owed = increments.map((increment, k) => fround(increment - state[increments.length + k]));
  const sums = owed.map((increment, k) => fround(state[k] + increment));
  return [...sums, ...sums.map((sum, k) => fround(fround(sum - state[k]) - owed[k]))];
}

export function answerOf(law: StepLaw, call: Call): Answer {
  const { A, B, C, D, H, references, isSingle } = law;
  const typed = (values: number[]): number[] => (isSingle ? values.map(Math.fround) : values);
  const [{ state }, input, reference] = [call, typed(call.input), typed(call.reference)];
  const ofOutput: Product[] = [
    [C, state],
    [D, input],
  ];
  const ofState: Product[] = [
    [A, state],
    [B, input],
  ];
  if (references) {
    ofOutput.push([references.Dr, reference]);
    ofState.push([references.Br, reference]);
  }
  const wanted = sumOfProducts(ofOutput, isSingle);
  const output = withinLimits(law, wanted);
  if (H) ofState.push([H, typed(output.map((value, k) => value - wanted[k]))]);
  const sums = sumOfProducts(ofState, isSingle);
  return { wanted, output, state: isSingle ? incremented(state, sums) : sums };
}
