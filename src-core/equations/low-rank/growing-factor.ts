import { compressSum, withSign, type SignedFactor } from "../../linalg/low-rank.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { checkMemory } from "../../sparse/memory.ts";

/** New columns beyond twice the last rank at which the factor is compressed. */
const SLACK = 100;
/** Copies of the factor that exist while it is compressed and checked. */
const COPIES = 4;

/** A sum of low-rank terms, compressed now and then. */
export class GrowingFactor {
  private terms: SignedFactor[];
  private rank = 0;
  private columns = 0;

  constructor(order: number) {
    this.terms = [withSign(Matrix.zeros(order, 1))];
  }

  add(term: SignedFactor): void {
    this.terms.push(term);
    this.columns += term.Z.cols;
    checkMemory("The factor of X", COPIES * 8 * term.Z.width * term.Z.rows * this.columns);
    if (this.columns > 2 * this.rank + SLACK) this.compressed();
  }

  compressed(): SignedFactor {
    const sum = this.terms.length > 1 ? compressSum(this.terms) : this.terms[0];
    this.terms = [sum];
    this.rank = sum.Z.cols;
    this.columns = sum.Z.cols;
    return sum;
  }
}
