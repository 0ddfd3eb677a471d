/** The Popov–Belevitch–Hautus test in floating point: does an output see a mode? */
import { unlessBreakdown } from "../../base/errors.ts";
import {
  add,
  complex,
  distance,
  divide,
  mean,
  modulus,
  negate,
  scale,
  type Complex,
} from "../../linalg/complex.ts";
import { eigensystem } from "../../linalg/eigen.ts";
import { columnNorms, magnitudes } from "../../linalg/entrywise.ts";
import { solveUpper, triangularFactor } from "../../linalg/factorizations.ts";
import { LU } from "../../linalg/lu.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { RandomSource } from "../../linalg/random.ts";
import { EPSILON, largest, range } from "../../linalg/scalars.ts";

export interface HiddenMode {
  eigenvalue: Complex;
  /** A unit vector v with Av = λv and Cv = 0, to rounding. */
  vector: Matrix;
  /** What counts as zero beside A. */
  noise: number;
}

/** Moves a point to the nearest one in the region that is searched. */
export type Region = (point: Complex) => Complex;

/** The tests cost O(n³) each, so a large model gets only its most suspect modes tested. */
const testBudget = (n: number): number => Math.max(6, Math.floor(2e7 / n ** 3));
/** The radii, over ‖A‖, within which rounding scatters the eigenvalues of Jordan blocks. */
const CLUSTER_RADII = [1e-7, 1e-4, 1e-2];
const POLISHING_STEPS = 4;

export const roundingLevel = (n: number): number => 50 * Math.sqrt(n) * EPSILON;

const pencilAt = (A: Matrix, C: Matrix, eigenvalue: Complex): Matrix =>
  Matrix.blocks([[A.shifted(negate(eigenvalue))], [C]]);

/** The unit vector that M shrinks most, by inverse iteration. */
function nearNullVector(M: Matrix, floor: number): Matrix {
  const R = triangularFactor(Matrix.blocks([[M], [Matrix.identity(M.cols).scaled(floor)]]));
  const lower = new LU(R);
  let v = new RandomSource().matrix(M.cols, 1);
  for (let step = 0; step < 3; step++) {
    const half = lower.solveAdjoint(v);
    v = solveUpper(R, half.scaled(1 / half.norm()));
    v = v.scaled(1 / v.norm());
  }
  return v;
}

/** The eigenvalues worth testing, most suspect first, with the centre of each cluster. */
function suspects(A: Matrix, C: Matrix, region: Region, size: number): Complex[] {
  const { values, vectors } = eigensystem(A);
  const seen = columnNorms(C.times(vectors));
  const ranked = range(A.rows).flatMap((k) => {
    if (!A.isComplex && !C.isComplex && values[k].im < 0) return [];
    const clusters = CLUSTER_RADII.map((radius) =>
      values.filter((other) => distance(other, values[k]) <= radius * size),
    );
    const centres = clusters.filter((cluster) => cluster.length > 1).map(mean);
    // The eigenvectors of a repeated eigenvalue say nothing: some mixture of them may be unseen.
    const rank = clusters[0].length > 1 ? Math.min(seen[k], Math.sqrt(EPSILON) * size) : seen[k];
    return [values[k], ...centres].map((point, place) => ({
      point,
      rank: rank + place * EPSILON * size,
    }));
  });
  const points = ranked
    .filter(({ point }) => distance(point, region(point)) <= Math.sqrt(EPSILON) * size)
    .sort((a, b) => a.rank - b.rank)
    .map(({ point }) => region(point));
  return points.filter(
    (point, k) => points.findIndex((other) => distance(other, point) <= EPSILON * size) === k,
  );
}

/** C with its rows scaled to the size of A, so that their units do not matter. */
export function inUnitsOf(A: Matrix, C: Matrix): Matrix {
  const size = A.norm() || 1;
  return C.rescaled(columnNorms(C.adjoint()).map((norm) => (norm > 0 ? size / norm : 0)));
}

/** Entries of a computed eigenvector below these shares of its largest may stand for zeros. */
const ZERO_LEVELS = [0, 1e-14, 1e-11, 1e-8, 1e-5];
const RESCALING_STEPS = 3;

/** The rows of [A − λI; C]v, and what they would be if no terms cancelled. */
function rowsAt(A: Matrix, C: Matrix, { eigenvalue, vector }: HiddenMode): [Matrix, Matrix] {
  const sizes = Matrix.blocks([[magnitudes(A).shifted(modulus(eigenvalue))], [magnitudes(C)]]);
  return [pencilAt(A, C, eigenvalue).times(vector), sizes.times(magnitudes(vector))];
}

/**
 * Whether rounding each entry of A and C by itself could make the mode exactly hidden (Oettli and
 * Prager, Numer. Math. 6, 1964). Unlike a test in norms, this is the same in any units, and a
 * coupling that is weak but present never passes for none.
 */
function holdsEntrywise(A: Matrix, C: Matrix, mode: HiddenMode): boolean {
  const [defects, sizes] = rowsAt(A, C, mode);
  const level = 10 * roundingLevel(A.rows);
  return magnitudes(defects).data.every((defect, i) => defect <= level * sizes.data[i]);
}

