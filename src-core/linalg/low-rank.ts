/** Tall thin factors that stand for matrices too large to form. */
import { hermitianEigensystem } from "./eigen.ts";
import { svd, triangularFactor } from "./factorizations.ts";
import { Matrix } from "./matrix.ts";
import { EPSILON, largest, range } from "./scalars.ts";

/** The Hermitian matrix Z diag(signs) Zᴴ. */
export interface SignedFactor {
  Z: Matrix;
  signs: Float64Array;
}

/** A matrix that need exist only a band of rows at a time. */
export type TallMatrix = Pick<Matrix, "rows" | "cols" | "block">;

/** Singular values below this share of the largest add less than rounding to ZZᴴ. */
const NEGLIGIBLE = 1e-9;
/** Rows that are factored at a time: few enough to stay in the cache. */
const CHUNK = 2048;

export const withSign = (Z: Matrix, sign: 1 | -1 = 1): SignedFactor => ({
  Z,
  signs: new Float64Array(Z.cols).fill(sign),
});

export const sideBySide = (parts: readonly Matrix[]): Matrix =>
  parts.length === 1 ? parts[0] : Matrix.blocks([parts]);

const signsOf = (terms: readonly SignedFactor[]): Float64Array =>
  Float64Array.from(terms.flatMap((term) => [...term.signs]));

export const sumOf = (terms: readonly SignedFactor[]): SignedFactor => ({
  Z: sideBySide(terms.map(({ Z }) => Z)),
  signs: signsOf(terms),
});

/** The parts side by side, a band of rows at a time, so that they are never joined in full. */
function* bandsOf(parts: readonly TallMatrix[]): Generator<{ top: number; band: Matrix }> {
  const { rows } = parts[0];
  const step = Math.max(CHUNK, 8 * parts.reduce((cols, part) => cols + part.cols, 0));
  for (let top = 0; top < rows; top += step) {
    const height = Math.min(step, rows - top);
    yield { top, band: sideBySide(parts.map((part) => part.block(top, 0, height, part.cols))) };
  }
}

/** The parts side by side, times M. */
export function partsTimes(parts: readonly Matrix[], M: Matrix): Matrix {
  if (parts.length === 1) return parts[0].times(M);
  const isComplex = [M, ...parts].some((part) => part.isComplex);
  const result = new Matrix(parts[0].rows, M.cols, isComplex);
  for (const { top, band } of bandsOf(parts)) result.setBlock(top, 0, band.times(M));
  return result;
}

/** The matrix times another, without being formed. */
export const applyFactor = ({ Z, signs }: SignedFactor, M: Matrix): Matrix =>
  Z.times(Z.adjointTimes(M).rescaled(signs));

export const expand = ({ Z, signs }: SignedFactor): Matrix =>
  Z.rescaled(undefined, signs).timesAdjoint(Z).hermitianPart();

/** R of the thin QR factorization of the parts side by side. */
export function thinTriangle(parts: readonly TallMatrix[]): Matrix {
  let R: Matrix | undefined;
  for (const { band } of bandsOf(parts)) {
    R = triangularFactor(R ? Matrix.blocks([[R], [band]]) : band);
  }
  return R ?? Matrix.zeros(0, parts[0].cols);
}

export function factorNorm({ Z, signs }: SignedFactor): number {
  const isDefinite = signs.every((sign) => sign === signs[0]);
  return (isDefinite ? Z.adjointTimes(Z) : expand({ Z: thinTriangle([Z]), signs })).norm();
}

/** ‖UVᴴ‖, for U and V in parts that lie side by side. */
export const productNorm = (U: readonly Matrix[], V: readonly Matrix[]): number =>
  thinTriangle(U).timesAdjoint(thinTriangle(V)).norm();

/** A factor of ZZᴴ without the directions below 10⁻⁹ of `reference`, by default of Z's own norm. */
export function compress(parts: readonly Matrix[], reference?: number): Matrix {
  const { values, V } = svd(thinTriangle(parts));
  const rank = values.filter((value) => value > NEGLIGIBLE * (reference ?? values[0])).length;
  return partsTimes(parts, V.columns(0, Math.max(1, rank)));
}

/**
 * M = Z diag(signs) Zᴴ for a small Hermitian M, in as few columns as rounding allows, largest
 * first.
 */
export function signedFactorOf(M: Matrix): SignedFactor {
  const { values, vectors } = hermitianEigensystem(M);
  const sizes = values.map(Math.abs);
  const ranked = range(values.length).sort((i, j) => sizes[j] - sizes[i]);
  const kept = ranked.filter((k, place) => place === 0 || sizes[k] > EPSILON * largest(sizes));
  const roots = Float64Array.from(kept, (k) => Math.sqrt(sizes[k]));
  const Z = vectors.pickColumns(kept).rescaled(undefined, roots);
  return { Z, signs: Float64Array.from(kept, (k) => Math.sign(values[k]) || 1) };
}

/** The sum of the terms in as few columns as rounding allows. */
export function compressSum(terms: readonly SignedFactor[]): SignedFactor {
  const parts = terms.map(({ Z }) => Z);
  const signs = signsOf(terms);
  if (signs.every((sign) => sign > 0)) return withSign(compress(parts));
  // With Z = QR and R diag(signs) Rᴴ = F diag(s) Fᴴ, the factor QF is Z diag(signs) Rᴴ F diag(s) /
  // ‖F‖².
  const R = thinTriangle(parts);
  const { Z: F, signs: found } = signedFactorOf(expand({ Z: R, signs }));
  const weights = found.map((sign, k) => sign / (F.columns(k, 1).norm() ** 2 || 1));
  return { Z: partsTimes(parts, R.adjointTimes(F).rescaled(signs, weights)), signs: found };
}

/** The factor of the semidefinite part of a compressed matrix. */
export function positivePart({ Z, signs }: SignedFactor): Matrix {
  const kept = range(Z.cols).filter((k) => signs[k] > 0);
  if (kept.length === Z.cols) return Z;
  return kept.length > 0 ? sideBySide(kept.map((k) => Z.columns(k, 1))) : Matrix.zeros(Z.rows, 1);
}

/** A real factor of the real part of ZZᴴ. */
export const realFactor = (Z: Matrix): Matrix =>
  Z.isComplex ? sideBySide([Z.real(), Z.imaginary()]) : Z;

/** Nearly orthonormal columns that span Z's directions above `cutoff` times its norm. */
export function rangeBasis(Z: Matrix, cutoff: number): Matrix {
  const { values, V } = svd(thinTriangle([Z]));
  const kept = values.filter((value, k) => k === 0 || value > cutoff * values[0]);
  return Z.times(
    V.columns(0, kept.length).rescaled(
      undefined,
      kept.map((value) => 1 / (value || 1)),
    ),
  );
}
