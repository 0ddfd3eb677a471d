import { unlessBreakdown } from "../../base/errors.ts";
import { complex, modulus, type Complex } from "../../linalg/complex.ts";
import { eigensystem } from "../../linalg/eigen.ts";
import { columnNorms } from "../../linalg/entrywise.ts";
import {
  expand,
  rangeBasis,
  sideBySide,
  withSign,
  type SignedFactor,
} from "../../linalg/low-rank.ts";
import { LU } from "../../linalg/lu.ts";
import type { Matrix } from "../../linalg/matrix.ts";
import { minimizer, range } from "../../linalg/scalars.ts";
import type { ShiftedPencil } from "../../sparse/shifted-pencil.ts";
import { hamiltonianOf } from "../riccati/forms.ts";

/** The state of an iteration, from which the next shift may be chosen. */
export interface ShiftContext {
  /** The closed loop so far. */
  pencil: ShiftedPencil;
  inputs: Matrix;
  residual: SignedFactor;
  /** The blocks that were last added to the factor, newest first. */
  recent: Matrix[];
  /** The last shift, and the factor by which it shrank the residual. */
  last?: { shift: Complex; contraction: number };
}

export type ShiftSource = (context: ShiftContext) => Complex;

/** A shift that did this well is used again, which saves a factorization. */
const WORTH_REPEATING = 0.4;
/** A complex shift costs about three real ones, so it must be this far from the real axis. */
const WORTH_COMPLEX = 0.2;

/**
 * The pole of the projected closed loop along which X has most left to gain: an eigenvalue of the
 * Hamiltonian of the residual equation, projected on the newest columns of the factor (Benner,
 * Bujanović, Kürschner and Saak, Numer. Math. 138, 2018, §4.5).
 */
export const projectionShift: ShiftSource = ({ pencil, inputs, residual, recent, last }) => {
  if (last && last.contraction < WORTH_REPEATING) return last.shift;
  const directions = sideBySide([...recent, residual.Z]);
  const U = rangeBasis(
    directions.rescaled(
      undefined,
      columnNorms(directions).map((norm) => 1 / (norm || 1)),
    ),
    1e-10,
  );
  const image = pencil.timesA(U);
  const shift = unlessBreakdown(() => {
    const mass = new LU(U.adjointTimes(pencil.timesE(U)));
    const A = mass.solve(U.adjointTimes(image)).adjoint();
    const G = expand(withSign(U.adjointTimes(inputs)));
    const Q = expand({ Z: mass.solve(U.adjointTimes(residual.Z)), signs: residual.signs });
    const balance = Math.sqrt(G.norm() / Q.norm()) || A.norm() / Q.norm();
    const { values, vectors } = eigensystem(
      hamiltonianOf({ A, G: G.scaled(1 / balance), Q: Q.scaled(balance) }),
    );
    const gainOf = (k: number): number => {
      const [state, costate] = [0, U.cols].map((top) => vectors.block(top, k, U.cols, 1));
      return costate.norm() ** 2 / modulus(costate.adjointTimes(state).entry(0, 0));
    };
    const stable = range(values.length).filter((k) => values[k].re < -1e-10 * modulus(values[k]));
    return stable.length > 0 ? values[minimizer(stable, (k) => -gainOf(k))] : undefined;
  });
  if (!shift) return complex(image.norm() / pencil.timesE(U).norm() || 1);
  return Math.abs(shift.im) < WORTH_COMPLEX * -shift.re
    ? complex(modulus(shift))
    : complex(-shift.re, -shift.im);
};
