import { accurateProduct, type TwoParts } from "./accurate-product.ts";
import { EquilibratedLU } from "./lu.ts";
import { Matrix, ofOneKind } from "./matrix.ts";
import { EPSILON } from "./scalars.ts";
import { doubles, recycling } from "./storage.ts";

/** An operand that is exact as it stands, or one that carries extra digits. */
export type Operand = Matrix | Extended;

/** (high, low) = (a, aLow) + sign · (b, bLow), by Knuth's error-free sum. */
function addExactly(
  a: Float64Array,
  aLow: Float64Array,
  sign: number,
  b: Float64Array,
  bLow: Float64Array,
  high: Float64Array,
  low: Float64Array,
): void {
  for (let k = 0; k < a.length; k++) {
    const augend = a[k];
    const addend = sign * b[k];
    const sum = augend + addend;
    const taken = sum - augend;
    const tail = augend - (sum - taken) + (addend - taken) + (aLow[k] + sign * bLow[k]);
    const rounded = sum + tail;
    const kept = rounded - sum;
    high[k] = rounded;
    low[k] = sum - (rounded - kept) + (tail - kept);
  }
}

/**
 * A matrix in about twice the working precision: the unevaluated sum `high + low`, where `high` is
 * the value rounded to double. Residuals are formed this way, so that cancellation costs nothing.
 */
export class Extended {
  readonly high: Matrix;
  /** Missing when the value is exactly `high`. */
  readonly low: Matrix | undefined;

  constructor(high: Matrix, low?: Matrix) {
    this.high = high;
    this.low = low;
  }

  static of(operand: Operand): Extended {
    return operand instanceof Extended ? operand : new Extended(operand);
  }

  /** Joins a grid of blocks, given row by row. */
  static blocks(grid: readonly (readonly Operand[])[]): Extended {
    const joined = (part: (block: Extended) => Matrix): Matrix =>
      Matrix.blocks(grid.map((band) => band.map((block) => part(Extended.of(block)))));
    return new Extended(
      joined(({ high }) => high),
      joined(({ high, low }) => low ?? high.scaled(0)),
    );
  }

  negated(): Extended {
    return this.map((part) => part.negated());
  }

  /** This plus or minus the other. */
  plus(operand: Operand, sign: 1 | -1 = 1): Extended {
    const other = Extended.of(operand);
    const [first, second] = ofOneKind(this.high, other.high);
    const [high, low] = [doubles(first.data.length), doubles(first.data.length)];
    // A missing part is read from `low`, each entry of which is zero until it is written.
    const lowOf = (part?: Matrix): Float64Array =>
      part ? (first.isComplex ? part.toComplex() : part).data : low;
    addExactly(first.data, lowOf(this.low), sign, second.data, lowOf(other.low), high, low);
    return new Extended(first.withData(high), first.withData(low));
  }

  minus(operand: Operand): Extended {
    return this.plus(operand, -1);
  }

  times(operand: Operand): Extended {
    const { high, low } = accurateProduct(this, Extended.of(operand));
    return new Extended(high, low);
  }

  adjoint(): Extended {
    return this.map((part) => part.adjoint());
  }

  /** (M + Mᴴ) / 2, without rounding. */
  hermitianPart(): Extended {
    return this.plus(this.adjoint()).map((part) => part.scaled(0.5));
  }

  parts(): TwoParts {
    return { high: this.high, low: this.low };
  }

  /** Applies a linear map that does not round, such as a scaling by powers of two. */
  map(exact: (part: Matrix) => Matrix): Extended {
    return new Extended(exact(this.high), this.low && exact(this.low));
  }
}

export const extended = (operand: Operand): Extended => Extended.of(operand);

const MAX_SOLVE_STEPS = 12;

/**
 * M⁻¹F in extended precision, by iterative refinement of a solve in double.
 *
 * @throws NumericalError if M is singular.
 */
export function solveExtended(M: Extended, F: Extended): Extended {
  const lu = new EquilibratedLU(M.high);
  let solution = extended(lu.solve(F.high));
  let previous = solution.high.norm();
  const negligible = previous * EPSILON ** 2;
  for (let step = 0; step < MAX_SOLVE_STEPS && previous > 0; step++) {
    const correction = lu.solve(F.minus(M.times(solution)).high);
    const size = correction.norm();
    solution = solution.plus(correction);
    // The next correction would be smaller again by the factor size / previous.
    if (size * (size / previous) <= negligible || size > previous / 2) break;
    previous = size;
  }
  return solution;
}

const similar = new WeakMap<Matrix, { of: Matrix; result: Extended }>();

/** U⁻¹AU in extended precision. The last one is kept with its U, since poles and responses both take it. */
export function similarTo(A: Extended, U: Matrix): Extended {
  const known = similar.get(U);
  if (known?.of === A.high) return known.result;
  const { high, low } = recycling(() => solveExtended(extended(U), A.times(U)).parts());
  const result = new Extended(high, low);
  similar.set(U, { of: A.high, result });
  return result;
}
