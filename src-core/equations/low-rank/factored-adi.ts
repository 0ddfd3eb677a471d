import { converge, type Iterate } from "../../base/monitor.ts";
import { add, conjugate, scale } from "../../linalg/complex.ts";
import { svd } from "../../linalg/factorizations.ts";
import { partsTimes, productNorm, thinTriangle } from "../../linalg/low-rank.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { EPSILON, nearestPowerOfTwo, relative } from "../../linalg/scalars.ts";
import type { ShiftPair } from "../../shifts/shift-pairs.ts";
import { toDense } from "../../sparse/sparse-matrix.ts";
import type { Problem } from "../problem/problem.ts";
import { AGAINST_CONSTANT, SHIFT_STRATEGY } from "../solving/iteration-options.ts";
import { defineMethod } from "../solving/method.ts";
import { cycle, planFor } from "../sylvester/cyclic-adi.ts";
import { Sides } from "../sylvester/sides.ts";

/** The matrix ZYᴴ. */
export interface FactorPair {
  Z: Matrix;
  Y: Matrix;
}

const STEPS_BETWEEN_COMPRESSIONS = 50;

/** The same product in as few columns as rounding allows, with both factors of one size. */
function compressPair(terms: readonly FactorPair[]): FactorPair {
  const Z = terms.map((term) => term.Z);
  const Y = terms.map((term) => term.Y);
  const RZ = thinTriangle(Z);
  const RY = thinTriangle(Y);
  const { U, values, V } = svd(RZ.timesAdjoint(RY));
  const weights = values
    .filter((value, k) => k === 0 || value > EPSILON * values[0])
    .map((value) => 1 / Math.sqrt(value || 1));
  const through = (R: Matrix, vectors: Matrix): Matrix =>
    R.adjointTimes(vectors.columns(0, weights.length)).rescaled(undefined, weights);
  return { Z: partsTimes(Z, through(RY, V)), Y: partsTimes(Y, through(RZ, U)) };
}

/**
 * ADI for AX + XB = WTᴴ on factors (Wachspress 2013, §5.6). With U = (A + pI)⁻¹W and
 * V = (B + qI)⁻ᴴT, a step adds (p + q)UVᴴ to X, and the residual stays WTᴴ for the updated W and T.
 */
export function* factoredAdiSteps(
  sides: Sides,
  left: Matrix,
  right: Matrix,
  pairs: readonly ShiftPair[],
): Generator<Iterate & { factors(): FactorPair }> {
  const size = productNorm([left], [right]);
  let W = left;
  let T = right;
  let terms: FactorPair[] = [];
  for (const { p, q } of cycle(pairs)) {
    const U = sides.solveLeft(p, W).scaled(add(p, q));
    const V = sides.solveRightAdjoint(q, T);
    // Unequal shifts let one factor grow while the other shrinks.
    const balance = nearestPowerOfTwo(Math.sqrt(V.norm() / U.norm()));
    terms.push({ Z: U.scaled(balance), Y: V.scaled(1 / balance) });
    if (terms.length > STEPS_BETWEEN_COMPRESSIONS) terms = [compressPair(terms)];
    W = W.minus(sides.left.timesE(U)).scaled(balance);
    T = T.scaled(1 / balance).minus(
      sides.right.timesE(V).scaled(scale(conjugate(add(p, q)), 1 / balance)),
    );
    yield { residual: relative(productNorm([W], [T]), size), factors: () => compressPair(terms) };
  }
}

/** C as a product: the given U and V, or else its own singular vectors. */
export function sylvesterConstant(problem: Problem): FactorPair {
  if (!problem.has("C")) {
    return { Z: toDense(problem.stored("U")), Y: toDense(problem.stored("V")) };
  }
  const { U, values, V } = svd(problem.matrix("C"));
  const kept = values.filter((value, k) => k === 0 || value > EPSILON * values[0]);
  return { Z: U.columns(0, kept.length).rescaled(undefined, kept), Y: V.columns(0, kept.length) };
}

export const factoredAdiMethod = defineMethod({
  id: "factored-adi",
  equations: ["sylvester"],
  title: "Factored ADI",
  summary: "For large sparse A and B with C = UVᴴ. It gives thin factors with X = ZYᴴ.",
  needs: ["separated-spectra"],
  options: { ...AGAINST_CONSTANT, shifts: SHIFT_STRATEGY },
  citation: "Wachspress, The ADI Model Problem, Springer, 2013, §5.6",
  run(problem, options, monitor) {
    const sides = Sides.of(problem.stored("A"), problem.stored("B")).separated("Factored ADI");
    const { Z: W, Y: T } = sylvesterConstant(problem);
    const steps = factoredAdiSteps(
      sides,
      W.scaled(sides.sign),
      T,
      planFor(sides, options.shifts, options.tol, monitor).pairs,
    );
    const { Z, Y } = converge(steps, { ...options, name: "Factored ADI" }, monitor).factors();
    if (problem.isComplex || !(Z.isComplex || Y.isComplex)) return { Z, Y };
    return compressPair([
      { Z: Z.real(), Y: Y.real() },
      { Z: Z.imaginary(), Y: Y.imaginary() },
    ]);
  },
});
