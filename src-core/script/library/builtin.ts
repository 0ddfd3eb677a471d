/** How a function of the library declares itself, under its names in both languages. */
import type { Machine, Scope } from "../running/machine.ts";
import { isEmpty, numberOf } from "../values/coercion.ts";
import type { Arguments, Value } from "../values/value.ts";

export interface Invocation extends Arguments {
  name: string;
  /** Python's, such as `scipy.linalg`. */
  module: string;
  isPython: boolean;
  machine: Machine;
  scope: Scope;
  line: number;
}

export type Run = (call: Invocation) => Value | Value[];

export interface Builtin {
  /** Separated by spaces. */
  matlab: string;
  /**
   * Likewise. A bare name is found in any of the scientific libraries, and `sympy:zeros` in that one
   * first. The methods and attributes of values are `method:name` and `attribute:name`.
   */
  python: string;
  run: Run;
  /** Python's keywords for its positional arguments. Any other keyword must be in `options`. */
  keywords?: string;
  options?: string;
  /** Whether it is run even if an argument is unknown. */
  takesUnknown?: boolean;
  isConstant?: boolean;
}

export const builtin = (
  matlab: string,
  python: string,
  run: Run,
  more: Partial<Builtin> = {},
): Builtin => ({ matlab, python, run, ...more });

export const constant = (matlab: string, python: string, value: Value): Builtin =>
  builtin(matlab, python, () => value, { isConstant: true });

export const numberOr = <Fallback>(
  value: Value | undefined,
  fallback: Fallback,
): number | Fallback => (isEmpty(value) ? fallback : numberOf(value));

/** MATLAB's 'Name', value pairs from that argument on, by their names in lower case. */
export function pairsFrom(args: readonly Value[], first: number): Map<string, Value> {
  const pairs = new Map<string, Value>();
  for (let k = first; k + 1 < args.length; k += 2) {
    const name = args[k];
    if (typeof name === "string") pairs.set(name.toLowerCase(), args[k + 1]);
  }
  return pairs;
}
