import { accurateProduct, type TwoParts } from "./accurate-product.ts";
import { EquilibratedLU } from "./lu.ts";
import { Matrix, ofOneKind } from "./matrix.ts";
import { EPSILON } from "./scalars.ts";
import { doubles } from "./storage.ts";

/** An operand that is exact as it stands, or one that carries extra digits. */
export type Operand = Matrix | Extended;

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

  /** This plus or minus the other, by Knuth's error-free sum. */
  plus(operand: Operand, sign: 1 | -1 = 1): Extended {
    const other = Extended.of(operand);
    const [first, second] = ofOneKind(this.high, other.high);
    const lowOf = (low?: Matrix): Float64Array | undefined =>
      low && (first.isComplex ? low.toComplex() : low).data;
    const a = first.data;
    const b = second.data;
    const aLow = lowOf(this.low);
    const bLow = lowOf(other.low);
    const high = doubles(a.length);
    const low = doubles(a.length);
    for (let k = 0; k < a.length; k++) {
      const addend = sign * b[k];
      const sum = a[k] + addend;
      const taken = sum - a[k];
      const lost = a[k] - (sum - taken) + (addend - taken);
      const tail = lost + ((aLow ? aLow[k] : 0) + (bLow ? sign * bLow[k] : 0));
      high[k] = sum + tail;
      const kept = high[k] - sum;
      low[k] = sum - (high[k] - kept) + (tail - kept);
    }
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
