/** What can be known of a pencil's eigenvalues at a reasonable cost. */
import { unlessBreakdown } from "../base/errors.ts";
import { complex, divide, modulus, scale, type Complex } from "../linalg/complex.ts";
import { eigenvalues } from "../linalg/eigen.ts";
import { magnitudes } from "../linalg/entrywise.ts";
import { Matrix } from "../linalg/matrix.ts";
import { EPSILON, largest, minimizer, smallest } from "../linalg/scalars.ts";
import { ritzPairs, ritzRun, type RitzPair, type RitzRun } from "./arnoldi.ts";
import { isShownDefinite } from "./definiteness.ts";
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

/** A test that a solve and each of its checks ask for. It is made once for a pencil and its adjoint. */
function remembered<Outcome>(test: (pencil: ShiftedPencil) => Outcome): typeof test {
  const known = new WeakMap<object, { outcome: Outcome }>();
  return (pencil) => {
    const entry = known.get(pencil.spectrumKey) ?? { outcome: test(pencil) };
    known.set(pencil.spectrumKey, entry);
    return entry.outcome;
  };
}

/** A function that takes one run of inverse iteration on to the given number of steps. */
function inverseIteration(pencil: ShiftedPencil): RitzRun {
  let run: RitzRun | undefined;
  const start = (): RitzRun => {
    const solver = pencil.factor(0);
    return ritzRun((v) => solver.solve(pencil.timesE(v)), pencil.order);
  };
  return (steps) =>
    (unlessBreakdown(() => (run ??= start())(steps)) ?? []).flatMap(({ value, defect, vector }) =>
      modulus(value) > 0
        ? { value: divide(complex(1), value), defect: defect / modulus(value) ** 2, vector }
        : [],
    );
}

/** Estimates of the eigenvalues nearest to zero, by inverse iteration. None if A is singular. */
export const slowestModes = (pencil: ShiftedPencil, steps = ARNOLDI_STEPS): RitzPair[] =>
  inverseIteration(pencil)(steps);

/** Whether the eigenvalue nearest to zero is far from being a rounded zero. */
export const isClearlyRegular = remembered((pencil) => {
  const sizes = slowestModes(pencil).map(({ value }) => modulus(value));
  return sizes.length > 0 && smallest(sizes) > 1e-8 * largest(sizes);
});

/**
 * The eigenvalues nearest to zero that can be had to six digits; of a small pencil, all of them.
 */
export function slowPoles(pencil: ShiftedPencil): Complex[] {
  if (pencil.order <= COMPLETE_ORDER) return eigenvalues(pencil.standardMatrix());
  const modesAfter = inverseIteration(pencil);
  const converged = (steps: number): Complex[] =>
    modesAfter(steps)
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

const isHermitian = (M: SparseMatrix): boolean =>
  M.isComplex ? M.plus(M.adjoint(), -1).norm() === 0 : M.isSymmetric();

/**
 * What shows that A + Aᴴ ⪯ 0 and E = Eᴴ ⪰ 0, so that no eigenvalue has a positive real part. Row sums
 * do for many meshes. For others a factorization does, at a fraction of the cost of a search.
 */
function proveDissipative(pencil: ShiftedPencil): "row sums" | "factorization" | undefined {
  const { A, E, update } = pencil;
  if (update || A instanceof Matrix || E instanceof Matrix) return undefined;
  if (E && !isHermitian(E)) return undefined;
  const [holdsForA, holdsForE] = [isDissipative(A), !E || isDissipative(E.scaled(-1))];
  if (holdsForA && holdsForE) return "row sums";
  if (!pencil.hasFronts || pencil.isComplex) return undefined;
  const isShown =
    (holdsForE || pencil.factorMass().isShownDefinite?.()) &&
    (holdsForA || isShownDefinite(A.plus(A.transpose()).scaled(-1)));
  return isShown ? "factorization" : undefined;
}

export const proofOfNoUnstableMode = remembered(proveDissipative);

export const isProvablyNotUnstable = (pencil: ShiftedPencil): boolean =>
  proofOfNoUnstableMode(pencil) !== undefined;

/** That leaves room for an eigenvalue at zero, as an insulated body has. This rules it out too. */
export const isProvablyStable = (pencil: ShiftedPencil): boolean =>
  isProvablyNotUnstable(pencil) && isClearlyRegular(pencil);
