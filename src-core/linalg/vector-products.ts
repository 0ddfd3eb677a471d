/** Products of real matrices with plain vectors, for recurrences of many small steps. */
import type { Matrix } from "./matrix.ts";

export type Product = readonly [matrix: Matrix, vector: ArrayLike<number>];

/**
 * The sum of the products, each entry added up term by term from the left, as a loop in C does.
 *
 * @param isSingle Whether every product and sum is rounded to single precision.
 */
export function sumOfProducts(products: readonly Product[], isSingle = false): number[] {
  const sums = new Array<number>(products[0][0].rows).fill(0);
  for (const [{ rows, cols, data }, vector] of products) {
    for (let j = 0; j < cols; j++) {
      for (let i = 0; i < rows; i++) {
        const term = data[i + j * rows] * vector[j];
        sums[i] = isSingle ? Math.fround(sums[i] + Math.fround(term)) : sums[i] + term;
      }
    }
  }
  return sums;
}
