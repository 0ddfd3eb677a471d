/** State feedback that gives A − BK the eigenvalues asked for. */
import { InputError, unlessBreakdown } from "../base/errors.ts";
import { balancingFactors } from "./balance.ts";
import { complex, conjugate, distance, modulus, type Complex } from "./complex.ts";
import { eigenvalues, hermitianEigensystem } from "./eigen.ts";
import { columnNorms } from "./entrywise.ts";
import { svd } from "./factorizations.ts";
import { LU, scaledCondition } from "./lu.ts";
import { Matrix } from "./matrix.ts";
import { RandomSource } from "./random.ts";
import { EPSILON, minimizer, nearestPowerOfTwo, range, reciprocals } from "./scalars.ts";
import { complementOf, krylovBasis, rowOf, unitaryFrom } from "./subspaces.ts";

const MAX_SWEEPS = 30;
/** The sweeps end when the volume that the eigenvectors span grows by less than this factor. */
const WORTHWHILE = 1.001;
/** Eigenvectors that are worse conditioned stand for a Jordan block. */
const DEFECTIVE = 1e12;
/** Two poles are conjugate if they are so to this share of their size. */
const PAIRED = 1e-10;
/** The cost grows with the fourth power of the order, and the poles grow too sensitive to mean much. */
export const MOST_STATES = 150;

const written = ({ re, im }: Complex): string =>
  `${Number(re.toPrecision(4))}${im === 0 ? "" : ` ${im < 0 ? "−" : "+"} ${Number(Math.abs(im).toPrecision(4))}i`}`;

/** The real poles, and the upper one of each pair. */
function upperPoles(poles: readonly Complex[]): Complex[] {
  const left = poles.map((z) => (Math.abs(z.im) <= PAIRED * modulus(z) ? complex(z.re) : z));
  const upper: Complex[] = [];
  for (let pole = left.shift(); pole; pole = left.shift()) {
    upper.push(complex(pole.re, Math.abs(pole.im)));
    if (pole.im === 0) continue;
    const mirror = conjugate(pole);
    const partner = left.findIndex((z) => distance(z, mirror) <= PAIRED * modulus(z));
    if (partner < 0) {
      throw new InputError(`The pole ${written(pole)} has no conjugate among the others.`, {
        hint: "A real gain gives complex poles only in conjugate pairs.",
      });
    }
    left.splice(partner, 1);
  }
  return upper;
}

function requireReachable(A: Matrix, B: Matrix): void {
  const reached = krylovBasis(A, B, 100 * A.rows * EPSILON);
  if (reached.cols === A.rows) return;
  const rest = complementOf(reached);
  const [mode] = eigenvalues(rest.adjointTimes(A.times(rest)));
  throw new InputError(
    `The inputs do not reach the mode of A at ${written(mode)}, so no gain moves it.`,
    {
      hint: "Check B for a missing entry, or remove the mode with minreal.",
    },
  );
}

const conjugated = (M: Matrix): Matrix => Matrix.fromParts(M.real(), M.imaginary().negated());

const withConjugates = (poles: Complex[]): Complex[] =>
  poles.flatMap((pole) => (pole.im === 0 ? [pole] : [pole, conjugate(pole)]));

/**
 * Assigns one real pole or pair at a time: a null vector (x, u) of [A − λI, −B] fixes Kx = u, and an
 * orthogonal change of states splits x off. Poles may repeat.
 */
function byDeflation(A: Matrix, B: Matrix, poles: Complex[], random: RandomSource): Matrix {
  const [n, m] = [B.rows, B.cols];
  if (poles.length === 0) return Matrix.zeros(m, 0);
  const [pole, ...others] = poles;
  const shifted = A.shifted(complex(-pole.re, -pole.im));
  const unit = nearestPowerOfTwo(shifted.norm() / B.norm());
  const pencil = Matrix.blocks([[shifted, B.scaled(-unit)]]);
  const vector = complementOf(pencil.adjoint()).times(random.matrix(m, 1, pole.im !== 0));
  const pair = pole.im === 0 ? vector : Matrix.blocks([[vector.real(), vector.imaginary()]]);
  const count = pair.cols;
  const [X, U] = [pair.block(0, 0, n, count), pair.block(n, 0, m, count).scaled(unit)];
  const Q = unitaryFrom(X);
  const rest = Q.columns(count, n - count);
  const first = new LU(Q.columns(0, count).adjointTimes(X)).solveFromRight(U);
  const later = byDeflation(rest.adjointTimes(A.times(rest)), rest.adjointTimes(B), others, random);
  return Matrix.blocks([[first, later]]).timesAdjoint(Q);
}