/** The same mode with its small entries as accurate as its large ones, and its zeros kept. */
function rescaledMode(A: Matrix, C: Matrix, mode: HiddenMode, region: Region): HiddenMode {
  const entries = magnitudes(mode.vector).data;
  const perRow = rowsAt(A, C, mode)[1].data.map((size) => (size > 0 ? 1 / size : 0));
  const support = range(A.rows).filter((i) => entries[i] > 0);
  const basis = Matrix.diagonal(entries).pickRows(support).adjoint();
  const scaled = pencilAt(A, C, mode.eigenvalue).times(basis).rescaled(perRow);
  // The eigenvalue moves along the direction that the vector itself cannot make up for.
  const moved = Matrix.blocks([[mode.vector], [Matrix.zeros(C.rows, 1)]]).rescaled(perRow);
  const unit = moved.scaled(1 / (moved.norm() || 1));
  const isFree = modulus(mode.eigenvalue) > 0;
  const rest = isFree ? scaled.minus(unit.times(unit.adjointTimes(scaled))) : scaled;
  const direction = basis.times(nearNullVector(rest, EPSILON));
  const overlap = mode.vector.adjointTimes(direction).entry(0, 0);
  const vector = direction.scaled(divide(complex(mode.vector.norm() ** 2), overlap));
  const defect = pencilAt(A, C, mode.eigenvalue).times(vector).rescaled(perRow);
  const step = scale(unit.adjointTimes(defect).entry(0, 0), Number(isFree) / (moved.norm() || 1));
  return { ...mode, vector, eigenvalue: region(add(mode.eigenvalue, step)) };
}

/**
 * The suspect, if it is hidden beyond doubt.
 *
 * @param steps How often it may be recomputed, at O(n³) each, for each guess at its zeros.
 */
export function confirmedMode(
  A: Matrix,
  C: Matrix,
  suspect: HiddenMode,
  region: Region = (point) => point,
  steps = RESCALING_STEPS,
): HiddenMode | undefined {
  const entries = magnitudes(suspect.vector).data;
  const masks = ZERO_LEVELS.map((level) =>
    entries.map((entry) => Number(entry > level * largest(entries))),
  ).filter((mask, k, all) => k === 0 || mask.join() !== all[k - 1].join());
  const eigenvalues =
    modulus(suspect.eigenvalue) <= suspect.noise
      ? [region(complex(0)), suspect.eigenvalue]
      : [suspect.eigenvalue];
  let guesses = masks.flatMap((mask) =>
    eigenvalues.map((eigenvalue) => ({
      ...suspect,
      eigenvalue,
      vector: suspect.vector.rescaled(mask),
    })),
  );
  for (let step = 0; ; step++) {
    const found = guesses.find((mode) => holdsEntrywise(A, C, mode));
    if (found || step === steps) return found;
    guesses = guesses.flatMap(
      (mode) => unlessBreakdown(() => rescaledMode(A, C, mode, region)) ?? [],
    );
  }
}

/**
 * The modes of A in a region that C sees next to nothing of: each λ where [A − λI; C] is within
 * rounding of its norm of losing rank. In a stiff plant that is a suspicion and no proof.
 */
export function* faintModes(
  A: Matrix,
  C: Matrix,
  region: Region,
): Generator<HiddenMode, undefined> {
  const size = A.norm() || 1;
  const noise = roundingLevel(A.rows) * size;
  const outputs = inUnitsOf(A, C);
  for (let eigenvalue of suspects(A, outputs, region, size).slice(0, testBudget(A.rows))) {
    for (let step = 0; step < POLISHING_STEPS; step++) {
      const pencil = pencilAt(A, outputs, eigenvalue);
      const vector = unlessBreakdown(() => nearNullVector(pencil, EPSILON * size));
      if (!vector) break;
      const defect = pencil.times(vector).norm();
      if (defect <= noise) {
        yield { eigenvalue, vector, noise };
        break;
      }
      const better = region(vector.adjointTimes(A.times(vector)).entry(0, 0));
      if (defect > 1e-4 * size || distance(better, eigenvalue) < 0.1 * defect) break;
      eigenvalue = modulus(better) <= noise ? region({ re: 0, im: 0 }) : better;
    }
  }
}

/** The states that no chain of nonzero entries leads from to an output. */
function cutOffStates(A: Matrix, C: Matrix): number[] {
  const links = magnitudes(A).adjoint();
  const indicator = (sizes: Float64Array): Matrix =>
    new Matrix(
      A.rows,
      1,
      false,
      sizes.map((size) => Number(size > 0)),
    );
  let seen = indicator(columnNorms(C));
  for (let count = -1; count < seen.dot(seen);) {
    count = seen.dot(seen);
    seen = indicator(seen.plus(links.times(seen)).data);
  }
  return range(A.rows).filter((i) => seen.data[i] === 0);
}

/** The modes that are hidden by the pattern of zeros alone, which no rounding can affect. */
function cutOffModes(A: Matrix, C: Matrix, region: Region): HiddenMode[] {
  const states = cutOffStates(A, C);
  if (states.length === 0) return [];
  const basis = Matrix.identity(A.rows).pickRows(states).adjoint();
  const block = basis.adjointTimes(A.times(basis));
  const { values, vectors } = eigensystem(block);
  const noise = roundingLevel(states.length) * block.norm();
  return values.flatMap((value, k) => {
    const mode = { eigenvalue: region(value), vector: basis.times(vectors.columns(k, 1)), noise };
    return distance(mode.eigenvalue, value) === 0 ? mode : [];
  });
}

/** The modes of A in a region that C does not see. A mode may come more than once. */
export function* unseenModes(
  A: Matrix,
  C: Matrix,
  region: Region,
): Generator<HiddenMode, undefined> {
  yield* cutOffModes(A, C, region);
  for (const suspect of faintModes(A, C, region)) {
    const mode = confirmedMode(A, C, suspect, region);
    if (mode) yield mode;
  }
}

export const findUnseenMode = (A: Matrix, C: Matrix, region: Region): HiddenMode | undefined =>
  unseenModes(A, C, region).next().value;

export const findFaintMode = (A: Matrix, C: Matrix, region: Region): HiddenMode | undefined =>
  faintModes(A, C, region).next().value;
