/** The factorizations of a A + e E, where a is 0 or 1. */
import type { Complex } from "../linalg/complex.ts";
import { LU } from "../linalg/lu.ts";
import { Matrix } from "../linalg/matrix.ts";
import { memoryBudget } from "./memory.ts";
import { SparseFactorizer, type TwoWaySolver } from "./sparse-lu.ts";
import { SparseMatrix, toDense, type AnyMatrix } from "./sparse-matrix.ts";

type Factorizer = (a: number, e: Complex) => TwoWaySolver;

/** The bytes of factors that may be kept for shifts that come round again. */
export const keptBytes = (): number => Math.min(1e9, memoryBudget() / 4);

function denseFactorizer(A: Matrix, E: Matrix | undefined): Factorizer {
  return (a, e) => {
    const M = E ? A.scaled(a).plus(E.scaled(e)) : A.scaled(a).shifted(e);
    const lu = new LU(M);
    return { solve: (B) => lu.solve(B), bytes: M.data.byteLength };
  };
}

function sparseFactorizer(A: SparseMatrix, E: SparseMatrix): Factorizer {
  // Adding zero times the other matrix puts both on one pattern.
  const wideA = A.plus(E, 0);
  const valuesOfE = A.scaled(0).plus(E).values();
  const factorizer = new SparseFactorizer(wideA);
  const [hasSymmetricA, hasSymmetricE] = [A.isSymmetric(), E.isSymmetric()];
  return (a, e) => {
    const { data, isComplex } = valuesOfE.scaled(e).plus(wideA.values(), a);
    return factorizer.factor(
      wideA.withData(data, isComplex),
      hasSymmetricE && (a === 0 || hasSymmetricA),
    );
  };
}

const keyOf = (a: number, e: Complex): string => `${a} ${e.re} ${e.im}`;

/** It remembers the last factorization, and those that it is asked to keep while memory allows. */
export class FactorStore {
  private readonly A: AnyMatrix;
  private readonly E: AnyMatrix | undefined;
  private readonly kept = new Map<string, { a: number; e: Complex; solver: TwoWaySolver }>();
  private bytes = 0;
  private last: { key: string; solver: TwoWaySolver } | undefined;
  private factorizer: Factorizer | undefined;

  constructor(A: AnyMatrix, E: AnyMatrix | undefined) {
    this.A = A;
    this.E = E;
  }

  /** The shifts e at which A + eE is kept. */
  get keptShifts(): Complex[] {
    return [...this.kept.values()].flatMap(({ a, e }) => (a === 1 ? e : []));
  }

  factor(a: number, e: Complex): TwoWaySolver {
    const key = keyOf(a, e);
    const known = this.last?.key === key ? this.last : this.kept.get(key);
    if (known) return known.solver;
    // The last factors are let go first, so that the two need not fit together.
    this.last = undefined;
    this.last = { key, solver: (this.factorizer ??= this.newFactorizer())(a, e) };
    return this.last.solver;
  }

  /** Factors the matrix, and keeps that if there is room. */
  keep(a: number, e: Complex): void {
    const [key, solver] = [keyOf(a, e), this.factor(a, e)];
    // One more factorization has to fit beside those that are kept.
    if (this.kept.has(key) || this.bytes + 2 * solver.bytes > keptBytes()) return;
    this.kept.set(key, { a, e, solver });
    this.bytes += solver.bytes;
  }

  private newFactorizer(): Factorizer {
    const { A, E } = this;
    return A instanceof Matrix || E instanceof Matrix
      ? denseFactorizer(toDense(A), E && toDense(E))
      : sparseFactorizer(A, E ?? SparseMatrix.identity(A.rows));
  }
}
