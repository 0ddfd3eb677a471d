/** Finding the few unstable modes of a large pencil. */
import { unlessBreakdown } from "../../base/errors.ts";
import {
  add,
  complex,
  conjugate,
  divide,
  modulus,
  negate,
  type Complex,
} from "../../linalg/complex.ts";
import { leastSquares } from "../../linalg/least-squares.ts";
import { rangeBasis, realFactor } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, minimizer } from "../../linalg/scalars.ts";
import { reorderSchur, schur } from "../../linalg/schur.ts";
import { geometricShifts, hull } from "../../shifts/interval.ts";
import { ritzPairs, type RitzPair } from "../../sparse/arnoldi.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { COMPLETE_ORDER, estimateSpectrum, slowestModes } from "../../sparse/spectrum.ts";

/** FV = MVΛ. */
export interface InvariantSubspace {
  V: Matrix;
  Lambda: Matrix;
  /** Those of Λ, so both of a real pencil's conjugate pair. */
  eigenvalues: Complex[];
}

/** The ratio of neighbouring points on the positive real axis around which the search looks. */
const PROBE_RATIO = 30;
const PROBE_STEPS = 20;
/** A suspect is examined from this far to its right, relative to its size. */
const POLISHING_OFFSET = 1e-3;
const CONVERGED = 1e-12;

/**
 * Eigenpairs near a point by shift-and-invert Arnoldi, with their defects relative to their size.
 */
function modesNear(pencil: ShiftedPencil, point: Complex, seed: number): RitzPair[] {
  const pairs = unlessBreakdown(() => {
    const solver = pencil.factor(negate(point));
    const inverse = (v: Matrix): Matrix => solver.solve(pencil.timesE(v));
    return ritzPairs(inverse, pencil.order, PROBE_STEPS, seed).map(({ value, defect, vector }) => ({
      value: add(point, divide(complex(1), value)),
      defect: defect / modulus(value),
      vector,
    }));
  });
  return pairs ?? [];
}

function searchLarge(
  pencil: ShiftedPencil,
  least: number,
  seed: number,
): InvariantSubspace | undefined {
  const [slowest, fastest] = hull(estimateSpectrum(pencil).values.map(modulus));
  // The estimate ends with the factors of A, which the pencil still holds.
  const isSingular = slowestModes(pencil, 1).length === 0;
  const span = [isSingular ? 1e-9 * fastest : Math.max(slowest, 1e-12 * fastest), fastest] as const;
  const count = 1 + Math.ceil(Math.log(span[1] / span[0]) / Math.log(PROBE_RATIO));
  // The factor keeps the probes off the eigenvalues that the estimate found.
  for (const probe of geometricShifts(span, count)
    .map((point) => 1.37 * point)
    .reverse()) {
    const suspects = modesNear(pencil, complex(probe), seed).filter(
      ({ value, defect }) => value.re > least && defect < 0.1,
    );
    if (suspects.length === 0) continue;
    const { value } = minimizer(suspects, ({ defect }) => defect);
    const near = add(
      value,
      complex(POLISHING_OFFSET * Math.max(modulus(value), probe / PROBE_RATIO)),
    );
    const confirmed = modesNear(pencil, near, seed).filter(
      (pair) => pair.value.re > least && pair.defect < CONVERGED,
    );
    if (confirmed.length === 0) continue;
    const mode = minimizer(confirmed, ({ defect }) => defect);
    const V = rangeBasis(pencil.isComplex ? mode.vector() : realFactor(mode.vector()), 1e-8);
    return {
      V,
      Lambda: leastSquares(pencil.timesE(V), pencil.timesA(V)),
      eigenvalues:
        V.cols > 1
          ? [mode.value, conjugate(mode.value)]
          : [pencil.isComplex ? mode.value : complex(mode.value.re)],
    };
  }
  return undefined;
}

/**
 * Some of the modes that are unstable, or with `includeMarginal` not clearly stable. A small pencil
 * gives them all. For a large one this is a search along the positive real axis, which can miss a
 * mode that is barely unstable and fast.
 */
export function findUnstableModes(
  pencil: ShiftedPencil,
  includeMarginal: boolean,
  seed = 1,
): InvariantSubspace | undefined {
  const least = (includeMarginal ? -100 : 100) * EPSILON * pencil.scale;
  if (pencil.order > COMPLETE_ORDER) return searchLarge(pencil, least, seed);
  const { U, T, eigenvalues, count } = reorderSchur(
    schur(pencil.standardMatrix()),
    ({ re }) => re > least,
  );
  if (count === 0) return undefined;
  return {
    V: U.columns(0, count),
    Lambda: T.block(0, 0, count, count),
    eigenvalues: eigenvalues.slice(0, count),
  };
}
