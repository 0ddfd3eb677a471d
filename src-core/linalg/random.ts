import { Matrix } from "./matrix.ts";
import { doubles } from "./storage.ts";

/** Uniform numbers in (−1, 1). Seeded, so that a solve gives the same answer every time. */
export class RandomSource {
  private state: number;

  constructor(seed = 1) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** Marsaglia's 32-bit xorshift, with a multiplication that hides its linear structure. */
  next(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (Math.imul(this.state, 0x2c1b3c6d) + 0.5) / 2 ** 31;
  }

  /** Of unit variance, by the transform of Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log((1 + this.next()) / 2)) * Math.cos(Math.PI * this.next());
  }

  matrix(rows: number, cols: number, isComplex = false): Matrix {
    const result = new Matrix(rows, cols, isComplex);
    for (let k = 0; k < result.data.length; k++) result.data[k] = this.next();
    return result;
  }

  /** Each entry of M times a random number of unit variance: a relative perturbation of M. */
  perturbation(M: Matrix): Matrix {
    const from = M.data;
    const to = doubles(M.data.length);
    for (let k = 0; k < to.length; k++) to[k] = Math.sqrt(3) * this.next() * from[k];
    return M.withData(to);
  }
}