/** The unit vector in the span of S that gives X the largest determinant; `dual` is its row of X⁻¹. */
function bestVector(S: Matrix, dual: Matrix, isReal: boolean): Matrix {
  const a = dual.times(S);
  if (isReal) return S.times(a.real().adjoint()).scaled(1 / a.real().norm());
  // With its conjugate, x multiplies the determinant by |dual · x|² − |conj(dual) · x|².
  const b = conjugated(dual).times(S);
  const { values, vectors } = hermitianEigensystem(a.adjointTimes(a).minus(b.adjointTimes(b)));
  return S.times(
    vectors.columns(
      minimizer(range(S.cols), (k) => -Math.abs(values[k])),
      1,
    ),
  );
}

/** The gain with nearly orthogonal eigenvectors, if there is a full set. B has orthonormal columns. */
function byEigenvectors(
  A: Matrix,
  B: Matrix,
  poles: Complex[],
  random: RandomSource,
): Matrix | undefined {
  const undriven = complementOf(B);
  const spaces = poles.map(({ re, im }) =>
    complementOf(A.shifted(complex(-re, -im)).adjointTimes(undriven)),
  );
  const columnsFor = (x: Matrix, k: number): Matrix =>
    poles[k].im === 0 ? x : Matrix.blocks([[x, conjugated(x)]]);
  const starts = spaces.map((S, k) => S.times(random.matrix(S.cols, 1, poles[k].im !== 0)));
  const X = Matrix.blocks([starts.map((x, k) => columnsFor(x.scaled(1 / x.norm()), k))]);
  for (let sweep = 0, volume = 0; sweep < MAX_SWEEPS; sweep++) {
    let column = 0;
    for (const [k, S] of spaces.entries()) {
      const dual = new LU(X).solveFromRight(rowOf(Matrix.identity(A.rows), column));
      const better = columnsFor(bestVector(S, dual, poles[k].im === 0), k);
      X.setBlock(0, column, better);
      column += better.cols;
    }
    const reached = new LU(X).meanEigenvalueModulus();
    if ((reached / volume) ** A.rows < WORTHWHILE) break;
    volume = reached;
  }
  if (!(scaledCondition(X) < DEFECTIVE)) return undefined;
  const all = withConjugates(poles);
  const spectrum = Matrix.build(A.rows, A.rows, (i, j) => (i === j ? all[i] : 0));
  return B.adjointTimes(A.minus(new LU(X).solveFromRight(X.times(spectrum)).real()));
}

/**
 * K with eig(A − BK) = poles, for a reachable pair (A, B).
 *
 * With one input the gain is unique, and orthogonal deflation finds it. With several, the freedom
 * goes to making the eigenvectors as orthogonal as possible, so that the poles are insensitive
 * (method 0 of Kautsky, Nichols and Van Dooren, Int. J. Control 41, 1985, with each conjugate pair
 * updated at once). Poles that repeat too often for a full set of eigenvectors are placed by
 * deflation. O(n⁴).
 *
 * @throws InputError for a wrong count, a complex pole without its conjugate or an unreachable mode.
 */
export function placePoles(A: Matrix, B: Matrix, poles: readonly Complex[]): Matrix {
  const n = A.rows;
  if (A.cols !== n || B.rows !== n) {
    throw new InputError(
      `A must be square and B as tall, but they are ${n}×${A.cols} and ${B.rows}×${B.cols}.`,
    );
  }
  if (
    A.isComplex ||
    B.isComplex ||
    !Number.isFinite(A.norm() + B.norm()) ||
    !poles.map(modulus).every(Number.isFinite)
  ) {
    throw new InputError("A and B must be real and finite, and the poles finite.");
  }
  if (poles.length !== n) throw new InputError(`${n} states need ${n} poles, not ${poles.length}.`);
  if (n > MOST_STATES) {
    throw new InputError(`Poles are placed for at most ${MOST_STATES} states, not ${n}.`);
  }
  if (n === 0) return Matrix.zeros(B.cols, 0);
  const upper = upperPoles(poles);
  const d = balancingFactors(A);
  const [F, driven] = [A.rescaled(reciprocals(d), d), B.rescaled(reciprocals(d))];
  requireReachable(F, driven);
  const units = reciprocals(columnNorms(driven).map(nearestPowerOfTwo));
  const { U, values, V } = svd(driven.rescaled(undefined, units));
  const kept = values.filter((value) => value > n * EPSILON * values[0]);
  const G = U.columns(0, kept.length);
  const random = new RandomSource();
  const robust =
    G.cols > 1 ? unlessBreakdown(() => byEigenvectors(F, G, upper, random)) : undefined;
  const K = robust ?? byDeflation(F, G, upper, random);
  return V.columns(0, kept.length)
    .times(K.rescaled(reciprocals(kept)))
    .rescaled(units, reciprocals(d));
}
