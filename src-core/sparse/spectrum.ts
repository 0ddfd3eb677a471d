/** What can be known of a pencil's eigenvalues at a reasonable cost. */
import { unlessBreakdown } from "../base/errors.ts";
import { complex, divide, modulus, scale, type Complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { magnitudes } from "../linalg/entrywise.ts";
import { Matrix } from "../linalg/matrix.ts";
import { EPSILON, largest, minimizer, smallest } from "../linalg/scalars.ts";
import { ritzPairs, type RitzPair } from "./arnoldi.ts";
import type { ShiftedPencil } from "./shifted-pencil.ts";
import { SparseMatrix } from "./sparse-matrix.ts";

/** Up to this order all eigenvalues are computed. */
export const COMPLETE_ORDER = 400;
const ARNOLDI_STEPS = 20;
/** Up to this order a longer Arnoldi run is cheap enough for a second try. */
const PATIENT_ORDER = 200_000;
/** Estimates err inward, which costs far more ADI steps than erring outward does. */
const OUTWARD = 1.05;

export interface Spectrum {
  values: Complex[];
  /** Whether these are all the eigenvalues, or estimates of the largest and the smallest. */
  isComplete: boolean;
}

/** Estimates of the eigenvalues nearest to zero, by inverse iteration. None if A is singular. */
export function slowestModes(pencil: ShiftedPencil, steps = ARNOLDI_STEPS): RitzPair[] {
  const pairs = unlessBreakdown(() => {
    const solver = pencil.factor(0);
    return ritzPairs((v) => solver.solve(pencil.timesE(v)), pencil.order, steps);
  });
  return (pairs ?? []).flatMap(({ value, defect, vector }) =>
    modulus(value) > 0
      ? { value: divide(complex(1), value), defect: defect / modulus(value) ** 2, vector }
      : [],
  );
}

/** Whether the eigenvalue nearest to zero is far from being a rounded zero. */
export function isClearlyRegular(pencil: ShiftedPencil): boolean {
  const sizes = slowestModes(pencil).map(({ value }) => modulus(value));
  return sizes.length > 0 && smallest(sizes) > 1e-8 * largest(sizes);
}

/**
 * The eigenvalues nearest to zero that can be had to six digits; of a small pencil, all of them.
 */
export function slowPoles(pencil: ShiftedPencil): Complex[] {
  if (pencil.order <= COMPLETE_ORDER) return eigenvalues(pencil.standardMatrix());
  const converged = (steps: number): Complex[] =>
    slowestModes(pencil, steps)
      .filter(({ value, defect }) => defect <= 1e-6 * modulus(value))
      .map(({ value }) => value);
  const found = converged(ARNOLDI_STEPS);
  return found.length > 0 || pencil.order > PATIENT_ORDER ? found : converged(4 * ARNOLDI_STEPS);
}

export function estimateSpectrum(pencil: ShiftedPencil): Spectrum {
  if (pencil.order <= COMPLETE_ORDER) {
    return { values: eigenvalues(pencil.standardMatrix()), isComplete: true };
  }
  const { A, E, update, order } = pencil;
  const mass = pencil.factorMass();
  const fast = ritzPairs((v) => mass.solve(pencil.timesA(v)), order, ARNOLDI_STEPS);
  const pairs = [...fast, ...slowestModes(pencil)].filter(({ value }) => modulus(value) > 0);
  // A Ritz value of a non-normal matrix can lie across the axis from every eigenvalue.
  const side = Math.sign(pairs.reduce((sum, { value }) => sum + Math.sign(value.re), 0));
  const values = pairs
    .filter(({ value, defect }) => Math.sign(value.re) === side || defect <= 1e-6 * modulus(value))
    .map(({ value }) => value);
  if (values.length === 0) return { values: [complex(0)], isComplete: false };
  const least = minimizer(values, modulus);
  const most = minimizer(values, (value) => -modulus(value));
  const rowSums = A instanceof SparseMatrix && !E && !update ? A.rowSumNorm() : Infinity;
  const stretch = Math.max(1, Math.min(OUTWARD, rowSums / modulus(most)));
  return {
    values: [...values, scale(least, 1 / OUTWARD), scale(most, stretch)],
    isComplete: false,
  };
}

/** √(min|λ| max|λ|), the best single shift for a real spectrum. */
export function geometricMean(values: readonly Complex[]): number {
  const sizes = values.map(modulus);
  return Math.sqrt(smallest(sizes)) * Math.sqrt(largest(sizes));
}

/** Whether Gershgorin's discs show that no eigenvalue of A + Aᴴ is positive. */
function isDissipative(A: SparseMatrix): boolean {
  const sum = A.plus(A.adjoint());
  const sizes = sum.withData(magnitudes(sum.values()).data, false);
  const rowSums = sizes.times(Matrix.build(A.rows, 1, () => 1)).data;
  return sum
    .diagonalValues()
    .every((entry, i) => 2 * entry + rowSums[i] <= 16 * EPSILON * rowSums[i]);
}

/**
 * Whether row sums prove that no eigenvalue has a positive real part, as they do for many meshes.
 */
export function isProvablyNotUnstable({ A, E, update }: ShiftedPencil): boolean {
  if (update || !(A instanceof SparseMatrix) || !isDissipative(A)) return false;
  return (
    !E ||
    (E instanceof SparseMatrix &&
      E.plus(E.adjoint(), -1).norm() === 0 &&
      isDissipative(E.scaled(-1)))
  );
}
