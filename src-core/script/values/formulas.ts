/**
 * Derivatives and substitution. A formula is a graph of shared parts, and the chain rule is applied
 * once to each part: forward automatic differentiation, exact up to the rounding of its values.
 */
import { InputError } from "../../base/errors.ts";
import { spend } from "../limits.ts";
import {
  ELEMENTARY,
  Formula,
  arcTangent,
  combine,
  elementary,
  isEntryOperator,
  minus,
  over,
  plus,
  times,
  type Entry,
} from "./entries.ts";
import { NdArray, indicesTo } from "./nd-array.ts";

const LARGEST_INVERSE = 8;

/** A function of formulas that visits each shared part once. */
function memoized<Result>(
  ofNumber: (x: Entry) => Result,
  ofFormula: (formula: Formula, parts: Result[]) => Result,
): (entry: Entry) => Result {
  const seen = new Map<Formula, Result>();
  const visit = (entry: Entry): Result => {
    if (!(entry instanceof Formula)) return ofNumber(entry);
    spend(1);
    if (!seen.has(entry)) seen.set(entry, ofFormula(entry, entry.operands.map(visit)));
    return seen.get(entry) as Result;
  };
  return visit;
}

export function symbolName(entry: unknown): string {
  if (entry instanceof Formula && entry.operands.length === 0) return entry.name;
  throw new InputError("a symbol is needed where there is a number or a formula");
}

export function symbolsIn(entries: readonly Entry[]): string[] {
  const names = new Set<string>();
  entries.forEach(
    memoized(
      () => names,
      ({ name }, parts) => (parts.length === 0 ? names.add(name) : names),
    ),
  );
  return [...names].sort();
}

export function substitution(values: ReadonlyMap<string, Entry>): (entry: Entry) => Entry {
  return memoized<Entry>(
    (x) => x,
    (formula, parts) => {
      const { name } = formula;
      if (parts.length === 0) return values.get(name) ?? formula;
      if (isEntryOperator(name)) return combine(name, parts[0], parts[1]);
      return name === "atan2" ? arcTangent(parts[0], parts[1]) : elementary(name, parts[0]);
    },
  );
}

export function derivativeBy(symbol: string): (entry: Entry) => Entry {
  return memoized<Entry>(
    () => 0,
    (formula, [da, db]) => {
      const { name, operands, variable } = formula;
      const [a, b] = operands;
      if (operands.length === 0) {
        return variable === symbol
          ? new Formula(`${name}'`, [], variable)
          : Number(name === symbol);
      }
      if (name === "+" || name === "-") return combine(name, da, db);
      if (name === ".*") return plus(times(da, b), times(a, db));
      if (name === "./") return over(minus(da, times(formula, db)), b);
      if (name === "atan2") {
        return over(minus(times(da, b), times(a, db)), plus(times(a, a), times(b, b)));
      }
      if (name === ".^") {
        const byBase = times(times(b, combine(".^", a, minus(b, 1))), da);
        return db === 0 ? byBase : plus(byBase, times(times(formula, elementary("log", a)), db));
      }
      const { derivative } = ELEMENTARY[name];
      if (!derivative) throw new InputError(`${name} has no derivative`);
      return times(derivative(a), da);
    },
  );
}

export function jacobian(functions: readonly Entry[], symbols: readonly Entry[]): NdArray<Entry> {
  const derivatives = symbols.map((symbol) => derivativeBy(symbolName(symbol)));
  return NdArray.grid(functions.length, symbols.length, (i, j) => derivatives[j](functions[i]));
}

/** By expansion along rows, which divides by nothing, so that no pivot can vanish later. */
export function determinant(M: NdArray<Entry>, rows = indicesTo(M.shape[0]), cols = rows): Entry {
  if (M.shape[0] > LARGEST_INVERSE) {
    throw new InputError(`a matrix of symbols is inverted only up to order ${LARGEST_INVERSE}`);
  }
  const minors = new Map<string, Entry>([["", 1]]);
  const minor = (left: number[]): Entry => {
    const row = rows[rows.length - left.length];
    const found =
      minors.get(left.join()) ??
      left.reduce<Entry>(
        (sum, col, k) =>
          (k % 2 ? minus : plus)(sum, times(M.at(row, col), minor(left.toSpliced(k, 1)))),
        0,
      );
    minors.set(left.join(), found);
    return found;
  };
  return minor(cols);
}

export function adjugateInverse(M: NdArray<Entry>): NdArray<Entry> {
  const [all, whole] = [indicesTo(M.shape[0]), determinant(M)];
  return NdArray.grid(all.length, all.length, (i, j) =>
    over(times((-1) ** (i + j), determinant(M, all.toSpliced(j, 1), all.toSpliced(i, 1))), whole),
  );
}

/** The unknowns that make these formulas zero, which must be linear in them. */
export function solveLinear(equations: readonly Entry[], unknowns: readonly Entry[]): Entry[] {
  const names = unknowns.map(symbolName);
  const slopes = jacobian(equations, unknowns);
  if (
    equations.length !== names.length ||
    symbolsIn(slopes.items).some((name) => names.includes(name))
  ) {
    throw new InputError("solve is evaluated only for as many linear equations as unknowns");
  }
  const constants = equations.map(substitution(new Map(names.map((name) => [name, 0]))));
  const inverse = adjugateInverse(slopes);
  return names.map((_, i) =>
    constants.reduce<Entry>((sum, term, j) => minus(sum, times(inverse.at(i, j), term)), 0),
  );
}
